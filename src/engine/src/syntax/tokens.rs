//! Cuts text into the smallest pieces that a merge may take from different sides. A string, a
//! URL, a number or a hash is one token, so no merge can make up a value.

use super::language::{Family, Language};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// The white space before it.
    pub space: &'a [u8],
    pub text: &'a [u8],
    pub kind: TokenKind,
    pub in_comment: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Quoted,
    Mark,
}

impl<'a> Token<'a> {
    /// Its text, or if it is a string, the words, marks and spaces in that.
    pub fn pieces(self) -> impl Iterator<Item = &'a [u8]> {
        let is_value = |byte: u8| is_word_byte(byte) || b"./-".contains(&byte);
        self.text
            .chunk_by(move |&a, &b| self.kind != TokenKind::Quoted || (is_value(a) && is_value(b)))
    }
}

impl Language {
    /// The tokens of whole lines. White space after the last is in none of them.
    pub fn tokens<'a>(&self, text: &'a [u8]) -> Vec<Token<'a>> {
        let mut masked = Vec::new();
        if std::str::from_utf8(text).is_err() {
            masked = text.to_vec();
            mask_legacy_characters(&mut masked);
        }
        let shape = if masked.is_empty() { text } else { &masked };
        let mut tokens = Vec::new();
        let (mut at, mut in_comment) = (0, false);
        // The quotes that were found not to close on this line.
        let mut unclosed = Vec::new();
        loop {
            let rest = shape[at..].trim_ascii_start();
            if rest.is_empty() {
                return tokens;
            }
            let start = text.len() - rest.len();
            let space = &text[at..start];
            if space.contains(&b'\n') {
                in_comment = false;
                unclosed.clear();
            }
            in_comment |= self.starts_comment(rest);
            let quote = rest.first().filter(|&first| {
                !in_comment && self.quotes.contains(first) && !unclosed.contains(first)
            });
            let (kind, length) = match quote.and_then(|_| quoted_length(rest)) {
                Some(length) => (TokenKind::Quoted, length),
                None => {
                    unclosed.extend(quote);
                    self.word_or_mark(rest, in_comment)
                }
            };
            at = start + length;
            tokens.push(Token {
                space,
                text: &text[start..at],
                kind,
                in_comment,
            });
        }
    }

    fn word_or_mark(&self, rest: &[u8], in_comment: bool) -> (TokenKind, usize) {
        let run = |fits: &dyn Fn(u8) -> bool| rest.iter().take_while(|&&byte| fits(byte)).count();
        let first = rest.first().copied().unwrap_or_default();
        let length = if rest[run(&|byte| byte.is_ascii_alphabetic())..].starts_with(b"://") {
            run(&|byte| !byte.is_ascii_whitespace() && !b"\"'<>)]".contains(&byte))
        } else if self.family != Family::Code || in_comment {
            let length =
                run(&|byte| !byte.is_ascii_whitespace() && !b"\"`()[]{}<>,;=|".contains(&byte));
            // What ends a sentence or a key is no part of the word.
            rest[..length]
                .iter()
                .rposition(|byte| !b".:".contains(byte))
                .map_or(0, |last| last + 1)
        } else if first.is_ascii_digit() {
            run(&|byte| is_word_byte(byte) || byte == b'.')
        } else {
            run(&|byte| is_word_byte(byte) || byte == b'$')
        };
        match rest[..length].iter().any(|&byte| is_word_byte(byte)) {
            true => (TokenKind::Word, length),
            false => (TokenKind::Mark, length.max(1)),
        }
    }
}

/// The length of the string that opens `text`, if it closes on the same line.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let (quote, mut at) = (text.first()?, 1);
    loop {
        match text.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// Turns what is not ASCII into letters. In Shift-JIS the second byte of a character can look
/// like a backslash or a bracket.
pub fn mask_legacy_characters(text: &mut [u8]) {
    let mut follows_lead = false;
    for byte in text {
        let is_trail = follows_lead && *byte >= 0x40;
        follows_lead = !is_trail && *byte >= 0x80;
        if is_trail || follows_lead {
            *byte = b'a' + *byte % 26;
        }
    }
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The runs of letters, digits and underscores, in any language.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| !is_word_byte(byte))
        .filter(|word| !word.is_empty())
}
