//! Clearing up after git's `--abort`.
//!
//! Git takes back what is staged or unmerged. It knows nothing of an untracked file that a command
//! changed, or of a change that was left unstaged. The journals still do.

use super::Undone;
use crate::apply::journal::{Journal, JournalEntry};
use crate::apply::{WorkTreeLock, backup};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Operation, OperationKind, Repo, Stages};

/// Puts back what is left of the runs in the aborted operation. `now` is the state after it.
pub fn clear_up(repo: &Repo, lock: &WorkTreeLock, now: &Operation) -> Result<Undone> {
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

/// Whether the journal's operation has been committed, continued or aborted.
pub fn has_ended(repo: &Repo, journal: &Journal, now: &Operation) -> Result<bool> {
    if journal.data.operation != now.identity() {
        return Ok(true);
    }
    if now.kind != OperationKind::None {
        return Ok(false);
    }
    // `git am` and `git stash pop` name no second commit, so their identity outlasts them. They
    // have ended once nothing is left of their conflicts, not even the stages that git had kept.
    let entries = journal.data.files.iter();
    let conflicted: Vec<&RepoPath> = entries
        .filter(|(_, entry)| entry.stages_before.is_unmerged())
        .map(|(path, _)| path)
        .collect();
    if conflicted.is_empty() || !repo.dropped_stages(&conflicted)?.is_empty() {
        return Ok(false);
    }
    let changed = &repo.staged_paths()? | &repo.edited_paths()?;
    Ok(!conflicted.iter().any(|path| changed.contains(*path)))
}

/// Whether the journal's operation has ended with `HEAD` back where it began.
fn was_aborted(repo: &Repo, journal: &Journal, now: &Operation) -> Result<bool> {
    let Some(head) = &now.ours.commit else {
        return Ok(false);
    };
    if now.kind != OperationKind::None || !has_ended(repo, journal, now)? {
        return Ok(false);
    }
    if journal.data.own_commit.as_ref() == Some(head) {
        return Ok(true);
    }
    // A series of picks may have made some commits before it stopped.
    match Operation::head_in_identity(&journal.data.operation) {
        Some(stopped_at) => repo.is_ancestor(head, &stopped_at),
        None => Ok(false),
    }
}

/// Puts back what one run changed outside the index, and adds it to `undone`.
pub fn restore_leftovers(
    repo: &Repo,
    lock: &WorkTreeLock,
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
