//! Taking back the last run, or a `sync` that was killed.
//!
//! The policy is not read, because a broken one must not stand in the way of going back.

use super::sync::checkpoint::Checkpoint;
use crate::apply::{self, Backup, LaterEdits, Undone, WorkTreeLock};
use crate::error::Result;
use crate::path::RepoPath;
use crate::record::{Warning, Warnings};
use crate::repo::{Repo, Situation};

/// What `undo` took back.
pub enum UndoResult {
    /// A sync that was killed. Whatever is not as it was before is in the warnings.
    KilledSync,
    /// The last run of `resolve` or of `--fix`. It lists no file if there was nothing to undo.
    LastRun(Undone),
}

impl UndoResult {
    pub fn restored(&self) -> &[RepoPath] {
        match self {
            Self::KilledSync => &[],
            Self::LastRun(undone) => &undone.restored,
        }
    }

    /// The copies of the files that had been changed since the run.
    pub fn backups(&self) -> &[Backup] {
        match self {
            Self::KilledSync => &[],
            Self::LastRun(undone) => &undone.backups,
        }
    }
}

pub fn undo(repo: &Repo, later_edits: LaterEdits, warnings: &Warnings) -> Result<UndoResult> {
    let lock = WorkTreeLock::take(repo)?;
    if let Some(checkpoint) = Checkpoint::load(repo)? {
        for note in checkpoint.roll_back_after_kill(repo, &lock)? {
            warnings.add(Warning::RolledBack(note));
        }
        return Ok(UndoResult::KilledSync);
    }
    let operation = Situation::current(repo)?.operation;
    let undone = apply::undo(repo, &lock, &operation, later_edits)?;
    Ok(UndoResult::LastRun(undone))
}
