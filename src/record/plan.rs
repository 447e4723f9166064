//! A plan as plain data, which is where the result of a run starts from.

use super::command::CommandRecord;
use super::file::{EditRecord, FileRecord};
use super::operation::OperationRecord;

/// A [`Plan`](crate::plan::Plan) with its reasons put into words. Each list has the plan's order.
pub struct DescribedPlan {
    pub operation: OperationRecord,
    pub files: Vec<FileRecord>,
    pub edits: Vec<EditRecord>,
    pub commands: Vec<CommandRecord>,
    pub notes: Vec<String>,
}
