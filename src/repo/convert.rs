//! Between the bytes that git stores and those in the work tree. Line ends, encodings and filters
//! are all left to git, in a scratch folder.

use std::path::Path;

use bstr::ByteSlice;

use super::blobs::each_blob;
use super::git::{Git, unexpected};
use super::{Entry, FileState, ObjectId, Repo, Stages};
use crate::error::{Context, Result};
use crate::path::RepoPath;

impl Repo {
    /// The bytes that a checkout would write for each regular file. `scratch` must exist.
    pub fn checkout_bytes(
        &self,
        files: &[(&RepoPath, &Entry)],
        scratch: &Path,
    ) -> Vec<Result<Vec<u8>>> {
        isolating_failures(files, |files| {
            let scratch = tempfile::tempdir_in(scratch).cannot("make a scratch folder")?;
            let git = self.git.with_own_index(&scratch.path().join("index"));
            let stages: Vec<Stages> = files
                .iter()
                .map(|(_, entry)| Stages::settled(Some((*entry).clone())))
                .collect();
            self.write_stages(
                &git,
                &files
                    .iter()
                    .map(|(path, _)| *path)
                    .zip(&stages)
                    .collect::<Vec<_>>(),
            )?;
            let copies = scratch.path().join("files");
            let mut prefix = copies.clone().into_os_string();
            prefix.push("/");
            git.call(["checkout-index", "--all", "--prefix"])
                .arg(prefix)
                .output()?;
            let read = |path: &RepoPath| {
                FileState::read_file(&path.under(&copies)).cannot(format_args!("check out {path}"))
            };
            files
                .iter()
                .map(|(path, _)| Ok(read(path)?.bytes().unwrap_or_default().to_vec()))
                .collect()
        })
    }

    /// The bytes that `git add` would store for each regular file. The repository gains no object.
    pub fn staged_bytes(&self, paths: &[&RepoPath]) -> Vec<Result<Vec<u8>>> {
        isolating_failures(paths, |paths| {
            let scratch = tempfile::tempdir().cannot("make a scratch folder")?;
            let git = self
                .git
                .with_env("GIT_OBJECT_DIRECTORY", scratch.path())
                .with_config(&["core.fsync=none"]);
            let ids = hash_files(&git, paths)?;
            let mut texts = vec![Vec::new(); paths.len()];
            each_blob(&git, &ids.iter().collect::<Vec<_>>(), |position, bytes| {
                texts[position] = bytes.to_vec()
            })?;
            Ok(texts)
        })
    }

    /// Stores regular files as `git add` would, and returns their ids in order.
    pub fn store_files(&self, paths: &[&RepoPath]) -> Result<Vec<ObjectId>> {
        if paths.is_empty() {
            Ok(Vec::new())
        } else {
            hash_files(&self.git, paths)
        }
    }
}

fn hash_files(git: &Git, paths: &[&RepoPath]) -> Result<Vec<ObjectId>> {
    let names: String = paths.iter().map(|path| path.quoted() + "\n").collect();
    let answer = git
        .call([
            "-c",
            "core.safecrlf=false",
            "hash-object",
            "-w",
            "--stdin-paths",
        ])
        .input(names)
        .output()?;
    let ids: Vec<ObjectId> = answer.lines().filter_map(ObjectId::parse).collect();
    if ids.len() == paths.len() {
        Ok(ids)
    } else {
        Err(unexpected("hash-object", &answer))
    }
}

/// One failure ends git's whole batch, so a failed batch is halved until the culprits stand alone.
pub(super) fn isolating_failures<I, O>(
    items: &[I],
    batch: impl Fn(&[I]) -> Result<Vec<O>> + Copy,
) -> Vec<Result<O>> {
    if items.is_empty() {
        return Vec::new();
    }
    match batch(items) {
        Ok(results) => results.into_iter().map(Ok).collect(),
        Err(error) if items.len() == 1 => vec![Err(error)],
        Err(_) => items
            .chunks(items.len().div_ceil(2))
            .flat_map(|half| isolating_failures(half, batch))
            .collect(),
    }
}
