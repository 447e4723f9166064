//! Finds two edits, one from each side, in the same expression.
//!
//! Each author chose an edit to give the expression a certain value, so the two seldom add up. One
//! side fixes `i <= n` as `i < n`, and the other as `i <= n - 1`. One side calls another function,
//! and the other changes the arguments for the old one.
//!
//! Expressions look so much alike in all languages that this goes by brackets and separators.

use std::ops::Range;

use bstr::ByteSlice;

use super::hunk_code::{ChangeInTokens, HunkCode};
use super::merged_file::{MergedFile, Part};
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{TokenKind, words};

/// Words that join two values into one expression, in any case.
const OPERATOR_WORDS: &[&str] = &[
    "and",
    "or",
    "not",
    "in",
    "is",
    "instanceof",
    "new",
    "await",
    "like",
    "between",
];

/// The arguments of these functions are the two ends of one range.
const RANGE_FUNCTIONS: &[&str] = &[
    "range",
    "arange",
    "slice",
    "splice",
    "substr",
    "substring",
    "sublist",
    "copyofrange",
];

/// A line that starts with one of these marks goes on with the expression above it.
const CONTINUING_MARKS: &[u8] = b".?+|&";

pub fn one_expression<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let code = HunkCode::read(file, hunk)?;
    let (first, _) = code.neighbouring_changes().find(|(first, second)| {
        code.are_in_one_expression(first, second)
            && !keeps_the_value(file, first)
            && !keeps_the_value(file, second)
    })?;
    let line = file
        .text()
        .line(file.text().line_at(first.change.bytes.start));
    Some(Doubt::OneExpression {
        line: Excerpt::of(line),
    })
}

impl HunkCode<'_, '_> {
    fn are_in_one_expression(&self, first: &ChangeInTokens, second: &ChangeInTokens) -> bool {
        let is_separator =
            |token: Option<&&[u8]>| token.is_some_and(|token| matches!(*token, b"," | b";" | b":"));
        let removes_whole_item = (first.tokens.is_empty()
            && is_separator(first.change.removed.last()))
            || (second.tokens.is_empty() && is_separator(second.change.removed.first()));
        let between = self.tokens_between(first, second);
        let Some(&outermost) = self
            .depths
            .get(between.clone())
            .and_then(|depths| depths.iter().min())
        else {
            return false;
        };
        // Two edits in the arguments of different calls leave the expression around them as it is.
        // So does a further step in a chain of calls, for the arguments of the other steps.
        let is_outermost = |change: &ChangeInTokens| self.depth_of(change) <= outermost;
        let adds_step = |change: &ChangeInTokens| {
            change.edit.only_adds() && change.edit.new.trim_ascii().starts_with(b".")
        };
        let reshapes = |one: &ChangeInTokens, other: &ChangeInTokens| {
            is_outermost(one) && (is_outermost(other) || !adds_step(one))
        };

        (reshapes(first, second) || reshapes(second, first))
            && !removes_whole_item
            && !self.is_divided(between, outermost)
    }

    /// From the last token of one change to the first token of the other. A change that only
    /// removes tokens is represented by its neighbour on the same line.
    fn tokens_between(&self, first: &ChangeInTokens, second: &ChangeInTokens) -> Range<usize> {
        let first_ends_line =
            self.starts_line(first.tokens.end) && first.edit.lines != second.edit.lines;
        let end_of_previous = self.tokens[..second.tokens.start]
            .last()
            .map_or(0, |code| code.bytes.end);
        let second_starts_line = second.change.bytes.start > end_of_previous;
        let start = first
            .tokens
            .end
            .saturating_sub(usize::from(!first.tokens.is_empty() || first_ends_line));
        let end =
            second.tokens.start + usize::from(!second.tokens.is_empty() || second_starts_line);
        start..end.min(self.tokens.len())
    }

    /// Whether one expression ends and another starts within `tokens`, at the depth `outermost`.
    fn is_divided(&self, tokens: Range<usize>, outermost: isize) -> bool {
        if self.is_one_range(tokens.clone(), outermost) {
            return false;
        }
        self.crosses_block(&tokens)
            || tokens
                .clone()
                .any(|at| self.depths[at] == outermost && self.is_separator(at))
            || tokens.skip(1).any(|at| {
                self.depths[at].max(self.depths[at - 1]) == outermost && self.starts_expression(at)
            })
    }

    /// Whether `tokens` are all in the head of a counting loop, or in the arguments of a range.
    fn is_one_range(&self, tokens: Range<usize>, outermost: isize) -> bool {
        let line_start = (0..=tokens.start)
            .rfind(|&at| self.starts_line(at))
            .unwrap_or_default();
        let is_on_one_line = !tokens.clone().skip(1).any(|at| self.starts_line(at));
        let is_loop_head = self.text(line_start) == b"for"
            && is_on_one_line
            && tokens.clone().any(|at| self.text(at) == b";")
            && !self.crosses_block(&tokens);

        let opener = (1..tokens.start).rfind(|&at| self.depths[at] < outermost);
        let callee = opener.map(|opener| self.text(opener - 1));
        is_loop_head
            || callee.is_some_and(|callee| {
                RANGE_FUNCTIONS
                    .iter()
                    .any(|name| callee.eq_ignore_ascii_case(name.as_bytes()))
            })
    }

    /// Whether one end of `between` is inside braces that the other end is not in.
    fn crosses_block(&self, between: &Range<usize>) -> bool {
        let count = |brace: &[u8]| between.clone().filter(|&at| self.text(at) == brace).count();
        let first_brace = between
            .clone()
            .map(|at| self.text(at))
            .find(|text| matches!(*text, b"{" | b"}"));
        count(b"{") != count(b"}") || first_brace == Some(b"}")
    }

    fn is_separator(&self, at: usize) -> bool {
        let touches = |index: usize| {
            self.tokens
                .get(index)
                .is_some_and(|code| code.token.space.is_empty())
        };
        let is_beside = |mark: &[u8]| {
            (touches(at) && at > 0 && self.text(at - 1) == mark)
                || (touches(at + 1) && self.text(at + 1) == mark)
        };
        match self.text(at) {
            b"," | b";" | b"{" | b"}" => true,
            b":" => !is_beside(b":"),
            // An assignment has spaces around it, and neither `a == b` nor `f(size=1)` is one.
            b"=" => !touches(at) && (!touches(at + 1) || self.text(at + 1) == b">"),
            _ => false,
        }
    }

    /// Whether the token at `at` starts something new, although no separator stands before it.
    fn starts_expression(&self, at: usize) -> bool {
        let is_operator_word = |at: usize| {
            OPERATOR_WORDS
                .iter()
                .any(|word| self.text(at).eq_ignore_ascii_case(word.as_bytes()))
        };
        let is_value =
            |at: usize| self.tokens[at].token.kind != TokenKind::Mark && !is_operator_word(at);

        if self.starts_line(at) {
            let goes_on = is_operator_word(at)
                || matches!(self.text(at), [mark] if CONTINUING_MARKS.contains(mark));
            let is_left_open = is_operator_word(at - 1)
                || matches!(self.text(at - 1), b"|" | b"&" | b"(" | b"[")
                || (self.text(at - 1) == b"." && self.tokens[at - 1].token.space.is_empty());
            !goes_on && !is_left_open
        } else {
            is_value(at) && (is_value(at - 1) || matches!(self.text(at - 1), b")" | b"]"))
        }
    }
}

/// Whether a change computes nothing differently. That is so for a change to the head of a function,
/// to the name in a declaration, and to a name that its side replaced throughout the file.
fn keeps_the_value(file: &MergedFile, placed: &ChangeInTokens) -> bool {
    let change = placed.change;
    let function = file
        .scopes
        .and_then(|scopes| scopes.function_at(change.bytes.start));
    if function.is_some_and(|function| change.bytes.start < function.body.start) {
        return true;
    }
    let ([old], [_]) = (&change.removed[..], &change.added[..]) else {
        return false;
    };
    let is_declared = file.scopes.is_some_and(|scopes| {
        scopes
            .mentions_in(change.bytes.clone())
            .iter()
            .any(|name| name.declaration().is_some())
    });
    let count = |text: &[u8]| words(text).filter(|word| word == old).count();
    let is_name =
        old.first().is_some_and(|first| !first.is_ascii_digit()) && !old.contains_str("\"");
    is_declared
        || (is_name
            && count(file.inputs.base.text.bytes) > 1
            && count(file.inputs.side(change.side).text.bytes) == 0)
}
