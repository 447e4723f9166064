//! Tells which lines of a file are quoted, so that a marker in them is shown on purpose.
//!
//! In prose, those are code blocks and quotations. In code, they are strings and comments. This
//! uses no grammar, because a file with markers in it does not parse.

use bstr::ByteSlice;

use super::heading::WritingKind;

/// In prose, this much indentation makes a code block. In a list it counts from the item's text.
const CODE_BLOCK_INDENT: usize = 3;
/// What a Markdown formatter makes of an end marker.
const SPACED_END_MARKER: &[u8] = b"> > > > > > > ";
const FENCES: [&str; 2] = ["```", "~~~"];

const LINE_COMMENT_STARTS: [&str; 5] = ["//", "#", "--", ";", "%"];
/// The ends of a YAML line after which the more indented lines are one string.
const BLOCK_SCALAR_HEADERS: [&str; 6] = [": |", ": |-", ": |+", ": >", ": >-", "- |"];
/// What opens and what closes each string or comment that can span lines. Longer openers come first.
const DELIMITERS: [(&str, &str); 8] = [
    ("\"\"\"", "\"\"\""),
    ("'''", "'''"),
    ("r#\"", "\"#"),
    ("\"", "\""),
    ("`", "`"),
    ("/*", "*/"),
    ("<!--", "-->"),
    ("<pre", "</pre"),
];

/// Remembers what the lines so far have left open.
pub enum QuoteTracker {
    Prose(ProseQuotes),
    Code(CodeQuotes),
}

impl QuoteTracker {
    pub fn new(writing: WritingKind) -> Self {
        match writing {
            WritingKind::Prose => Self::Prose(ProseQuotes::default()),
            WritingKind::Code => Self::Code(CodeQuotes::default()),
        }
    }

    /// Whether `line` is quoted. This must be called for every line of the file, in order.
    pub fn next_line_is_quoted(&mut self, line: &[u8]) -> bool {
        match self {
            Self::Prose(quotes) => quotes.next_line_is_quoted(line),
            Self::Code(quotes) => quotes.next_line_is_quoted(line),
        }
    }
}

/// What is open in a document.
#[derive(Default)]
pub struct ProseQuotes {
    /// The fence of the code block that is open.
    open_fence: Option<&'static str>,
    previous_line_is_quotation: bool,
    /// The column at which the text of the list item starts that the previous line belongs to.
    item_indent: usize,
}

impl ProseQuotes {
    fn next_line_is_quoted(&mut self, line: &[u8]) -> bool {
        let text = line.trim();
        let is_quotation = text.starts_with(b"> ");
        // A real quotation that is seven deep has a less deep one above it.
        let is_end_marker = text.starts_with(SPACED_END_MARKER) && !self.previous_line_is_quotation;
        self.previous_line_is_quotation = is_quotation;

        let fence = FENCES.into_iter().find(|fence| text.starts_with_str(fence));
        if self.open_fence.is_none() {
            self.open_fence = fence;
        } else if self.open_fence == fence {
            self.open_fence = None;
        }

        let is_indented_code =
            line.starts_with(b"\t") || indent(line) >= self.item_indent + CODE_BLOCK_INDENT;
        // A formatter joins a marker to the item above it. A code block is set off by a blank line.
        if text.is_empty() {
            self.item_indent = 0;
        } else if let Some(bullet) = bullet_width(text) {
            self.item_indent = indent(line) + bullet;
        }
        self.open_fence.is_some() || is_indented_code || (is_quotation && !is_end_marker)
    }
}

/// What is open in source code or in data.
#[derive(Default)]
pub struct CodeQuotes {
    /// What closes the string or the comment that is open.
    closer: Option<&'static str>,
    /// The indentation of the line that began the YAML block scalar that is open.
    block_scalar_indent: Option<usize>,
    /// The word that ends the here-document that is open.
    here_document_end: Option<Vec<u8>>,
}

impl CodeQuotes {
    fn next_line_is_quoted(&mut self, line: &[u8]) -> bool {
        let text = line.trim();
        if self.continue_here_document(text) || self.continue_block_scalar(line) {
            return true;
        }
        if self.closer.is_some() {
            self.scan_delimiters(text);
            return true;
        }
        if LINE_COMMENT_STARTS
            .iter()
            .any(|start| text.starts_with_str(start))
        {
            return true;
        }
        self.here_document_end = here_document_word(text);
        let opens_quote = self.scan_delimiters(text);
        // A marker at the start of a line is not in a string, whatever follows it.
        let starts_with_marker = matches!(text, [b'<', b'<' | b' ', ..] | [b'>', ..]);
        opens_quote && !starts_with_marker
    }

    /// Returns whether the line belongs to a here-document, and notes if it ends it.
    fn continue_here_document(&mut self, text: &[u8]) -> bool {
        let Some(end) = &self.here_document_end else {
            return false;
        };
        if text.starts_with(end) {
            self.here_document_end = None;
        }
        true
    }

    /// Returns whether `line` belongs to a block scalar. If not, notes whether it begins one.
    fn continue_block_scalar(&mut self, line: &[u8]) -> bool {
        let text = line.trim();
        if let Some(outer_indent) = self.block_scalar_indent
            && (text.is_empty() || indent(line) > outer_indent)
        {
            return true;
        }
        let is_header = BLOCK_SCALAR_HEADERS
            .iter()
            .any(|end| text.ends_with_str(end));
        self.block_scalar_indent = is_header.then(|| indent(line));
        false
    }

    /// Notes which string or comment is open after `text`. Returns whether any began in it.
    fn scan_delimiters(&mut self, mut text: &[u8]) -> bool {
        let mut any_began = false;
        while let Some(&first) = text.first() {
            // A backslash escapes the next character.
            let mut step = if first == b'\\' { 2 } else { 1 };
            if let Some(closer) = self.closer {
                if text.starts_with_str(closer) {
                    self.closer = None;
                    step = closer.len();
                }
            } else if text.starts_with(b"// ") || text.starts_with(b"# ") {
                return true;
            } else if let Some((opener, closer)) = delimiters_at_start(text) {
                self.closer = Some(closer);
                step = opener.len();
                any_began = true;
            } else if first == b'\''
                && let Some(length) = text[1..].find_byte(b'\'')
            {
                // A lone `'` may be an apostrophe, so it opens a string only if this line closes it.
                step = length + 2;
                any_began = true;
            }
            text = text.get(step..).unwrap_or_default();
        }
        any_began
    }
}

fn delimiters_at_start(text: &[u8]) -> Option<(&'static str, &'static str)> {
    DELIMITERS
        .into_iter()
        .find(|(opener, _)| text.starts_with_str(opener))
}

/// The word in `<<EOF`, `<<~TEXT` or `<<-'END'`. A single letter is more likely a shift's operand.
fn here_document_word(text: &[u8]) -> Option<Vec<u8>> {
    let (_, rest) = text.rsplit_once_str("<<")?;
    let word: Vec<u8> = rest
        .trim_start_with(|character| "~-'\"\\".contains(character))
        .iter()
        .copied()
        .take_while(|&byte| byte.is_ascii_uppercase() || byte == b'_')
        .collect();
    (word.len() > 1).then_some(word)
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

/// The width of the `- ` or `1. ` with which `text` starts, if it starts an item of a list.
fn bullet_width(text: &[u8]) -> Option<usize> {
    let (first_word, _) = text.split_once_str(" ")?;
    let is_bullet = match first_word {
        b"-" | b"*" | b"+" => true,
        [digits @ .., b'.' | b')'] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    is_bullet.then_some(first_word.len() + 1)
}
