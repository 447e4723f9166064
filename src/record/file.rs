//! What became of each file.

use mergefix_engine::internal::Chooser;
use serde::{Deserialize, Serialize};

use super::hunk::HunkRecord;
use super::overview::{FileOverview, OpenConflict};
use super::recorded::{Recorded, stored_by_name};
use crate::path::RepoPath;
use crate::plan::reason::{Category, Certainty, Impact, Risk};
use crate::plan::{FilePlan, Obstacle, Outcome, WrittenBy, file_id};
use crate::policy::{Scope, Strategy, StrategySource};
use crate::repo::{Conflict, ConflictKind, ObjectId, Stages, digest};

/// The reason of a conflict that no run was asked about.
pub(super) const NOT_RUN: &str = "mergefix was not run on it";

/// One conflicted file: what was done with it, or would be, and why.
#[derive(Clone, Serialize, Deserialize)]
pub struct FileRecord {
    pub path: RepoPath,
    pub conflict: Recorded<ConflictKind>,
    pub strategy: Recorded<Strategy>,
    scope: Recorded<Scope>,
    /// Whether the conflict is gone. This follows from the status, if that is a known one.
    #[serde(rename = "resolves")]
    is_resolved: bool,
    #[serde(rename = "result")]
    status: Recorded<FileStatus>,
    pub reason: String,
    /// The rule that chose the strategy. It is not stored by itself, since `reason` names it.
    #[serde(skip)]
    pub strategy_source: String,
    #[serde(skip)]
    pub overview: FileOverview,
    /// What `--choose` takes to decide the file as a whole.
    id: String,
    #[serde(flatten)]
    pub assessment: AssessmentRecord,
    /// The file's index entries before the run.
    pub stages: Stages,
    /// Empty if the strategy did not merge the texts.
    pub hunks: Vec<HunkRecord>,
    /// How far the resolution can be trusted, if the file was resolved as a whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certainty: Option<Recorded<Certainty>>,
    /// Whether the user has taken its resolution back with `undo PATH`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub reopened: bool,
    /// The ids of the hunks that the user has reopened on the merge screen.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_open: Vec<String>,
    /// The SHA-256 of the result, if all of it is the engine's and passed its audit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub audited_digest: Option<String>,
    /// The other paths whose changes make sense only together with this one's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub goes_with: Vec<RepoPath>,
    /// Whether a person has edited it, so that `hunks` may not be all of its hunks.
    #[serde(skip)]
    pub(super) has_hand_edits: bool,
    /// Whether git had mergefix resolve it, as a merge driver.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_driver: bool,
    /// Whether the resolution is one that `git rerere` replayed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_rerere: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<ChoiceRecord>,
    /// The planned change. Only the report of a dry run fills it in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
    /// Whether `--accept-suggestions` would resolve more of it.
    #[serde(default)]
    has_suggestion: bool,
    /// If one side deleted the file: the commit that did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    deleted_by: Option<ObjectId>,
    /// If one side deleted the file: where its code may have moved.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    candidates: Vec<RepoPath>,
    /// If one side deleted the file: where a copy of the other side's version is kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backup: Option<String>,
}

/// How much a conflict matters and how hard it is, with the reasons in words.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct AssessmentRecord {
    pub category: Category,
    pub impact: Impact,
    pub impact_reason: String,
    pub risk: Risk,
    /// Out of 10.
    pub complexity: usize,
    /// What adds to the complexity.
    pub factors: Vec<String>,
}

/// What was chosen for one hunk, or for a whole file.
#[derive(Clone, Serialize, Deserialize)]
pub struct ChoiceRecord {
    /// The id of the hunk or the file.
    pub id: String,
    /// The choice's name, such as `ours`.
    pub choice: String,
    #[serde(default)]
    pub by: Chooser,
}

/// The parts of a [`FileRecord`] that `report` puts into words.
pub struct DescribedFile {
    pub reason: String,
    pub strategy_source: String,
    pub assessment: AssessmentRecord,
    pub hunks: Vec<HunkRecord>,
    pub overview: FileOverview,
}

/// A change to a file that is not in conflict.
#[derive(Clone, Serialize, Deserialize)]
pub struct EditRecord {
    pub path: RepoPath,
    pub reason: String,
    /// The planned change. Only the report of a dry run fills it in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diff: Option<String>,
}

/// Where a conflicted file stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileStatus {
    Resolved,
    /// A person resolved it after mergefix had left it.
    ResolvedByHand,
    /// Some hunks are resolved, and the others keep their markers.
    PartlyResolved,
    /// A person's choices are written but not staged, because they failed the audit.
    FailedAudit,
    /// Its command can run only once other files are resolved.
    Waiting,
    /// It is left alone, because a person has started to edit it.
    EditedByHand,
    /// It is left for a person.
    Left,
    /// It was to be resolved, but a write, a command or a check failed.
    Failed,
}

impl FileStatus {
    const ALL: [Self; 8] = [
        Self::Resolved,
        Self::ResolvedByHand,
        Self::PartlyResolved,
        Self::FailedAudit,
        Self::Waiting,
        Self::EditedByHand,
        Self::Left,
        Self::Failed,
    ];

    /// The status that the file gets if its plan is applied and nothing fails.
    pub fn planned_for(file: &FilePlan) -> Self {
        match file.outcome {
            Outcome::Resolve(_) if file.written_by == Some(WrittenBy::Person) => {
                Self::ResolvedByHand
            }
            Outcome::Resolve(_) | Outcome::Regenerate(_) => Self::Resolved,
            Outcome::WriteUnstaged(_) if file.audit_error().is_some() => Self::FailedAudit,
            Outcome::WriteUnstaged(_) => Self::PartlyResolved,
            Outcome::Leave(Obstacle::Waiting) => Self::Waiting,
            Outcome::Leave(Obstacle::EditedByHand) => Self::EditedByHand,
            Outcome::Leave(Obstacle::NeedsPerson | Obstacle::Unreadable) => Self::Left,
        }
    }

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Resolved => "settled",
            Self::ResolvedByHand => "by hand",
            Self::PartlyResolved => "partly",
            Self::FailedAudit => "unstaged",
            Self::Waiting => "waits",
            Self::EditedByHand => "edited",
            Self::Left => "left",
            Self::Failed => "failed",
        }
    }

    fn is_resolved(self) -> bool {
        matches!(self, Self::Resolved | Self::ResolvedByHand)
    }
}

stored_by_name!(FileStatus);

impl FileRecord {
    /// The file as its plan leaves it.
    pub fn planned(file: &FilePlan, described: DescribedFile) -> Self {
        let choices = file.decisions.iter().map(|decision| ChoiceRecord {
            id: decision.id.clone(),
            choice: decision.choice.name().to_owned(),
            by: decision.by,
        });
        let mut record = Self {
            strategy: file.strategy.into(),
            scope: file.scope.into(),
            strategy_source: described.strategy_source,
            assessment: described.assessment,
            hunks: described.hunks,
            overview: described.overview,
            certainty: (file.resolves() && file.merge.is_none()).then(|| file.certainty().into()),
            reopened: file.source == StrategySource::Reopened && !file.resolves(),
            stages: file.conflict.indexed().clone(),
            audited_digest: file.audited_text().map(digest),
            goes_with: file.needs.clone(),
            left_open: file.left_open.clone(),
            has_hand_edits: file.keeps_hand_edits() || file.work_file.is_edited,
            by_rerere: file.written_by == Some(WrittenBy::Rerere),
            choices: choices.collect(),
            has_suggestion: file.has_suggestion(),
            ..Self::unplanned(&file.conflict)
        };
        record.set_status(FileStatus::planned_for(file), described.reason);
        if let Some(moved) = file.moved_to() {
            record.deleted_by = moved.deleted_by.as_ref().map(|commit| commit.id.clone());
            record.candidates = moved
                .candidates
                .iter()
                .map(|candidate| candidate.path.clone())
                .collect();
        }
        record
    }

    /// A file in which the merge driver has resolved some or all of the `hunks`.
    pub fn by_driver(conflict: &Conflict, hunks: Vec<HunkRecord>, reason: String) -> Self {
        let status = if hunks.iter().all(HunkRecord::is_resolved) {
            FileStatus::Resolved
        } else {
            FileStatus::PartlyResolved
        };
        let mut record = Self {
            strategy: Strategy::Auto.into(),
            by_driver: true,
            hunks,
            ..Self::unplanned(conflict)
        };
        record.set_status(status, reason);
        record
    }

    /// A conflict that no run of `resolve` was asked about.
    pub(super) fn unplanned(conflict: &Conflict) -> Self {
        Self {
            path: conflict.path.clone(),
            conflict: conflict.kind.into(),
            strategy: Strategy::Manual.into(),
            scope: Scope::File.into(),
            is_resolved: false,
            status: FileStatus::Left.into(),
            reason: NOT_RUN.to_owned(),
            strategy_source: String::new(),
            overview: FileOverview::default(),
            certainty: None,
            reopened: false,
            id: file_id(conflict),
            assessment: AssessmentRecord::default(),
            stages: conflict.stages.clone(),
            hunks: Vec::new(),
            audited_digest: None,
            by_rerere: false,
            by_driver: false,
            goes_with: Vec::new(),
            left_open: Vec::new(),
            has_hand_edits: false,
            choices: Vec::new(),
            diff: None,
            has_suggestion: false,
            deleted_by: None,
            candidates: Vec::new(),
            backup: None,
        }
    }

    pub fn status(&self) -> &Recorded<FileStatus> {
        &self.status
    }

    pub fn is_resolved(&self) -> bool {
        self.is_resolved
    }

    /// Records that it was to be resolved, and is in conflict after all.
    pub(super) fn set_failed(&mut self, reason: String) {
        self.overview.resolved_hunks = 0;
        self.overview.needs = vec![OpenConflict {
            reason: reason.clone(),
            ..OpenConflict::default()
        }];
        self.set_status(FileStatus::Failed, reason);
    }

    pub(super) fn set_status(&mut self, status: FileStatus, reason: String) {
        self.is_resolved = status.is_resolved();
        self.status = status.into();
        self.reason = reason;
    }
}
