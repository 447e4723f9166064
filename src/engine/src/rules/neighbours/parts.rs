//! Cuts a conflict into smaller parts than git does, so that changes that only touch come apart.

use crate::Side;
use crate::diff::{Change, changes};
use crate::diff3::{Region, Touching, regions};
use crate::pairing::{similar_pairs, similarity};
use crate::rules::LineConflict;

/// The parts of a conflict, with their lines counted from the start of the file. `None` if it
/// cannot be cut.
pub fn cut_into_parts(conflict: &LineConflict) -> Option<Vec<Region>> {
    let lines = conflict.lines();
    let edits = Side::BOTH.map(|side| line_edits(&lines.base, lines.side(side)));
    let mut parts = regions(lines.as_slices(), &edits, Touching::StaysApart);
    for part in &mut parts {
        part.lines = part.lines.within(&conflict.span);
    }
    (parts.len() > 1).then_some(parts)
}

/// The changes of one side, cut so that each edited line is a change of its own.
fn line_edits(before: &[&[u8]], after: &[&[u8]]) -> Vec<Change> {
    let mut edits = Vec::new();
    for change in changes(before, after) {
        let mut rest = change.clone();
        for (removed, added) in
            edited_lines(&before[change.before.clone()], &after[change.after.clone()])
        {
            let old_line = change.before.start + removed;
            let new_line = change.after.start + added;
            edits.push(Change {
                before: rest.before.start..old_line,
                after: rest.after.start..new_line,
            });
            edits.push(Change {
                before: old_line..old_line + 1,
                after: new_line..new_line + 1,
            });
            rest.before.start = old_line + 1;
            rest.after.start = new_line + 1;
        }
        edits.push(rest);
    }
    edits.retain(|edit| before[edit.before.clone()] != after[edit.after.clone()]);
    edits
}

/// Pairs the index of each removed line with that of the added line that is an edit of it.
fn edited_lines(removed: &[&[u8]], added: &[&[u8]]) -> Vec<(usize, usize)> {
    let pairs = similar_pairs(removed, added);
    // Lines that were wrapped differently are more alike as a whole than one by one.
    let as_a_whole = similarity(&removed.concat(), &added.concat());
    let is_rewrapped = removed.len() != added.len()
        && pairs
            .iter()
            .all(|&(old, new)| similarity(removed[old], added[new]) < as_a_whole);
    if is_rewrapped { Vec::new() } else { pairs }
}
