//! Gives a conflict points for each thing that makes it harder to resolve.

use std::collections::HashSet;

use mergefix_engine::Hunk;

use super::changed_lines::{ChangedLines, lines_only_in};
use crate::plan::file_plan::FilePlan;
use crate::plan::reason::{ComplexityFactor, Difficulty, Impact};
use crate::repo::ConflictKind;

/// A conflict gets a point for each of these numbers of hunks that it reaches. The steps widen, so
/// that size alone does not fill the scale.
const HUNK_STEPS: [usize; 3] = [2, 4, 10];
/// Likewise for changed lines: about a function, a screen, and several screens.
const LINE_STEPS: [usize; 3] = [10, 40, 150];
/// If both sides rewrote one line, someone has to write a third version of it.
const SAME_LINES_POINTS: usize = 2;

/// The difficulties of `file` that are worth any points.
pub fn factors(
    file: &FilePlan,
    hunks: &[&Hunk],
    lines: &ChangedLines,
    impact: Impact,
) -> Vec<ComplexityFactor> {
    let mut difficulties = vec![
        Difficulty::Kind(file.conflict.kind),
        Difficulty::Hunks(hunks.len()),
        Difficulty::ChangedLines(lines.iter().count()),
    ];
    if hunks.iter().any(|hunk| both_changed_one_line(hunk)) {
        difficulties.push(Difficulty::SameLines);
    }
    if impact == Impact::P0 {
        difficulties.push(Difficulty::Dependents);
    }
    if file.dropped_changes > 0 {
        difficulties.push(Difficulty::DroppedChanges(file.dropped_changes));
    }
    let factors = difficulties.into_iter().map(|difficulty| ComplexityFactor {
        difficulty,
        points: points_for(difficulty),
    });
    factors.filter(|factor| factor.points > 0).collect()
}

fn points_for(difficulty: Difficulty) -> usize {
    match difficulty {
        Difficulty::Kind(kind) => points_for_kind(kind),
        Difficulty::Hunks(count) => steps_reached(count, HUNK_STEPS),
        Difficulty::ChangedLines(count) => steps_reached(count, LINE_STEPS),
        Difficulty::SameLines => SAME_LINES_POINTS,
        Difficulty::Dependents | Difficulty::DroppedChanges(_) => 1,
    }
}

fn points_for_kind(kind: ConflictKind) -> usize {
    match kind {
        // A conflict of lines gets its points from its hunks.
        _ if kind.is_textual() => 0,
        // These take one small decision.
        ConflictKind::Mode | ConflictKind::Number | ConflictKind::DirectoryRename => 1,
        // These take a choice between two versions that cannot be compared line by line.
        ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Submodule => 2,
        // For a deletion or a rename, someone has to find out what the other side meant.
        _ => 4,
    }
}

fn steps_reached(amount: usize, steps: [usize; 3]) -> usize {
    steps.into_iter().filter(|&step| amount >= step).count()
}

/// Whether some line of the base is gone from both sides.
fn both_changed_one_line(hunk: &Hunk) -> bool {
    let text = &hunk.text;
    let gone_from_ours = HashSet::<&[u8]>::from_iter(lines_only_in(&text.base, &text.ours));
    let gone_from_theirs = lines_only_in(&text.base, &text.theirs);
    gone_from_theirs
        .iter()
        .any(|line| gone_from_ours.contains(line))
}
