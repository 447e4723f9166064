//! Why a numbered record takes another number, or cannot.

use mergefix_engine::Side;

use super::edit::EditObstacle;
use crate::path::RepoPath;

/// What takes the number that one of the branch's records had.
#[derive(Clone, Debug)]
pub enum NumberTakenBy {
    /// Upstream's record with the same file name.
    SameName { upstream: Side },
    /// Upstream's record at `path`.
    OtherRecord { upstream: Side, path: RepoPath },
    /// One of the branch's earlier records, which had to move itself.
    EarlierRecord,
}

/// Why the records are not renumbered. One obstacle holds back all of them.
#[derive(Clone, Debug)]
pub enum RenumberObstacle {
    /// The old or the new path of a record must not be changed.
    Target(EditObstacle),
    EditedByHand(RepoPath),
    /// Upstream has one of the records already, at this path.
    AlreadyUpstream(RepoPath),
    /// This file of the branch has one of the old or new numbers, and would not move.
    NumberShared(RepoPath),
}
