//! The `union` method: keeps what each side added, and drops what either side deleted.
//!
//! ```text
//! AUTHORS: settled by union
//! base | ours | theirs | result
//! Ada  | Ada  | Ada    | Ada
//! Bob  | Bob  | Dan    | Dan
//!      | Cy   |        | Cy
//! ```
//!
//! It differs from git's union merge in three ways. A deleted line stays deleted, an entry that
//! both sides added is kept once, and a line that both sides changed stays a conflict.

mod additions;
mod blocks;
mod line_roles;

use crate::diff::changes;
use crate::reason::{RuleAction, Unsolved};
use crate::text::{LineEnd, lines, without_line_end};
use crate::{Sides, Verdict};
use additions::{contains_in_order, unite_additions};

/// The verdict on one conflicting hunk. `base_file` is the whole file before either side changed it.
pub fn judge(hunk: Sides<&[u8]>, base_file: &[u8], line_end: LineEnd) -> Verdict {
    let lines = hunk.map(lines);
    let ours = LineEdits::between(&lines.base, &lines.ours);
    let theirs = LineEdits::between(&lines.base, &lines.theirs);
    if replace_a_line_differently(&ours, &theirs) {
        return Verdict::left(Unsolved::LineReplacedTwice);
    }

    let mut united = Vec::new();
    for at in 0..=lines.base.len() {
        united.extend(unite_additions(
            ours.added_above[at],
            theirs.added_above[at],
            base_file,
        ));
        if at < lines.base.len() && ours.keeps(at) && theirs.keeps(at) {
            united.push(lines.base[at]);
        }
    }
    Verdict::settled(RuleAction::UnitedLines, join_lines(&united, hunk, line_end))
}

/// What one side did to each line of the base.
struct LineEdits<'a> {
    /// The lines that it put above each line, and after the last.
    added_above: Vec<&'a [&'a [u8]]>,
    /// For each line that it removed, all the lines of that change. They are none for a deletion.
    replaced_by: Vec<Option<&'a [&'a [u8]]>>,
}

impl<'a> LineEdits<'a> {
    fn between(base: &[&[u8]], side: &'a [&'a [u8]]) -> Self {
        let mut edits = Self {
            added_above: vec![&[]; base.len() + 1],
            replaced_by: vec![None; base.len()],
        };
        let old: Vec<_> = base.iter().map(|line| without_line_end(line)).collect();
        let new: Vec<_> = side.iter().map(|line| without_line_end(line)).collect();
        for change in changes(&old, &new) {
            let added = &side[change.after];
            edits.added_above[change.before.start] = added;
            edits.replaced_by[change.before].fill(Some(added));
        }
        edits
    }

    fn keeps(&self, line: usize) -> bool {
        self.replaced_by[line].is_none()
    }
}

/// Whether both sides replaced some line, and neither replacement contains the other.
fn replace_a_line_differently(ours: &LineEdits, theirs: &LineEdits) -> bool {
    let by_line = ours.replaced_by.iter().zip(&theirs.replaced_by);
    let mut replacements: Vec<_> = by_line
        .filter_map(|(ours, theirs)| ours.zip(*theirs))
        .collect();
    // A change of many lines is compared once, and not once for each line.
    replacements.dedup_by_key(|(ours, theirs)| (ours.as_ptr_range(), theirs.as_ptr_range()));
    replacements
        .into_iter()
        .any(|(ours, theirs)| !contains_in_order(ours, theirs) && !contains_in_order(theirs, ours))
}

/// Joins lines, of which any may have been the last of a file and so lack a line end. Whether the
/// result ends in one is merged like any other change.
fn join_lines(lines: &[&[u8]], hunk: Sides<&[u8]>, line_end: LineEnd) -> Vec<u8> {
    let mut text = Vec::new();
    for line in lines {
        line_end.close(&mut text);
        text.extend_from_slice(line);
    }
    let lacks_final_line_end = hunk.map(|text| !text.is_empty() && !text.ends_with(b"\n"));
    if lacks_final_line_end.trivial() == Some(true) {
        text.truncate(without_line_end(&text).len());
    } else {
        line_end.close(&mut text);
    }
    text
}
