//! Finds the result of each file in the form in which git would store it.
//!
//! The result is compared with blobs. A file in the work tree can differ from its blob without being
//! edited, because git converts line ends and runs filters when it checks a file out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::prelude::*;

use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, FileState, ObjectId, Repo};
use crate::verify::files::{DiskFile, FileList, read_from_disk};

/// The contents of a file after the merge.
pub enum ResultFile {
    /// Git has them already.
    Blob(ObjectId),
    /// The file has unstaged edits. These are the bytes that `git add` would store.
    Edited(Vec<u8>),
}

impl ResultFile {
    pub fn id(&self) -> Option<&ObjectId> {
        match self {
            Self::Blob(id) => Some(id),
            Self::Edited(_) => None,
        }
    }

    /// `None` if it is a blob that `blobs` lacks.
    pub fn bytes<'a>(&'a self, blobs: &'a Blobs) -> Option<&'a [u8]> {
        match self {
            Self::Blob(id) => blobs.get(id),
            Self::Edited(bytes) => Some(bytes),
        }
    }
}

/// The result of each of the `wanted` paths that still exists.
pub fn look_up(
    repo: &Repo,
    files: &FileList,
    wanted: &BTreeSet<&RepoPath>,
) -> Result<BTreeMap<RepoPath, ResultFile>> {
    match files.only(|path| wanted.contains(path)) {
        FileList::InGit(files) => Ok(as_blobs(files)),
        FileList::OnDisk(files) => {
            let mut staged = files
                .into_iter()
                .filter_map(|(path, id)| Some((path, id?)))
                .collect();
            add_files_outside_checkout(repo, wanted, &mut staged)?;
            with_unstaged_edits(repo, staged)
        }
    }
}

fn as_blobs(
    files: impl IntoIterator<Item = (RepoPath, ObjectId)>,
) -> BTreeMap<RepoPath, ResultFile> {
    files
        .into_iter()
        .map(|(path, id)| (path, ResultFile::Blob(id)))
        .collect()
}

/// Files outside a sparse checkout are not on disk. Their result is what is staged.
fn add_files_outside_checkout(
    repo: &Repo,
    wanted: &BTreeSet<&RepoPath>,
    staged: &mut BTreeMap<RepoPath, ObjectId>,
) -> Result<()> {
    let unlisted: Vec<&RepoPath> = wanted
        .iter()
        .copied()
        .filter(|path| !staged.contains_key(path))
        .collect();
    for (path, stages) in repo.stages_of(&unlisted)? {
        if let Some(entry) = stages.merged {
            staged.insert(path, entry.id);
        }
    }
    Ok(())
}

/// The `staged` files as they are in the work tree now. Those that were deleted there are left out.
fn with_unstaged_edits(
    repo: &Repo,
    mut staged: BTreeMap<RepoPath, ObjectId>,
) -> Result<BTreeMap<RepoPath, ResultFile>> {
    let root = repo.root();
    // To say which files are modified, git looks at every tracked file. That is avoided when each
    // file has exactly the bytes of its blob.
    let maybe_modified: Vec<&RepoPath> = staged
        .par_iter()
        .filter(|(path, id)| !has_bytes_of_blob(&path.under(root), id))
        .map(|(path, _)| path)
        .collect();
    let modified = repo.modified_among(&maybe_modified)?;
    staged.retain(|path, _| !modified.contains(path));
    let mut results = as_blobs(staged);

    let edited: Vec<&RepoPath> = modified
        .iter()
        .filter(|path| matches!(FileState::read(root, path), Ok(FileState::File { .. })))
        .collect();
    for (&path, bytes) in edited.iter().zip(repo.staged_bytes(&edited)) {
        results.insert(path.clone(), ResultFile::Edited(bytes?));
    }
    Ok(results)
}

fn has_bytes_of_blob(file: &Path, id: &ObjectId) -> bool {
    match read_from_disk(file, &mut Vec::new()) {
        Ok(DiskFile::Contents(bytes)) => id.is_of_blob(bytes),
        _ => false,
    }
}
