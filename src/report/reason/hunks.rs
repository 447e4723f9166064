//! Sums up the verdicts on a file's hunks in one line.

use std::collections::BTreeSet;

use mergefix_engine::{Merge, Side, Solution, Verdict};

use crate::plan::FilePlan;
use crate::words::{count, some_of};

/// For example "3 hunks".
pub fn number_of(file: &FilePlan) -> String {
    count(file.merge.iter().flat_map(Merge::hunks).count(), "hunk")
}

/// For example "settles 2 of 3 hunks by imports; 1 hunk left: both sides changed these lines".
pub fn summary(file: &FilePlan) -> String {
    let Some(merge) = &file.merge else {
        return String::new();
    };
    let mut settled = Vec::new();
    let mut suggested = Vec::new();
    let mut left = Vec::new();
    for hunk in merge.hunks() {
        match &hunk.verdict {
            Verdict::Settled(solution) => settled.push(solution),
            Verdict::Suggested(solution) => suggested.push(solution),
            Verdict::Left { reason } => left.push(reason),
        }
    }
    let all = number_of(file);
    if merge.is_settled() {
        return match settled[..] {
            [] => "the changes do not overlap".to_owned(),
            [only] => format!("{}: {}", only.rule, only.reason),
            _ => format!(
                "settles {all} by {}{}",
                rules_of(&settled),
                dropped_edits(file, &settled)
            ),
        };
    }

    let mut parts = Vec::new();
    if !settled.is_empty() {
        parts.push(format!(
            "settles {} of {all} by {}{}",
            settled.len(),
            rules_of(&settled),
            dropped_edits(file, &settled)
        ));
    }
    if let Some(first) = suggested.first() {
        let number = count(suggested.len(), "suggestion");
        parts.push(format!(
            "{number} by {}: {}",
            rules_of(&suggested),
            first.reason
        ));
    }
    let why_left = left.first().map(ToString::to_string);
    if let Some(why) = &why_left {
        parts.push(format!("{} left: {why}", count(left.len(), "hunk")));
    }
    // The note is often the very reason for which the hunks are left.
    let note = merge.note().map(ToString::to_string);
    if note != why_left {
        parts.extend(note);
    }
    parts.join("; ")
}

/// A dropped edit is always mentioned, even where the reasons of the hunks are not.
fn dropped_edits(file: &FilePlan, solutions: &[&Solution]) -> String {
    let mut text = String::new();
    for editor in Side::BOTH {
        if solutions
            .iter()
            .any(|solution| solution.reason.drops_edit_of(editor))
        {
            let (editor, deleter) = (
                file.side_names.of(editor),
                file.side_names.of(editor.other()),
            );
            text += &format!(
                "; drops the edit that {editor} made to lines that {deleter} deleted for good"
            );
        }
    }
    text
}

fn rules_of(solutions: &[&Solution]) -> String {
    let names: BTreeSet<&str> = solutions
        .iter()
        .map(|solution| solution.rule.name())
        .collect();
    some_of(names)
}
