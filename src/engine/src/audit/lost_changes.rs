//! Finds changes that conflicted with nothing, and that the result lacks all the same.
//!
//! That happens when someone resolves a conflict by taking one side's whole file. The engine's own
//! results need no such check, because it copies every clean change.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;

use super::AuditFinding;
use crate::diff::{Change, changed_lines};
use crate::diff3::RegionKind;
use crate::reason::{Excerpt, FileFault};
use crate::syntax::has_words;
use crate::text::{Text, is_blank, lines, without_space};
use crate::{Side, Sides};

/// Finds the clean changes in whose place the result still reads as the base does.
pub fn lost_changes(texts: &Sides<Text>, result: &Text) -> Vec<AuditFinding> {
    let regions = texts.regions(&texts.whole());
    let in_result = LineCounts::of(result.bytes);
    let mut findings = Vec::new();
    for side in Side::BOTH {
        let in_side = LineCounts::of(texts.side(side).bytes);
        let other_to_result = changed_lines(texts.side(side.other()).bytes, result.bytes);
        for region in &regions {
            if region.kind != RegionKind::ChangedBy(side) {
                continue;
            }
            // The other side has the base's lines here, so a result with the change differs from it.
            let old_lines = region.lines.side(side.other());
            if let Some(line) = start_if_untouched(old_lines, &other_to_result)
                && let Some(fault) =
                    missing_line(texts.slices(&region.lines), side, &in_side, &in_result)
            {
                findings.push(AuditFinding {
                    fault,
                    lines: vec![line],
                });
            }
        }
    }
    findings
}

/// Where `lines` start after `changes` are made. `None` if a change overlaps or touches them.
fn start_if_untouched(lines: &Range<usize>, changes: &[Change]) -> Option<usize> {
    let (above, rest) =
        changes.split_at(changes.partition_point(|change| change.before.end < lines.start));
    if rest
        .first()
        .is_some_and(|next| next.before.start <= lines.end)
    {
        return None;
    }
    Some(match above.last() {
        Some(change) => change.after.end + (lines.start - change.before.end),
        None => lines.start,
    })
}

/// Looks for a line that proves that the result lacks the change of `side`.
///
/// The change may have been made somewhere else in the file, or in another layout. So the proof is
/// an added line that the whole result has less often than `side`, or a removed line that it has
/// more often.
fn missing_line(
    change: Sides<&[u8]>,
    side: Side,
    in_side: &LineCounts,
    in_result: &LineCounts,
) -> Option<FileFault> {
    let old = change.base;
    let new = *change.side(side);
    if without_space(old) == without_space(new) {
        return None;
    }
    let first_line_with = |text: &[u8], count_in_result: Ordering| {
        lines(text)
            .into_iter()
            .filter(|line| has_words(line))
            .find(|line| in_result.get(line).cmp(&in_side.get(line)) == count_in_result)
            .map(Excerpt::of)
    };
    if is_blank(new) {
        let line = first_line_with(old, Ordering::Greater)?;
        Some(FileFault::LostRemoval { side, line })
    } else {
        let line = first_line_with(new, Ordering::Less)?;
        Some(FileFault::LostAddition { side, line })
    }
}

/// How often each line appears in a text, ignoring white space.
struct LineCounts(HashMap<Vec<u8>, usize>);

impl LineCounts {
    fn of(text: &[u8]) -> Self {
        let mut counts = HashMap::new();
        for line in lines(text) {
            *counts.entry(without_space(line)).or_default() += 1;
        }
        Self(counts)
    }

    fn get(&self, line: &[u8]) -> usize {
        self.0.get(&without_space(line)).copied().unwrap_or(0)
    }
}
