//! Running commands that change the work tree, in such a way that their changes can be checked,
//! staged or put back.
//!
//! Start with [`job`], which takes one command of a plan through these steps:
//!
//! 1. [`tracker`] saves what the command could destroy.
//! 2. [`seed`] writes the files that the command starts from.
//! 3. [`launch`] runs it. A package manager needs more care, which [`package_manager`] takes.
//! 4. [`tracker`] finds what changed, and [`validate`] decides whether that is acceptable.
//! 5. [`outputs`] stages each changed file, leaves it, or puts it back.

mod install_record;
mod interrupt;
pub(super) mod job;
mod launch;
mod observed_change;
mod outcome;
mod outputs;
mod package_manager;
mod platform;
mod process;
mod project_copy;
mod seed;
mod tracker;
mod untracked;
mod validate;

pub use interrupt::Interrupt;
pub(super) use observed_change::{ObservedChange, stage_changes};
pub use outcome::{CommandFault, CommandNote, JobFailure, JobOutcome, OfflineCause};
pub use process::{Ending, FinishedProcess, Process};
pub(super) use tracker::ChangeTracker;
