//! What one side contributed to a merged text, down to the tokens.
//!
//! That is the difference between the *other* side's text and the result. So a change that both
//! sides made belongs to neither, whichever rule made the result.

use std::ops::Range;

use crate::Side;
use crate::diff::{Change, changes};
use crate::syntax::{Family, Language, Token, TokenKind};
use crate::text::{Text, is_blank};

/// One line that a side edited, or several that it added, deleted or replaced.
pub struct Edit<'a> {
    pub side: Side,
    /// Its lines in the merged file. A deletion has none.
    pub lines: Range<usize>,
    /// The same lines, as byte offsets.
    pub bytes: Range<usize>,
    pub old: &'a [u8],
    pub new: &'a [u8],
    /// What it changed besides layout and comments.
    pub changes: Vec<TokenChange<'a>>,
}

/// Consecutive tokens that a side replaced.
pub struct TokenChange<'a> {
    pub side: Side,
    /// Where the added tokens are in the merged file. If there are none, it is the empty range
    /// right after the token before.
    pub bytes: Range<usize>,
    pub removed: Vec<&'a [u8]>,
    pub added: Vec<&'a [u8]>,
}

/// A token that is not in a comment, and its byte offsets.
pub struct CodeToken<'a> {
    pub token: Token<'a>,
    pub bytes: Range<usize>,
}

impl<'a> Edit<'a> {
    /// The edit that `change` stands for. It leads from lines of `old` to lines of `merged`, which
    /// are counted from `first_line`.
    pub fn new(
        side: Side,
        language: &Language,
        change: Change,
        old: &Text<'a>,
        merged: &Text<'a>,
        first_line: usize,
    ) -> Self {
        let lines = first_line + change.after.start..first_line + change.after.end;
        let bytes = merged.bytes_of(lines.clone());
        let old = old.slice(change.before);
        let new = merged.slice(lines.clone());
        let changes = token_changes(side, language, old, new, bytes.start);
        Self {
            side,
            lines,
            bytes,
            old,
            new,
            changes,
        }
    }

    pub fn only_adds(&self) -> bool {
        is_blank(self.old) && !is_blank(self.new)
    }

    /// Whether it only adds lines, and more than comments.
    pub fn only_adds_code(&self) -> bool {
        self.only_adds() && !self.changes.is_empty()
    }

    pub fn only_deletes(&self) -> bool {
        is_blank(self.new) && !is_blank(self.old)
    }

    /// Whether it changes lines that were there and still are.
    pub fn is_in_place(&self) -> bool {
        !is_blank(self.old) && !is_blank(self.new)
    }
}

impl TokenChange<'_> {
    /// Whether it adds or removes something inside `bytes`, or at their end.
    pub fn touches(&self, bytes: &Range<usize>) -> bool {
        if self.bytes.is_empty() {
            (bytes.start..=bytes.end).contains(&self.bytes.start)
        } else {
            self.bytes.start < bytes.end && bytes.start < self.bytes.end
        }
    }

    /// The removed tokens, and then the added ones.
    pub fn tokens(&self) -> impl Iterator<Item = &[u8]> {
        self.removed.iter().chain(&self.added).copied()
    }
}

/// The tokens of whole lines that start at the byte `offset`, without the comments.
pub fn code_tokens<'a>(language: &Language, text: &'a [u8], offset: usize) -> Vec<CodeToken<'a>> {
    let mut found = Vec::new();
    let mut end = offset;
    let mut continues_comment = false;
    for (index, token) in language.tokens(text).into_iter().enumerate() {
        let start = end + token.space.len();
        end = start + token.text.len();
        if index == 0 || token.space.contains(&b'\n') {
            let rest = &text[start - offset..];
            // A format with no table most often has the comments of a shell script.
            continues_comment = match language.family {
                Family::Code => matches!(rest, [b'*', b' ' | b'/' | b'\r' | b'\n', ..]),
                Family::Unknown => rest.starts_with(b"# ") || rest.starts_with(b"//"),
                _ => false,
            };
        }
        if !token.in_comment && !continues_comment {
            found.push(CodeToken {
                token,
                bytes: start..end,
            });
        }
    }
    found
}

fn token_changes<'a>(
    side: Side,
    language: &Language,
    old: &'a [u8],
    new: &'a [u8],
    offset: usize,
) -> Vec<TokenChange<'a>> {
    let old = code_tokens(language, old, 0);
    let new_tokens = code_tokens(language, new, offset);
    let texts = |tokens: &[CodeToken<'a>]| -> Vec<&'a [u8]> {
        tokens.iter().map(|code| code.token.text).collect()
    };
    let mut found = Vec::new();
    for change in changes(&compared(&old), &compared(&new_tokens)) {
        let added = &new_tokens[change.after.clone()];
        let bytes = match (
            added.first(),
            added.last(),
            new_tokens[..change.after.start].last(),
        ) {
            (Some(first), Some(last), _) => first.bytes.start..last.bytes.end,
            (_, _, Some(before)) => before.bytes.end..before.bytes.end,
            _ => {
                let start = new_tokens.first().map_or(offset, |first| first.bytes.start);
                start..start
            }
        };
        let change = TokenChange {
            side,
            bytes,
            removed: texts(&old[change.before]),
            added: texts(added),
        };
        // A formatter adds and removes these.
        if !change.tokens().all(|token| matches!(token, b"," | b";")) {
            found.push(change);
        }
    }
    found
}

/// The tokens as they are compared. Which quotes a string has is a matter of style.
fn compared<'a>(tokens: &[CodeToken<'a>]) -> Vec<(bool, &'a [u8])> {
    let bare = tokens
        .iter()
        .map(|code| match (code.token.kind, code.token.text) {
            (TokenKind::Quoted, [_, inside @ .., _]) => (true, inside),
            (_, text) => (false, text),
        });
    bare.collect()
}
