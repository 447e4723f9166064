//! Finds a count that both sides raised alike, each for an addition of its own.
//!
//! Each side adds an item to a list, and changes its declared length from 2 to 3. Git sees the same
//! change twice and keeps it once, but the list now has 4 items. It is the same with a `?` or a `%s`
//! that each side adds for a new argument.

use bstr::ByteSlice;

use super::merged_file::{MergedFile, Part, PartOrigin, SegmentDoubt};
use crate::Side;
use crate::diff::changes;
use crate::pairing::line_edits;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::is_word_byte;
use crate::text::lines;

/// A number that grows by more than this does not count a few additions.
const MAX_GROWTH: u64 = 5;

/// A number in this range is a year.
const YEARS: std::ops::Range<u64> = 1990..2100;

/// Documents spell small numbers out.
const NUMBER_WORDS: [&str; 13] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve",
];

/// What stands for an argument in a query or a format string.
const PLACEHOLDERS: [&[u8]; 4] = [b"?", b"%", b"$", b"{"];

pub fn raised_alike(file: &MergedFile) -> Vec<SegmentDoubt> {
    let mut hunks = file
        .resolved_hunks()
        .filter(|hunk| Side::BOTH.iter().all(|&side| adds_items(file, hunk, side)))
        .peekable();
    if hunks.peek().is_none() {
        return Vec::new();
    }
    let mut parts = file
        .parts
        .iter()
        .filter(|part| part.origin != PartOrigin::Open);
    let Some(line) = parts.find_map(|part| line_raised_alike(file, part)) else {
        return Vec::new();
    };
    hunks
        .filter_map(|hunk| {
            hunk.doubted(Doubt::CountRaisedAlike {
                line: Excerpt::of(line),
            })
        })
        .collect()
}

fn adds_items<'a>(file: &MergedFile<'a>, hunk: &Part<'a>, side: Side) -> bool {
    let mut changes = file.edits_by(side, hunk).flat_map(|edit| &edit.changes);
    changes.any(|change| change.added.len() > change.removed.len())
}

/// A line of `part` in which both sides raised the same count by the same amount.
fn line_raised_alike<'a>(file: &MergedFile<'a>, part: &Part) -> Option<&'a [u8]> {
    let text = file.versions(part);
    if text.base == text.ours || text.base == text.theirs {
        return None;
    }
    let text = text.map(lines);
    let [ours, theirs] = Side::BOTH.map(|side| raised_counts(&text.base, text.side(side)));
    let (line, ..) = ours.iter().find(|raised| theirs.contains(raised))?;
    text.base.get(*line).copied()
}

/// Each count that the edit raises: the index of its old line, its place there, and its new text.
fn raised_counts(old: &[&[u8]], new: &[&[u8]]) -> Vec<(usize, usize, Vec<u8>)> {
    let mut found = Vec::new();
    for edit in line_edits(old, new) {
        let ([old_line], [new_line]) = (&old[edit.before.clone()], &new[edit.after]) else {
            continue;
        };
        let (before, after) = (pieces(old_line), pieces(new_line));
        for change in changes(&before, &after) {
            let (removed, added) = (&before[change.before.clone()], &after[change.after]);
            let is_raised = match (removed, added) {
                ([old], [new]) => {
                    growth(old, new).is_some_and(|growth| (1..=MAX_GROWTH).contains(&growth))
                }
                ([], _) => {
                    let is_placeholder = |piece: &&[u8]| PLACEHOLDERS.contains(piece);
                    added.iter().any(is_placeholder)
                        && added.len() <= 4
                        && before.iter().any(is_placeholder)
                }
                _ => false,
            };
            if is_raised {
                found.push((edit.before.start, change.before.start, added.concat()));
            }
        }
    }
    found
}

/// The words and marks of a line. A version such as `1.2` is one piece.
fn pieces(line: &[u8]) -> Vec<&[u8]> {
    let is_inside = |a: &u8, b: &u8| {
        (is_word_byte(*a) && is_word_byte(*b))
            || (a.is_ascii_digit() && *b == b'.')
            || (*a == b'.' && b.is_ascii_digit())
    };
    line.chunk_by(is_inside)
        .filter(|piece| !piece.trim_ascii().is_empty())
        .collect()
}

fn growth(old: &[u8], new: &[u8]) -> Option<u64> {
    let number = |text: &[u8]| {
        let spelled = (0..)
            .zip(NUMBER_WORDS)
            .find(|(_, word)| text.eq_ignore_ascii_case(word.as_bytes()));
        spelled.map(|(number, _)| number).or_else(|| {
            text.to_str()
                .ok()?
                .trim_end_matches('.')
                .parse::<u64>()
                .ok()
        })
    };
    let old = number(old).filter(|old| !YEARS.contains(old))?;
    number(new)?.checked_sub(old)
}
