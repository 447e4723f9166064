//! A file that changed while a command ran, and the two things that can be done with it: staging it
//! and putting it back.

use crate::apply::backup::{self, Backup};
use crate::apply::change::Staging;
use crate::apply::journal::{Journal, JournalEntry};
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Stages};

/// One file before and after a command. The command need not be what changed it: a person may have
/// saved the file at the same time.
pub struct ObservedChange {
    pub path: RepoPath,
    pub before: FileState,
    pub after: FileState,
    /// What the index held before the command.
    pub stages: Stages,
    /// Whether the file held something that was not in the index: an edit, or a conflict.
    pub was_modified: bool,
}

impl ObservedChange {
    pub fn is_new(&self) -> bool {
        self.before == FileState::Absent
    }

    /// Whether the file was there before the command, and git did not know it.
    pub fn was_untracked(&self) -> bool {
        !self.is_new() && self.stages == Stages::default()
    }

    /// Whether the index had an ordinary entry for the file, and not a conflict.
    pub fn was_tracked_and_merged(&self) -> bool {
        self.stages.merged.is_some()
    }

    /// Notes the change in `journal`, so that `undo` can take it back.
    pub fn add_to(&self, journal: &mut Journal) {
        let fingerprint = self.after.fingerprint();
        self.entry_in(journal).written.push(fingerprint);
    }

    /// Tells `undo` that a person may have made this change, so that it keeps a copy.
    pub fn mark_as_maybe_users(&self, journal: &mut Journal) {
        self.entry_in(journal).may_be_users = true;
    }

    /// Restores the file. A copy of what it holds now is kept, unless that is `seed`.
    pub fn put_back(
        &self,
        transaction: &Transaction,
        seed: Option<&FileState>,
    ) -> Result<Option<Backup>> {
        let Transaction { repo, lock, .. } = transaction;
        backup::overwrite(repo, lock, &self.path, &self.before, |current| {
            Some(current) == seed
        })
    }

    fn entry_in<'j>(&self, journal: &'j mut Journal) -> &'j mut JournalEntry {
        journal.entry(&self.path, &self.before, &self.stages)
    }
}

/// Updates the index with what the work tree now holds at the path of each change.
pub fn stage_changes(
    transaction: &mut Transaction,
    changes: &[&ObservedChange],
    staging: Staging,
) -> Result<()> {
    if changes.is_empty() || staging == Staging::LeaveIndex {
        return Ok(());
    }
    let Transaction { repo, journal, .. } = transaction;
    let files: Vec<_> = changes
        .iter()
        .map(|change| (&change.path, &change.stages))
        .collect();
    let entries = repo.store_work_files(&files)?;

    let mut new_stages = Vec::new();
    for (change, entry) in changes.iter().zip(entries) {
        if let Some(stages) = staging.new_stages(&change.stages, entry.as_ref()) {
            change.entry_in(journal).staged.push(stages.clone());
            new_stages.push((&change.path, stages));
        }
    }
    journal.save()?;
    let index_changes: Vec<_> = new_stages
        .iter()
        .map(|(path, stages)| (*path, stages))
        .collect();
    repo.set_stages(&index_changes)
}
