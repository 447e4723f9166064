//! Showing one version of a hunk with its changed words highlighted. Without colour, a row of
//! carets points to them:
//!
//! ```text
//!     | timeout = 30
//!                 ^^
//! ```

use std::ops::Range;

use anstyle::Style;
use bstr::ByteSlice;
use unicode_width::UnicodeWidthStr;

use crate::report::screen::Screen;
use crate::report::style::{FAINT, PLAIN, paint};
use crate::words::printable;

/// A stretch of one line that is either all changed or all unchanged.
struct LinePiece<'a> {
    bytes: &'a [u8],
    is_changed: bool,
}

impl LinePiece<'_> {
    /// Tabs become spaces, so that the carets line up.
    fn shown(&self) -> String {
        printable(&self.bytes.to_str_lossy()).replace('\t', "    ")
    }
}

/// The lines of `text` behind a bar, with the byte ranges `changed` highlighted in `colour`.
pub fn highlighted(
    text: &[u8],
    changed: &[Range<usize>],
    colour: Style,
    screen: &Screen,
) -> String {
    let bar = paint(FAINT, "    |");
    if text.is_empty() {
        return format!("{bar} {}\n", paint(FAINT, "(nothing)"));
    }
    let mut is_changed = vec![false; text.len()];
    for range in changed {
        is_changed[range.clone()].fill(true);
    }
    let mut shown = String::new();
    let mut line_start = 0;
    for line in text.lines_with_terminator() {
        let content = line.trim_end_with(|character| "\r\n".contains(character));
        let pieces = pieces(content, &is_changed[line_start..line_start + content.len()]);
        shown += &format!("{bar} {}\n", painted(&pieces, colour));
        if !screen.has_colour {
            shown += &caret_row(&pieces);
        }
        line_start += line.len();
    }
    shown
}

/// Splits `line` wherever `is_changed`, which has a flag for each of its bytes, flips.
fn pieces<'a>(line: &'a [u8], is_changed: &[bool]) -> Vec<LinePiece<'a>> {
    let mut pieces = Vec::new();
    let mut rest = line;
    for flags in is_changed.chunk_by(|a, b| a == b) {
        let (bytes, after) = rest.split_at(flags.len());
        pieces.push(LinePiece {
            bytes,
            is_changed: flags[0],
        });
        rest = after;
    }
    pieces
}

fn painted(pieces: &[LinePiece], colour: Style) -> String {
    let mut line = String::new();
    for piece in pieces {
        let style = if piece.is_changed {
            colour.bold().underline()
        } else {
            PLAIN
        };
        line += &paint(style, piece.shown());
    }
    line
}

/// Empty for a line that has no change, or that is new from end to end.
fn caret_row(pieces: &[LinePiece]) -> String {
    let mut carets = String::new();
    for piece in pieces {
        let mark = if piece.is_changed { "^" } else { " " };
        carets += &mark.repeat(piece.shown().width());
    }
    let has_unchanged_text = pieces
        .iter()
        .any(|piece| !piece.is_changed && !piece.bytes.trim_ascii().is_empty());
    if carets.contains('^') && has_unchanged_text {
        format!("      {}\n", carets.trim_end())
    } else {
        String::new()
    }
}
