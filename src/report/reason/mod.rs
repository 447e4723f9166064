//! The words for the reasons of a plan, and for what happened when it was applied.
//!
//! `plan::reason` and `apply` hold the facts, and every sentence about them is written here. Most
//! are `Display` implementations, so the code that prints a reason needs nothing from this module.

pub(super) mod applied;
mod assessment;
mod changes;
mod command;
mod file;
pub(super) mod history;
pub(super) mod hunks;
mod lock_file;
pub(super) mod moved_code;
mod note;
mod renumber;
pub(super) mod source;
mod trees;
