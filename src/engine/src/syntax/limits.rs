//! The reasons why a text gets no outline, and the checks that keep unsuitable texts away from the
//! parsers. Such a text is still merged, but only by the rules that need no outline.

use super::language::Language;
use crate::text::{Text, indentation, is_blank};

/// Parsing a larger text takes too much time and memory.
pub const MAX_OUTLINED_BYTES: usize = 2 << 20;

/// A syntax tree takes about 60 times the memory of its text. For a larger file, only one tree is
/// in memory at a time.
pub const MAX_KEPT_TREE_BYTES: usize = 512 << 10;
/// A syntax tree is read by recursion, so a deeper one could overflow the stack.
pub const MAX_DEPTH: usize = 256;

/// The YAML scanner overruns a buffer at about 250 levels, and one indentation can open two.
const MAX_INDENTATIONS: usize = 100;

/// Why a text has no outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoOutline {
    UnknownFormat,
    /// The crate was built without the cargo feature for this format's grammar.
    GrammarDisabled,
    TooLarge,
    Minified,
    TooDeep,
    /// The parser was stopped, because it did far more work than ordinary code needs.
    TooMuchWork,
}

/// Refuses a text that is too large, or that has a line that is too long.
pub fn check_size(text: &Text) -> Result<(), NoOutline> {
    if text.bytes.len() > MAX_OUTLINED_BYTES {
        Err(NoOutline::TooLarge)
    } else if text.is_minified(0..text.line_count()) {
        Err(NoOutline::Minified)
    } else {
        Ok(())
    }
}

/// Refuses a text that nests too deeply to be parsed safely. The scanners for indented languages
/// and for XML keep a stack of open blocks, which must fit in a buffer of fixed size.
pub fn check_nesting(language: &Language, text: &Text) -> Result<(), NoOutline> {
    if language.indentation_matters && has_too_many_indentations(text) {
        return Err(NoOutline::TooDeep);
    }
    let is_xml = language.starts_comment(b"<!--");
    if is_xml && has_too_many_open_tags(text.bytes) {
        return Err(NoOutline::TooDeep);
    }
    Ok(())
}

fn has_too_many_indentations(text: &Text) -> bool {
    // The column of each open block, outermost first.
    let mut open_blocks = Vec::new();
    for line in text.lines().filter(|line| !is_blank(line)) {
        let margin = indentation(line).len();
        open_blocks.truncate(open_blocks.partition_point(|&column| column < margin));
        open_blocks.push(margin);

        // In YAML, `- - key: value` opens two more blocks on the same line.
        let marks = line[margin..]
            .iter()
            .take_while(|byte| b"-?: \t".contains(byte))
            .count();
        let columns = margin + 1..=margin + marks;
        open_blocks.extend(columns.filter(|&column| line[column - 1].is_ascii_whitespace()));
        if open_blocks.len() > MAX_INDENTATIONS {
            return true;
        }
    }
    false
}

fn has_too_many_open_tags(text: &[u8]) -> bool {
    let mut open_tags = 0usize;
    for pair in text.array_windows() {
        match pair {
            b"</" | b"/>" => open_tags = open_tags.saturating_sub(1),
            [b'<', next] if next.is_ascii_alphabetic() => open_tags += 1,
            _ => {}
        }
        if open_tags > MAX_DEPTH {
            return true;
        }
    }
    false
}
