//! Deciding what becomes of each file that changed while a job's command ran, and doing it.

use std::collections::BTreeSet;

use super::observed_change::{ObservedChange, stage_changes};
use super::outcome::{CommandNote, JobOutcome};
use crate::apply::backup::{self, Backup};
use crate::apply::change::Staging;
use crate::apply::journal::Journal;
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::Job;

/// What to do with a file that changed while a command ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Handling {
    /// A declared output of a command that succeeded.
    Stage,
    /// A declared output that was there before, untracked. If it were staged, git's `--abort` would
    /// delete it.
    LeaveUntracked,
    /// Nobody declared it, and it may be the user's: leave it, and say so.
    LeaveUnstaged,
    /// The command failed, or the file had edits of the user's, or the change would make git refuse
    /// to abort.
    Restore,
}

/// `staged_paths` are the files that the merge, or other operation, has staged a change to.
fn classify(
    change: &ObservedChange,
    job: &Job,
    outcome: &JobOutcome,
    staged_paths: &BTreeSet<RepoPath>,
) -> Handling {
    let is_conflicted = job.files.contains(&change.path);
    if change.was_modified && !is_conflicted {
        return Handling::Restore;
    }
    let is_declared = is_conflicted || job.may_write(&change.path);
    if !is_declared && change.is_new() {
        return Handling::LeaveUnstaged;
    }
    if outcome.failure.is_some() {
        return Handling::Restore;
    }
    if is_declared {
        if change.was_untracked() {
            Handling::LeaveUntracked
        } else {
            Handling::Stage
        }
    } else if staged_paths.contains(&change.path) {
        // Git refuses to abort while a file that it staged has unstaged changes.
        Handling::Restore
    } else {
        Handling::LeaveUnstaged
    }
}

/// Stages, leaves or restores each file that changed, and notes that in `outcome`. Returns the paths
/// that `undo` must put back.
pub fn keep_or_restore(
    transaction: &mut Transaction,
    job: &Job,
    changes: &[ObservedChange],
    staging: Staging,
    outcome: &mut JobOutcome,
) -> Result<BTreeSet<RepoPath>> {
    let staged_paths = transaction.repo.staged_paths()?;
    let mut to_stage = Vec::new();
    let mut undeclared = Vec::new();
    let mut to_undo = BTreeSet::new();
    for change in changes {
        let path = &change.path;
        match classify(change, job, outcome, &staged_paths) {
            Handling::Stage => {
                to_stage.push(change);
                to_undo.insert(path.clone());
                if !job.files.contains(path) {
                    outcome.other_files.push(path.clone());
                }
            }
            Handling::LeaveUntracked => {
                to_undo.insert(path.clone());
                let old = change.before.bytes().unwrap_or_default();
                let copy = backup::keep(transaction.repo, path, old)?;
                let note = CommandNote::UntrackedOutputOverwritten(copy);
                outcome.notes.push(note);
            }
            Handling::LeaveUnstaged => {
                undeclared.push(path.clone());
                // A new file may be the user's, so `undo` must not remove it.
                if !change.is_new() {
                    to_undo.insert(path.clone());
                    change.mark_as_maybe_users(&mut transaction.journal);
                }
            }
            Handling::Restore => {
                let copy = restore(transaction, job, change)?;
                outcome.notes.extend(copy.map(CommandNote::PutBack));
            }
        }
    }
    if !undeclared.is_empty() {
        let note = CommandNote::UndeclaredChanges(undeclared);
        outcome.notes.push(note);
    }
    stage_changes(transaction, &to_stage, staging)?;
    Ok(to_undo)
}

/// Puts a file back. Returns the copy of its changed version, unless that was only the seed.
fn restore(
    transaction: &Transaction,
    job: &Job,
    change: &ObservedChange,
) -> Result<Option<Backup>> {
    if job.files.contains(&change.path) && is_still_seed(&transaction.journal, &change.path) {
        change.put_back(transaction, Some(&change.after))
    } else {
        change.put_back(transaction, None)
    }
}

/// The journal's last two versions of a job's file are the seed and what the command left.
fn is_still_seed(journal: &Journal, path: &RepoPath) -> bool {
    let Some(entry) = journal.data.files.get(path) else {
        return false;
    };
    matches!(&entry.written[..], [.., seed, after_command] if seed == after_command)
}
