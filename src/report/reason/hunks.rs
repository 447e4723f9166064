//! The words for the verdict on one hunk, and for all the hunks of a file in one line.

use std::collections::BTreeSet;

use mergefix_engine::internal::ObstacleDetail;
use mergefix_engine::{Hunk, Merge, Reason, Side, Solution, Verdict};

use super::changes;
use crate::plan::FilePlan;
use crate::repo::SideNames;
use crate::words::{count, some_of};

fn reason_of(hunk: &Hunk) -> &Reason {
    match &hunk.verdict {
        Verdict::Settled(solution) | Verdict::Suggested(solution) => &solution.reason,
        Verdict::Left { reason } => reason,
    }
}

/// One plain reason why `hunk` needs a person.
pub fn why_open(hunk: &Hunk, names: &SideNames) -> String {
    let reason = names.word(reason_of(hunk));
    match reason.obstacle() {
        Some(obstacle) if reason.detail() == ObstacleDetail::WhatSidesDid => obstacle,
        _ => changes::of_both_sides(hunk, names),
    }
}

/// [`why_open`], with anything more that is known.
pub fn why_open_in_full(hunk: &Hunk, names: &SideNames) -> String {
    let reason = names.word(reason_of(hunk));
    match reason.obstacle() {
        Some(remark) if reason.detail() == ObstacleDetail::Remark => {
            format!("{}; {remark}", why_open(hunk, names))
        }
        _ => why_open(hunk, names),
    }
}

/// What mergefix would do with an open hunk if it were asked to: "keep both changes".
pub fn suggestion(hunk: &Hunk, names: &SideNames) -> Option<String> {
    match &hunk.verdict {
        Verdict::Suggested(solution) => Some(names.word(&solution.reason).suggestion()),
        Verdict::Settled(_) | Verdict::Left { .. } => None,
    }
}

/// The whole verdict: what is done with the hunk, or why it is open and what is suggested.
pub fn verdict(hunk: &Hunk, names: &SideNames) -> String {
    match &hunk.verdict {
        Verdict::Settled(solution) => names.word(&solution.reason).to_string(),
        Verdict::Suggested(solution) => format!(
            "{}; suggestion by {}: {}",
            why_open_in_full(hunk, names),
            solution.rule,
            names.word(&solution.reason).suggestion()
        ),
        Verdict::Left { .. } => why_open_in_full(hunk, names),
    }
}

/// For example "3 hunks".
pub fn number_of(file: &FilePlan) -> String {
    count(file.merge.iter().flat_map(Merge::hunks).count(), "hunk")
}

pub fn solutions(merge: &Merge) -> Vec<&Solution> {
    let solutions = merge.hunks().filter_map(|hunk| match &hunk.verdict {
        Verdict::Settled(solution) => Some(solution),
        Verdict::Suggested(_) | Verdict::Left { .. } => None,
    });
    solutions.collect()
}

pub fn open_hunks(merge: &Merge) -> impl Iterator<Item = &Hunk> {
    merge
        .hunks()
        .filter(|hunk| !matches!(hunk.verdict, Verdict::Settled(_)))
}

/// For example "resolves 2 of 3 hunks by imports; 1 hunk left: main set `a` to `1`, topic to `2`".
pub fn summary(merge: &Merge, names: &SideNames) -> String {
    let resolved = solutions(merge);
    let all = count(merge.hunks().count(), "hunk");
    let how = format!("{}{}", rules_of(&resolved), dropped_edits(names, &resolved));
    let Some(first_open) = open_hunks(merge).next() else {
        return match resolved[..] {
            [] => NO_OVERLAP.to_owned(),
            [only] => format!("{}: {}", only.rule, names.word(&only.reason)),
            _ => format!("resolves {all} by {how}"),
        };
    };

    let mut parts = Vec::new();
    if !resolved.is_empty() {
        parts.push(format!("resolves {} of {all} by {how}", resolved.len()));
    }
    let left = count(open_hunks(merge).count(), "hunk");
    parts.push(format!("{left} left: {}", verdict(first_open, names)));
    parts.extend(note(merge));
    parts.join("; ")
}

pub const NO_OVERLAP: &str = "keeps both sides' changes, which do not overlap";

/// The engine's note on the whole file, unless it only repeats the reason of a hunk.
pub fn note(merge: &Merge) -> Option<String> {
    let note = merge.note().filter(|note| !note.is_about_one_hunk());
    note.map(ToString::to_string)
}

/// A dropped edit is always mentioned, even where the reasons of the hunks are not.
fn dropped_edits(names: &SideNames, solutions: &[&Solution]) -> String {
    let mut text = String::new();
    for editor in Side::BOTH {
        if solutions
            .iter()
            .any(|solution| solution.reason.drops_edit_of(editor))
        {
            let (editor, deleter) = names.pair(editor);
            text += &format!("; drops {editor}'s edit to lines that {deleter} deleted for good");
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
