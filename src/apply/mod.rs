//! The only code that changes the user's files. It applies a plan, runs the plan's commands, makes
//! automatic fixes, and undoes all of these.
//!
//! Every change is written to the journal before it is made, so that even a run that is killed can
//! be taken back. What went wrong is returned as typed values, which `report::reason` puts into
//! words.

mod apply_plan;
mod backup;
mod change;
mod checkout;
mod command;
mod files;
mod fix;
mod journal;
mod lock;
pub mod memory;
mod stash_copies;
mod transaction;
mod undo;
mod warning;

pub use apply_plan::{ApplyOptions, ApplyOutcome, FileFailure, apply};
pub use backup::{Backup, keep as keep_copy, write_project_file};
pub use change::WriteFailure;
pub use checkout::{reset_files, restore_files};
pub use command::{
    CommandFault, CommandNote, Ending, FinishedProcess, Interrupt, JobFailure, JobOutcome,
    OfflineCause, Process,
};
pub use fix::{FixFailure, FixOutcome, FixStaging, Fixer, fix};
pub use journal::{has_unfinished_run, last_run, own_writes};
pub use lock::WorkTreeLock;
pub use stash_copies::{keep_copies_of, keep_what_filters_lose, restore_exact_copy};
pub use undo::{LaterEdits, Undone, recover, reopen, restore_conflict, undo, undo_since};
pub use warning::{ApplyWarning, WarningSink};
