//! Finds what only looks like a deletion: lines that the deleter rewrote, and lines that the diff
//! took for deleted in place of others.

use super::deletion::Deletion;
use crate::pairing::similar_pairs;
use crate::reason::{DeletionDoubt, Excerpt};
use crate::syntax::{Entry, Outline, has_words};
use crate::text::lines;

/// A side has written a new file if it keeps less than this of the base's lines, and adds more
/// lines than it keeps.
const MIN_KEPT_PERCENTAGE: usize = 25;

pub fn of_whole_file(deletion: &Deletion) -> Option<DeletionDoubt> {
    let total = deletion.old.text.line_count();
    let kept = total.saturating_sub(deletion.changes.lines_not_kept());
    let added = deletion
        .file
        .texts
        .side(deletion.deleter)
        .line_count()
        .saturating_sub(kept);
    (kept * 100 < total * MIN_KEPT_PERCENTAGE && added > kept)
        .then_some(DeletionDoubt::FileReplaced)
}

/// New lines in the place of the deleted ones may do their job, and need the same edit.
pub fn of_lines(deletion: &Deletion) -> Option<DeletionDoubt> {
    let kept = deletion.file.texts.side(deletion.deleter);
    let is_edited = |line: usize| {
        deletion
            .edits
            .iter()
            .any(|edit| edit.before.contains(&line))
    };
    let edits_code = !deletion.edits_only_comments();
    for change in deletion.changes.by_deleter_at(&deletion.old.lines) {
        let old = lines(deletion.old.text.slice(change.before.clone()));
        let new = lines(kept.slice(change.after.clone()));
        let mut origins = vec![None; new.len()];
        for (old_index, new_index) in similar_pairs(&old, &new) {
            origins[new_index] = Some(change.before.start + old_index);
        }
        for (line, origin) in new.into_iter().zip(origins) {
            let is_replacement = match origin {
                // The deleter edited the very same line, or commented it out.
                Some(origin) if is_edited(origin) => true,
                Some(origin) if !deletion.old.lines.contains(&origin) => false,
                Some(_) | None => edits_code && deletion.is_code(line),
            };
            if is_replacement && has_words(line) {
                return Some(DeletionDoubt::ReplacedWith(Excerpt::of(line)));
            }
        }
    }
    None
}

/// Among entries that look alike, the diff can take the lines of one for those of another.
pub fn misaligned(deletion: &Deletion) -> Option<DeletionDoubt> {
    if may_be_other_copy(deletion) {
        return Some(DeletionDoubt::CopyRemains);
    }
    let kept = deletion.file.outlines?.side(deletion.deleter);
    let base = deletion.old.outline?;
    deletion.edits.iter().find_map(|edit| {
        let around: Vec<&Entry> = base.around(edit.before.start).collect();
        // An entry whose first line is deleted must be gone, and one whose first line stays must not.
        let outermost = around
            .iter()
            .position(|entry| deletion.old.lines.contains(&entry.head))?;
        let entry = around[outermost];
        let is_named = !entry.name.is_empty() && !entry.shares_key;
        (is_named && has_entry(kept, &around[..=outermost]))
            .then(|| DeletionDoubt::NameRemains(Excerpt::of(&entry.name)))
    })
}

/// Whether the deletion could as well have been of the equal lines above or below it, and would
/// then have spared an edited line.
fn may_be_other_copy(deletion: &Deletion) -> bool {
    let (base, deleted) = (deletion.old.text, &deletion.old.lines);
    let is_repeated = |line: usize| base.line(line) == base.line(line + deleted.len());
    let below = deleted
        .clone()
        .take_while(|&line| is_repeated(line))
        .count();
    let starts_above = deleted.start.saturating_sub(deleted.len())..deleted.start;
    let above = starts_above
        .rev()
        .take_while(|&line| is_repeated(line))
        .count();
    let mut edits = deletion.edits.iter().filter(|edit| !edit.before.is_empty());
    edits.any(|edit| {
        edit.before.start < deleted.start + below || edit.before.end > deleted.end - above
    })
}

/// Whether `outline` has an entry with the keys of `path`, which starts at the top level.
fn has_entry(outline: &Outline, path: &[&Entry]) -> bool {
    let mut siblings = &outline.entries;
    for wanted in path {
        let is_same = |entry: &&Entry| {
            !wanted.key.is_empty() && !wanted.shares_key && entry.key == wanted.key
        };
        match siblings.iter().find(is_same) {
            Some(entry) => siblings = &entry.children,
            None => return false,
        }
    }
    true
}
