//! The words for each step of a `sync`, each reason to stop, and each note.

use crate::record::{ActionsRun, StopReason, SyncNote, SyncResult, SyncStep};
use crate::report::{resolve, sections};
use crate::words::{count, some_of};

const WORK_CONFLICTS: &str = "your uncommitted work conflicts with what came in, and waits in the \
    stash: run `git stash pop`, then `mergefix plan`";
const STASH_IS_KEPT: &str = "what you had staged differed from it, so the stash is kept too";

/// The last line of the report: how the sync ended.
pub fn conclusion(result: &SyncResult) -> String {
    match &result.stop_reason {
        None => {
            let branch = result.branch.as_deref().unwrap_or("HEAD");
            format!("{branch} is up to date with {}.", result.source)
        }
        Some(reason) if result.was_aborted => {
            format!("Stopped: {}. Everything is as it was.", stop_reason(reason))
        }
        Some(reason) => format!("Stopped: {}.", stop_reason(reason)),
    }
}

pub fn step(step: &SyncStep, result: &SyncResult) -> String {
    let source = &result.source;
    match step {
        SyncStep::AlreadyUpToDate => format!("already up to date with {source}"),
        SyncStep::FastForwarded => format!("fast-forwarded to {source}"),
        SyncStep::Merged => format!("merged {source}"),
        SyncStep::Rebased => format!("rebased onto {source}"),
        SyncStep::Committed(commit) => format!("committed {}", commit.short()),
        SyncStep::RestoredWork => "brought your uncommitted work back".to_owned(),
        SyncStep::Pushed => format!("pushed to {}", result.pushed.join(", ")),
        SyncStep::OpenedPullRequest(pull) => {
            format!("opened pull request #{}: {}", pull.number, pull.url)
        }
        SyncStep::PostedReview { pull_request } => format!("posted a review on #{pull_request}"),
        SyncStep::PostedReviewWithoutLineComments { pull_request } => format!(
            "posted a review on #{pull_request}, with its comments in the body, \
             as some lines are outside the diff"
        ),
        SyncStep::SkippedReview => "posted no review, as nothing conflicted".to_owned(),
        SyncStep::SawActionsRun(run) => format!("run {}", actions_run(run)),
        SyncStep::SawNoActionsRun => "no Actions run started".to_owned(),
        SyncStep::PullRequestIsMergeable => "the pull request is mergeable".to_owned(),
        SyncStep::PullRequestIsMerged => "the pull request is merged".to_owned(),
    }
}

/// Follows "Stopped: ".
fn stop_reason(reason: &StopReason) -> String {
    match reason {
        StopReason::Interrupted => "interrupted".to_owned(),
        StopReason::TooManyConflicts { conflicts, allowed } => {
            let files = count(*conflicts, "conflicted file");
            format!("{files}, and --max-conflicts allows {allowed}")
        }
        StopReason::Unresolved(summary) => resolve::summary(*summary).to_lowercase(),
        StopReason::VerifyFailed { errors } => format!("verify has {}", count(*errors, "finding")),
        StopReason::ChecksFailed(kinds) => {
            format!("the {} check failed", sections::check_names(kinds))
        }
        StopReason::HeadMoved { .. } => "someone committed, switched branch or aborted while sync \
            ran, so it has left everything as it now is, and pushed nothing"
            .to_owned(),
        StopReason::CommitFailed(git_message) => format!("git commit failed: {git_message}"),
        StopReason::WorkConflicts => WORK_CONFLICTS.to_owned(),
        StopReason::ActionsRunFailed(run) => {
            format!("the run {} did not succeed", actions_run(run))
        }
        StopReason::PullRequestStillConflicts => {
            "the pull request still conflicts with its base".to_owned()
        }
        StopReason::PullRequestClosed => {
            "the pull request was closed without being merged".to_owned()
        }
        StopReason::WatchTimedOut(limit) => {
            let limit = humantime::format_duration(*limit);
            format!("GitHub had not finished after {limit}; the push stands")
        }
        StopReason::WatchInterrupted => "interrupted while watching; the push stands".to_owned(),
    }
}

pub fn note(note: &SyncNote) -> String {
    match note {
        SyncNote::CommitDropped(commit) => {
            format!(
                "commit {} is dropped, since its resolution leaves no change",
                commit.short()
            )
        }
        SyncNote::SquashedCommitsDropped { commits, squash } => format!(
            "dropped {} whose changes the upstream already has, as of commit {}: {}",
            count(commits.len(), "commit"),
            squash.short(),
            some_of(commits.iter().map(|commit| commit.short()))
        ),
        SyncNote::FixesSkipped => "--fix was skipped, since you have staged changes".to_owned(),
        SyncNote::FixesNotCommitted => "the fixes are staged, and not committed".to_owned(),
        SyncNote::BranchMovedFrom(commit) => {
            format!(
                "the branch has moved; `git reset --keep {}` takes it back",
                commit.short()
            )
        }
        SyncNote::BranchKept(name) => {
            format!("the branch {name} is kept, since it has new commits")
        }
        SyncNote::FileBackedUp(backup) => {
            format!(
                "{} was put back; what it held is kept in {}",
                backup.path, backup.place
            )
        }
        SyncNote::ChangedMeanwhile(paths) => {
            format!("changed while sync ran, and left so: {}", some_of(paths))
        }
        SyncNote::WorktreeFilesKept(places) => {
            format!(
                "the worktree is removed; its uncommitted files are kept in {}",
                some_of(places)
            )
        }
        SyncNote::WorkConflicts => WORK_CONFLICTS.to_owned(),
        SyncNote::WorkNotRestored(paths) => format!(
            "{} changed while sync ran, and is left so. Your edits from before the sync are kept \
             in the stash: `git stash show -p` shows them",
            some_of(paths)
        ),
        SyncNote::WorkUnstaged => {
            "what you had staged is back unstaged, so that it stays out of the merge".to_owned()
        }
        SyncNote::StagedWorkInStash => {
            format!("your uncommitted work is back, unstaged; {STASH_IS_KEPT}")
        }
        SyncNote::WorkLeftToGit {
            stash,
            is_stash_kept,
        } => {
            let mut text = format!(
                "your uncommitted work (commit {}) comes back by itself when you conclude or \
                 abort this",
                stash.short()
            );
            if *is_stash_kept {
                text += &format!("; {STASH_IS_KEPT}");
            }
            text
        }
        SyncNote::WorkCopied { stash, copies } => format!(
            "if git ever refuses the abort, it forgets that work; `git stash apply {}` then brings \
             it back. A copy is in {}",
            stash.short(),
            some_of(copies.iter().map(|copy| &copy.place))
        ),
        SyncNote::WorkLeftInStash => {
            "your uncommitted work is in the stash; switch back, and run `git stash pop`".to_owned()
        }
        SyncNote::ExactCopyKept(backup) => format!(
            "git's stash holds {} only as its filters store it; the file as it was is in {}",
            backup.path, backup.place
        ),
        SyncNote::Other(text) => text.clone(),
    }
}

/// `"CI" (failure, https://…)`.
fn actions_run(run: &ActionsRun) -> String {
    let name = run.name.as_deref().unwrap_or("unnamed");
    let state = run.state.as_deref().unwrap_or("unknown");
    match &run.url {
        Some(url) => format!("\"{name}\" ({state}, {url})"),
        None => format!("\"{name}\" ({state})"),
    }
}
