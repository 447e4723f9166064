//! What `verify` reports: a problem, and the line where it is.
//!
//! A problem holds facts only. `report/finding.rs` turns it into a sentence.

use mergefix_engine::internal::{Damage, DamageKind};

use crate::path::RepoPath;
use crate::policy::CheckKind;
use crate::repo::{ObjectId, SideNames};

/// A problem at one place in a repository.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The file. For a failed check that names no file, this is the root of the repository.
    pub path: RepoPath,
    /// Counted from 1. A finding about a whole file is on its first line.
    pub line: usize,
    pub problem: Problem,
}

/// What is wrong, with the facts that a message about it needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// The index still has a conflict for this path.
    Unmerged,
    /// All the markers of a conflict are still in the file.
    ConflictMarkers { last_line: usize },
    /// Several markers of a conflict are still in the file, but not all of them.
    PartialConflictMarkers { last_line: usize },
    /// One marker is still in the file.
    StrayMarker,
    /// This numbered record has the same number as the record at `other`.
    NumberClash { number: String, other: RepoPath },
    /// This Django migration and the one named `other` both claim to be the latest.
    MigrationFork { other: String },
    /// The result ignores what the side named `side_name` did to the file as a whole.
    LostFileChange { side_name: String, loss: FileLoss },
    /// The engine's audit, run on the result, found something that a right merge would not have,
    /// such as a lost change or a doubled key.
    Damage(Damage, SideNames),
    /// The result has a FIXME that neither side has. People write one when they put off a conflict.
    FixmeAdded { text: String },
    /// The result lacks a FIXME that neither side removed.
    FixmeDropped { text: String },
    /// One of the policy's checks failed.
    CheckFailed {
        check: FailedCheck,
        /// `None` if the check's output names no file, or if there is no merge to look into.
        history: Option<HowMerged>,
    },
}

/// The ways in which a result can ignore what a side did to a whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileLoss {
    /// The side added the file, and the result does not have it.
    AddedFileMissing,
    /// The side changed the file, and the result does not have it.
    ChangedFileMissing,
    /// The side deleted the file, and the result still has it.
    DeletedFileKept,
    /// The side changed the file, and the result has the version from before that change.
    ChangeReverted,
}

/// A check of the policy that did not pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedCheck {
    pub kind: CheckKind,
    pub command: String,
    /// How the command ended, as the end of a sentence: "failed with exit status 1".
    pub how_it_ended: String,
}

/// What the merge did to a file that a failed check names. It shows where to look for the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HowMerged {
    HadConflict,
    /// Git merged the file by itself. These commits changed it: ours first, then theirs.
    MergedCleanly([SideCommits; 2]),
}

/// The commits of one side that changed a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SideCommits {
    pub side_name: String,
    /// The id and the subject of each commit, newest first.
    pub commits: Vec<(ObjectId, String)>,
}

/// The category of a finding. Findings on the same line are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FindingKind {
    Unmerged,
    Marker,
    NumberClash,
    MigrationFork,
    /// The result lacks a change that one side made, and that did not conflict.
    LostChange,
    /// A block, key, declaration or heading is there twice.
    Doubled,
    /// An addition ended up under another class, key or heading than it was written for.
    Misplaced,
    /// Both sides parse, and the result does not.
    Syntax,
    /// A changelog entry for the next release ended up under one that is already out.
    ReleasedBullet,
    /// New lines use a name that the other side removed. The name may be defined elsewhere now, so
    /// this is only a warning.
    RemovedName,
    Fixme,
    Check,
}

impl Finding {
    /// A finding about the file at `path` as a whole.
    pub fn of_file(path: &RepoPath, problem: Problem) -> Self {
        Self {
            path: path.clone(),
            line: 1,
            problem,
        }
    }

    /// A finding for damage that the engine found in the file at `path`.
    pub fn of_damage(path: &RepoPath, damage: Damage, names: &SideNames) -> Self {
        Self {
            path: path.clone(),
            line: damage.line,
            problem: Problem::Damage(damage, names.clone()),
        }
    }

    /// Whether both are about the same damage, even if that is on different lines.
    pub fn is_same_damage(&self, other: &Self) -> bool {
        matches!(
            (&self.problem, &other.problem),
            (Problem::Damage(own, _), Problem::Damage(other, _)) if own.reason == other.reason
        )
    }

    pub fn kind(&self) -> FindingKind {
        match &self.problem {
            Problem::Unmerged => FindingKind::Unmerged,
            Problem::ConflictMarkers { .. }
            | Problem::PartialConflictMarkers { .. }
            | Problem::StrayMarker => FindingKind::Marker,
            Problem::NumberClash { .. } => FindingKind::NumberClash,
            Problem::MigrationFork { .. } => FindingKind::MigrationFork,
            Problem::LostFileChange { .. } => FindingKind::LostChange,
            Problem::Damage(damage, _) => damage.kind.into(),
            Problem::FixmeAdded { .. } | Problem::FixmeDropped { .. } => FindingKind::Fixme,
            Problem::CheckFailed { .. } => FindingKind::Check,
        }
    }
}

impl FindingKind {
    /// Whether it makes `verify` fail. The other kinds are warnings, which leave the exit status at 0.
    pub fn is_error(self) -> bool {
        !matches!(self, Self::RemovedName | Self::Misplaced | Self::Fixme)
    }

    /// Whether it is about a pair of files. The finding names only one of them, which may be the
    /// one that the merge did not change.
    pub fn spans_files(self) -> bool {
        matches!(self, Self::NumberClash | Self::MigrationFork)
    }
}

impl From<DamageKind> for FindingKind {
    fn from(kind: DamageKind) -> Self {
        match kind {
            DamageKind::LostChange => Self::LostChange,
            DamageKind::Doubled => Self::Doubled,
            DamageKind::Misplaced => Self::Misplaced,
            DamageKind::Syntax => Self::Syntax,
            DamageKind::ReleasedBullet => Self::ReleasedBullet,
            DamageKind::RemovedName => Self::RemovedName,
        }
    }
}
