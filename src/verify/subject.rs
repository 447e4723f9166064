//! The files that are being verified, wherever their contents are.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use rayon::prelude::*;

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::repo::{Blobs, FileState, IndexEntry, LARGEST_FILE, ObjectId, Repo};

#[derive(Clone, Debug)]
pub enum Subject {
    WorkTree,
    Staged,
    Commit(ObjectId),
}

/// A file's contents as git stores them.
pub enum Stored {
    Blob(ObjectId),
    /// An edit that is not staged.
    Edited(Vec<u8>),
}

impl Stored {
    pub fn id(&self) -> Option<&ObjectId> {
        match self {
            Self::Blob(id) => Some(id),
            Self::Edited(_) => None,
        }
    }

    pub fn bytes<'a>(&'a self, blobs: &'a Blobs) -> Option<&'a [u8]> {
        match self {
            Self::Blob(id) => blobs.get(id),
            Self::Edited(bytes) => Some(bytes),
        }
    }
}

pub fn require_existing(repo: &Repo, paths: &[RepoPath]) -> Result<()> {
    match paths
        .iter()
        .find(|path| path.under(repo.root()).symlink_metadata().is_err())
    {
        Some(path) => Err(Error::new(format!("there is no file or folder {path}"))
            .with_hint("check the spelling; paths are literal, not globs")),
        None => Ok(()),
    }
}

/// Regular files, in path order.
pub enum Files {
    /// With the blob that is staged for each, if one is.
    OnDisk(Vec<(RepoPath, Option<ObjectId>)>),
    Stored(Vec<(RepoPath, ObjectId)>),
}

impl Files {
    /// All of them. `named` paths must exist, and add untracked files.
    pub fn list(repo: &Repo, subject: &Subject, named: &[RepoPath]) -> Result<Self> {
        let entries = match subject {
            Subject::Commit(commit) => repo
                .tree(commit)?
                .into_iter()
                .map(IndexEntry::merged)
                .collect(),
            Subject::WorkTree | Subject::Staged => repo.index()?,
        };
        let is_listed = |named: &RepoPath| entries.iter().any(|found| found.path.is_within(named));
        let mut untracked = Vec::new();
        for path in named
            .iter()
            .filter(|named| !named.is_root() && !is_listed(named))
        {
            match (subject, FileState::read(repo.root(), path)?) {
                (Subject::WorkTree, FileState::File { .. }) => untracked.push((path.clone(), None)),
                _ => {
                    return Err(Error::new(format!("there is no file to verify at {path}"))
                        .with_hint("check the spelling; paths are literal, not globs"));
                }
            }
        }

        let regular = entries
            .into_iter()
            .filter(|found| found.entry.mode.is_regular());
        Ok(if matches!(subject, Subject::WorkTree) {
            let mut files: Vec<_> = regular
                .filter(|found| found.is_checked_out)
                .map(|found| (found.path, (found.stage == 0).then_some(found.entry.id)))
                .chain(untracked)
                .collect();
            files.sort();
            files.dedup();
            Self::OnDisk(files)
        } else {
            // Outside a sparse cone, a partial clone would fetch the blobs one by one.
            let has_all_blobs = !repo.config().is_partial_clone();
            let mut files: Vec<_> = regular
                .filter(|found| found.stage == 0 && (has_all_blobs || found.is_checked_out))
                .map(|found| (found.path, found.entry.id))
                .collect();
            files.sort();
            Self::Stored(files)
        })
    }

    pub fn only(&self, is_wanted: impl Fn(&RepoPath) -> bool) -> Self {
        match self {
            Self::OnDisk(files) => Self::OnDisk(those_at(files, is_wanted).cloned().collect()),
            Self::Stored(files) => Self::Stored(those_at(files, is_wanted).cloned().collect()),
        }
    }

    pub fn paths(&self) -> Box<dyn Iterator<Item = &RepoPath> + '_> {
        match self {
            Self::OnDisk(files) => Box::new(files.iter().map(|(path, _)| path)),
            Self::Stored(files) => Box::new(files.iter().map(|(path, _)| path)),
        }
    }

    /// How each of `wanted` that exists would be stored.
    pub fn stored_as(
        &self,
        repo: &Repo,
        wanted: &BTreeSet<&RepoPath>,
    ) -> Result<BTreeMap<RepoPath, Stored>> {
        let is_wanted = |path: &RepoPath| wanted.contains(path);
        let files = match self {
            Self::OnDisk(files) => files,
            Self::Stored(files) => {
                let blobs = those_at(files, is_wanted);
                return Ok(blobs
                    .map(|(path, id)| (path.clone(), Stored::Blob(id.clone())))
                    .collect());
            }
        };
        let mut staged: BTreeMap<RepoPath, ObjectId> = those_at(files, is_wanted)
            .filter_map(|(path, id)| Some((path.clone(), id.clone()?)))
            .collect();
        // Those outside a sparse cone are not listed, and count as they are staged.
        let unlisted: Vec<_> = wanted
            .iter()
            .copied()
            .filter(|path| !staged.contains_key(path))
            .collect();
        for (path, stages) in repo.stages_of(&unlisted)? {
            staged.extend(stages.merged.map(|entry| (path, entry.id)));
        }
        // Git looks at every tracked file once it is asked, so it is asked only about suspects.
        let root = repo.root();
        let suspects = staged.par_iter().filter(|(path, id)| {
            let mut bytes = Vec::new();
            !(matches!(read_regular(&path.under(root), &mut bytes), Ok(true))
                && id.is_of_blob(&bytes))
        });
        let modified = repo.modified_among(&suspects.map(|(path, _)| path).collect::<Vec<_>>())?;
        let is_file =
            |path: &&RepoPath| matches!(FileState::read(root, path), Ok(FileState::File { .. }));
        let edited: Vec<&RepoPath> = modified.iter().filter(is_file).collect();

        let unedited = staged
            .into_iter()
            .filter(|(path, _)| !modified.contains(path));
        let mut stored: BTreeMap<_, _> = unedited
            .map(|(path, id)| (path, Stored::Blob(id)))
            .collect();
        for (&path, bytes) in edited.iter().zip(repo.staged_bytes(&edited)) {
            stored.insert(path.clone(), Stored::Edited(bytes?));
        }
        Ok(stored)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::OnDisk(files) => files.len(),
            Self::Stored(files) => files.len(),
        }
    }

    /// What `inspect` finds in each file, reading them in parallel and holding few at a time.
    pub fn scan<T: Send>(
        &self,
        repo: &Repo,
        inspect: impl Fn(&RepoPath, &[u8]) -> Option<T> + Sync,
    ) -> Result<Vec<(&RepoPath, T)>> {
        match self {
            Self::OnDisk(files) => {
                let root = repo.root();
                let found = files.par_iter().map_init(Vec::new, |bytes, (path, _)| {
                    let exists = read_regular(&path.under(root), bytes)
                        .cannot(format_args!("read {path}"))?;
                    Ok(exists
                        .then(|| inspect(path, bytes))
                        .flatten()
                        .map(|found| (path, found)))
                });
                found.filter_map(Result::transpose).collect()
            }
            Self::Stored(files) => {
                let ids: Vec<&ObjectId> = files.iter().map(|(_, id)| id).collect();
                let found =
                    repo.scan_blobs(&ids, |position, bytes| inspect(&files[position].0, bytes))?;
                let found = files.iter().zip(found).filter_map(|((path, _), found)| {
                    if found.is_none() {
                        tracing::warn!(
                            "{path} is not read: its contents are missing, or larger than {} MB",
                            LARGEST_FILE >> 20
                        );
                    }
                    Some((path, found??))
                });
                Ok(found.collect())
            }
        }
    }
}

fn those_at<T>(
    files: &[(RepoPath, T)],
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> impl Iterator<Item = &(RepoPath, T)> {
    files.iter().filter(move |(path, _)| is_wanted(path))
}

/// False if `file` is gone, too large, or no longer a regular file.
fn read_regular(file: &std::path::Path, bytes: &mut Vec<u8>) -> std::io::Result<bool> {
    let Some(length) = file
        .symlink_metadata()
        .ok()
        .filter(|metadata| metadata.is_file())
        .map(|metadata| metadata.len())
    else {
        return Ok(false);
    };
    if length > LARGEST_FILE {
        tracing::warn!(
            "{} is not read: it is larger than {} MB",
            file.display(),
            LARGEST_FILE >> 20
        );
        return Ok(false);
    }
    bytes.clear();
    bytes.reserve(usize::try_from(length).unwrap_or_default());
    // Knowing the length saves asking for it again, and a last read that finds nothing.
    std::fs::File::open(file)?.take(length).read_to_end(bytes)?;
    Ok(true)
}
