//! Changing files and the index under one journal.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::files::Written;
use super::journal::Journal;
use super::undo::{self, LaterEdits};
use super::{Lock, backup, files};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, RelatedEdit};
use crate::repo::{Blobs, Entry, FileState, Mode, Operation, Repo, Stages};

/// What becomes of the index entry of a file that is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Staging {
    Stage,
    /// Git's `--abort` takes back what is staged or unmerged, and nothing else. So a result that is
    /// not to be staged stays unmerged, or becomes so.
    LeaveUnmerged,
    LeaveIndex,
}

impl Staging {
    /// For a finished result. `stages` is false under `--no-stage`.
    pub fn of_result(stages: bool, operation: &Operation) -> Self {
        if stages {
            Self::Stage
        } else if operation.kind.can_be_aborted() {
            Self::LeaveUnmerged
        } else {
            Self::LeaveIndex
        }
    }

    /// What the index is to hold for a file that becomes `result`; `None` if it stays `indexed`.
    pub fn new_stages(self, indexed: &Stages, result: Option<&Entry>) -> Option<Stages> {
        match self {
            Self::Stage => Some(Stages::settled(result.cloned())),
            Self::LeaveUnmerged if !indexed.is_unmerged() => indexed
                .merged
                .as_ref()
                .or(result)
                .map(Stages::unstaged_result),
            Self::LeaveUnmerged | Self::LeaveIndex => None,
        }
    }
}

/// One path, as it was seen and as it is to be.
pub struct Change<'a> {
    pub path: &'a RepoPath,
    pub seen: &'a FileState,
    pub seen_stages: &'a Stages,
    pub is_converted: bool,
    pub content: &'a Content,
    pub staging: Staging,
    /// It is not made unless the changes to these paths are.
    pub needs: &'a [RepoPath],
}

/// A change that is ready to be made.
struct Step<'a> {
    change: &'a Change<'a>,
    wanted: FileState,
    /// `None` leaves the index entry alone.
    stages: Option<Stages>,
    /// Whether the journal knows the path only because of this step.
    is_first: bool,
}

/// The paths that could not be written, each with the reason.
type Failures = BTreeMap<RepoPath, String>;

impl<'a> Change<'a> {
    pub fn of(file: &'a FilePlan, content: &'a Content, staging: Staging) -> Option<Self> {
        let (seen, conflict) = (file.work_file.state.as_ref().ok()?, &file.conflict);
        // A file with markers may be untracked, and stays so.
        let is_tracked = conflict.indexed().entries().next().is_some();
        Some(Self {
            path: &conflict.path,
            seen,
            seen_stages: conflict.indexed(),
            is_converted: conflict.attributes.is_converted,
            content,
            staging: if is_tracked {
                staging
            } else {
                Staging::LeaveIndex
            },
            needs: &file.needs,
        })
    }

    pub fn of_edit(edit: &'a RelatedEdit, staging: Staging) -> Self {
        Self {
            path: &edit.path,
            seen: &edit.seen,
            seen_stages: &edit.stages,
            is_converted: edit.is_converted,
            content: &edit.content,
            staging,
            needs: &edit.needs,
        }
    }

    /// Whether git must hold the new text: for the index, or to put it through the filters.
    fn needs_blob(&self) -> bool {
        let is_indexed = match self.staging {
            Staging::Stage => true,
            Staging::LeaveUnmerged => self.seen_stages.entries().next().is_none(),
            Staging::LeaveIndex => false,
        };
        is_indexed || self.needs_filters()
    }

    fn needs_filters(&self) -> bool {
        self.is_converted && self.content.mode().is_some_and(Mode::is_regular)
    }
}

/// A run that changes files. Each change is in its journal before it is made.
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
                    Ok(undone) => {
                        undone.warn_of_backups();
                        error.within("nothing was changed")
                    }
                    Err(_) => error.with_hint(
                        "some files were changed already; fix the error above, then run `mergefix undo`",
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
    pub fn write(&mut self, changes: &[Change], blobs: &Blobs) -> Result<Failures> {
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
        changes: &'c [Change],
        blobs: &Blobs,
    ) -> Result<(Vec<Step<'c>>, Failures)> {
        let entries = self.entries(changes)?;
        let states = self.wanted_states(changes, &entries, blobs)?;
        let (mut steps, mut failures) = (Vec::new(), Failures::new());
        for ((change, entry), wanted) in changes.iter().zip(&entries).zip(states) {
            match wanted {
                Ok(wanted) if change.staging == Staging::Stage || wanted != *change.seen => {
                    steps.push(Step {
                        change,
                        wanted,
                        stages: change
                            .staging
                            .new_stages(change.seen_stages, entry.as_ref()),
                        is_first: !self.journal.data.files.contains_key(change.path),
                    });
                }
                Ok(_) => {}
                Err(error) => {
                    failures.insert(change.path.clone(), error.to_string());
                }
            }
        }
        Ok((steps, failures))
    }

    fn record(&mut self, steps: &[Step]) -> Result<()> {
        for step in steps {
            let Change {
                path,
                seen,
                seen_stages,
                ..
            } = step.change;
            let record = self.journal.record(path, seen, seen_stages);
            record.written.push(step.wanted.fingerprint());
            record.staged.extend(step.stages.clone());
        }
        self.journal.save()
    }

    fn write_files(&self, steps: &[Step]) -> Failures {
        /// Fewer files than this are written faster than a thread starts.
        const FILES_PER_THREAD: usize = 32;
        let (root, scratch) = (self.repo.root(), self.lock.scratch());
        let failure_of = |step: &Step| {
            let Change { path, seen, .. } = step.change;
            let error = files::replace(root, scratch, path, seen, &step.wanted).err()?;
            Some(((*path).clone(), error.to_string()))
        };
        let steps = steps.par_iter().with_min_len(FILES_PER_THREAD);
        steps.filter_map(failure_of).collect()
    }

    /// Takes back each change that goes with one that failed.
    fn take_back_companions(&self, steps: &[Step], failures: &mut Failures) -> Result<()> {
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
            let Change { path, seen, .. } = step.change;
            // If it has been saved since, the user's version stays, and it is not staged.
            let _: Written = files::try_replace(
                self.repo.root(),
                self.lock.scratch(),
                path,
                &step.wanted,
                seen,
            )?;
            let why = format!("it goes with {failed}, which could not be written");
            failures.insert((*path).clone(), why);
        }
    }

    /// The index entry of each change. New texts are stored only where git needs them.
    fn entries(&self, changes: &[Change]) -> Result<Vec<Option<Entry>>> {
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
            Content::Text { mode, .. } if change.needs_blob() => Some(Entry {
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
