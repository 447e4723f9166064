//! The real executable, driven through real git.
#![cfg(unix)]
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "test helpers fail by panicking"
)]

mod bad_input;
mod filters;
mod generated;
mod hand_edits;
mod kinds;
mod layouts;
mod lock_files;
mod moved_code;
mod operations;
mod plan;
mod policy;
mod regenerate;
mod renumber;
mod strategies;
mod support;
mod undo;
mod verify;
