//! Finds the FIXMEs that were added or dropped while a conflict was resolved.
//!
//! A new one usually means that the resolution is not finished. A dropped one is a reminder that
//! nobody will see again.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::Sides;

use super::comments::{TAG, find_tag};
use crate::path::RepoPath;
use crate::verify::{Finding, Problem};

/// A line with a FIXME. Two of them are the same FIXME if they have the same `text`.
struct TaggedLine {
    /// Counted from 1.
    number: usize,
    /// From the word FIXME to the end of the line.
    text: String,
}

/// The FIXMEs that `result` has although neither side does, and those that it lacks although
/// neither side removed them.
pub fn added_or_dropped(path: &RepoPath, texts: Sides<&[u8]>, result: &[u8]) -> Vec<Finding> {
    let versions = [texts.ours, texts.theirs, result];
    if !versions.iter().any(|text| text.contains_str(TAG)) {
        return Vec::new();
    }
    let in_sides = texts.map(tagged_lines);
    let in_result = tagged_lines(result);
    let side_lines = in_sides.as_ref().map(first_line_of_each);
    let result_lines = first_line_of_each(&in_result);

    let mut findings = Vec::new();
    for TaggedLine { number, text } in &in_result {
        if !side_lines.ours.contains_key(text) && !side_lines.theirs.contains_key(text) {
            findings.push(Finding {
                path: path.clone(),
                line: *number,
                problem: Problem::FixmeAdded { text: text.clone() },
            });
        }
    }

    // A dropped FIXME has no line in the result. Its line in a side is the best guess.
    let last_line = result.lines().count().max(1);
    for (text, number) in first_line_of_each(in_sides.ours.iter().chain(&in_sides.theirs)) {
        let is_in = side_lines.as_ref().map(|lines| lines.contains_key(text));
        let is_in_both_sides = is_in.ours && is_in.theirs;
        let was_removed_by_a_side = is_in.base && !is_in_both_sides;
        if !was_removed_by_a_side && !result_lines.contains_key(text) {
            findings.push(Finding {
                path: path.clone(),
                line: number.min(last_line),
                problem: Problem::FixmeDropped { text: text.clone() },
            });
        }
    }
    findings
}

fn tagged_lines(text: &[u8]) -> Vec<TaggedLine> {
    let mut tagged = Vec::new();
    for (number, line) in (1..).zip(text.to_str_lossy().lines()) {
        if let Some(column) = find_tag(line) {
            let text = line[column..].trim().to_owned();
            tagged.push(TaggedLine { number, text });
        }
    }
    tagged
}

/// Each distinct text, with the number of the first line that has it.
fn first_line_of_each<'a>(
    lines: impl IntoIterator<Item = &'a TaggedLine>,
) -> BTreeMap<&'a String, usize> {
    let mut first_lines = BTreeMap::new();
    for line in lines {
        first_lines.entry(&line.text).or_insert(line.number);
    }
    first_lines
}
