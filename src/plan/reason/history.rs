//! What history shows about a conflict, and why it may show less than it could.

use crate::repo::ObjectId;

/// A commit of one side that holds the changes of some commits of the other side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SquashSummary {
    pub commit: ObjectId,
    /// The name of the side that has it.
    pub side_name: String,
    /// The name of the side that has the original commits.
    pub original_side_name: String,
    pub original_count: usize,
}

/// Why history tells less here than it would in a full clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HistoryGap {
    ShallowClone,
    /// The clone lacks old versions, and mergefix does not fetch them.
    PartialClone,
    /// Git failed with this message.
    Unreadable(String),
}
