//! Finds the entries that a conflict touches, and the lines that it needs to hold them whole.

use std::ops::Range;

use crate::Sides;
use crate::diff3::Span;
use crate::rules::LineConflict;
use crate::syntax::SiblingRun;
use crate::text::Text;

/// The sibling entries that the conflict touches in each version. `None` if the file has no
/// outline, or the conflict has a syntax error.
pub fn sibling_runs<'a>(conflict: &LineConflict<'a>) -> Option<Sides<SiblingRun<'a>>> {
    let outlines = conflict.file.outlines?;
    let versions = outlines
        .as_ref()
        .zip(conflict.file.texts.as_ref())
        .zip(conflict.span.as_ref());
    versions.try_map(|((outline, text), lines)| {
        (!outline.has_error_in(lines)).then(|| outline.run(lines, text))
    })
}

/// The lines that each version must take in to get closer to whole entries of one container. These
/// are the conflict's own lines if it holds just that already.
pub fn towards_whole_entries(conflict: &LineConflict) -> Option<Span> {
    let runs = sibling_runs(conflict)?;
    let with_entries = runs
        .as_ref()
        .into_array()
        .into_iter()
        .filter(|run| !run.entries().is_empty());
    let outermost_depth = with_entries.map(|run| run.parents.len()).min();
    let versions = runs
        .zip(conflict.file.texts.as_ref())
        .zip(conflict.span.as_ref());
    versions.try_map(|((run, text), lines)| widen(lines, &run, text, outermost_depth))
}

/// Widens the lines of one version, so that they hold whole entries that have `depth` parents.
fn widen(
    lines: &Range<usize>,
    run: &SiblingRun,
    text: &Text,
    depth: Option<usize>,
) -> Option<Range<usize>> {
    if let Some(ancestor) = depth.and_then(|depth| run.parents.get(depth)) {
        // The run is nested more deeply than that of another version.
        return Some(covering_both(lines, &ancestor.lines));
    }
    let with_whole_entries = match run.lines() {
        Some(of_entries) => covering_both(lines, &of_entries),
        None => lines.clone(),
    };
    if run.fills(&with_whole_entries, text) {
        return Some(with_whole_entries);
    }
    // Some lines belong to the parent itself, such as its closing bracket.
    Some(covering_both(lines, &run.parents.last()?.lines))
}

fn covering_both(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}
