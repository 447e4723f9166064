//! mergefix with the real tools that it drives. `. .ci/install` provides them, and
//! `cargo test --features tool-tests --test tools` runs this. A missing tool fails its tests.
#![cfg(unix)]
#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "test helpers fail by panicking"
)]

#[cfg(target_os = "linux")]
mod faults;
mod fixes;
mod github;
mod github_mock;
mod lfs;
mod lock_files;
#[cfg(target_os = "linux")]
mod read_only;
#[path = "../cli/support/mod.rs"]
mod support;
