//! Changing files and the index under one journal.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::journal::Journal;
use super::undo::{self, LaterEdits};
use super::{Lock, backup, files};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Content, Edit, FilePlan};
use crate::repo::{Blobs, Entry, FileState, Mode, Operation, Repo, Stages};

/// One path, as it was seen and as it is to be.
pub struct Change<'a> {
    pub path: &'a RepoPath,
    pub seen: &'a FileState,
    pub seen_stages: &'a Stages,
    pub is_converted: bool,
    pub content: &'a Content,
    pub is_staged: bool,
    /// It is not made unless the changes to these paths are.
    pub needs: &'a [RepoPath],
}

impl<'a> Change<'a> {
    pub fn of(file: &'a FilePlan, content: &'a Content, is_staged: bool) -> Option<Self> {
        let (seen, conflict) = (file.work_file.state.as_ref().ok()?, &file.conflict);
        Some(Self {
            path: &conflict.path,
            seen,
            seen_stages: conflict.indexed(),
            is_converted: conflict.attributes.is_converted,
            content,
            // A file with markers may be untracked, and stays so.
            is_staged: is_staged && conflict.indexed().entries().next().is_some(),
            needs: &file.needs,
        })
    }

    pub fn of_edit(edit: &'a Edit, is_staged: bool) -> Self {
        Self {
            path: &edit.path,
            seen: &edit.seen,
            seen_stages: &edit.stages,
            is_converted: edit.is_converted,
            content: &edit.content,
            is_staged,
            needs: &edit.needs,
        }
    }

    fn needs_filters(&self) -> bool {
        self.is_converted && self.content.mode().is_some_and(Mode::is_regular)
    }
}

pub struct Transaction<'a> {
    pub repo: &'a Repo,
    pub lock: &'a Lock,
    pub journal: Journal,
}

impl<'a> Transaction<'a> {
    /// Runs `work`, and puts back whatever it changed if it fails.
    pub fn run<T>(
        repo: &'a Repo,
        lock: &'a Lock,
        operation: &Operation,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut transaction = Self {
            repo,
            lock,
            journal: Journal::begin(repo, operation),
        };
        let result = work(&mut transaction)
            .and_then(|value| transaction.finish().map(|changed| (value, changed)));
        match result {
            Ok((value, true)) => Ok(value),
            Ok((value, false)) => transaction.journal.discard().map(|()| value),
            Err(error) => Err(
                match undo::restore(repo, lock, transaction.journal, LaterEdits::Keep) {
                    Ok(_) => error.within("nothing was changed"),
                    Err(_) => error.with_hint(
                        "some files were changed already; mend the cause, then run `mergefix undo`",
                    ),
                },
            ),
        }
    }

    /// False if in the end nothing was changed.
    fn finish(&mut self) -> Result<bool> {
        if self.journal.data.files.is_empty() {
            return Ok(false);
        }
        self.journal.data.finished = true;
        self.journal.save()?;
        Journal::prune(self.repo);
        backup::prune(self.repo);
        Ok(true)
    }

    /// Makes `changes`, and returns those that failed, which leave their paths as they were.
    pub fn write(
        &mut self,
        changes: &[Change],
        blobs: &Blobs,
    ) -> Result<BTreeMap<RepoPath, String>> {
        let mut failures = BTreeMap::new();
        let entries = self.entries(changes)?;
        let mut steps = Vec::new();
        for ((change, entry), wanted) in changes
            .iter()
            .zip(&entries)
            .zip(self.wanted_states(changes, &entries, blobs)?)
        {
            match wanted {
                Ok(wanted) if change.is_staged || wanted != *change.seen => {
                    steps.push((change, wanted, Stages::settled(entry.clone())))
                }
                Ok(_) => {}
                Err(error) => drop(failures.insert(change.path.clone(), error.to_string())),
            }
        }
        if steps.is_empty() {
            return Ok(failures);
        }
        let first_records: Vec<bool> = steps
            .iter()
            .map(|(change, ..)| !self.journal.data.files.contains_key(change.path))
            .collect();
        for (change, wanted, stages) in &steps {
            let record = self
                .journal
                .record(change.path, change.seen, change.seen_stages);
            record.written.push(wanted.fingerprint());
            record
                .staged
                .extend(change.is_staged.then(|| stages.clone()));
        }
        self.journal.save()?;

        let (root, scratch) = (self.repo.root(), self.lock.scratch());
        let results: Vec<Result<()>> = steps
            .par_iter()
            .with_min_len(32)
            .map(
                |(change, wanted, _)| match FileState::read(root, change.path)? {
                    current if current == *change.seen => {
                        files::replace(root, scratch, change.path, &current, wanted)
                    }
                    _ => Err(Error::new("it was edited while mergefix was running")),
                },
            )
            .collect();
        for ((change, ..), result) in steps.iter().zip(results) {
            failures.extend(
                result
                    .err()
                    .map(|error| (change.path.clone(), error.to_string())),
            );
        }
        while let Some((change, wanted, failed)) = steps
            .iter()
            .filter(|(change, ..)| !failures.contains_key(change.path))
            .find_map(|(change, wanted, _)| {
                Some((
                    change,
                    wanted,
                    change
                        .needs
                        .iter()
                        .find(|path| failures.contains_key(path))?,
                ))
            })
        {
            files::replace(root, scratch, change.path, wanted, change.seen)?;
            failures.insert(
                change.path.clone(),
                format!("it goes with {failed}, which could not be written"),
            );
        }
        let mut staged = Vec::new();
        for ((change, _, stages), is_first) in steps.iter().zip(first_records) {
            if !failures.contains_key(change.path) {
                staged.extend(change.is_staged.then_some((change.path, stages)));
            } else if is_first {
                self.journal.data.files.remove(change.path);
            }
        }
        self.repo.set_stages(&staged)?;
        Ok(failures)
    }

    /// The index entry of each change. New texts are stored only where git needs them.
    fn entries(&self, changes: &[Change]) -> Result<Vec<Option<Entry>>> {
        let is_stored = |change: &Change| change.is_staged || change.needs_filters();
        let texts = changes
            .iter()
            .filter(|change| is_stored(change))
            .filter_map(|change| match change.content {
                Content::Text { bytes, .. } => Some(&bytes[..]),
                _ => None,
            });
        let mut ids = self
            .repo
            .store_blobs(&texts.collect::<Vec<_>>())?
            .into_iter();
        let entries = changes.iter().map(|change| match change.content {
            Content::Stored(entry) => Some(entry.clone()),
            Content::Text { mode, .. } if is_stored(change) => Some(Entry {
                mode: *mode,
                id: ids.next()?,
            }),
            _ => None,
        });
        Ok(entries.collect())
    }

    fn wanted_states(
        &self,
        changes: &[Change],
        entries: &[Option<Entry>],
        blobs: &Blobs,
    ) -> Result<Vec<Result<FileState>>> {
        let filtered = changes
            .iter()
            .zip(entries)
            .filter(|(change, _)| change.needs_filters());
        let filtered: Vec<(&RepoPath, &Entry)> = filtered
            .filter_map(|(change, entry)| Some((change.path, entry.as_ref()?)))
            .collect();
        let mut checked_out = self
            .repo
            .checkout_bytes(&filtered, self.lock.scratch())
            .into_iter();
        let default_permissions = files::default_permissions(self.lock.scratch())?;
        let config = self.repo.config();
        let states = changes.iter().map(|change| {
            let mode = match (change.content.mode(), change.seen) {
                // A submodule's folder may hold work, so it stays even when the submodule goes.
                (Some(Mode::Submodule), _) | (None, FileState::Folder) => {
                    return Ok(FileState::Folder);
                }
                (None, _) => return Ok(FileState::Absent),
                (Some(mode), _) => mode,
            };
            let bytes = if change.needs_filters() {
                checked_out.next().transpose()?
            } else {
                change.content.bytes(blobs).map(<[u8]>::to_vec)
            };
            let bytes = bytes
                .ok_or_else(|| Error::new("its new content is missing from the repository"))?;
            if mode == Mode::Symlink && config.is_on("core.symlinks", true) {
                return Ok(FileState::Symlink(bytes));
            }
            let permissions = if let FileState::File { permissions, .. } = change.seen {
                *permissions
            } else {
                default_permissions
            };
            let permissions = if config.tracks_executable_bit() {
                files::permissions_for(mode, permissions)
            } else {
                permissions
            };
            Ok(FileState::File { bytes, permissions })
        });
        Ok(states.collect())
    }
}
