//! Finds a new row that lacks a column which the other side added to every row, or that has a
//! column which it removed, or has its columns in the old order.
//!
//! A row is a line of a CSV file or of a table, a call among like calls, or an object in a list.

use super::edit::Edit;
use super::merged_file::{MergedFile, Part};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Entry, Family, Role};
use crate::text::{indentation, lines};

/// What separates the columns of a row that is one line.
const SEPARATORS: [u8; 4] = [b',', b'|', b';', b'\t'];

/// A change to this many rows is a change to the table.
const MIN_ROWS: usize = 2;

pub fn new_row_lacks_column<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let additions = file.edits(hunk).iter().filter(|edit| edit.only_adds_code());
    for added in additions {
        let adder = added.side;
        let mut rows = added.lines.clone();
        if let Some(row) = rows.find(|&line| {
            has_old_columns(file, hunk, adder, line) || lacks_new_key(file, adder, line)
        }) {
            return Some(Doubt::RowHasOldColumns {
                adder,
                row: Excerpt::of(file.text().line(row)),
            });
        }
    }
    None
}

/// One side put the items of a line in another order. The other changed an item of that line, or
/// added a line like it.
pub fn reordered_items<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if !file.language.family.may_be_code() {
        return None;
    }
    let commas = |text: &[u8]| text.iter().filter(|&&byte| byte == b',').count();
    let mut reorders = file.edits(hunk).iter().filter(|edit| {
        let is_import = file.result.outline.is_in_import(edit.lines.start);
        edit.lines.len() == 1 && commas(edit.new) > 0 && !is_import && only_reorders(edit)
    });
    let reorder = reorders.find(|reorder| {
        file.edits_by(reorder.side.other(), hunk)
            .filter(|edit| !edit.changes.is_empty())
            .any(|edit| {
                let is_like_row = edit.only_adds()
                    && commas(edit.new) == commas(reorder.new)
                    && edit.new.trim_ascii().first() == reorder.new.trim_ascii().first();
                edit.lines == reorder.lines || is_like_row
            })
    })?;
    Some(Doubt::ItemsReordered {
        changer: reorder.side,
        line: Excerpt::of(reorder.new),
    })
}

fn only_reorders(edit: &Edit) -> bool {
    let mut removed: Vec<_> = edit
        .changes
        .iter()
        .flat_map(|change| &change.removed)
        .filter(|token| **token != b",")
        .collect();
    let mut added: Vec<_> = edit
        .changes
        .iter()
        .flat_map(|change| &change.added)
        .filter(|token| **token != b",")
        .collect();
    removed.sort_unstable();
    added.sort_unstable();
    !added.is_empty() && added == removed
}

/// Whether the line has as many separators as the lines around it had before the other side's edit.
fn has_old_columns<'a>(file: &MergedFile<'a>, hunk: &Part<'a>, adder: Side, line: usize) -> bool {
    let row = file.text().line(line);
    SEPARATORS.iter().any(|&separator| {
        // A separator at the end only says that another row follows.
        let count = |line: &[u8]| {
            line.trim_ascii().split_last().map_or(0, |(_, rest)| {
                rest.iter().filter(|&&byte| byte == separator).count()
            })
        };
        let edits = file
            .edits_by(adder.other(), hunk)
            .filter(|edit| edit.is_in_place());
        let pairs = edits.flat_map(|edit| {
            let (old, new) = (lines(edit.old), lines(edit.new));
            let is_row_by_row = old.len() == new.len();
            old.into_iter().zip(new).filter(move |_| is_row_by_row)
        });
        let like_rows: Vec<_> = pairs
            .filter(|(old, _)| indentation(old) == indentation(row) && count(old) == count(row))
            .collect();
        let is_table =
            count(row) > 0 && (file.language.family != Family::Prose || separator == b'|');
        let is_plain_data = file.language.family == Family::Unknown && hunk.lines.start == 0;
        // One changed line is enough if it can only be the heading of a table.
        let needed = if separator == b'|' || is_plain_data {
            1
        } else {
            MIN_ROWS
        };
        is_table
            && like_rows.len() >= needed
            && like_rows
                .iter()
                .all(|(_, new)| count(new) != count(row) && count(new) == count(like_rows[0].1))
    })
}

/// Whether an entry starts on `line` whose siblings all got a key from the other side that it lacks.
fn lacks_new_key(file: &MergedFile, adder: Side, line: usize) -> bool {
    let outline = file.result.outline;
    let around: Vec<&Entry> = outline.around(line).collect();
    let Some(depth) = around
        .iter()
        .position(|entry| entry.head == line && !entry.children.is_empty())
    else {
        return false;
    };
    let row = around[depth];
    let siblings = depth
        .checked_sub(1)
        .map_or(&outline.entries, |parent| &around[parent].children);
    let is_written_by = |entry: &Entry, side| {
        file.edits_at(file.text().offset(entry.head))
            .any(|(_, edit)| edit.side == side && edit.only_adds())
    };
    let old_rows: Vec<&Entry> = siblings
        .iter()
        .filter(|entry| entry.role == row.role && !is_written_by(entry, adder))
        .collect();
    let Some(first) = old_rows.first().filter(|_| old_rows.len() >= MIN_ROWS) else {
        return false;
    };
    let mut columns = first
        .children
        .iter()
        .filter(|child| matches!(child.role, Role::Key | Role::Declaration));
    columns.any(|column| {
        let has_it_anew = |old_row: &&Entry| {
            old_row
                .children
                .iter()
                .any(|own| own.key == column.key && is_written_by(own, adder.other()))
        };
        !row.children.iter().any(|own| own.key == column.key) && old_rows.iter().all(has_it_anew)
    })
}
