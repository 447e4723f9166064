//! The undo journal: for each run, a numbered folder in the git directory.
//!
//! `contents` holds the old bytes of every file, end to end, and only grows. `journal.json` says
//! what they are, and is replaced whole. Both reach the disk before the change that they describe.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{files, memory};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, ObjectId, Operation, Repo, Stages};

const FORMAT_VERSION: u32 = 1;
/// Enough to go back through a long rebase, without the folder growing for ever.
const KEPT_JOURNALS: usize = 50;
const INDEX: &str = "journal.json";
const CONTENTS: &str = "contents";

/// What one run has changed, and what was there before.
pub struct Journal {
    folder: PathBuf,
    pub data: JournalIndex,
    /// Old bytes that are not in `contents` yet.
    unsaved: Vec<u8>,
    /// How much of `contents` is on the disk.
    saved_length: usize,
}

/// What `journal.json` holds. It is stored, so its fields may only grow.
#[derive(Serialize, Deserialize)]
pub struct JournalIndex {
    version: u32,
    /// See [`Operation::identity`].
    pub operation: String,
    /// Where `HEAD` comes to stand if the operation is aborted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub own_commit: Option<ObjectId>,
    /// False from the first change to the last, and again while it is being undone.
    pub finished: bool,
    pub files: BTreeMap<RepoPath, JournalEntry>,
    /// While a command runs: the globs of its outputs, since it may create files that have no entry yet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exposed_outputs: Vec<Vec<String>>,
}

/// What the run did to one path.
#[derive(Serialize, Deserialize)]
pub struct JournalEntry {
    before: SavedState,
    pub stages_before: Stages,
    /// The fingerprints of what mergefix wrote or was about to. Anything else is a later edit.
    pub written: Vec<String>,
    /// The same for the index.
    pub staged: Vec<Stages>,
    /// A command was free to write this file, and what it wrote was never seen.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exposed: bool,
    /// It changed while a command ran that was not meant to write it, so a person may have done that.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_be_users: bool,
    /// What was written holds a person's edits, so a later run must not write the file afresh.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keeps_hand_edits: bool,
}

impl JournalEntry {
    /// Whether the run left the file in `state` at some point.
    pub fn wrote(&self, state: &FileState) -> bool {
        self.written.contains(&state.fingerprint())
    }

    /// Whether `state` is certainly the run's own work, so that no copy of it need be kept.
    pub fn is_own_write(&self, state: &FileState) -> bool {
        !self.may_be_users && self.wrote(state)
    }
}

/// A [`FileState`] whose bytes are the range `start..end` of `contents`.
#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum SavedState {
    Absent,
    Folder,
    File {
        start: usize,
        end: usize,
        permissions: u32,
    },
    Symlink {
        start: usize,
        end: usize,
    },
}

fn home(repo: &Repo) -> PathBuf {
    repo.state_dir().join("undo")
}

/// Every journal's number and folder, newest first.
fn numbered_folders(repo: &Repo) -> Vec<(u64, PathBuf)> {
    let entries = fs::read_dir(home(repo)).into_iter().flatten().flatten();
    let mut folders: Vec<_> = entries
        .filter_map(|entry| Some((entry.file_name().to_str()?.parse().ok()?, entry.path())))
        .collect();
    folders.sort_by(|a, b| b.cmp(a));
    folders
}

/// The number of the newest journal, or 0.
pub fn last_run(repo: &Repo) -> u64 {
    numbered_folders(repo).first().map_or(0, |(last, _)| *last)
}

/// Whether the last run in `operation` began to change files and has not finished.
pub fn has_unfinished_run(repo: &Repo, operation: &Operation) -> bool {
    let latest = Journal::of(repo, operation).next();
    latest.is_some_and(|journal| !journal.data.finished)
}

/// What mergefix has written in this operation, which must not be taken for hand edits.
pub fn own_writes(repo: &Repo, operation: &Operation) -> HashSet<(RepoPath, String)> {
    let mut writes = HashSet::new();
    for (path, entry) in Journal::of(repo, operation).flat_map(|journal| journal.data.files) {
        if entry.keeps_hand_edits {
            continue;
        }
        // A command was cut short in it. The next run puts it back, and keeps a copy.
        if entry.exposed
            && let Ok(state) = FileState::read(repo.root(), &path)
        {
            writes.insert((path.clone(), state.fingerprint()));
        }
        writes.extend(entry.written.into_iter().map(|state| (path.clone(), state)));
    }
    writes
}

impl Journal {
    /// Nothing is written until the first [`save`](Self::save).
    pub fn begin(repo: &Repo, operation: &Operation) -> Self {
        let number = last_run(repo).saturating_add(1);
        let data = JournalIndex {
            version: FORMAT_VERSION,
            operation: operation.identity(),
            own_commit: operation.own_commit.clone(),
            finished: false,
            files: BTreeMap::new(),
            exposed_outputs: Vec::new(),
        };
        Self {
            folder: home(repo).join(format!("{number:06}")),
            data,
            unsaved: Vec::new(),
            saved_length: 0,
        }
    }

    pub fn latest(repo: &Repo) -> Result<Option<Self>> {
        Self::since(repo, 0).next().transpose()
    }

    /// The journals after number `run`, newest first. A folder without its index was begun, but
    /// nothing was changed under it.
    pub fn since(repo: &Repo, run: u64) -> impl Iterator<Item = Result<Self>> {
        let newer = numbered_folders(repo)
            .into_iter()
            .take_while(move |(number, _)| *number > run);
        newer
            .filter(|(_, folder)| folder.join(INDEX).exists())
            .map(|(_, folder)| Self::open(folder))
    }

    /// Those of `operation`, newest first.
    pub fn of(repo: &Repo, operation: &Operation) -> impl Iterator<Item = Self> {
        let identity = operation.identity();
        Self::since(repo, 0)
            .map_while(Result::ok)
            .take_while(move |journal| journal.data.operation == identity)
    }

    fn open(folder: PathBuf) -> Result<Self> {
        let file = folder.join(INDEX);
        let json = fs::read(&file).cannot(format_args!("read {}", file.display()))?;
        if let Some(version) = memory::format_version(&json)
            && version > FORMAT_VERSION
        {
            let file = file.display();
            let cause = format!("{file} has format {version}, which a newer mergefix wrote");
            return Err(Error::new(cause).with_hint("upgrade mergefix"));
        }
        let data = serde_json::from_slice(&json).map_err(|cause| damaged(&folder, cause))?;
        Ok(Self {
            folder,
            data,
            unsaved: Vec::new(),
            saved_length: 0,
        })
    }

    pub fn knows(&self, path: &RepoPath) -> bool {
        self.data.files.contains_key(path)
    }

    pub fn paths(&self) -> Vec<&RepoPath> {
        self.data.files.keys().collect()
    }

    /// The entry of `path`. The first call's state is the one that `undo` restores.
    pub fn entry(
        &mut self,
        path: &RepoPath,
        state: &FileState,
        stages: &Stages,
    ) -> &mut JournalEntry {
        self.data.files.entry(path.clone()).or_insert_with(|| {
            let start = self.saved_length + self.unsaved.len();
            self.unsaved
                .extend_from_slice(state.bytes().unwrap_or_default());
            let end = self.saved_length + self.unsaved.len();
            let before = match state {
                FileState::Absent => SavedState::Absent,
                FileState::Folder => SavedState::Folder,
                FileState::Symlink(_) => SavedState::Symlink { start, end },
                FileState::File { permissions, .. } => SavedState::File {
                    start,
                    end,
                    permissions: *permissions,
                },
            };
            JournalEntry {
                before,
                stages_before: stages.clone(),
                written: Vec::new(),
                staged: Vec::new(),
                exposed: false,
                may_be_users: false,
                keeps_hand_edits: false,
            }
        })
    }

    /// Puts the journal on the disk. Call it before each change that it describes.
    pub fn save(&mut self) -> Result<()> {
        if !self.is_saved() {
            memory::copy(self.state_dir(), &self.folder)?;
        }
        if !self.unsaved.is_empty() {
            let append = || {
                fs::create_dir_all(&self.folder)?;
                let mut contents = private_file().open(self.folder.join(CONTENTS))?;
                // An earlier attempt may have run out of space half-way.
                contents.set_len(self.saved_length as u64)?;
                contents.write_all(&self.unsaved)?;
                contents.sync_data()
            };
            append().cannot("write the undo journal")?;
            self.saved_length += std::mem::take(&mut self.unsaved).len();
        }
        let json = serde_json::to_vec(&self.data)
            .map_err(|cause| Error::new(format!("cannot write the undo journal: {cause}")))?;
        files::save(&self.folder.join(INDEX), &json)
    }

    /// The state of each file before the run.
    pub fn states_before(&self) -> Result<Vec<(&RepoPath, &JournalEntry, FileState)>> {
        let mut contents = fs::read(self.folder.join(CONTENTS)).unwrap_or_default();
        if !self.unsaved.is_empty() {
            contents.truncate(self.saved_length);
            contents.extend_from_slice(&self.unsaved);
        }
        let bytes = |start, end| {
            contents
                .get(start..end)
                .map(<[u8]>::to_vec)
                .ok_or_else(|| damaged(&self.folder, "its contents are incomplete"))
        };
        let states = self.data.files.iter().map(|(path, entry)| {
            let state = match entry.before {
                SavedState::Absent => FileState::Absent,
                SavedState::Folder => FileState::Folder,
                SavedState::Symlink { start, end } => FileState::Symlink(bytes(start, end)?),
                SavedState::File {
                    start,
                    end,
                    permissions,
                } => FileState::File {
                    bytes: bytes(start, end)?,
                    permissions,
                },
            };
            Ok((path, entry, state))
        });
        states.collect()
    }

    fn is_saved(&self) -> bool {
        self.folder.join(INDEX).exists()
    }

    fn state_dir(&self) -> &Path {
        self.folder.ancestors().nth(2).unwrap_or(&self.folder)
    }

    /// Takes back what was remembered since the run began.
    pub fn restore_memory(&self) -> Result<()> {
        if self.is_saved() {
            memory::copy(&self.folder, self.state_dir())
        } else {
            Ok(())
        }
    }

    pub fn discard(self) -> Result<()> {
        // With the index gone the folder no longer counts, however much of the rest is removed.
        if self.is_saved() {
            fs::remove_file(self.folder.join(INDEX)).cannot("remove the undo journal")?;
        }
        let _ = fs::remove_dir_all(&self.folder);
        Ok(())
    }

    /// Removes all but the newest journals. One that cannot be removed is tried again next time.
    pub fn prune(repo: &Repo) {
        for (_, folder) in numbered_folders(repo).into_iter().skip(KEPT_JOURNALS) {
            let _ = fs::remove_file(folder.join(INDEX));
            let _ = fs::remove_dir_all(folder);
        }
    }
}

/// The journal may hold a decrypted secret, or a file that only its owner could read.
fn private_file() -> fs::OpenOptions {
    let mut options = File::options();
    options.create(true).append(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

fn damaged(folder: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "the undo journal {} is damaged: {cause}",
        folder.display()
    ))
    .with_hint("move that folder away; `git checkout -m -- PATH` brings a conflict back without it")
}
