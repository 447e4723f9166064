//! Says where moved code went, and whether the other side's edit follows it.

use super::history;
use crate::plan::FilePlan;
use crate::plan::reason::{CARRY_RULE, CarryObstacle, CarryOutcome, MovedLines, MovedTo};
use crate::words::some_of;

pub fn deleted_file(moved_to: &MovedTo, file: &FilePlan) -> String {
    let side_names = &file.side_names;
    let deleter = side_names.of(moved_to.deleter);
    let changer = side_names.of(moved_to.deleter.other());
    let by_commit = match &moved_to.deleted_by {
        Some(commit) => format!(" by {} \"{}\"", commit.id.short(), commit.subject),
        None => String::new(),
    };
    let mut parts = vec![if file.is_missing_from_target {
        history::missing_file(changer, deleter)
    } else {
        format!("deleted in {deleter}{by_commit}, changed in {changer}")
    }];
    if !moved_to.candidates.is_empty() {
        let homes = moved_to.candidates.iter();
        let homes = homes.map(|home| format!("{} ({}%)", home.path, home.percentage));
        parts.push(format!("its code went to {}", some_of(homes)));
    }
    parts.push(match &moved_to.carry {
        CarryOutcome::Carried(paths) => format!(
            "{CARRY_RULE}: carries the change to {} and accepts the deletion",
            some_of(paths)
        ),
        CarryOutcome::Suggested(paths) => format!(
            "suggestion by {CARRY_RULE}: carry the change to {} and accept the deletion",
            some_of(paths)
        ),
        CarryOutcome::Impossible(obstacle) => {
            format!("the change cannot be carried there: {}", why_not(obstacle))
        }
        CarryOutcome::NotOffered if file.is_missing_from_target => {
            "pick the commit that adds it first, or make the change where it belongs".to_owned()
        }
        CarryOutcome::NotOffered => "pick a side".to_owned(),
    });
    parts.join("; ")
}

pub fn deleted_lines(lines: &MovedLines) -> String {
    let carry = match &lines.carry {
        CarryOutcome::Carried(_) => format!("{CARRY_RULE}: carries the edit there"),
        CarryOutcome::Suggested(_) => format!("suggestion by {CARRY_RULE}: carry the edit there"),
        CarryOutcome::Impossible(obstacle) => {
            format!("the edit cannot be carried there: {}", why_not(obstacle))
        }
        CarryOutcome::NotOffered => "the edit is not carried there".to_owned(),
    };
    format!(
        "the deleted lines went to {}; {carry}",
        some_of(&lines.candidates)
    )
}

fn why_not(obstacle: &CarryObstacle) -> String {
    match obstacle {
        CarryObstacle::NotText => "it is not text".to_owned(),
        CarryObstacle::ChangesMode => "it changes the file's mode".to_owned(),
        CarryObstacle::Target(obstacle) => obstacle.to_string(),
        CarryObstacle::NoSafePlace(reason) => reason.to_string(),
        CarryObstacle::FailsAudit { path, reason } => {
            format!("{path} would fail the audit: {reason}")
        }
    }
}
