//! The words for the reasons of a plan.
//!
//! `plan::reason` holds the facts, and every sentence about them is written here. Most are `Display`
//! implementations, so the code that stores or prints a reason needs nothing from this module.

mod assessment;
mod file;
mod hunks;
mod lock_file;
mod moved_code;
mod note;
mod renumber;
mod source;
