//! Having git change files in the work tree.
//!
//! Only `git read-tree -m -u` is used. It is told what each file holds now, and changes nothing if
//! one holds something else. `reset --hard`, `rebase --abort` and `restore` would overwrite it.

use std::path::Path;

use bstr::ByteVec;

use super::git::Git;
use super::porcelain::{Attempt, attempt_of};
use super::{Entry, Mode, ObjectId, Repo, Stages, TreeChange};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

impl Repo {
    /// Takes the files and the index from tree `from`, which the index holds, to tree `to`.
    pub fn switch_files(&self, from: &ObjectId, to: &ObjectId) -> Result<Attempt> {
        self.attributes.borrow_mut().clear();
        switch(&self.git, from, to)
    }

    /// Makes `changes` in the work tree, and leaves the index alone.
    pub fn change_files(&self, changes: &[TreeChange], scratch: &Path) -> Result<Attempt> {
        let scratch = tempfile::tempdir_in(scratch).cannot("make a scratch folder")?;
        let tree_in = |name: &str, entry_of: fn(&TreeChange) -> &Option<Entry>| {
            let git = self.git.with_own_index(&scratch.path().join(name));
            let present = changes.iter().filter(|change| entry_of(change).is_some());
            let stages: Vec<_> = present
                .map(|change| (&change.path, Stages::settled(entry_of(change).clone())))
                .collect();
            let stages: Vec<_> = stages
                .iter()
                .map(|(path, stages)| (*path, stages))
                .collect();
            self.write_stages(&git, &stages)?;
            Ok::<_, Error>((write_tree(&git)?, git))
        };
        let (after, _) = tree_in("after", |change| &change.after)?;
        let (before, git) = tree_in("before", |change| &change.before)?;
        self.attributes.borrow_mut().clear();
        switch(&git, &before, &after)
    }

    /// Makes the index hold `tree`, and leaves the files alone.
    pub fn set_index(&self, tree: &ObjectId) -> Result<()> {
        let call = self
            .git
            .call(["read-tree", "--reset", "--no-recurse-submodules"]);
        call.arg(tree.as_str()).output()?;
        self.refresh_index()
    }

    /// The tree that the index holds. No path may be unmerged.
    pub fn index_tree(&self) -> Result<ObjectId> {
        write_tree(&self.git)
    }

    /// Stores each of `files` as `git add` would, and returns its entry; `None` where there is no
    /// file. Each comes with its stages, for a file system that has no executable bit.
    pub fn store_work_files(&self, files: &[(&RepoPath, &Stages)]) -> Result<Vec<Option<Entry>>> {
        let (mut regular, mut links, mut modes) = (Vec::new(), Vec::new(), Vec::new());
        for &(path, stages) in files {
            let mode = self.mode_on_disk(path, stages);
            match mode {
                Some(Mode::Symlink) if path.under(&self.root).is_symlink() => {
                    let target = path.under(&self.root).read_link();
                    let target = target.cannot(format_args!("read {path}"))?;
                    links.push(Vec::from_path_lossy(&target).into_owned());
                    modes.push(Some((Mode::Symlink, true)));
                }
                Some(mode) => {
                    regular.push(path);
                    modes.push(Some((mode, false)));
                }
                None => modes.push(None),
            }
        }
        let links: Vec<&[u8]> = links.iter().map(Vec::as_slice).collect();
        let mut file_ids = self.store_files(&regular)?.into_iter();
        let mut link_ids = self.store_blobs(&links)?.into_iter();
        let entries = modes.into_iter().map(|found| {
            let (mode, is_link) = found?;
            let ids = if is_link {
                &mut link_ids
            } else {
                &mut file_ids
            };
            Some(Entry {
                mode,
                id: ids.next()?,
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

fn switch(git: &Git, from: &ObjectId, to: &ObjectId) -> Result<Attempt> {
    // Without this, a file that was only touched would count as changed.
    git.call(["update-index", "-q", "--ignore-submodules", "--refresh"])
        .finish()?;
    let call = git.call(["read-tree", "-m", "-u", "--no-recurse-submodules"]);
    Ok(attempt_of(
        call.args([from.as_str(), to.as_str()]).finish()?,
    ))
}

fn write_tree(git: &Git) -> Result<ObjectId> {
    let answer = git.call(["write-tree"]).text()?;
    ObjectId::parse(answer).ok_or_else(|| Error::new("git write-tree gave no tree"))
}
