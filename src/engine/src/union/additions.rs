//! Unites the lines that the two sides added at one place.

use std::collections::HashSet;

use bstr::ByteSlice;

use super::blocks::{AdditionLayout, split_into_blocks};
use super::line_roles::is_bullet;
use crate::text::{is_blank, without_line_end};

/// Our lines, then those blocks of theirs that ours does not have.
pub fn unite_additions<'a>(
    ours: &[&'a [u8]],
    theirs: &[&'a [u8]],
    base_file: &[u8],
) -> Vec<&'a [u8]> {
    if contains_in_order(ours, theirs) {
        return ours.to_vec();
    }
    if contains_in_order(theirs, ours) {
        return theirs.to_vec();
    }
    let layout = AdditionLayout {
        has_paragraphs: ours.iter().chain(theirs).any(|line| is_blank(line)),
        closing_line: closing_line(ours, theirs, base_file),
    };
    let our_blocks: HashSet<_> = split_into_blocks(ours, layout)
        .into_iter()
        .map(comparable_lines)
        .collect();

    let mut united = ours.to_vec();
    // Under a heading that only theirs has, a line means something else than it does in ours.
    let mut is_under_new_heading = false;
    for block in split_into_blocks(theirs, layout) {
        let is_new = is_blank(&block.concat()) || !our_blocks.contains(&comparable_lines(block));
        if is_new && is_heading(block) {
            is_under_new_heading = true;
        }
        if is_new || is_under_new_heading {
            united.extend(block);
        }
    }
    united
}

/// Whether `whole` has all the lines of `part` in the same order, perhaps with others between them.
pub fn contains_in_order(whole: &[&[u8]], part: &[&[u8]]) -> bool {
    let mut rest = whole.iter().map(|line| without_line_end(line));
    part.iter()
        .all(|line| rest.any(|other| other == without_line_end(line)))
}

/// The lines of a block without blank lines and trailing white space.
fn comparable_lines<'a>(block: &[&'a [u8]]) -> Vec<&'a [u8]> {
    block
        .iter()
        .map(|line| line.trim_ascii_end())
        .filter(|line| !line.is_empty())
        .collect()
}

/// The line that both additions end with, if the file had it before.
///
/// Nobody adds an item that a list already has, so such a line must be what ends a block in this
/// file's language. Settings and bullets are the exception, because they do repeat.
fn closing_line<'a>(ours: &[&'a [u8]], theirs: &[&[u8]], base_file: &[u8]) -> Option<&'a [u8]> {
    let last = ours.last()?.trim_ascii();
    let is_setting = last.contains(&b'=') || last.contains_str(": ");
    if last != theirs.last()?.trim_ascii() || is_setting || is_bullet(last) {
        return None;
    }
    base_file
        .lines()
        .any(|line| line.trim_ascii() == last)
        .then_some(last)
}

/// Whether a block starts with `# Title`, `[section]`, `name:` or an underlined title.
fn is_heading(block: &[&[u8]]) -> bool {
    let is_marked = block
        .first()
        .is_some_and(|line| matches!(line.trim_ascii(), [b'#' | b'[', ..] | [.., b':']));
    let is_underlined = block
        .get(1)
        .is_some_and(|line| matches!(line.get(..3), Some(b"===" | b"---" | b"~~~")));
    is_marked || is_underlined
}
