//! Finds two additions that claim one identity: a route, a port, a number or a tag.
//!
//! No format says which values must be unique, but the file shows it. If the entries that are there
//! all have different values in some position, two new entries with the same value there clash.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashSet;

use super::edit::{Edit, code_tokens};
use super::merged_file::{MergedFile, Part, SegmentDoubt};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Family, TokenKind, is_one_of, is_word_byte, name_parts, word_ranges, words};
use crate::text::indentation;

/// The value after one of these words identifies something, even if the file has no example.
const IDENTITY_WORDS: &[&str] = &[
    "port", "ports", "id", "route", "tag", "code", "short", "alias", "shortcut", "case", "slug",
];

/// How many lines above and below an addition are searched for examples.
const NEARBY_LINES: usize = 60;

/// How many examples with different values show that a position is meant to be unique.
const MIN_EXAMPLES: usize = 2;

/// A number that is at most this much higher than an example was chosen as the next free one.
const MAX_STEP: u64 = 10;

/// The additions of each side are compared pairwise, so only this many of their values are.
const MAX_VALUES: usize = 1000;

/// A number or a string, and the text before it on its line.
#[derive(Clone, Copy)]
struct Value<'a> {
    text: &'a [u8],
    before: &'a [u8],
    line: usize,
}

pub fn same_identity(file: &MergedFile) -> Vec<SegmentDoubt> {
    let [ours, theirs] = Side::BOTH.map(|side| added_values(file, side));
    let mut doubts = Vec::new();
    for (our_part, our) in &ours {
        for (their_part, their) in theirs.iter().filter(|(_, their)| their.text == our.text) {
            let is_near = our.line.abs_diff(their.line) <= 2 * NEARBY_LINES;
            if is_near
                && (our_part.is_resolved() || their_part.is_resolved())
                && is_identity(file, our, their)
            {
                let doubt = Doubt::SameIdentity {
                    value: Excerpt::of(our.text),
                };
                doubts.extend(our_part.doubted(doubt.clone()));
                doubts.extend(their_part.doubted(doubt));
            }
        }
    }
    doubts
}

/// The values that `side` brought in, in a resolved hunk or near one.
fn added_values<'f, 'a>(file: &'f MergedFile<'a>, side: Side) -> Vec<(&'f Part<'a>, Value<'a>)> {
    let hunks: Vec<&Part> = file.resolved_hunks().collect();
    let is_near_hunk = |part: &&Part| {
        let next = hunks.partition_point(|hunk| hunk.lines.end + NEARBY_LINES <= part.lines.start);
        hunks
            .get(next)
            .is_some_and(|hunk| hunk.lines.start < part.lines.end + NEARBY_LINES)
    };
    let mut found = Vec::new();
    for part in file.parts.iter().filter(is_near_hunk) {
        for edit in file
            .edits_by(side, part)
            .filter(|edit| edit.only_adds_code())
        {
            let lines = edit
                .lines
                .clone()
                .filter(|&line| !is_detail(file, edit, line));
            found.extend(
                lines
                    .flat_map(|line| values_on(file, line))
                    .map(|value| (part, value)),
            );
        }
    }
    found.truncate(MAX_VALUES);
    found
}

/// Whether the line is a comment or an import, or is inside the body of a function that the edit added.
fn is_detail(file: &MergedFile, edit: &Edit, line: usize) -> bool {
    let Some(scopes) = file.scopes else {
        return false;
    };
    let start = file.text().offset(line) + indentation(file.text().line(line)).len();
    if code_tokens(file.language, file.text().line(line), 0).is_empty() {
        return true;
    }
    let is_in_new_function = scopes.function_at(start).is_some_and(|function| {
        function.whole.start >= edit.bytes.start && function.body.contains(&start)
    });
    is_in_new_function || file.result.outline.is_in_import(line)
}

/// The whole numbers and the strings on a line. A number inside a string counts too.
fn values_on<'a>(file: &MergedFile<'a>, line: usize) -> Vec<Value<'a>> {
    let text = file.text().line(line);
    let mut places: Vec<Range<usize>> = word_ranges(text)
        .filter(|word| is_whole_number(text, word) || is_character(text, word))
        .collect();
    for code in code_tokens(file.language, text, 0) {
        let is_key = text[code.bytes.end..].starts_with(b":")
            && !text.trim_ascii_start().starts_with(b"case");
        let is_bare_value = file.language.has_bare_values()
            && text[..code.bytes.start].trim_ascii_end().ends_with(b":")
            && text[code.bytes.end..].trim_ascii().is_empty();
        let has_letter = code.token.text.iter().any(u8::is_ascii_alphabetic);
        if !is_key
            && (has_letter || code.token.text.contains(&b'/'))
            && (is_bare_value || code.token.kind == TokenKind::Quoted)
        {
            places.push(code.bytes);
        }
    }
    places
        .into_iter()
        .map(|place| Value {
            text: &text[place.clone()],
            before: &text[..place.start],
            line,
        })
        .collect()
}

/// The parts of a version, of a date and of a fraction are not numbers of their own.
fn is_whole_number(line: &[u8], word: &Range<usize>) -> bool {
    let continues_before = matches!(
        line[..word.start],
        [.., b'0'..=b'9', b'.' | b'-'] | [.., b'^' | b'~']
    );
    let continues_after = matches!(line[word.end..], [b'.' | b'-', b'0'..=b'9', ..]);
    number(&line[word.clone()]).is_some() && !continues_before && !continues_after
}

/// In Rust, `'` does not start a string, so a character such as `'f'` is no token of its own.
fn is_character(line: &[u8], word: &Range<usize>) -> bool {
    word.len() == 1 && line[..word.start].ends_with(b"'") && line[word.end..].starts_with(b"'")
}

fn number(text: &[u8]) -> Option<u64> {
    let text = text.to_str().ok()?;
    match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

fn is_identity(file: &MergedFile, our: &Value, their: &Value) -> bool {
    let lead = shared_lead(our.before, their.before);
    let starts_line = our.before.trim_ascii().is_empty() && their.before.trim_ascii().is_empty();
    if indentation(our.before) != indentation(their.before) || (lead.is_empty() && !starts_line) {
        return false;
    }
    let nearby = our.line.saturating_sub(NEARBY_LINES)
        ..(our.line + NEARBY_LINES).min(file.text().line_count());
    let examples: Vec<&[u8]> = nearby
        .filter(|&line| line != our.line && line != their.line)
        .filter(|&line| indentation(file.text().line(line)) == indentation(our.before))
        .flat_map(|line| values_on(file, line))
        .filter(|value| {
            shared_lead(value.before, our.before).ends_with(lead)
                && (!lead.is_empty() || value.before.trim_ascii().is_empty())
        })
        .filter(|value| number(value.text).is_some() == number(our.text).is_some())
        .map(|value| value.text)
        .collect();
    let distinct: HashSet<_> = examples.iter().chain([&our.text]).collect();
    if distinct.len() <= examples.len() {
        return false;
    }

    let is_named_so = [our, their].iter().all(|value| {
        name_parts(value.before)
            .last()
            .is_some_and(|word| is_one_of(word, IDENTITY_WORDS))
    });
    let is_route = our
        .text
        .trim_start_with(|mark| "\"'".contains(mark))
        .starts_with(b"/");
    let is_struct_tag = our.text.starts_with(b"`") && our.text.contains_str(":\"");
    let is_constant = lead == b"="
        && number(our.text).is_some()
        && name_before(our).is_some_and(|name| name[0].is_ascii_uppercase());
    let is_next_in_series = examples.iter().any(|example| follows(our.text, example));
    // These are the usual defaults, and a document repeats any wording.
    let is_common = matches!(our.text, b"0" | b"1") || file.language.family == Family::Prose;
    is_next_in_series
        || (file.language.family != Family::Prose && (is_named_so || is_route || is_struct_tag))
        || (!is_common && (is_constant || examples.len() >= MIN_EXAMPLES))
}

fn name_before<'a>(value: &Value<'a>) -> Option<&'a [u8]> {
    words(value.before).last()
}

/// Whether `value` is `example` with a slightly higher number, as `8081` or `"E002"` can be.
fn follows(value: &[u8], example: &[u8]) -> bool {
    let split = |text: &[u8]| match number(text) {
        Some(whole) => Some((whole, Vec::new())),
        None => {
            let (digits, rest): (Vec<u8>, Vec<u8>) =
                text.iter().partition(|byte| byte.is_ascii_digit());
            // Versions follow each other too, but two packages may well have the same one.
            Some((
                number(&digits).filter(|_| {
                    rest.iter().any(u8::is_ascii_alphabetic) && !rest.contains(&b'.')
                })?,
                rest,
            ))
        }
    };
    match (split(value), split(example)) {
        (Some((new, rest)), Some((old, old_rest))) => {
            rest == old_rest && new > old && new - old <= MAX_STEP
        }
        _ => false,
    }
}

/// The text that both `one` and `other` end with, back to the start of its last word. For
/// `dev --port ` and `json --port ` it is `port`, and for `A = ` and `B = ` it is `=`.
fn shared_lead<'a>(one: &'a [u8], other: &[u8]) -> &'a [u8] {
    let (one, other) = (one.trim_ascii(), other.trim_ascii());
    let with_word = |text: &[u8]| word_ranges(text).last().map_or(0, |word| word.start);
    if one[with_word(one)..] == other[with_word(other)..] {
        return &one[with_word(one)..];
    }
    let marks = |text: &[u8]| {
        text.iter()
            .rposition(|&byte| is_word_byte(byte))
            .map_or(0, |last| last + 1)
    };
    if one[marks(one)..].trim_ascii() == other[marks(other)..].trim_ascii() {
        one[marks(one)..].trim_ascii()
    } else {
        b""
    }
}
