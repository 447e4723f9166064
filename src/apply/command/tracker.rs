//! Finding out what a command does to the work tree, so that it can be staged, put back, or undone
//! later.
//!
//! A command can write any file, and copying the whole work tree first would be too slow. So only
//! the modified files and the command's declared outputs are saved in the journal beforehand. If
//! another tracked file changes, its old content comes from the index.

use std::collections::{BTreeMap, BTreeSet};

use super::observed_change::ObservedChange;
use super::outcome::CommandNote;
use super::untracked::UntrackedSnapshot;
use crate::apply::files;
use crate::apply::journal::Journal;
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{FileState, Mode, Repo, Stages};

/// The work tree and the index as they were before a command.
pub struct ChangeTracker {
    status: StatusBefore,
    /// The modified files, and the files that the command is expected to write.
    saved_files: BTreeMap<RepoPath, FileState>,
    other_untracked: UntrackedSnapshot,
    journal_entries: ProvisionalEntries,
}

/// What `git status` would have said before the command.
struct StatusBefore {
    index: BTreeMap<RepoPath, Stages>,
    /// The files that differed from the index, including the conflicted ones.
    modified: BTreeSet<RepoPath>,
    untracked: BTreeSet<RepoPath>,
}

/// What happened in the work tree while a command ran.
pub struct CommandEffects {
    /// The files that changed, including new ones. Each is in the journal already.
    pub changes: Vec<ObservedChange>,
    pub notes: Vec<CommandNote>,
    /// The tracked files that had unstaged edits when the command started.
    pub edited_before: Vec<RepoPath>,
    pub journal_entries: ProvisionalEntries,
}

/// The paths that are in the journal only because a command might change them, or did.
#[derive(Default)]
pub struct ProvisionalEntries(BTreeSet<RepoPath>);

impl ProvisionalEntries {
    /// Call this before `path` is added to `journal`.
    fn add_if_unknown(&mut self, path: &RepoPath, journal: &Journal) {
        if !journal.knows(path) {
            self.0.insert(path.clone());
        }
    }

    /// Removes the entries from `journal`, except those of the files that `undo` must put back.
    pub fn keep_only(self, to_undo: &BTreeSet<RepoPath>, journal: &mut Journal) {
        for path in self.0.difference(to_undo) {
            journal.data.files.remove(path);
        }
    }
}

impl ChangeTracker {
    /// Saves what a command could destroy. The command is expected to write `outputs`.
    pub fn start(transaction: &mut Transaction, outputs: &[Globs]) -> Result<Self> {
        let repo = transaction.repo;
        let status = StatusBefore::read(repo)?;
        let saved_files = status.read_files_at_risk(repo, outputs);
        let journal = &mut transaction.journal;
        let journal_entries = mark_as_exposed(journal, &saved_files, &status, outputs)?;
        let other_untracked = status
            .untracked
            .iter()
            .filter(|path| !is_output(path, outputs));
        Ok(Self {
            other_untracked: UntrackedSnapshot::read(repo, other_untracked),
            status,
            saved_files,
            journal_entries,
        })
    }

    /// Takes back whatever the command staged, and finds and journals the files that have changed.
    pub fn finish(mut self, transaction: &mut Transaction) -> Result<CommandEffects> {
        let repo = transaction.repo;
        let mut notes = Vec::new();
        notes.extend(self.status.restore_index(repo)?);
        notes.extend(self.other_untracked.journal_changes(transaction)?);

        let mut candidates = self.saved_files;
        self.status
            .add_unsaved_changes(transaction, &mut candidates)?;
        let changes = self.status.compare_with_work_tree(repo, candidates);

        let journal = &mut transaction.journal;
        for change in &changes {
            self.journal_entries.add_if_unknown(&change.path, journal);
            change.add_to(journal);
        }
        clear_exposed(journal)?;
        Ok(CommandEffects {
            changes,
            notes,
            edited_before: self.status.edited_files(),
            journal_entries: self.journal_entries,
        })
    }
}

impl StatusBefore {
    fn read(repo: &Repo) -> Result<Self> {
        repo.refresh_index()?;
        Ok(Self {
            index: repo.all_stages()?,
            modified: repo.modified_paths()?,
            untracked: repo.untracked_paths()?,
        })
    }

    fn stages_of(&self, path: &RepoPath) -> Stages {
        self.index.get(path).cloned().unwrap_or_default()
    }

    /// The modified files that have no conflict.
    fn edited_files(&self) -> Vec<RepoPath> {
        let modified = self.modified.iter();
        let edited = modified.filter(|path| self.stages_of(path).merged.is_some());
        edited.cloned().collect()
    }

    /// Reads the modified files, which the index could not bring back, and the existing outputs.
    fn read_files_at_risk(&self, repo: &Repo, outputs: &[Globs]) -> BTreeMap<RepoPath, FileState> {
        let all_paths = self.index.keys().chain(&self.untracked);
        let existing_outputs = all_paths.filter(|path| is_output(path, outputs));
        let mut states = BTreeMap::new();
        for path in self.modified.iter().chain(existing_outputs) {
            // What cannot be read, such as a path behind a link, is never staged or restored either.
            if let Ok(state) = FileState::read(repo.root(), path) {
                states.insert(path.clone(), state);
            }
        }
        states
    }

    /// Makes the index what it was, and returns a note if it had changed.
    fn restore_index(&self, repo: &Repo) -> Result<Option<CommandNote>> {
        let current = repo.all_stages()?;
        let all_paths = self.index.keys().chain(current.keys());
        let changed: BTreeSet<&RepoPath> = all_paths
            .filter(|path| self.index.get(path) != current.get(path))
            .collect();
        let absent = Stages::default();
        let old_entries: Vec<_> = changed
            .iter()
            .map(|path| (*path, self.index.get(path).unwrap_or(&absent)))
            .collect();
        repo.set_stages(&old_entries)?;
        if changed.is_empty() {
            return Ok(None);
        }
        let paths = changed.into_iter().cloned().collect();
        Ok(Some(CommandNote::StagingTakenBack(paths)))
    }

    /// Adds to `old_states` the files that git now reports as new or modified, and that were not
    /// saved beforehand.
    fn add_unsaved_changes(
        &self,
        transaction: &Transaction,
        old_states: &mut BTreeMap<RepoPath, FileState>,
    ) -> Result<()> {
        for path in transaction.repo.untracked_paths()? {
            if !self.untracked.contains(&path) {
                old_states.entry(path).or_insert(FileState::Absent);
            }
        }
        let mut newly_modified = transaction.repo.modified_paths()?;
        newly_modified.retain(|path| !old_states.contains_key(path));
        old_states.extend(self.states_from_index(transaction, &newly_modified)?);
        Ok(())
    }

    /// What a checkout would write for each of `paths`.
    fn states_from_index(
        &self,
        transaction: &Transaction,
        paths: &BTreeSet<RepoPath>,
    ) -> Result<BTreeMap<RepoPath, FileState>> {
        let mut entries = Vec::new();
        for path in paths {
            if let Some(stages) = self.index.get(path)
                && let Some(entry) = &stages.merged
                && entry.blob().is_some()
            {
                entries.push((path, entry));
            }
        }
        let scratch = transaction.lock.scratch();
        let default_permissions = files::default_permissions(scratch)?;
        let contents = transaction.repo.checkout_bytes(&entries, scratch);

        let mut states = BTreeMap::new();
        for ((path, entry), bytes) in entries.iter().zip(contents) {
            let state = match entry.mode {
                Mode::Symlink => FileState::Symlink(bytes?),
                mode => FileState::File {
                    bytes: bytes?,
                    permissions: files::permissions_for(mode, default_permissions),
                },
            };
            states.insert((*path).clone(), state);
        }
        Ok(states)
    }

    /// The files that are no longer as `old_states` has them.
    fn compare_with_work_tree(
        &self,
        repo: &Repo,
        old_states: BTreeMap<RepoPath, FileState>,
    ) -> Vec<ObservedChange> {
        let mut changes = Vec::new();
        for (path, before) in old_states {
            if let Ok(after) = FileState::read(repo.root(), &path)
                && after != before
            {
                changes.push(ObservedChange {
                    stages: self.stages_of(&path),
                    was_modified: self.modified.contains(&path),
                    path,
                    before,
                    after,
                });
            }
        }
        changes
    }
}

fn is_output(path: &RepoPath, outputs: &[Globs]) -> bool {
    outputs.iter().any(|globs| globs.matches(path))
}

/// Saves `files` in the journal, and notes that a command is free to write them and `outputs`. If
/// mergefix is killed while the command runs, the next run knows from this what to put back.
fn mark_as_exposed(
    journal: &mut Journal,
    files: &BTreeMap<RepoPath, FileState>,
    status: &StatusBefore,
    outputs: &[Globs],
) -> Result<ProvisionalEntries> {
    let mut added = ProvisionalEntries::default();
    for (path, state) in files {
        added.add_if_unknown(path, journal);
        journal.entry(path, state, &status.stages_of(path)).exposed = true;
    }
    journal.data.exposed_outputs = outputs
        .iter()
        .map(|globs| globs.patterns().to_vec())
        .collect();
    journal.save()?;
    Ok(added)
}

/// Notes that the command has ended, so any further change to a file is someone else's.
fn clear_exposed(journal: &mut Journal) -> Result<()> {
    for entry in journal.data.files.values_mut() {
        entry.exposed = false;
    }
    journal.data.exposed_outputs.clear();
    journal.save()
}
