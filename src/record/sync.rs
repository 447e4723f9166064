//! The result of a `sync`: the steps that it took, why it stopped, and what it left behind.

use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::command::{CheckRecord, CommandRunRecord};
use super::file::FileRecord;
use super::recorded::Recorded;
use super::resolve::{ResolveResult, ResolveSummary};
use super::verify::FixedFile;
use crate::apply::Backup;
use crate::path::RepoPath;
use crate::policy::CheckKind;
use crate::repo::{ObjectId, OperationKind};
use crate::verify::Finding;

/// What a `sync` did. Each part of the sync adds to it.
#[derive(Default)]
pub struct SyncResult {
    /// What was brought in, such as `origin/main`.
    pub source: String,
    /// The branch that received it; `None` on a detached `HEAD`.
    pub branch: Option<String>,
    pub pull_request: Option<PullRequestSummary>,
    pub steps: Vec<SyncStep>,
    /// `None` if the sync did all that it was asked to do.
    pub stop_reason: Option<StopReason>,
    /// Whether the starting state was restored.
    pub was_aborted: bool,
    /// The conflicted files. In a rebase, those of every commit at which it stopped.
    pub files: Vec<FileRecord>,
    pub commands: Vec<CommandRunRecord>,
    pub fixed: Vec<FixedFile>,
    pub checks: Vec<CheckRecord>,
    pub findings: Vec<Finding>,
    /// The branch's new tip, once the result is committed.
    pub commit: Option<ObjectId>,
    /// The branches that were pushed to.
    pub pushed: Vec<String>,
    /// The merge or rebase that is left for the user to conclude.
    pub in_progress: Option<OperationKind>,
    pub worktree: Option<KeptWorktree>,
    pub notes: Vec<SyncNote>,
}

impl SyncResult {
    pub fn is_success(&self) -> bool {
        self.stop_reason.is_none()
    }

    pub fn add_resolution(&mut self, resolved: ResolveResult) {
        self.files.extend(resolved.files);
        self.commands.extend(resolved.commands);
        self.add_notes(resolved.notes);
    }

    /// Adds the notes of a plan, of the fixes or of the checks.
    pub fn add_notes(&mut self, notes: Vec<String>) {
        self.notes.extend(notes.into_iter().map(SyncNote::Other));
    }
}

/// Something that a sync did or saw.
pub enum SyncStep {
    AlreadyUpToDate,
    FastForwarded,
    Merged,
    Rebased,
    Committed(ObjectId),
    /// The uncommitted work that was set aside is back.
    RestoredWork,
    /// The branches are in [`SyncResult::pushed`].
    Pushed,
    OpenedPullRequest(PullRequestSummary),
    PostedReview {
        pull_request: u64,
    },
    /// GitHub refused comments on lines outside the diff, so they went into the review's body.
    PostedReviewWithoutLineComments {
        pull_request: u64,
    },
    /// No review was posted, because nothing conflicted.
    SkippedReview,
    SawActionsRun(ActionsRun),
    SawNoActionsRun,
    PullRequestIsMergeable,
    PullRequestIsMerged,
}

/// Why a sync did not do all that it was asked to do.
pub enum StopReason {
    /// The user pressed Ctrl-C before the commit.
    Interrupted,
    /// More files conflict than `--max-conflicts` allows.
    TooManyConflicts {
        conflicts: usize,
        allowed: usize,
    },
    /// A conflict needs a person, or a command that regenerates a file failed.
    Unresolved(ResolveSummary),
    /// `verify` found errors in what the sync brought in.
    VerifyFailed {
        errors: usize,
    },
    ChecksFailed(Vec<Recorded<CheckKind>>),
    /// Someone committed, switched branch or aborted while a command or a check ran.
    HeadMoved {
        is_on_other_branch: bool,
    },
    /// A hook or a signature, for example, made `git commit` fail with this message.
    CommitFailed(String),
    /// The user's uncommitted work conflicts with what came in, and stays in the stash.
    WorkConflicts,
    ActionsRunFailed(ActionsRun),
    PullRequestStillConflicts,
    PullRequestClosed,
    /// GitHub had not finished within this time.
    WatchTimedOut(Duration),
    WatchInterrupted,
}

impl StopReason {
    /// Whether the starting state is restored even without `--abort-on-failure`.
    pub fn always_aborts(&self) -> bool {
        matches!(self, Self::Interrupted | Self::TooManyConflicts { .. })
    }
}

/// Something that the user should know about the state that a sync leaves.
pub enum SyncNote {
    /// A rebase dropped this commit, because its resolution leaves no change.
    CommitDropped(ObjectId),
    /// A rebase left out these commits, oldest first, because the upstream has them in `squash`.
    SquashedCommitsDropped {
        commits: Vec<ObjectId>,
        squash: ObjectId,
    },

    FixesNotCommitted,
    /// The fixes were not applied, since their commit would take in what the user has staged.
    FixesSkipped,
    /// The sync stopped after it had moved the branch away from this commit.
    BranchMovedFrom(ObjectId),
    /// Rolling back kept this branch of the sync's, because it has new commits.
    BranchKept(String),
    /// Rolling back replaced a file, after keeping a copy.
    FileBackedUp(Backup),
    /// Rolling back left these files alone, because someone changed them during the sync.
    ChangedMeanwhile(Vec<RepoPath>),
    /// The worktree is removed, and copies of its uncommitted files are in these places.
    WorktreeFilesKept(Vec<String>),
    /// The uncommitted work conflicts with what came in, and stays in the stash.
    WorkConflicts,
    /// These files were saved during the sync, so their earlier edits stay in the stash.
    WorkNotRestored(Vec<RepoPath>),
    /// The uncommitted work is back, but unstaged, so that it stays out of the open merge.
    WorkUnstaged,
    /// The uncommitted work is back, but only the stash has the version that was staged.
    StagedWorkInStash,
    /// Git brings the uncommitted work back when the merge or rebase ends.
    WorkLeftToGit {
        stash: ObjectId,
        /// Whether the stash stays listed too, because git does not restore what was staged.
        is_stash_kept: bool,
    },
    /// Git forgets this stash if it refuses to abort the merge, so copies of its files are kept.
    WorkCopied {
        stash: ObjectId,
        copies: Vec<Backup>,
    },
    /// The uncommitted work stays in the stash, because another branch is checked out now.
    WorkLeftInStash,
    /// Git's filters change this file, so only the copy has it exactly as it was.
    ExactCopyKept(Backup),
    /// A note of a plan, of the fixes or of the checks.
    Other(String),
}

/// The pull request that a sync works on.
#[derive(Clone, Debug, Serialize)]
pub struct PullRequestSummary {
    pub number: u64,
    pub title: String,
    pub description: String,
    pub url: String,
}

/// A run of a GitHub Actions workflow, as it was last seen.
pub struct ActionsRun {
    pub name: Option<String>,
    /// GitHub's word for how it ended, or else for how far it is.
    pub state: Option<String>,
    pub url: Option<String>,
}

/// The linked worktree of `--worktree`, which is kept because the work in it is unfinished.
pub struct KeptWorktree {
    /// An absolute path.
    pub folder: PathBuf,
    /// The same folder from the repository's root, if it is under it.
    pub from_root: PathBuf,
}
