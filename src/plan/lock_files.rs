//! Lock files, which their package managers settle.

use super::surroundings::Surroundings;
use super::{FilePlan, Job, Obstacle};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::Blobs;

pub fn is_lock_file(path: &RepoPath) -> bool {
    const NAMES: [&str; 10] = [
        "Cargo.lock",
        "package-lock.json",
        "yarn.lock",
        "pnpm-lock.yaml",
        "bun.lock",
        "uv.lock",
        "poetry.lock",
        "Gemfile.lock",
        "composer.lock",
        "go.sum",
    ];
    NAMES.iter().any(|name| name.as_bytes() == path.file_name())
}

/// Decides the lock files at `positions` in `files`, and returns their commands. Each is a
/// two-sided text conflict that nobody has edited, and every other file is decided already.
pub fn plan(
    files: &mut [FilePlan],
    positions: &[usize],
    _: &Surroundings,
    _: &Blobs,
) -> Result<Vec<Job>> {
    for &position in positions {
        files[position].leave(
            Obstacle::NeedsPerson,
            "a lock file; take one side and run its package manager",
        );
    }
    Ok(Vec::new())
}
