//! Converting between the bytes that git stores and those in the work tree. Line ends, encodings and filters
//! are all left to git, in a scratch folder.

use std::collections::HashMap;
use std::path::Path;

use bstr::{ByteSlice, ByteVec};

use super::blobs::each_blob;
use super::git::{Git, unexpected};
use super::{FileState, Mode, ObjectId, Repo, Stages, TreeEntry};
use crate::error::{Context, Result};
use crate::path::RepoPath;

impl Repo {
    /// The bytes that a checkout would write for each regular file. `scratch` must exist.
    pub fn checkout_bytes(
        &self,
        files: &[(&RepoPath, &TreeEntry)],
        scratch: &Path,
    ) -> Vec<Result<Vec<u8>>> {
        isolating_failures(files, |files| {
            let scratch = tempfile::tempdir_in(scratch).cannot("make a scratch folder")?;
            let git = self.git.with_own_index(&scratch.path().join("index"));
            let stages: Vec<_> = files
                .iter()
                .map(|&(path, entry)| (path, Stages::settled(Some(entry.clone()))))
                .collect();
            self.write_stages(&git, &stages)?;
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

    /// Stores each of `files` as `git add` would, and returns its entry; `None` where there is no
    /// file. Each comes with its stages, for a file system that has no executable bit.
    pub fn store_work_files(
        &self,
        files: &[(&RepoPath, &Stages)],
    ) -> Result<Vec<Option<TreeEntry>>> {
        let modes: Vec<Option<Mode>> = files
            .iter()
            .map(|(path, stages)| self.mode_on_disk(path, stages))
            .collect();
        let is_link = |path: &RepoPath| path.under(&self.root).is_symlink();
        let (mut regular, mut link_targets) = (Vec::new(), Vec::new());
        for (&(path, _), _) in files.iter().zip(&modes).filter(|(_, mode)| mode.is_some()) {
            if is_link(path) {
                let target = path.under(&self.root).read_link();
                let target = target.cannot(format_args!("read {path}"))?;
                link_targets.push((path, Vec::from_path_lossy(&target).into_owned()));
            } else {
                regular.push(path);
            }
        }
        let targets: Vec<&[u8]> = link_targets.iter().map(|(_, target)| &target[..]).collect();
        let links = link_targets.iter().map(|(path, _)| *path);
        let mut ids: HashMap<&RepoPath, ObjectId> =
            links.zip(self.store_blobs(&targets)?).collect();
        ids.extend(regular.iter().copied().zip(self.store_files(&regular)?));

        let entries = files.iter().zip(modes).map(|((path, _), mode)| {
            Some(TreeEntry {
                mode: mode?,
                id: ids.get(path)?.clone(),
            })
        });
        Ok(entries.collect())
    }

    /// `None` for a folder, and for a path that is absent or lies behind a link.
    fn mode_on_disk(&self, path: &RepoPath, stages: &Stages) -> Option<Mode> {
        if !self.has_real_folder(&path.folder()) {
            return None;
        }
        let metadata = path.under(&self.root).symlink_metadata().ok()?;
        let indexed = stages.entries().last().map(|entry| entry.mode);
        if metadata.is_symlink() {
            return Some(Mode::Symlink);
        }
        if !metadata.is_file() {
            return None;
        }
        if indexed == Some(Mode::Symlink) && !self.config.is_on("core.symlinks", true) {
            return indexed;
        }
        let is_executable = if self.config.tracks_executable_bit() {
            super::worktree::permission_bits(&metadata) & 0o100 != 0
        } else {
            indexed == Some(Mode::Executable)
        };
        Some(if is_executable {
            Mode::Executable
        } else {
            Mode::File
        })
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
