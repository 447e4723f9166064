//! Changing files and the index under one journal.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::change::{FileChange, Staging, WriteFailure};
use super::files::Written;
use super::journal::Journal;
use super::undo::{self, LaterEdits};
use super::warning::WarningSink;
use super::{WorkTreeLock, backup, files};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::Content;
use crate::repo::{Blobs, FileState, Operation, Repo, Stages, TreeEntry};

/// A change that is ready to be made.
struct ReadyChange<'a> {
    change: &'a FileChange<'a>,
    wanted: FileState,
    /// `None` leaves the index entry alone.
    stages: Option<Stages>,
    /// Whether the journal knows the path only because of this step.
    is_first: bool,
}

/// The paths that could not be written, each with the reason.
type Failures = BTreeMap<RepoPath, WriteFailure>;

/// A run that changes files. Each change is in its journal before it is made.
pub struct Transaction<'a> {
    pub repo: &'a Repo,
    pub lock: &'a WorkTreeLock,
    pub journal: Journal,
}

impl<'a> Transaction<'a> {
    /// Runs `work`, and puts back whatever it changed if it fails.
    pub fn run<T>(
        repo: &'a Repo,
        lock: &'a WorkTreeLock,
        operation: &Operation,
        warnings: &dyn WarningSink,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut transaction = Self {
            repo,
            lock,
            journal: Journal::begin(repo, operation),
        };
        let result = work(&mut transaction).and_then(|value| {
            transaction.finish()?;
            Ok(value)
        });
        match result {
            Ok(value) if transaction.journal.data.files.is_empty() => {
                transaction.journal.discard()?;
                Ok(value)
            }
            Ok(value) => Ok(value),
            Err(error) => Err(transaction.roll_back(error, warnings)),
        }
    }

    fn finish(&mut self) -> Result<()> {
        // A run that changed nothing must not take the place of the last one for `undo`.
        if self.journal.data.files.is_empty() {
            return Ok(());
        }
        self.journal.data.finished = true;
        self.journal.save()?;
        Journal::prune(self.repo);
        backup::prune(self.repo);
        Ok(())
    }

    /// Puts everything back, and adds to `error` whether that worked.
    fn roll_back(self, error: Error, warnings: &dyn WarningSink) -> Error {
        match undo::restore_run(self.repo, self.lock, self.journal, LaterEdits::Keep) {
            Ok(undone) => {
                undone.warn_of_backups(warnings);
                error.within("nothing was changed")
            }
            Err(_) => error.with_hint(
                "some files were changed already; fix the error above, then run `mergefix undo`",
            ),
        }
    }

    /// Makes `changes`, and returns those that failed, which leave their paths as they were.
    pub fn write(&mut self, changes: &[FileChange], blobs: &Blobs) -> Result<Failures> {
        let (steps, mut failures) = self.prepare(changes, blobs)?;
        if steps.is_empty() {
            return Ok(failures);
        }
        self.record(&steps)?;
        failures.extend(self.write_files(&steps));
        self.take_back_companions(&steps, &mut failures)?;

        let mut staged = Vec::new();
        for step in &steps {
            let path = step.change.path;
            if !failures.contains_key(path) {
                staged.extend(step.stages.as_ref().map(|stages| (path, stages)));
            } else if step.is_first {
                self.journal.data.files.remove(path);
            }
        }
        self.repo.set_stages(&staged)?;
        Ok(failures)
    }

    /// Works out the new file and index entry of each change, and drops those that change nothing.
    fn prepare<'c>(
        &self,
        changes: &'c [FileChange],
        blobs: &Blobs,
    ) -> Result<(Vec<ReadyChange<'c>>, Failures)> {
        let entries = self.entries(changes)?;
        let states = self.wanted_states(changes, &entries, blobs)?;
        let (mut steps, mut failures) = (Vec::new(), Failures::new());
        for ((change, entry), wanted) in changes.iter().zip(&entries).zip(states) {
            match wanted {
                Ok(wanted) if change.staging == Staging::Stage || wanted != *change.seen => {
                    steps.push(ReadyChange {
                        change,
                        wanted,
                        stages: change
                            .staging
                            .new_stages(change.seen_stages, entry.as_ref()),
                        is_first: !self.journal.knows(change.path),
                    });
                }
                Ok(_) => {}
                Err(error) => {
                    failures.insert(change.path.clone(), WriteFailure::Error(error));
                }
            }
        }
        Ok((steps, failures))
    }

    fn record(&mut self, steps: &[ReadyChange]) -> Result<()> {
        for step in steps {
            let FileChange {
                path,
                seen,
                seen_stages,
                ..
            } = step.change;
            let entry = self.journal.entry(path, seen, seen_stages);
            entry.written.push(step.wanted.fingerprint());
            entry.staged.extend(step.stages.clone());
            entry.keeps_hand_edits |= step.change.keeps_hand_edits;
        }
        self.journal.save()
    }

    fn write_files(&self, steps: &[ReadyChange]) -> Failures {
        /// Fewer files than this are written faster than a thread starts.
        const FILES_PER_THREAD: usize = 32;
        let (root, scratch) = (self.repo.root(), self.lock.scratch());
        let failure_of = |step: &ReadyChange| {
            let FileChange { path, seen, .. } = step.change;
            let error = files::replace(root, scratch, path, seen, &step.wanted).err()?;
            Some(((*path).clone(), WriteFailure::Error(error)))
        };
        let steps = steps.par_iter().with_min_len(FILES_PER_THREAD);
        steps.filter_map(failure_of).collect()
    }

    /// Takes back each change that goes with one that failed.
    fn take_back_companions(&self, steps: &[ReadyChange], failures: &mut Failures) -> Result<()> {
        loop {
            let mut made = steps
                .iter()
                .filter(|step| !failures.contains_key(step.change.path));
            let stranded = made.find_map(|step| {
                let mut needs = step.change.needs.iter();
                Some((step, needs.find(|path| failures.contains_key(path))?))
            });
            let Some((step, failed)) = stranded else {
                return Ok(());
            };
            let FileChange { path, seen, .. } = step.change;
            // If it has been saved since, the user's version stays, and it is not staged.
            let _: Written = files::try_replace(
                self.repo.root(),
                self.lock.scratch(),
                path,
                &step.wanted,
                seen,
            )?;
            let why = WriteFailure::CompanionFailed(failed.clone());
            failures.insert((*path).clone(), why);
        }
    }

    /// The index entry of each change. New texts are stored only where git needs them.
    fn entries(&self, changes: &[FileChange]) -> Result<Vec<Option<TreeEntry>>> {
        let texts = changes
            .iter()
            .filter(|change| change.needs_blob())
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
            Content::Text { mode, .. } if change.needs_blob() => Some(TreeEntry {
                mode: *mode,
                id: ids.next()?,
            }),
            _ => None,
        });
        Ok(entries.collect())
    }

    /// What each change is to leave in the work tree. One that cannot be worked out is an error of
    /// its own, and does not stop the others.
    fn wanted_states(
        &self,
        changes: &[FileChange],
        entries: &[Option<TreeEntry>],
        blobs: &Blobs,
    ) -> Result<Vec<Result<FileState>>> {
        let mut to_filter = Vec::new();
        for (change, entry) in changes.iter().zip(entries) {
            if let Some(entry) = entry
                && change.needs_filters()
            {
                to_filter.push((change.path, entry));
            }
        }
        let scratch = self.lock.scratch();
        let mut filtered = self.repo.checkout_bytes(&to_filter, scratch).into_iter();
        let default_permissions = files::default_permissions(scratch)?;
        let states = changes.iter().map(|change| {
            let bytes = if change.needs_filters() {
                filtered.next().transpose()?
            } else {
                change.content.bytes(blobs).map(<[u8]>::to_vec)
            };
            change.state_with(bytes, self.repo.config(), default_permissions)
        });
        Ok(states.collect())
    }
}
