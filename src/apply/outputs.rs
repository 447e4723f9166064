//! What becomes of the files that changed while a job's command ran.

use std::collections::BTreeSet;

use super::change::Staging;
use super::transaction::Transaction;
use super::watch::{self, Touched};
use super::{Backup, Run, backup};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::Job;
use crate::repo::FileState;
use crate::words::some_of;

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

/// `is_in_merge` says whether the operation has staged a change to the file.
fn classify(file: &Touched, job: &Job, has_succeeded: bool, is_in_merge: bool) -> Handling {
    let is_conflicted = job.files.contains(&file.path);
    if file.was_modified && !is_conflicted {
        return Handling::Restore;
    }
    if is_conflicted || job.may_write(&file.path) {
        return match (has_succeeded, file.was_untracked()) {
            (false, _) => Handling::Restore,
            (true, true) => Handling::LeaveUntracked,
            (true, false) => Handling::Stage,
        };
    }
    let is_new = file.before == FileState::Absent;
    if is_new || (has_succeeded && !is_in_merge) {
        Handling::LeaveUnstaged
    } else {
        Handling::Restore
    }
}

/// Stages, leaves or restores each file that changed. Returns those that `undo` must know about.
pub fn keep_or_restore<'a>(
    transaction: &mut Transaction,
    job: &Job,
    touched: &'a [Touched],
    staging: Staging,
    run: &mut Run,
) -> Result<BTreeSet<&'a RepoPath>> {
    let in_merge = transaction.repo.staged_paths()?;
    let (mut accepted, mut undeclared, mut changed) = (Vec::new(), Vec::new(), BTreeSet::new());
    for file in touched {
        let path = &file.path;
        match classify(file, job, run.failure.is_none(), in_merge.contains(path)) {
            Handling::Stage => {
                accepted.push(file);
                changed.insert(path);
            }
            Handling::LeaveUntracked => {
                changed.insert(path);
                let old = file.before.bytes().unwrap_or_default();
                let place = backup::keep(transaction.repo, path, old)?.place;
                run.notes.push(format!(
                    "it overwrote the untracked {path}, which is not staged; the earlier version is in {place}"
                ));
            }
            Handling::LeaveUnstaged => {
                undeclared.push(path);
                // A new file may be the user's, so `undo` must not remove it.
                if file.before != FileState::Absent {
                    changed.insert(path);
                    let journal = &mut transaction.journal;
                    journal.entry(path, &file.before, &file.stages).may_be_users = true;
                }
            }
            Handling::Restore => run.notes.extend(restore(transaction, job, file)?),
        }
    }
    if !undeclared.is_empty() {
        run.notes.push(format!(
            "also changed, and not staged since not in `outputs`: {}",
            some_of(undeclared)
        ));
    }
    run.outputs = accepted
        .iter()
        .map(|file| file.path.clone())
        .filter(|path| !job.files.contains(path))
        .collect();
    watch::stage(transaction, &accepted, staging)?;
    Ok(changed)
}

/// Puts a file back, and says where the changed version is kept.
fn restore(transaction: &Transaction, job: &Job, file: &Touched) -> Result<Option<String>> {
    // The journal has noted the file as seeded, and then as the command left it.
    let record = transaction.journal.data.files.get(&file.path);
    let is_seed = job.files.contains(&file.path)
        && record.is_some_and(
            |record| matches!(&record.written[..], [.., seeded, left] if seeded == left),
        );
    let backup = file.put_back(transaction, is_seed.then_some(&file.after))?;
    Ok(backup.map(|Backup { path, place }| {
        format!("{path} changed while it ran, and was put back; that version is in {place}")
    }))
}
