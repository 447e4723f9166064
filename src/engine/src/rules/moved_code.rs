//! The rule `moved-code`: one side moved a declaration within the file, and the other side edited
//! it. It suggests making the edit in the new place.
//!
//! ```text
//! lib.rs: suggested by moved-code
//! base           | ours           | theirs         | result
//! fn a() { x() } | fn b() {}      | fn a() { y() } | fn b() {}
//! fn b() {}      | fn c() {}      | fn b() {}      | fn c() {}
//! fn c() {}      | fn a() { x() } | fn c() {}      | fn a() { y() }
//! ```
//!
//! The rule makes the edit in the mover's version and undoes it in the editor's. What remains must
//! then merge by lines without a conflict.

use std::collections::HashMap;

use super::segment::covering_span;
use super::{LineConflict, MergeInput, Proposal, Replacement, Segment};
use crate::audit::Waiver;
use crate::diff3::{Span, merge_cleanly};
use crate::reason::{Doubt, Excerpt, RuleAction};
use crate::syntax::{Entry, Outline, Role};
use crate::{Side, Sides};

/// The declarations of one version, by key. A key that several of them share has `None`.
type DeclarationsByKey<'a> = HashMap<&'a str, Option<&'a Entry>>;

pub fn apply(file: &MergeInput, segments: &[Segment]) -> Vec<Replacement> {
    let Some(outlines) = file.outlines else {
        return Vec::new();
    };
    if !segments.iter().any(Segment::lacks_sure_proposal) {
        return Vec::new();
    }
    let declarations = outlines.as_ref().map(declarations_by_key);
    let mut replacements: Vec<Replacement> = Vec::new();
    for conflict in segments
        .iter()
        .filter(|segment| segment.lacks_sure_proposal())
    {
        let is_replaced = replacements
            .last()
            .is_some_and(|last| conflict.span.base.start < last.span.base.end);
        if is_replaced {
            continue;
        }
        // The declarations in the conflict and around it, innermost first.
        let run = outlines.base.run(&conflict.span.base, &file.texts.base);
        let touched = run
            .entries()
            .iter()
            .chain(run.parents.iter().rev().copied());
        let touched: Vec<_> = touched
            .filter_map(|entry| in_every_version(&declarations, entry))
            .collect();
        let replacement = Side::BOTH
            .into_iter()
            .find_map(|editor| edit_in_new_place(file, segments, conflict, &touched, editor));
        replacements.extend(replacement);
    }
    replacements
}

fn declarations_by_key(outline: &Outline) -> DeclarationsByKey<'_> {
    let mut by_key = HashMap::new();
    for entry in outline
        .all()
        .filter(|entry| entry.role == Role::Declaration)
    {
        by_key
            .entry(entry.key.as_str())
            .and_modify(|only| *only = None)
            .or_insert(Some(entry));
    }
    by_key
}

/// The declaration with the key of `entry`, if each version has exactly one.
fn in_every_version<'a>(
    declarations: &Sides<DeclarationsByKey<'a>>,
    entry: &Entry,
) -> Option<Sides<&'a Entry>> {
    declarations
        .as_ref()
        .try_map(|by_key| by_key.get(entry.key.as_str()).copied().flatten())
}

/// Proposes a text if `editor` edited some of the `touched` declarations, and the other side moved
/// them out of the conflict.
fn edit_in_new_place(
    file: &MergeInput,
    segments: &[Segment],
    conflict: &Segment,
    touched: &[Sides<&Entry>],
    editor: Side,
) -> Option<Replacement> {
    let mover = editor.other();
    let moved: Vec<_> = touched
        .iter()
        .filter(|versions| is_edited_and_moved(file, conflict, &lines_of(versions), editor))
        .collect();
    let name = Excerpt::of(&moved.first()?.base.name);

    let mut wanted = conflict.span.clone();
    let mut edits_to_make = Vec::new();
    let mut edits_to_undo = Vec::new();
    let mut waivers = Vec::new();
    for versions in moved {
        let lines = lines_of(versions);
        let text = file.texts.slices(&lines);
        // The mover may have edited the declaration too.
        let merged = LineConflict::new(file, lines.clone())
            .merge_again()
            .ok()
            .filter(Proposal::is_sure)?;
        edits_to_make.push((lines.side(mover).clone(), merged.text));
        edits_to_undo.push((lines.side(editor).clone(), text.base.to_vec()));
        waivers.extend(merged.waivers);
        waivers.push(Waiver::Moved(text.side(editor).to_vec()));
        wanted = wanted
            .zip(lines)
            .map(|(a, b)| a.start.min(b.start)..a.end.max(b.end));
    }

    let span = covering_span(segments, &wanted);
    let base = file.texts.base.slice(span.base.clone());
    let with_edits = file
        .texts
        .side(mover)
        .spliced(span.side(mover), edits_to_make);
    let without_edits = file
        .texts
        .side(editor)
        .spliced(span.side(editor), edits_to_undo);
    let text = merge_cleanly(Sides::new(base, &with_edits, &without_edits))?;

    let mut proposal =
        Proposal::new(RuleAction::EditedMovedCode { mover, name }, text).with_waivers(waivers);
    proposal.add_doubt(Doubt::MayNotFitNewPlace);
    Some(Replacement { span, proposal })
}

fn lines_of(versions: &Sides<&Entry>) -> Span {
    versions.map(|entry| entry.lines.clone())
}

/// Whether `editor` changed the declaration at `lines`, and the other side has it away from the
/// conflict.
fn is_edited_and_moved(file: &MergeInput, conflict: &Segment, lines: &Span, editor: Side) -> bool {
    let text = file.texts.slices(lines);
    let old_place = conflict.span.side(editor.other());
    let new_place = lines.side(editor.other());
    let is_moved = new_place.start > old_place.end || new_place.end < old_place.start;
    is_moved && text.base != *text.side(editor)
}
