//! The facts about what one side removed in one file, while the other side uses it in another.

use super::Excerpt;
use crate::Side;

/// A new line needs something that the other side does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StaleReference {
    /// The side that added the line.
    pub user: Side,
    pub name: StaleName,
    /// False for the target of a picked commit, which may never have had it.
    pub was_removed: bool,
}

/// What the line needs. `path` is the file that has it in the base.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StaleName {
    /// The name was removed, renamed or moved.
    Removed { name: Excerpt, path: Excerpt },
    /// The call fitted the function's old parameters, and does not fit its new ones.
    OtherParameters { name: Excerpt, path: Excerpt },
    /// The imported file was deleted or moved.
    DeletedFile { path: Excerpt },
}
