//! The files that are being verified, wherever their contents are.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use rayon::prelude::*;

use crate::error::{Context, Error, Result};
use crate::path::RepoPath;
use crate::repo::{Blobs, FileState, LARGEST_FILE, ObjectId, Repo};

#[derive(Clone, Debug)]
pub enum Subject {
    WorkTree,
    Staged,
    Commit(ObjectId),
}

/// A file's contents as git stores them: a blob, or the bytes of an edit that is not staged.
pub struct Stored {
    pub id: Option<ObjectId>,
    pub edited: Option<Vec<u8>>,
}

impl Stored {
    pub fn bytes<'a>(&'a self, blobs: &'a Blobs) -> Option<&'a [u8]> {
        self.edited
            .as_deref()
            .or_else(|| blobs.get(self.id.as_ref()?))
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
    OnDisk(Vec<RepoPath>),
    Stored(Vec<(RepoPath, ObjectId)>),
}

impl Files {
    /// All of them. `named` paths must exist, and add untracked files.
    pub fn list(repo: &Repo, subject: &Subject, named: &[RepoPath]) -> Result<Self> {
        let entries: Vec<_> = match subject {
            Subject::Commit(commit) => repo
                .tree(commit)?
                .into_iter()
                .map(|(path, entry)| (path, entry, true))
                .collect(),
            Subject::WorkTree => repo
                .index()?
                .into_iter()
                .map(|found| (found.path, found.entry, found.is_checked_out))
                .collect(),
            Subject::Staged => {
                // Outside a sparse cone, a partial clone would fetch the blobs one by one.
                let has_all_blobs = !repo.config().is_partial_clone();
                repo.index()?
                    .into_iter()
                    .map(|found| {
                        (
                            found.path,
                            found.entry,
                            found.stage == 0 && (has_all_blobs || found.is_checked_out),
                        )
                    })
                    .collect()
            }
        };
        let mut untracked = Vec::new();
        for path in named.iter().filter(|named| {
            !named.is_root() && !entries.iter().any(|(path, ..)| path.is_within(named))
        }) {
            match (subject, FileState::read(repo.root(), path)?) {
                (Subject::WorkTree, FileState::File { .. }) => untracked.push(path.clone()),
                _ => {
                    return Err(Error::new(format!("there is no file to verify at {path}"))
                        .with_hint("check the spelling; paths are literal, not globs"));
                }
            }
        }

        let files = entries
            .into_iter()
            .filter(|(_, entry, is_at_hand)| *is_at_hand && entry.mode.is_regular());
        Ok(if matches!(subject, Subject::WorkTree) {
            let mut paths: Vec<RepoPath> = files.map(|(path, ..)| path).chain(untracked).collect();
            paths.sort();
            paths.dedup();
            Self::OnDisk(paths)
        } else {
            Self::Stored(files.map(|(path, entry, _)| (path, entry.id)).collect())
        })
    }

    pub fn only(&self, is_wanted: impl Fn(&RepoPath) -> bool) -> Self {
        match self {
            Self::OnDisk(paths) => Self::OnDisk(
                paths
                    .iter()
                    .filter(|path| is_wanted(path))
                    .cloned()
                    .collect(),
            ),
            Self::Stored(files) => Self::Stored(
                files
                    .iter()
                    .filter(|(path, _)| is_wanted(path))
                    .cloned()
                    .collect(),
            ),
        }
    }

    pub fn paths(&self) -> Box<dyn Iterator<Item = &RepoPath> + '_> {
        match self {
            Self::OnDisk(paths) => Box::new(paths.iter()),
            Self::Stored(files) => Box::new(files.iter().map(|(path, _)| path)),
        }
    }

    /// How each of `wanted` that exists would be stored.
    pub fn stored_as(
        &self,
        repo: &Repo,
        wanted: &BTreeSet<&RepoPath>,
    ) -> Result<BTreeMap<RepoPath, Stored>> {
        let as_blob = |id: &ObjectId| Stored {
            id: Some(id.clone()),
            edited: None,
        };
        let paths: Vec<&RepoPath> = match self {
            Self::Stored(files) => {
                return Ok(files
                    .iter()
                    .filter(|(path, _)| wanted.contains(path))
                    .map(|(path, id)| (path.clone(), as_blob(id)))
                    .collect());
            }
            Self::OnDisk(_) => wanted.iter().copied().collect(),
        };
        let indexed = repo
            .stages_of(&paths)?
            .into_iter()
            .filter_map(|(path, stages)| Some((path, as_blob(&stages.merged?.id))));
        let mut stored: BTreeMap<RepoPath, Stored> = indexed.collect();
        let (edited, gone): (Vec<RepoPath>, Vec<RepoPath>) =
            repo.modified_among(&paths)?.into_iter().partition(|path| {
                matches!(
                    FileState::read(repo.root(), path),
                    Ok(FileState::File { .. })
                )
            });
        stored.retain(|path, _| !gone.contains(path));
        for (path, bytes) in edited
            .iter()
            .zip(repo.staged_bytes(&edited.iter().collect::<Vec<_>>()))
        {
            stored.insert(
                path.clone(),
                Stored {
                    id: None,
                    edited: Some(bytes?),
                },
            );
        }
        Ok(stored)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::OnDisk(paths) => paths.len(),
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
            Self::OnDisk(paths) => {
                let root = repo.root();
                let found = paths.par_iter().map_init(Vec::new, |bytes, path| {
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
