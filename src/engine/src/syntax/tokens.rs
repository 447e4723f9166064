//! Splits text into tokens: the smallest pieces that a merge may take from different sides.
//!
//! A whole string, URL, number or hash is one token. So a merge can never make up a new value by
//! joining half of ours to half of theirs.

use std::borrow::Cow;

use super::characters::{is_word_byte, mask_legacy_characters};
use super::language::{Family, Language};

/// A word, a string or a punctuation mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// The white space before it.
    pub space: &'a [u8],
    pub text: &'a [u8],
    pub kind: TokenKind,
    /// Whether a comment starts at this token, or earlier on its line.
    pub in_comment: bool,
}

/// What a token consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name, a number, a URL or a value without quotes.
    Word,
    /// A string on one line, with its quotes.
    Quoted,
    /// Punctuation.
    Mark,
}

impl<'a> Token<'a> {
    /// For a string, the words, marks and spaces in it. For any other token, its whole text.
    pub fn pieces(self) -> impl Iterator<Item = &'a [u8]> {
        self.text.chunk_by(move |&a, &b| {
            self.kind != TokenKind::Quoted || (is_value_byte(a) && is_value_byte(b))
        })
    }
}

/// Whether a byte can be part of a word, a version or a path.
fn is_value_byte(byte: u8) -> bool {
    is_word_byte(byte) || b"./-".contains(&byte)
}

impl Language {
    /// The tokens of `text`, which consists of whole lines. White space after the last token is
    /// not in any of them.
    pub fn tokens<'a>(&self, text: &'a [u8]) -> Vec<Token<'a>> {
        // The boundaries are found in the masked text, and the tokens are cut from the real one.
        let mut masked = Cow::Borrowed(text);
        if std::str::from_utf8(text).is_err() {
            mask_legacy_characters(masked.to_mut());
        }
        let mut tokens = Vec::new();
        let mut line = LineState::default();
        let mut end = 0;
        loop {
            let rest = masked[end..].trim_ascii_start();
            if rest.is_empty() {
                return tokens;
            }
            let start = text.len() - rest.len();
            let space = &text[end..start];
            if space.contains(&b'\n') {
                line = LineState::default();
            }
            line.in_comment |= self.starts_comment(rest);
            let (kind, length) = self.first_token(rest, &mut line);
            end = start + length;
            tokens.push(Token {
                space,
                text: &text[start..end],
                kind,
                in_comment: line.in_comment,
            });
        }
    }

    /// The kind and the length of the token at the start of `text`.
    fn first_token(&self, text: &[u8], line: &mut LineState) -> (TokenKind, usize) {
        let first = text.first().copied().unwrap_or_default();
        let may_open_string = self.quotes.contains(&first)
            && !line.in_comment
            && !line.unclosed_quotes.contains(&first);
        if may_open_string {
            match string_length(text) {
                Some(length) => return (TokenKind::Quoted, length),
                None => line.unclosed_quotes.push(first),
            }
        }

        let length = if starts_with_url(text) {
            length_up_to(text, b"\"'<>)]")
        } else if self.family != Family::Code || line.in_comment {
            bare_value_length(text)
        } else if first.is_ascii_digit() {
            length_while(text, |byte| is_word_byte(byte) || byte == b'.')
        } else {
            length_while(text, |byte| is_word_byte(byte) || byte == b'$')
        };
        if text[..length].iter().any(|&byte| is_word_byte(byte)) {
            (TokenKind::Word, length)
        } else {
            (TokenKind::Mark, length.max(1))
        }
    }
}

/// What is known about the line that is being split.
#[derive(Default)]
struct LineState {
    in_comment: bool,
    /// The quotes that do not close on this line. Searching again for each would be quadratic.
    unclosed_quotes: Vec<u8>,
}

/// The length of the string at the start of `text`, if it closes on the same line.
fn string_length(text: &[u8]) -> Option<usize> {
    let quote = text.first()?;
    let mut offset = 1;
    loop {
        match text.get(offset)? {
            b'\n' => return None,
            b'\\' => offset += 2,
            byte if byte == quote => return Some(offset + 1),
            _ => offset += 1,
        }
    }
}

fn starts_with_url(text: &[u8]) -> bool {
    let scheme_length = length_while(text, |byte| byte.is_ascii_alphabetic());
    text[scheme_length..].starts_with(b"://")
}

/// The length of a word outside code, where `1.2.3-beta` and `src/main.rs` are one word each. The
/// full stop after a sentence and the colon after a key are not part of the word.
fn bare_value_length(text: &[u8]) -> usize {
    let length = length_up_to(text, b"\"`()[]{}<>,;=|");
    text[..length]
        .iter()
        .rposition(|byte| !b".:".contains(byte))
        .map_or(0, |last| last + 1)
}

/// The number of bytes before the first white space or the first of `stops`.
fn length_up_to(text: &[u8], stops: &[u8]) -> usize {
    length_while(text, |byte| {
        !byte.is_ascii_whitespace() && !stops.contains(&byte)
    })
}

fn length_while(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}
