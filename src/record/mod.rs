//! What a command did, as typed values, and the part of that which is stored for later commands.
//!
//! A workflow returns one of the results here, and `report` renders it. Whether a command succeeded
//! is decided here and never from rendered text.
//!
//! The types whose names end in `Record` are stored in the git directory and also printed as JSON.
//! Fields may be added to them, but none may be renamed, removed or given another meaning.

mod applied;
mod command;
mod continuation;
pub mod driver_log;
mod file;
mod hunk;
mod operation;
mod overview;
mod plan;
mod recorded;
mod resolution;
mod resolve;
mod result_place;
pub mod store;
mod sync;
mod verify;
mod warning;

pub use applied::{DescribedJob, DescribedOutcome, ReopenCause, ResolveNote};
pub use command::{CheckRecord, CommandRecord, CommandRunRecord, failed_checks};
pub use continuation::{ContinueResult, PassedStop, Pause};
pub use file::{AssessmentRecord, DescribedFile, EditRecord, FileRecord, FileStatus};
pub use hunk::HunkRecord;
pub use operation::OperationRecord;
pub use overview::{FileOverview, Interest, OpenConflict};
pub use plan::DescribedPlan;
pub use recorded::Recorded;
pub use resolution::ResolutionRecord;
pub use resolve::{ResolveResult, ResolveSummary};
pub use result_place::ResultPlace;
pub use sync::{
    ActionsRun, KeptWorktree, PullRequestSummary, StopReason, SyncNote, SyncResult, SyncStep,
};
pub use verify::{AutoFixKind, FixedFile, Fixes, VerifyResult};
pub use warning::{Warning, Warnings};
