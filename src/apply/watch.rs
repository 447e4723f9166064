//! Keeping track of what a command does to the work tree, so that it can be staged, put back, or
//! undone later.

use std::collections::{BTreeMap, BTreeSet};

use super::change::Staging;
use super::transaction::Transaction;
use super::untracked::UntrackedSnapshot;
use super::{Backup, backup, files};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{Entry, FileState, Mode, Repo, Stages};
use crate::words::some_of;

/// The work tree before a command.
pub struct Watch {
    /// Every file that the index could not bring back, and every file that the command may write.
    before: BTreeMap<RepoPath, FileState>,
    index: BTreeMap<RepoPath, Stages>,
    modified: BTreeSet<RepoPath>,
    untracked: BTreeSet<RepoPath>,
    /// The paths that the journal knows only because of this command.
    newly_recorded: BTreeSet<RepoPath>,
    other_untracked: UntrackedSnapshot,
    /// What the user should know of the command's doings, once it has ended.
    pub notes: Vec<String>,
}

/// One file that differs after the command.
pub struct Touched {
    pub path: RepoPath,
    pub before: FileState,
    pub after: FileState,
    pub stages: Stages,
    /// It held something that was not in the index: an edit, or a conflict.
    pub was_modified: bool,
}

impl Watch {
    /// Journals what a command could destroy. It is expected to write `outputs`.
    pub fn begin(transaction: &mut Transaction, outputs: &[Globs]) -> Result<Self> {
        let is_output = |path: &RepoPath| outputs.iter().any(|globs| globs.matches(path));
        let repo = transaction.repo;
        repo.refresh_index()?;
        let (index, modified, untracked) = (
            repo.all_stages()?,
            repo.modified_paths()?,
            repo.untracked_paths()?,
        );
        let watched = modified.iter().chain(
            index
                .keys()
                .chain(&untracked)
                .filter(|path| is_output(path)),
        );
        // What cannot be read, such as a path behind a link, is never staged or restored either.
        let before: BTreeMap<_, _> = watched
            .filter_map(|path| Some((path.clone(), FileState::read(repo.root(), path).ok()?)))
            .collect();
        let journal = &mut transaction.journal;
        let newly_recorded = before
            .keys()
            .filter(|path| !journal.data.files.contains_key(path))
            .cloned()
            .collect();
        for (path, state) in &before {
            journal
                .entry(path, state, index.get(path).unwrap_or(&Stages::default()))
                .exposed = true;
        }
        journal.data.exposed_outputs = outputs
            .iter()
            .map(|globs| globs.patterns().to_vec())
            .collect();
        journal.save()?;
        Ok(Self {
            other_untracked: UntrackedSnapshot::read(
                repo,
                untracked.iter().filter(|path| !is_output(path)),
            ),
            notes: Vec::new(),
            before,
            index,
            modified,
            untracked,
            newly_recorded,
        })
    }

    /// Finds and journals what has changed, new files included.
    pub fn end(&mut self, transaction: &mut Transaction) -> Result<Vec<Touched>> {
        let repo = transaction.repo;
        self.notes.extend(unstage(repo, &self.index)?);
        self.record_other_untracked(transaction)?;
        let created = repo
            .untracked_paths()?
            .into_iter()
            .filter(|path| !self.untracked.contains(path));
        let mut before = std::mem::take(&mut self.before);
        for path in created {
            before.entry(path).or_insert(FileState::Absent);
        }
        let surprises: Vec<RepoPath> = repo
            .modified_paths()?
            .into_iter()
            .filter(|path| !before.contains_key(path))
            .collect();
        before.extend(self.checked_out(transaction, &surprises)?);

        let mut touched = Vec::new();
        for (path, before) in before {
            let Ok(after) = FileState::read(repo.root(), &path) else {
                continue;
            };
            if after != before {
                let stages = self.index.get(&path).cloned().unwrap_or_default();
                if !transaction.journal.data.files.contains_key(&path) {
                    self.newly_recorded.insert(path.clone());
                }
                transaction
                    .journal
                    .entry(&path, &before, &stages)
                    .written
                    .push(after.fingerprint());
                touched.push(Touched {
                    was_modified: self.modified.contains(&path),
                    path,
                    before,
                    after,
                    stages,
                });
            }
        }
        transaction
            .journal
            .data
            .files
            .values_mut()
            .for_each(|record| record.exposed = false);
        transaction.journal.data.exposed_outputs.clear();
        transaction.journal.save()?;
        Ok(touched)
    }

    /// A person may have changed these, so they stay as they are, and only `undo` puts them back.
    fn record_other_untracked(&mut self, transaction: &mut Transaction) -> Result<()> {
        for file in self.other_untracked.changed(transaction.repo) {
            let journal = &mut transaction.journal;
            let record = journal.entry(file.path, file.before, &Stages::default());
            record.written.push(file.after.fingerprint());
            record.may_be_users = true;
            if let Some(old) = file.lost_text() {
                let Backup { path, place } = backup::keep(transaction.repo, file.path, old)?;
                self.notes.push(format!(
                    "the untracked {path} changed while it ran; the earlier version is in {place}"
                ));
            }
        }
        Ok(())
    }

    /// The tracked files with edits that were not staged.
    pub fn edited(&self) -> impl Iterator<Item = &RepoPath> {
        let is_merged = |path: &&RepoPath| {
            self.index
                .get(path)
                .is_some_and(|stages| stages.merged.is_some())
        };
        self.modified.iter().filter(is_merged)
    }

    /// Drops the records of the files that are, in the end, as they were.
    pub fn forget_all_but(self, transaction: &mut Transaction, changed: &BTreeSet<&RepoPath>) {
        transaction
            .journal
            .data
            .files
            .retain(|path, _| changed.contains(path) || !self.newly_recorded.contains(path));
    }

    /// What files that matched the index looked like.
    fn checked_out(
        &self,
        transaction: &Transaction,
        paths: &[RepoPath],
    ) -> Result<Vec<(RepoPath, FileState)>> {
        let entries = paths
            .iter()
            .filter_map(|path| Some((path, self.index.get(path)?.merged.as_ref()?)));
        let entries: Vec<(&RepoPath, &Entry)> = entries
            .filter(|(_, entry)| entry.blob().is_some())
            .collect();
        let scratch = transaction.lock.scratch();
        let default_permissions = files::default_permissions(scratch)?;
        let states = entries
            .iter()
            .zip(transaction.repo.checkout_bytes(&entries, scratch))
            .map(|((path, entry), bytes)| {
                let state = match entry.mode {
                    Mode::Symlink => FileState::Symlink(bytes?),
                    mode => FileState::File {
                        bytes: bytes?,
                        permissions: files::permissions_for(mode, default_permissions),
                    },
                };
                Ok(((*path).clone(), state))
            });
        states.collect()
    }
}

impl Touched {
    /// Restores the file. A person may have saved it while the command ran, so a copy is kept,
    /// unless the file still holds `seed`.
    pub fn put_back(
        &self,
        transaction: &Transaction,
        seed: Option<&FileState>,
    ) -> Result<Option<Backup>> {
        let Transaction { repo, lock, .. } = transaction;
        backup::overwrite(repo, lock, &self.path, &self.before, |state| {
            Some(state) == seed
        })
    }

    /// Whether it was there before the command, and git did not know it.
    pub fn was_untracked(&self) -> bool {
        self.before != FileState::Absent && self.stages == Stages::default()
    }
}

/// Updates the index for what is now in the work tree at each of `touched`.
pub fn stage(transaction: &mut Transaction, touched: &[&Touched], staging: Staging) -> Result<()> {
    if touched.is_empty() || staging == Staging::LeaveIndex {
        return Ok(());
    }
    let repo = transaction.repo;
    let files: Vec<_> = touched
        .iter()
        .map(|file| (&file.path, &file.stages))
        .collect();
    let mut changes = Vec::new();
    for (file, entry) in touched.iter().zip(repo.store_work_files(&files)?) {
        let Some(stages) = staging.new_stages(&file.stages, entry.as_ref()) else {
            continue;
        };
        let journal = &mut transaction.journal;
        let record = journal.entry(&file.path, &file.before, &file.stages);
        record.staged.push(stages.clone());
        changes.push((&file.path, stages));
    }
    transaction.journal.save()?;
    let changes: Vec<_> = changes
        .iter()
        .map(|(path, stages)| (*path, stages))
        .collect();
    repo.set_stages(&changes)
}

/// Makes the index `before` again, and says so if it was not.
fn unstage(repo: &Repo, before: &BTreeMap<RepoPath, Stages>) -> Result<Option<String>> {
    let (now, absent) = (repo.all_stages()?, Stages::default());
    let changed = before
        .keys()
        .chain(now.keys())
        .filter(|path| before.get(path) != now.get(path));
    let changed: BTreeSet<&RepoPath> = changed.collect();
    let restored: Vec<_> = changed
        .iter()
        .map(|path| (*path, before.get(path).unwrap_or(&absent)))
        .collect();
    repo.set_stages(&restored)?;
    Ok((!changed.is_empty()).then(|| {
        format!(
            "what was staged while it ran is taken back: {}",
            some_of(changed)
        )
    }))
}
