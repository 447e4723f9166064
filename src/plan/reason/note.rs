//! What the user should know that is not about one conflicted file.

use mergefix_engine::internal::records::Renumbering;

use super::history::{HistoryGap, SquashSummary};
use crate::path::RepoPath;
use crate::policy::{CommandLine, StrategySource};
use crate::repo::ObjectId;
use crate::trees::TreeGap;

/// A remark on a plan as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// This file refers to renumbered records, and cannot be rewritten.
    StaleReferences {
        path: RepoPath,
        renumberings: Vec<Renumbering>,
    },
    /// The operation touches the sources of an `on_change` command that cannot run.
    CommandDoesNotRun {
        command: CommandLine,
        cause: NotRun,
        source: StrategySource,
    },
    /// An `on_change` command reads files that are still in conflict.
    CommandWaits {
        command: CommandLine,
        awaited: Vec<RepoPath>,
        source: StrategySource,
    },
    /// A command that declares no sources runs while these files are still in conflict.
    CommandDoesNotWait {
        command: CommandLine,
        unresolved: Vec<RepoPath>,
    },
    /// One side of a merge has commits of the other side as a squash.
    Squashed(SquashSummary),
    /// The commit at which a rebase stopped is one of those in a squash.
    CommitInSquash {
        commit: ObjectId,
        squash: SquashSummary,
    },
    /// Git merged this file without a conflict, but may have brought back squashed changes that a
    /// side has undone since.
    SquashMayReturn(RepoPath),
    HistoryIsIncomplete(HistoryGap),
    TreesAreIncomplete(TreeGap),
    /// An earlier `mergefix sync` did not finish.
    SyncCutShort,
    /// An earlier run did not finish writing files.
    RunCutShort,
}

/// Why an `on_change` command does not run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotRun {
    /// The policy turns `auto_resolve_generated` off.
    TurnedOff,
    /// There is no folder to run it in for the changed file `path`.
    NoFolder {
        path: RepoPath,
        missing: MissingFolder,
    },
}

/// Why a command's `cwd` gives no folder to run it in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MissingFolder {
    /// It names this folder, which does not exist.
    Named(RepoPath),
    /// It asks for the nearest folder with a file that matches one of these globs, and none has one.
    Nearest(Vec<String>),
}

/// A warning that the policy in the work tree is not the one that applies.
#[derive(Clone, Debug)]
pub struct PolicyNotice {
    pub path: RepoPath,
    pub change: PolicyChange,
    /// The name of the user's own side, whose version applies instead.
    pub own_side_name: String,
    /// Whether that side has a policy at this path at all.
    pub has_own_version: bool,
}

/// What an operation did to the policy file.
#[derive(Clone, Copy, Debug)]
pub enum PolicyChange {
    Conflicted,
    Changed,
}
