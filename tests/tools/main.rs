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
mod github_action;
mod github_forks;
mod github_mock;
mod github_watch;
mod lfs;
mod lock_files;
mod mcp;
mod pre_commit;
#[cfg(target_os = "linux")]
mod read_only;
#[path = "../cli/support/mod.rs"]
mod support;
