//! The untracked files that a command has no business writing. Git could not bring them back.

use std::collections::BTreeSet;

use crate::path::RepoPath;
use crate::repo::{FileState, Repo};

/// Untracked files are held in memory while a command runs, the smallest first, up to this much.
const MOST_BYTES: u64 = 64 << 20;

/// The untracked files that are not among a command's outputs, as they were before it.
pub struct UntrackedSnapshot(Vec<(RepoPath, FileState)>);

/// An untracked file that is no longer as it was.
pub struct ChangedFile<'a> {
    pub path: &'a RepoPath,
    pub before: &'a FileState,
    pub after: FileState,
}

impl UntrackedSnapshot {
    pub fn read<'a>(repo: &Repo, paths: impl Iterator<Item = &'a RepoPath>) -> Self {
        let size = |path: &RepoPath| Some(path.under(repo.root()).symlink_metadata().ok()?.len());
        let by_size: BTreeSet<_> = paths.filter_map(|path| Some((size(path)?, path))).collect();
        let mut total = 0;
        let fitting = by_size.into_iter().take_while(|(size, _)| {
            total += size;
            total <= MOST_BYTES
        });
        let states = fitting
            .filter_map(|(_, path)| Some((path.clone(), FileState::read(repo.root(), path).ok()?)));
        Self(states.collect())
    }

    pub fn changed(&self, repo: &Repo) -> impl Iterator<Item = ChangedFile<'_>> {
        self.0.iter().filter_map(|(path, before)| {
            let after = FileState::read(repo.root(), path).unwrap_or(FileState::Absent);
            (after != *before).then_some(ChangedFile {
                path,
                before,
                after,
            })
        })
    }
}

impl ChangedFile<'_> {
    /// The old text, unless the file has only grown at its end, as a log does.
    pub fn lost_text(&self) -> Option<&[u8]> {
        let old = self.before.bytes()?;
        let has_only_grown = self.after.bytes().is_some_and(|new| new.starts_with(old));
        (!has_only_grown).then_some(old)
    }
}
