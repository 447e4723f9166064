//! Copies what is inside an entry from another version's outline, where no line of it changed.
//! That is several times as fast as reading it off the tree.

use std::ops::Range;

use super::outline::{Entry, Outline};
use crate::diff::Change;

#[derive(Clone, Copy)]
pub struct Unchanged<'a> {
    pub outline: &'a Outline,
    /// From that version to this one.
    pub changes: &'a [Change],
}

impl Unchanged<'_> {
    /// Gives `entry` its children and adds its strings to `verbatim`, or says that it cannot.
    pub fn fill(&self, entry: &mut Entry, verbatim: &mut Vec<Range<usize>>) -> bool {
        let Some((twin, shift)) = self.twin(entry) else {
            return false;
        };
        let strings = &self.outline.verbatim;
        let inside = strings[strings.partition_point(|lines| lines.start < twin.head)..].iter();
        let inside = inside.take_while(|lines| lines.start < twin.lines.end);
        verbatim.extend(inside.map(|lines| shifted(lines, shift)));
        entry.children = copies(&twin.children, shift);
        true
    }

    /// The same entry in the other version, and how many lines it has moved down since.
    fn twin(&self, entry: &Entry) -> Option<(&Entry, isize)> {
        // A change that only touches it may be an attribute that says how to read its children.
        let above = self
            .changes
            .partition_point(|change| change.after.end < entry.lines.start);
        if self
            .changes
            .get(above)
            .is_some_and(|next| next.after.start <= entry.lines.end)
        {
            return None;
        }
        let shift = self.changes[..above].last().map_or(0, |last| {
            last.after.end.cast_signed() - last.before.end.cast_signed()
        });
        let lines = shifted(&(entry.head..entry.lines.end), -shift);
        let is_twin = |twin: &&Entry| (twin.head..twin.lines.end) == lines && twin.key == entry.key;
        let twin = self.outline.around(lines.start).find(is_twin)?;
        (!self.outline.has_error_in(&lines)).then_some((twin, shift))
    }
}

fn shifted(lines: &Range<usize>, shift: isize) -> Range<usize> {
    lines.start.saturating_add_signed(shift)..lines.end.saturating_add_signed(shift)
}

fn copies(entries: &[Entry], shift: isize) -> Vec<Entry> {
    let copies = entries.iter().map(|entry| Entry {
        name: entry.name.clone(),
        key: entry.key.clone(),
        lines: shifted(&entry.lines, shift),
        head: entry.head.saturating_add_signed(shift),
        children: copies(&entry.children, shift),
        ..*entry
    });
    copies.collect()
}
