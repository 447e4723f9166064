//! Protecting the untracked files that are not among a command's outputs. If the command overwrote
//! one, git could not bring it back.

use std::collections::BTreeSet;

use super::outcome::CommandNote;
use crate::apply::backup;
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Repo, Stages};

/// The snapshot is held in memory, so it has a limit. It takes the smallest files first, since the
/// large ones are seldom written by hand.
const MAX_SNAPSHOT_BYTES: u64 = 64 << 20;

/// Untracked files as they were before a command.
pub struct UntrackedSnapshot(Vec<(RepoPath, FileState)>);

impl UntrackedSnapshot {
    pub fn read<'a>(repo: &Repo, paths: impl Iterator<Item = &'a RepoPath>) -> Self {
        let mut smallest_first = BTreeSet::new();
        for path in paths {
            if let Ok(metadata) = path.under(repo.root()).symlink_metadata() {
                smallest_first.insert((metadata.len(), path));
            }
        }
        let mut files = Vec::new();
        let mut total_bytes = 0;
        for (size, path) in smallest_first {
            total_bytes += size;
            if total_bytes > MAX_SNAPSHOT_BYTES {
                break;
            }
            if let Ok(state) = FileState::read(repo.root(), path) {
                files.push((path.clone(), state));
            }
        }
        Self(files)
    }

    /// Journals each file that has changed, and keeps a copy of any text that it lost. A person may
    /// have made the change, so the file stays as it is, and only `undo` puts it back.
    pub fn journal_changes(&self, transaction: &mut Transaction) -> Result<Vec<CommandNote>> {
        let Transaction { repo, journal, .. } = transaction;
        let mut notes = Vec::new();
        for (path, before) in &self.0 {
            let after = FileState::read(repo.root(), path).unwrap_or(FileState::Absent);
            if after == *before {
                continue;
            }
            let entry = journal.entry(path, before, &Stages::default());
            entry.written.push(after.fingerprint());
            entry.may_be_users = true;
            if let Some(text) = lost_text(before, &after) {
                let copy = backup::keep(repo, path, text)?;
                notes.push(CommandNote::UntrackedFileChanged(copy));
            }
        }
        Ok(notes)
    }
}

/// The old text, unless the file has only grown at its end, as a log does.
fn lost_text<'a>(before: &'a FileState, after: &FileState) -> Option<&'a [u8]> {
    let old = before.bytes()?;
    match after.bytes() {
        Some(new) if new.starts_with(old) => None,
        _ => Some(old),
    }
}
