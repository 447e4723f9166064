//! The ways in which runs are taken back: `undo`, recovery after a kill, giving up a sync, and
//! reopening single files.

mod after_abort;
mod reopen;
mod restore;

pub use reopen::{reopen, restore_conflict};
pub(super) use restore::restore_run;

use super::journal::Journal;
use super::warning::{ApplyWarning, WarningSink};
use super::{Backup, WorkTreeLock};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{Operation, Repo, Situation};

/// What to do about a file that was changed after mergefix wrote it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LaterEdits {
    /// Change nothing at all.
    Refuse,
    /// Restore the other files.
    Keep,
    /// Keep a copy, then restore it too.
    BackUp,
}

/// What was put back.
#[derive(Debug, Default)]
pub struct Undone {
    pub restored: Vec<RepoPath>,
    /// The files whose later content may have been a person's.
    pub backups: Vec<Backup>,
}

impl Undone {
    pub(super) fn warn_of_backups(self, warnings: &dyn WarningSink) {
        for backup in self.backups {
            warnings.warn(ApplyWarning::RolledBackFile(backup));
        }
    }
}

/// Undoes the last run that has not been undone; if there is none, nothing.
pub fn undo(
    repo: &Repo,
    lock: &WorkTreeLock,
    operation: &Operation,
    later_edits: LaterEdits,
) -> Result<Undone> {
    let Some(journal) = Journal::latest(repo)? else {
        return Ok(Undone::default());
    };
    if !after_abort::has_ended(repo, &journal, operation)? {
        return restore_run(repo, lock, journal, later_edits);
    }
    let undone = after_abort::clear_up(repo, lock, operation)?;
    if undone.restored.is_empty() {
        let cause = "the operation that mergefix last changed has since been committed, \
                     continued or aborted";
        return Err(Error::new(cause).with_hint(
            "its conflicts cannot come back now; `git reflog` shows the commit to start again from",
        ));
    }
    Ok(undone)
}

/// Rolls back a run that was killed, so that the next one starts from a known state.
pub fn recover(repo: &Repo, lock: &WorkTreeLock, warnings: &dyn WarningSink) -> Result<()> {
    // A journal that cannot be read is `undo`'s problem; it must not stand in the way of new work.
    let Ok(Some(mut journal)) = Journal::latest(repo) else {
        return Ok(());
    };
    if journal.data.finished {
        return Ok(());
    }
    // The user has gone on since, so there is nothing to go back to.
    if journal.data.operation != Situation::current(repo)?.operation.identity() {
        journal.data.finished = true;
        return journal.save();
    }
    warnings.warn(ApplyWarning::RecoveringKilledRun);
    restore_run(repo, lock, journal, LaterEdits::Keep)?.warn_of_backups(warnings);
    Ok(())
}

/// Takes back the runs after number `run`, before git's own abort, which knows nothing of the
/// files that they created. Returns the copies that it kept.
pub fn undo_since(repo: &Repo, lock: &WorkTreeLock, run: u64) -> Result<Vec<Backup>> {
    let identity = Situation::current(repo)?.operation.identity();
    let mut backups = Vec::new();
    for journal in Journal::since(repo, run) {
        let journal = journal?;
        if journal.data.operation == identity {
            backups.extend(restore_run(repo, lock, journal, LaterEdits::BackUp)?.backups);
        } else {
            // An earlier step of a rebase. What it staged goes with its commit.
            let mut undone = Undone::default();
            after_abort::restore_leftovers(repo, lock, &journal, &mut undone)?;
            backups.extend(undone.backups);
            journal.restore_memory()?;
            journal.discard()?;
        }
    }
    Ok(backups)
}
