//! `sync`: bringing a branch up to date in one step.
//!
//! | file | its part, in the order in which they run |
//! |---|---|
//! | `run` | starts the others, or makes the plan for a dry run |
//! | `target`, `pull_request` | find out what is merged into what |
//! | `worktree` | makes a linked worktree for `--worktree` |
//! | `update` | does all that changes the work tree, through the next four |
//! | `preflight` | refuses if git would destroy something of the user's |
//! | `checkpoint`, `stash` | set uncommitted work aside, and bring it back or roll everything back |
//! | `integrate` | merges or rebases, resolves, fixes, verifies, checks and commits |
//! | `stopped` | keeps the rest for `continue`, if a person is needed |
//! | `publish`, `push` | push |
//! | `after_push`, `watch` | open a pull request, post a review, and follow the Actions runs |

mod after_push;
pub(super) mod checkpoint;
mod integrate;
mod preflight;
mod publish;
mod pull_request;
mod push;
mod run;
mod squashed;
mod stash;
mod stopped;
mod target;
mod update;
mod watch;
mod worktree;

use std::time::Duration;

pub use run::{PreparedSync, SyncPreview, dry_run};

pub(super) use stopped::StoppedSync;

use super::github::PullRequestName;

/// What `sync` was asked to do.
#[derive(Clone, Debug, Default)]
pub struct SyncOptions {
    /// What to bring in. `None` means the first deploy target, or else the default branch.
    pub source: Option<String>,
    /// Check this pull request out, and bring its base branch in.
    pub pull_request: Option<PullRequestName>,
    /// Work on a new branch that starts from this one.
    pub into: Option<String>,
    /// Work in a linked worktree, and leave the user's checkout alone.
    pub in_worktree: bool,
    pub rebases: bool,
    pub fetches: bool,
    pub accepts_suggestions: bool,
    /// Apply the policy's `auto_fix` switches before the checks.
    pub applies_fixes: bool,
    /// Give up if more files than this conflict.
    pub max_conflicts: Option<usize>,
    /// Restore the starting state if a conflict remains or a check fails.
    pub aborts_on_failure: bool,
    pub commits: bool,
    pub pushes: bool,
    /// Also fast-forward the policy's `deploy_targets` on the remote.
    pub pushes_targets: bool,
    pub opens_pull_request: bool,
    pub posts_review: bool,
    /// Follow the Actions runs after the push, for at most this long.
    pub watches_for: Option<Duration>,
}

impl SyncOptions {
    /// The limit of `--max-conflicts`, if so many conflicts are more than it allows.
    fn limit_exceeded_by(&self, conflicts: usize) -> Option<usize> {
        self.max_conflicts.filter(|&allowed| conflicts > allowed)
    }
}
