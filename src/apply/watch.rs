//! Keeping track of what a command does to the work tree, so that it can be staged, put back, or
//! undone later.

use std::collections::{BTreeMap, BTreeSet};

use super::bystanders::{self, Bystanders};
use super::transaction::Transaction;
use super::{backup, files};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{Entry, FileState, Mode, Stages};

/// The work tree before a command.
pub struct Watch {
    /// Every file that the index could not bring back, and every file that the command may write.
    before: BTreeMap<RepoPath, FileState>,
    index: BTreeMap<RepoPath, Stages>,
    modified: BTreeSet<RepoPath>,
    untracked: BTreeSet<RepoPath>,
    /// The paths that the journal knows only because of this command.
    newly_recorded: BTreeSet<RepoPath>,
    bystanders: Bystanders,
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
                .record(path, state, index.get(path).unwrap_or(&Stages::default()))
                .exposed = true;
        }
        journal.data.exposed_outputs = outputs
            .iter()
            .map(|globs| globs.patterns().to_vec())
            .collect();
        journal.save()?;
        Ok(Self {
            bystanders: Bystanders::read(repo, untracked.iter().filter(|path| !is_output(path))),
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
        self.notes.extend(bystanders::unstage(repo, &self.index)?);
        self.notes.extend(self.bystanders.keep_overwritten(repo)?);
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
                    .record(&path, &before, &stages)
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
    /// Restores the file. Unless the command was expected to write it, the change may be a
    /// person's, made while the command ran; so then a copy is kept, and its place returned.
    pub fn put_back(
        &self,
        transaction: &Transaction,
        was_expected: bool,
    ) -> Result<Option<String>> {
        let copy = self
            .after
            .bytes()
            .filter(|_| !was_expected)
            .map(|bytes| backup::keep(transaction.repo, &self.path, bytes))
            .transpose()?;
        files::replace(
            transaction.repo.root(),
            transaction.lock.scratch(),
            &self.path,
            &self.after,
            &self.before,
        )?;
        Ok(copy)
    }
}

/// Stages what is now in the work tree at each of `touched`.
pub fn stage(transaction: &mut Transaction, touched: &[&Touched]) -> Result<()> {
    let repo = transaction.repo;
    let regular: Vec<&RepoPath> = touched
        .iter()
        .filter(|file| matches!(file.after, FileState::File { .. }))
        .map(|file| &file.path)
        .collect();
    let links: Vec<&[u8]> = touched
        .iter()
        .filter(|file| matches!(file.after, FileState::Symlink(_)))
        .filter_map(|file| file.after.bytes())
        .collect();
    let (mut file_ids, mut link_ids) = (
        repo.store_files(&regular)?.into_iter(),
        repo.store_blobs(&links)?.into_iter(),
    );
    let mut changes = Vec::new();
    for file in touched {
        let was_executable = || {
            file.stages
                .entries()
                .last()
                .is_some_and(|entry| entry.mode == Mode::Executable)
        };
        let is_executable = if repo.config().tracks_executable_bit() {
            file.after.is_executable()
        } else {
            was_executable()
        };
        let stages = Stages::settled(match file.after {
            FileState::File { .. } => file_ids.next().map(|id| Entry {
                mode: if is_executable {
                    Mode::Executable
                } else {
                    Mode::File
                },
                id,
            }),
            FileState::Symlink(_) => link_ids.next().map(|id| Entry {
                mode: Mode::Symlink,
                id,
            }),
            FileState::Absent | FileState::Folder => None,
        });
        transaction
            .journal
            .record(&file.path, &file.before, &file.stages)
            .staged
            .push(stages.clone());
        changes.push((&file.path, stages));
    }
    transaction.journal.save()?;
    repo.set_stages(
        &changes
            .iter()
            .map(|(path, stages)| (*path, stages))
            .collect::<Vec<_>>(),
    )
}
