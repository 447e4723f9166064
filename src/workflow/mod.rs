//! What each command does, from the first look at the repository to its result.
//!
//! A workflow does not print, change the current folder or install signal handlers, so any front
//! end can call it. It returns a typed result, and takes what only the front end can supply as a
//! [`FrontEnd`].

pub mod checks;
pub mod continuation;
mod fixes;
mod front_end;
mod github;
pub mod hunk_editor;
pub mod merge_file;
mod opened_repo;
pub mod predict;
pub mod resolve;
pub mod review;
mod source;
pub mod sync;
pub mod undo;
pub mod unfinished;
pub mod verify;

pub use front_end::{FrontEnd, Renderer};
pub use github::{LineComment, PullRequestName, PullRequestReview};
pub use opened_repo::OpenedRepo;
