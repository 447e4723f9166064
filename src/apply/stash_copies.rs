//! Plain copies of stashed files, for where git's stash is not enough.

use super::files::{self, Written};
use super::{Backup, WorkTreeLock, backup};
use crate::error::{Context, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, ObjectId, Repo, TreeChange, TreeEntry};

/// Keeps a copy of each file that `changes` leave behind.
pub fn keep_copies_of(
    repo: &Repo,
    lock: &WorkTreeLock,
    changes: &[TreeChange],
) -> Result<Vec<Backup>> {
    let files = regular_files(changes);
    let mut copies = Vec::new();
    for ((path, _), bytes) in files
        .iter()
        .zip(repo.checkout_bytes(&files, lock.scratch()))
    {
        // A file that is too large to read stays in the stash's commit alone.
        if let Ok(bytes) = bytes {
            copies.push(backup::keep(repo, path, &bytes)?);
        }
    }
    Ok(copies)
}

/// `changes` say what git has stored of some files in the work tree. Keeps a copy of each that a
/// checkout would not give back byte for byte.
pub fn keep_what_filters_lose(
    repo: &Repo,
    lock: &WorkTreeLock,
    changes: &[TreeChange],
) -> Result<Vec<Backup>> {
    let files = regular_files(changes);
    let paths: Vec<&RepoPath> = files.iter().map(|(path, _)| *path).collect();
    let with_attributes = files.into_iter().zip(repo.attributes(&paths)?);
    let converted: Vec<_> = with_attributes
        .filter(|(_, attributes)| attributes.is_converted)
        .map(|(file, _)| file)
        .collect();
    let checkouts = repo.checkout_bytes(&converted, lock.scratch());
    let mut copies = Vec::new();
    for ((path, _), checkout) in converted.iter().zip(checkouts) {
        if let Ok(FileState::File { bytes, .. }) = FileState::read(repo.root(), path)
            && checkout.ok().as_ref() != Some(&bytes)
        {
            copies.push(backup::keep(repo, path, &bytes)?);
        }
    }
    Ok(copies)
}

/// Puts `copy` in place of the file, if that is just what a checkout of `stash` gives. Says whether
/// the file now equals the copy.
pub fn restore_exact_copy(
    repo: &Repo,
    lock: &WorkTreeLock,
    copy: &Backup,
    stash: &ObjectId,
) -> Result<bool> {
    let Backup { path, place } = copy;
    let exact = std::fs::read(repo.root().join(place)).cannot(format_args!("read {place}"))?;
    let seen = FileState::read(repo.root(), path)?;
    let (FileState::File { bytes, permissions }, Some(stashed)) =
        (&seen, repo.entry_in(stash, path)?)
    else {
        return Ok(false);
    };
    if *bytes == exact {
        return Ok(true);
    }
    let checkout = repo
        .checkout_bytes(&[(path, &stashed)], lock.scratch())
        .pop();
    if checkout.transpose()?.as_ref() != Some(bytes) {
        return Ok(false);
    }
    let wanted = FileState::File {
        bytes: exact,
        permissions: *permissions,
    };
    let written = files::try_replace(repo.root(), lock.scratch(), path, &seen, &wanted)?;
    Ok(written == Written::Done)
}

fn regular_files(changes: &[TreeChange]) -> Vec<(&RepoPath, &TreeEntry)> {
    let present = changes
        .iter()
        .filter_map(|change| Some((&change.path, change.after.as_ref()?)));
    present
        .filter(|(_, entry)| entry.mode.is_regular())
        .collect()
}
