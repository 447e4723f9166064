//! mergefix settles the mechanical conflicts of a git merge by a policy that lives in the
//! repository, shows that it lost nothing, and hands a person the rest.
//!
//! The supported interface is the command line and its JSON. This library only lets a program run
//! that command line in its own process.

mod apply;
mod cli;
mod error;
mod history;
#[allow(dead_code, unused_imports)]
mod merge;
mod path;
#[allow(dead_code)]
mod plan;
mod policy;
mod progress;
#[allow(dead_code)]
mod repo;
mod report;
mod sync;
mod verify;
mod words;

pub use cli::run;
pub use error::Error;
