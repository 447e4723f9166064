//! Clearing up after git's `--abort`.
//!
//! Git takes back what is staged or unmerged. It knows nothing of an untracked file that a command
//! changed, or of a change that was left unstaged. The journals still do.

use super::Undone;
use crate::apply::journal::{Journal, JournalEntry};
use crate::apply::{Lock, backup};
use crate::error::Result;
use crate::repo::{FileState, Operation, OperationKind, Repo, Stages};

/// Puts back what is left of the runs in the aborted operation. `now` is the state after it.
pub fn clear_up(repo: &Repo, lock: &Lock, now: &Operation) -> Result<Undone> {
    let mut undone = Undone::default();
    for journal in Journal::since(repo, 0).map_while(Result::ok) {
        if !was_aborted(repo, &journal, now)? {
            break;
        }
        restore_leftovers(repo, lock, &journal, &mut undone)?;
        if !undone.restored.is_empty() {
            journal.discard()?;
        }
    }
    undone.restored.sort();
    undone.restored.dedup();
    Ok(undone)
}

/// Whether the journal's operation has ended with `HEAD` back where it began.
fn was_aborted(repo: &Repo, journal: &Journal, now: &Operation) -> Result<bool> {
    let has_ended = now.kind == OperationKind::None && journal.data.operation != now.identity();
    let (true, Some(head)) = (has_ended, &now.ours.commit) else {
        return Ok(false);
    };
    if journal.data.own_commit.as_ref() == Some(head) {
        return Ok(true);
    }
    // A series of picks may have made some commits before it stopped.
    match Operation::head_in_identity(&journal.data.operation) {
        Some(stopped_at) => repo.is_ancestor(head, &stopped_at),
        None => Ok(false),
    }
}

fn restore_leftovers(
    repo: &Repo,
    lock: &Lock,
    journal: &Journal,
    undone: &mut Undone,
) -> Result<()> {
    let mut index = repo.stages_of(&journal.paths())?;
    for (path, entry, before) in journal.states_before()? {
        let stages = index.remove(path).unwrap_or_default();
        let current = FileState::read(repo.root(), path)?;
        if current != before && is_leftover(entry, &current, &stages) {
            let is_expendable = |state: &FileState| entry.is_own_write(state);
            undone
                .backups
                .extend(backup::overwrite(repo, lock, path, &before, is_expendable)?);
            undone.restored.push(path.clone());
        }
    }
    Ok(())
}

fn is_leftover(entry: &JournalEntry, current: &FileState, stages: &Stages) -> bool {
    if *stages != entry.stages_before {
        // The path was part of the operation, so git has dealt with it.
        return false;
    }
    // Once an untracked file has been staged, the abort deletes it.
    let was_deleted_by_git = *current == FileState::Absent && *stages == Stages::default();
    was_deleted_by_git || entry.wrote(current)
}
