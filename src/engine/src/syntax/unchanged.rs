//! Copies the contents of an unchanged entry from the outline of another version. That is several
//! times as fast as reading them from the syntax tree again.

use std::ops::Range;

use super::outline::{Entry, Outline};
use crate::diff::Change;

/// The outline of another version of the file that is being outlined.
#[derive(Clone, Copy)]
pub struct SimilarOutline<'a> {
    pub outline: &'a Outline,
    /// The changes that lead from that version to the one that is being outlined.
    pub changes: &'a [Change],
}

/// What is inside an entry, with the line numbers of the version that is being outlined.
pub struct EntryContents {
    pub children: Vec<Entry>,
    /// Its strings of several lines.
    pub verbatim: Vec<Range<usize>>,
}

impl SimilarOutline<'_> {
    /// The contents of `entry`, if the other version has it unchanged and without a syntax error.
    pub fn contents_of(&self, entry: &Entry) -> Option<EntryContents> {
        let shift = self.shift_if_unchanged(entry)?;
        let old_lines = shifted(&(entry.head..entry.lines.end), -shift);
        let old_entry = self
            .outline
            .around(old_lines.start)
            .find(|old| (old.head..old.lines.end) == old_lines && old.key == entry.key)?;
        if self.outline.has_error_in(&old_lines) {
            return None;
        }
        let strings = &self.outline.verbatim;
        let first_string = strings.partition_point(|string| string.start < old_lines.start);
        let verbatim = strings[first_string..]
            .iter()
            .take_while(|string| string.start < old_lines.end)
            .map(|string| shifted(string, shift))
            .collect();
        Some(EntryContents {
            children: shifted_copies(&old_entry.children, shift),
            verbatim,
        })
    }

    /// How many lines further down `entry` is than in the other version, or `None` if it changed.
    ///
    /// A change right next to the entry counts too. It may be an attribute such as `#[repr(C)]`,
    /// which changes the roles of the children.
    fn shift_if_unchanged(&self, entry: &Entry) -> Option<isize> {
        let count_above = self
            .changes
            .partition_point(|change| change.after.end < entry.lines.start);
        let (above, rest) = self.changes.split_at(count_above);
        if let Some(next) = rest.first()
            && next.after.start <= entry.lines.end
        {
            return None;
        }
        Some(above.last().map_or(0, |last| {
            last.after.end.cast_signed() - last.before.end.cast_signed()
        }))
    }
}

fn shifted(lines: &Range<usize>, shift: isize) -> Range<usize> {
    lines.start.saturating_add_signed(shift)..lines.end.saturating_add_signed(shift)
}

fn shifted_copies(entries: &[Entry], shift: isize) -> Vec<Entry> {
    entries
        .iter()
        .map(|entry| Entry {
            name: entry.name.clone(),
            key: entry.key.clone(),
            lines: shifted(&entry.lines, shift),
            head: entry.head.saturating_add_signed(shift),
            children: shifted_copies(&entry.children, shift),
            ..*entry
        })
        .collect()
}
