//! Bringing back the conflict in single files, while the rest of a run stays as it is.

use std::collections::BTreeSet;

use super::{LaterEdits, Undone, restore};
use crate::apply::journal::Journal;
use crate::apply::{Backup, WorkTreeLock, backup};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Operation, Repo, Stages};

/// Takes back what the runs of `operation` did to `paths`. A person's edits from before a run stay,
/// unless `later_edits` says to back them up.
pub fn reopen(
    repo: &Repo,
    lock: &WorkTreeLock,
    operation: &Operation,
    paths: &BTreeSet<RepoPath>,
    later_edits: LaterEdits,
) -> Result<Undone> {
    let mut wanted = paths.clone();
    let mut reopened = Undone::default();
    for mut journal in Journal::of(repo, operation) {
        if !wanted.iter().any(|path| journal.knows(path)) {
            continue;
        }
        let is_wanted = |path: &RepoPath| wanted.contains(path);
        let undone = restore::restore_paths(repo, lock, &mut journal, later_edits, is_wanted)?;
        reopened.backups.extend(undone.backups);
        for path in undone.restored {
            let entry = journal.data.files.remove(&path);
            if entry.is_some_and(|entry| entry.keeps_hand_edits)
                && later_edits != LaterEdits::BackUp
            {
                wanted.remove(&path);
            }
            reopened.restored.push(path);
        }
        if journal.data.files.is_empty() {
            journal.discard()?;
        } else {
            journal.data.finished = true;
            journal.save()?;
        }
    }
    reopened.restored.sort();
    reopened.restored.dedup();
    Ok(reopened)
}

/// Brings back a conflict of lines that no run resolved, but the merge driver or a person. No
/// journal has that resolution, so a copy of it is kept.
pub fn restore_conflict(
    repo: &Repo,
    _lock: &WorkTreeLock,
    path: &RepoPath,
    stages: &Stages,
) -> Result<Option<Backup>> {
    let state = FileState::read(repo.root(), path)?;
    let copy = state
        .bytes()
        .map(|bytes| backup::keep(repo, path, bytes))
        .transpose()?;
    repo.set_stages(&[(path, stages)])?;
    repo.check_out_conflict(path)?;
    Ok(copy)
}
