//! Tells whether an edit changed only the layout.
//!
//! That is so if the lines have the same tokens before and after, and the same white space
//! wherever it has a meaning.

use std::ops::Range;

use crate::diff::Change;
use crate::syntax::{Family, Language, Token, TokenKind};
use crate::text::{indentation, is_blank};

/// The smallest runs of lines whose layout changed. `None` if anything else changed.
pub fn layout_changes(
    language: &Language,
    before: &[&[u8]],
    after: &[&[u8]],
) -> Option<Vec<Change>> {
    let old = TokenStream::of(language, before);
    let new = TokenStream::of(language, after);
    if old.tokens != new.tokens {
        return None;
    }
    let mut found = Vec::new();
    let mut old_line = 0;
    let mut new_line = 0;
    while old_line < before.len() || new_line < after.len() {
        let mut run = Change {
            before: blank_lines_from(before, old_line),
            after: blank_lines_from(after, new_line),
        };
        if run.before.is_empty() && run.after.is_empty() {
            run = lines_with_same_tokens(&old, old_line, &new, new_line);
            if changes_structure(language, before, after, &run) {
                return None;
            }
        }
        old_line = run.before.end;
        new_line = run.after.end;
        if before[run.before.clone()] != after[run.after.clone()] {
            found.push(run);
        }
    }
    Some(found)
}

fn blank_lines_from(lines: &[&[u8]], start: usize) -> Range<usize> {
    start
        ..start
            + lines[start..]
                .iter()
                .take_while(|line| is_blank(line))
                .count()
}

/// The fewest lines from `old_start` and from `new_start` that end after the same token.
fn lines_with_same_tokens(
    old: &TokenStream,
    old_start: usize,
    new: &TokenStream,
    new_start: usize,
) -> Change {
    let mut old_end = (old_start + 1).min(old.line_count());
    let mut new_end = (new_start + 1).min(new.line_count());
    while old.tokens_above[old_end] != new.tokens_above[new_end] {
        if old.tokens_above[old_end] < new.tokens_above[new_end] {
            old_end += 1;
        } else {
            new_end += 1;
        }
    }
    Change {
        before: old_start..old_end,
        after: new_start..new_end,
    }
}

/// Whether the new layout of `run` means something else, in a language where indentation matters.
fn changes_structure(language: &Language, before: &[&[u8]], after: &[&[u8]], run: &Change) -> bool {
    if !language.indentation_matters {
        return false;
    }
    let old_indent = before.get(run.before.start).copied().map(indentation);
    let new_indent = after.get(run.after.start).copied().map(indentation);
    let is_rewrapped = run.before.len() != 1 || run.after.len() != 1;
    let allows_wrapping = matches!(language.family, Family::Code | Family::Prose);
    old_indent != new_indent || (is_rewrapped && !allows_wrapping)
}

/// What is left of some lines when their layout is taken away.
struct TokenStream<'a> {
    tokens: Vec<SignificantToken<'a>>,
    /// How many tokens come before each line, and before the end.
    tokens_above: Vec<usize>,
}

/// The parts of a token that have a meaning.
#[derive(PartialEq)]
struct SignificantToken<'a> {
    text: &'a [u8],
    in_comment: bool,
    /// The white space before it, or nothing where that is only layout.
    space: &'a [u8],
}

impl<'a> TokenStream<'a> {
    fn of(language: &Language, lines: &[&'a [u8]]) -> Self {
        let mut tokens = Vec::new();
        let mut tokens_above = vec![0];
        for (at, line) in lines.iter().enumerate() {
            tokens.extend(significant_tokens(language, line));
            let has_trailing_comma = line.trim_ascii_end().ends_with(b",")
                && lines
                    .get(at + 1)
                    .is_some_and(|next| starts_with_closing_bracket(next));
            if has_trailing_comma && language.family == Family::Code {
                tokens.pop();
            }
            tokens_above.push(tokens.len());
        }
        Self {
            tokens,
            tokens_above,
        }
    }

    fn line_count(&self) -> usize {
        self.tokens_above.len() - 1
    }
}

fn starts_with_closing_bracket(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b')' | b']' | b'}', ..])
}

fn significant_tokens<'a>(language: &Language, line: &'a [u8]) -> Vec<SignificantToken<'a>> {
    let tokens = language.tokens(line);
    let literal = unquoted_literal(language, &tokens);
    let mut significant = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let follows_word = index > 0 && tokens[index - 1].kind == TokenKind::Word;
        let is_inside_bare_value = language.has_bare_values()
            && follows_word
            && token.kind == TokenKind::Word
            && !token.in_comment;
        let space: &[u8] = if literal.contains(&index) || is_inside_bare_value {
            token.space
        } else if language.family == Family::Unknown && index > 0 && !token.space.is_empty() {
            // The file may be a shell script, in which `a=b` and `a = b` differ.
            b" "
        } else {
            b""
        };
        significant.push(SignificantToken {
            text: token.text,
            in_comment: token.in_comment,
            space,
        });
    }
    significant
}

/// The tokens of a line whose white space is content, although no quotes show that.
fn unquoted_literal(language: &Language, tokens: &[Token]) -> Range<usize> {
    let code: Vec<&[u8]> = tokens
        .iter()
        .take_while(|token| !token.in_comment)
        .map(|token| token.text)
        .collect();
    if let [b"#", b"define", _name, b"(", ..] = code[..] {
        // `#define F(x)` takes an argument, and `#define F (x)` does not.
        let bracket = 3;
        return bracket..bracket + 1;
    }
    match element_text(&code) {
        Some(text) => text,
        None if language.family == Family::Code => regular_expression(&code).unwrap_or_default(),
        None => 0..0,
    }
}

/// The tokens after the first `>`, up to the start of the last closing tag.
fn element_text(code: &[&[u8]]) -> Option<Range<usize>> {
    let opening = code.iter().position(|text| *text == b">")?;
    let closing = code
        .windows(2)
        .rposition(|pair| pair[0] == b"<" && pair[1].starts_with(b"/"))?;
    Some(opening + 1..closing + 1)
}

/// The tokens after a `/` that cannot be a division, up to the last `/`.
fn regular_expression(code: &[&[u8]]) -> Option<Range<usize>> {
    let before_opening = code
        .windows(2)
        .position(|pair| matches!(pair, [b"(" | b"=" | b"," | b"~" | b":", b"/"]))?;
    let closing = code.iter().rposition(|text| *text == b"/")?;
    Some(before_opening + 2..closing + 1)
}
