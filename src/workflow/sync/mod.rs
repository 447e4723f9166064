//! Whole workflows, made of the other modules' steps: predicting, syncing, checking, fixing, and
//! setting git up. GitHub is reached through `gh`.

pub(super) mod checkpoint;
mod follow_up;
mod integrate;
mod local;
mod preflight;
mod publish;
mod pull_request;
mod run;
mod stash;
mod target;
mod watch;
mod worktree;

use std::time::Duration;

use super::{checks, fixes, github, predict, record, source};

pub use super::github::PullRequestName;
pub use checkpoint::undo_interrupted;
pub use run::{dry_run, sync};

/// What `sync` was asked to do.
#[derive(Clone, Debug, Default)]
pub struct SyncOptions {
    pub source: Option<String>,
    pub pull_request: Option<PullRequestName>,
    pub into: Option<String>,
    pub in_worktree: bool,
    pub rebases: bool,
    pub fetches: bool,
    pub accepts_suggestions: bool,
    /// Whether to apply the policy's `auto_fix` switches before the checks.
    pub fixes: bool,
    pub most_conflicts: Option<usize>,
    pub aborts_on_failure: bool,
    pub commits: bool,
    pub pushes: bool,
    pub pushes_targets: bool,
    pub opens_pull_request: bool,
    pub comments: bool,
    pub watches_for: Option<Duration>,
}
