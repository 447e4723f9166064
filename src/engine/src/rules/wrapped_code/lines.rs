//! Reads the structure of some lines from their indentation alone.

use crate::pairing::{ALIKE, similarity};
use crate::text::{Text, indentation, is_blank};

/// How far up the line is looked for that some lines are indented under.
const MAX_LINES_TO_PARENT: usize = 500;

/// The lines that are not blank.
pub fn filled<'a>(lines: &[&'a [u8]]) -> impl Iterator<Item = &'a [u8]> {
    lines.iter().copied().filter(|line| !is_blank(line))
}

pub fn is_edit_of(old: Option<&[u8]>, new: Option<&[u8]>) -> bool {
    old.zip(new)
        .is_some_and(|(old, new)| similarity(old, new) >= ALIKE)
}

pub fn depth(line: &[u8]) -> usize {
    indentation(line).len()
}

/// How many statements or entries start at `margin` or further out.
pub fn count_at(margin: usize, lines: &[&[u8]]) -> usize {
    filled(lines)
        .filter(|line| depth(line) <= margin)
        .filter(|line| {
            !matches!(
                line.trim_ascii(),
                [b')' | b']' | b'}', ..] | [b'<', b'/', ..]
            )
        })
        .count()
}

/// The nearest line above that is indented less, without its indentation.
pub fn parent_line<'a>(text: &Text<'a>, line: usize) -> Option<&'a [u8]> {
    // In YAML, the items of a list are under their key even if they are not indented.
    let level = |line: &[u8]| depth(line) + usize::from(line.trim_ascii_start().starts_with(b"- "));
    let above = (0..line).rev().take(MAX_LINES_TO_PARENT);
    above
        .map(|number| text.line(number))
        .find(|above| !is_blank(above) && level(above) < level(text.line(line)))
        .map(<[u8]>::trim_ascii)
}
