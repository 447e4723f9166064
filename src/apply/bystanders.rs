//! What a command does that it has no business doing: staging, and overwriting untracked files.

use std::collections::{BTreeMap, BTreeSet};

use super::backup;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{FileState, Repo, Stages};
use crate::words::some_of;

/// Untracked files are held in memory while a command runs, the smallest first, up to this much.
const MOST_BYTES: u64 = 64 << 20;

/// The untracked files that are not among a command's outputs, as they were before it.
pub struct Bystanders(Vec<(RepoPath, FileState)>);

impl Bystanders {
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

    /// Keeps a copy of each that has changed. A person may have done that, so it is not put back.
    pub fn keep_overwritten(&self, repo: &Repo) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for (path, before) in &self.0 {
            let after = FileState::read(repo.root(), path).unwrap_or(FileState::Absent);
            if let Some(old) = before
                .bytes()
                .filter(|old| !after.bytes().is_some_and(|new| new.starts_with(old)))
            {
                let copy = backup::keep(repo, path, old)?;
                notes.push(format!(
                    "the untracked {path} changed while it ran; the earlier version is in {copy}"
                ));
            }
        }
        Ok(notes)
    }
}

/// Makes the index `before` again, and says so if it was not.
pub fn unstage(repo: &Repo, before: &BTreeMap<RepoPath, Stages>) -> Result<Option<String>> {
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
