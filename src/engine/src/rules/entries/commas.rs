//! Reads and changes the comma or semicolon at the end of an entry, which may have a comment after it.

use std::ops::Range;

use crate::syntax::Language;
use crate::text::lines;

/// What an entry of a list ends with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Comma,
    Semicolon,
    Nothing,
}

impl Separator {
    pub fn after(language: &Language, text: &[u8]) -> Self {
        match last_code_token(language, text).map(|token| &text[token]) {
            Some(b",") => Self::Comma,
            Some(b";") => Self::Semicolon,
            _ => Self::Nothing,
        }
    }

    fn bytes(self) -> &'static [u8] {
        match self {
            Self::Comma => b",",
            Self::Semicolon => b";",
            Self::Nothing => b"",
        }
    }
}

/// Whether the text has anything besides comments.
pub fn has_code(language: &Language, text: &[u8]) -> bool {
    last_code_token(language, text).is_some()
}

/// The text with `separator` in place of the one that it has.
pub fn with_separator(language: &Language, text: &[u8], separator: Separator) -> Vec<u8> {
    let Some(last) = last_code_token(language, text) else {
        return text.to_vec();
    };
    let end_of_entry = match &text[last.clone()] {
        b"," | b";" => last.start,
        _ => last.end,
    };
    [&text[..end_of_entry], separator.bytes(), &text[last.end..]].concat()
}

pub fn without_comma(language: &Language, text: &[u8]) -> Vec<u8> {
    match last_code_token(language, text) {
        Some(last) if &text[last.clone()] == b"," => {
            [&text[..last.start], &text[last.end..]].concat()
        }
        _ => text.to_vec(),
    }
}

/// The bytes of the last token that is not in a comment.
fn last_code_token(language: &Language, text: &[u8]) -> Option<Range<usize>> {
    let mut line_start = text.len();
    for line in lines(text).into_iter().rev() {
        line_start -= line.len();
        let mut last = line_start..line_start;
        for token in language
            .tokens(line)
            .iter()
            .take_while(|token| !token.in_comment)
        {
            let start = last.end + token.space.len();
            last = start..start + token.text.len();
        }
        if !last.is_empty() {
            return Some(last);
        }
    }
    None
}
