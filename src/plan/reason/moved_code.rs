//! Where moved code went, and what becomes of the other side's edit to it.

use mergefix_engine::internal::carry::CarryError;
use mergefix_engine::{Reason, Side};

use super::edit::EditObstacle;
use crate::path::RepoPath;
use crate::repo::Commit;

/// The name by which a policy disables or promotes the carrying of edits to moved code.
pub const CARRY_RULE: &str = "carried-edit";

/// What is known about a file that one side deleted and the other changed.
#[derive(Clone, Debug)]
pub struct MovedTo {
    pub deleter: Side,
    pub deleted_by: Option<Commit>,
    /// Where its code may have gone, likeliest first.
    pub candidates: Vec<NewHome>,
    pub carry: CarryOutcome,
}

/// A file that received some deleted lines.
#[derive(Clone, Debug)]
pub struct NewHome {
    pub path: RepoPath,
    /// How many of them arrived there.
    pub percentage: usize,
}

/// Lines that one side moved out of a file that stays, while the other side edited them.
#[derive(Clone, Debug)]
pub struct MovedLines {
    /// Where they may have gone, likeliest first.
    pub candidates: Vec<NewHome>,
    pub carry: CarryOutcome,
}

/// Whether an edit is carried to where the code went.
#[derive(Clone, Debug)]
pub enum CarryOutcome {
    /// It is made in these files.
    Carried(Vec<RepoPath>),
    /// It would be made in these files, if the user accepted the suggestion.
    Suggested(Vec<RepoPath>),
    Impossible(CarryObstacle),
    /// It is neither carried nor suggested, for example because the policy disables the rule.
    NotOffered,
}

/// Why an edit cannot be carried to where the code went.
#[derive(Clone, Debug)]
pub enum CarryObstacle {
    NotText,
    ChangesMode,
    /// One of the files to which the code may have gone must not be changed.
    Target(EditObstacle),
    /// The engine found no safe place for the edit.
    NoSafePlace(CarryError),
    /// The edit would break this file.
    FailsAudit {
        path: RepoPath,
        reason: Reason,
    },
}
