//! Tells when a larger edit has all the tokens of a smaller one, but means something else.
//!
//! `-5` contains `5`, `not ok` contains `ok`, and `std::io::Write` contains `std::io`. In each
//! case the two sides wrote different values, so neither can replace the other.

use crate::Side;
use crate::diff::{Change, changes};
use crate::rules::LineConflict;
use crate::rules::token_merge::bare_tokens;
use crate::syntax::{Family, Token, words};

/// Two people do not write this many words alike by chance. If the smaller edit is this long, both
/// sides have it from the same source, and the larger edit is a later version of it.
const LONG_ADDITION_WORDS: usize = 10;
/// Tokens that reverse the meaning of what they are added to.
const NEGATIONS: [&[u8]; 5] = [b"!", b"-", b"not", b"no", b"never"];

/// Whether the extra tokens of `larger` change what the other side wrote, instead of adding to it.
pub fn makes_another_value(conflict: &LineConflict, larger: Side) -> bool {
    let language = conflict.file.language;
    let tokens = conflict
        .text()
        .map(|text| split_strings(language.tokens(text)));
    let bare = tokens.as_slices().map(bare_tokens);
    let smaller = larger.other();

    let mut is_new = vec![false; tokens.side(smaller).len()];
    for change in changes(&bare.base, bare.side(smaller)) {
        is_new[change.after].fill(true);
    }
    let edits = NestedEdits {
        smaller: tokens.side(smaller),
        larger: tokens.side(larger),
        is_long: count_new_words(tokens.side(smaller), &is_new) >= LONG_ADDITION_WORDS,
        is_new,
        is_prose: language.family == Family::Prose,
    };
    changes(bare.side(smaller), bare.side(larger))
        .iter()
        .any(|extra| {
            if extra.before.is_empty() {
                edits.insertion_changes_value(extra)
            } else {
                edits.comments_out_new_code(extra)
            }
        })
}

/// The tokens of the two sides. Its methods take a change from `smaller` to `larger`.
struct NestedEdits<'a> {
    smaller: &'a [Token<'a>],
    larger: &'a [Token<'a>],
    /// For each token of `smaller`, whether that side added it.
    is_new: Vec<bool>,
    /// Whether the smaller edit adds [`LONG_ADDITION_WORDS`] or more.
    is_long: bool,
    is_prose: bool,
}

impl NestedEdits<'_> {
    fn comments_out_new_code(&self, change: &Change) -> bool {
        let is_comment = self.larger[change.after.clone()]
            .iter()
            .all(|token| token.in_comment);
        is_comment
            && change
                .before
                .clone()
                .any(|at| self.is_new[at] && !self.smaller[at].in_comment)
    }

    fn insertion_changes_value(&self, insertion: &Change) -> bool {
        if !self.touches_new_value(insertion) {
            return false;
        }
        let inserted = &self.larger[insertion.after.clone()];
        if matches!(inserted, [only] if NEGATIONS.contains(&only.text)) {
            return true;
        }
        let is_list_item = [inserted.first(), inserted.last()]
            .into_iter()
            .flatten()
            .any(|token| token.text == b",");
        let is_wording = self.is_prose || inserted.iter().all(|token| token.in_comment);
        !(self.is_long || is_list_item || is_wording)
    }

    /// Whether the insertion is right before or after a token of the smaller edit, on the same line.
    fn touches_new_value(&self, insertion: &Change) -> bool {
        let at = insertion.before.start;
        let follows_value =
            at > 0 && self.is_new_value(at - 1) && self.continues_line(insertion.after.start);
        let precedes_value = self.is_new_value(at) && self.continues_line(insertion.after.end);
        follows_value || precedes_value
    }

    fn is_new_value(&self, in_smaller: usize) -> bool {
        self.is_new.get(in_smaller) == Some(&true) && self.smaller[in_smaller].text != b","
    }

    /// Whether a token is on the same line as the token before it.
    fn continues_line(&self, in_larger: usize) -> bool {
        in_larger > 0
            && self
                .larger
                .get(in_larger)
                .is_some_and(|token| !token.space.contains(&b'\n'))
    }
}

fn count_new_words(tokens: &[Token], is_new: &[bool]) -> usize {
    let new = tokens.iter().zip(is_new).filter(|(_, is_new)| **is_new);
    new.flat_map(|(token, _)| words(token.text)).count()
}

/// Makes each word and mark inside a string a token of its own.
fn split_strings(tokens: Vec<Token>) -> Vec<Token> {
    let mut split = Vec::new();
    for token in tokens {
        for (index, text) in token.pieces().enumerate() {
            let space = if index == 0 { token.space } else { b"" };
            split.push(Token {
                space,
                text,
                ..token
            });
        }
    }
    split
}
