//! mergefix resolves the routine conflicts of a git merge by a policy that lives in the
//! repository, shows that it lost nothing, and hands a person the rest.
//!
//! The supported interface is the command line and its JSON. This library only lets a program run
//! that command line in its own process.

mod apply;
mod cli;
mod error;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod history;
mod mcp;
mod path;
mod plan;
mod policy;
mod programs;
mod progress;
mod record;
mod repo;
mod report;
mod setup;
mod trees;
mod tui;
mod verify;
mod words;
mod workflow;

pub use cli::run;
pub use error::Error;
