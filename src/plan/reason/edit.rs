//! Why a file that is not in conflict is changed, or cannot be.

use crate::error::Error;
use crate::path::RepoPath;
use crate::policy::StrategySource;

/// Why a file that is not in conflict is changed.
#[derive(Clone, Debug)]
pub enum EditReason {
    /// Code moved here from this file, and the other side's change to that code follows it.
    ReceivesChange(RepoPath),
    /// It is a record under its new number.
    Renumbered {
        from: RepoPath,
        source: StrategySource,
    },
    /// It refers to records that took new numbers.
    FollowsNewNumbers,
    /// Git's merge brought back squashed changes that a side has undone since.
    UndoesSquashedChange,
}

/// Why a file must not be changed for the sake of another file's conflict.
#[derive(Clone, Debug)]
pub enum EditObstacle {
    Unreadable(Error),
    InConflict(RepoPath),
    UnstagedChanges(RepoPath),
    /// It is a link or a submodule, or is stored through a filter.
    NotPlainText(RepoPath),
}
