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
mod hand_edits;
mod kinds;
mod layouts;
mod operations;
mod plan;
mod policy;
mod regenerate;
mod strategies;
mod support;
mod undo;
mod verify;
