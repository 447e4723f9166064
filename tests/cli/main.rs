//! The real executable, driven through real git.
#![cfg(unix)]
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "test helpers fail by panicking"
)]

mod abort;
mod advice;
mod bad_input;
mod choices;
mod continuation;
mod damage;
mod docs;
mod encodings;
mod explain;
mod filters;
mod generated;
mod hand_edits;
mod history;
mod interactive;
mod kinds;
mod later_state;
mod layouts;
mod lock_files;
mod manuals;
mod meanwhile;
mod merge_screen;
mod missing_commits;
mod moved_code;
mod operations;
mod overview;
mod partly_by_hand;
mod plan;
mod policy;
mod predict;
mod regenerate;
mod renumber;
mod report;
mod review;
mod setup;
mod squashed;
mod strategies;
mod support;
mod sync;
mod sync_git_settings;
mod sync_preflight;
mod trees;
mod undo;
mod verify;
