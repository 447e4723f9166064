//! mergefix with the real tools that it drives. `. .ci/install` provides them, and
//! `cargo test --features tool-tests --test tools` runs this. A missing tool fails its tests.
#![cfg(unix)]
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "test helpers fail by panicking"
)]

mod lock_files;
#[path = "../cli/support/mod.rs"]
mod support;
