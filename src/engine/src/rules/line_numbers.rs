//! The rule `line-numbers`: a line refers to a place in a source file, and both sides moved that
//! place. It moves by both amounts.
//!
//! ```text
//! warnings.txt: settled by line-numbers
//! base              | ours              | theirs            | result
//! app.py:10: unused | app.py:13: unused | app.py:15: unused | app.py:18: unused
//! ```
//!
//! Tools write such lines into reports and lists of known warnings. If one side added three lines
//! above the place and the other five, the merged source file has all eight.

use std::ops::Range;

use bstr::ByteSlice;

use super::token_merge::merge_tokens;
use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Sides;
use crate::audit::Waiver;
use crate::reason::{Excerpt, RuleAction};
use crate::syntax::{Family, Language};

/// A `file:line` in a text.
struct SourcePlace<'a> {
    file: &'a [u8],
    line: u32,
    /// The bytes of the line number.
    digits: Range<usize>,
}

pub fn apply(conflict: &LineConflict) -> RuleResult {
    // A gettext catalogue is not updated with each change, so its numbers do not add up.
    let is_in_catalogue = conflict.text().base.starts_with(b"#: ");
    if is_in_catalogue || !conflict.is_one_line() || conflict.has_overlong_line() {
        return Err(Declined::NotApplicable);
    }
    merge_line(conflict).ok_or(Declined::NotApplicable)
}

fn merge_line(conflict: &LineConflict) -> Option<Proposal> {
    let text = conflict.text();
    let places = text.map(places_in);
    let files = places
        .as_ref()
        .map(|places| Vec::from_iter(places.iter().map(|place| place.file)));
    if files.ours != files.base || files.theirs != files.base {
        return None;
    }

    let mut lines = text.map(<[u8]>::to_vec);
    let mut moved_twice = None;
    let mut waivers = Vec::new();
    // From right to left, so that a replacement does not shift the numbers that are still to come.
    for index in (0..files.base.len()).rev() {
        let versions = places.as_ref().map(|places| &places[index]);
        let numbers = versions.map(|place| place.line);
        let merged = numbers
            .trivial()
            .or_else(|| moved_by_both(numbers))?
            .to_string();
        if numbers.trivial().is_none() {
            moved_twice = Some(versions.base.file);
            for number in [numbers.ours, numbers.theirs] {
                waivers.push(Waiver::dropped_edit(
                    merged.as_bytes(),
                    number.to_string().as_bytes(),
                ));
            }
        }
        lines = lines.zip(versions).map(|(mut line, place)| {
            line.splice(place.digits.clone(), merged.bytes());
            line
        });
    }
    let file = Excerpt::of(moved_twice?);

    let (text, doubt) = match lines.as_ref().trivial() {
        Some(line) => (line.clone(), None),
        None => {
            let merged = merge_tokens(conflict.file.language, lines.as_slices())?;
            (merged.text, merged.doubt)
        }
    };
    let proposal = Proposal::new(RuleAction::MovedLineNumber { file }, text);
    Some(proposal.with_doubt(doubt).with_waivers(waivers))
}

fn moved_by_both(line: Sides<u32>) -> Option<u32> {
    let moved = line.ours.checked_add(line.theirs)?.checked_sub(line.base)?;
    (moved > 0).then_some(moved)
}

fn places_in(text: &[u8]) -> Vec<SourcePlace<'_>> {
    text.find_iter(":")
        .filter_map(|colon| place_at(text, colon))
        .collect()
}

/// The place whose file name ends at `colon`. The name must be that of a source file, to tell it
/// from a host with its port or an image with its tag.
fn place_at(text: &[u8], colon: usize) -> Option<SourcePlace<'_>> {
    let count = text[colon + 1..]
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let digits = colon + 1..colon + 1 + count;
    let line = text[digits.clone()].to_str().ok()?.parse().ok()?;
    let is_version = matches!(text[digits.end..], [b'.', b'0'..=b'9', ..]);

    let file = text[..colon]
        .rsplit(|byte| b" \t\"'`([<=,@".contains(byte))
        .next()?;
    let is_source = file.contains(&b'.')
        && !file.contains_str("//")
        && Language::of(file.to_str().ok()?).family == Family::Code;
    (is_source && !is_version).then_some(SourcePlace { file, line, digits })
}
