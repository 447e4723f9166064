//! A linked worktree under the git directory, so that `sync --worktree` leaves the user's checkout
//! alone.

use std::path::PathBuf;

use super::checkpoint::tip_of;
use super::target::SyncTarget;
use crate::apply::{self, WorkTreeLock};
use crate::error::{Error, Result};
use crate::record::{KeptWorktree, SyncNote, SyncResult};
use crate::repo::{FileState, ObjectId, Repo};

/// The worktree that a sync works in. In its methods, `home` is the user's own checkout.
pub struct LinkedWorktree {
    pub repo: Repo,
    pub lock: WorkTreeLock,
    folder: PathBuf,
    branch: String,
    /// Where the branch stood before, if it existed.
    old_tip: Option<ObjectId>,
}

impl LinkedWorktree {
    pub fn add(home: &Repo, target: &SyncTarget) -> Result<Self> {
        let (Some(branch), Some(start)) = (&target.branch, &target.start) else {
            return Err(Error::new("--worktree needs a branch of its own"));
        };
        let folder = home
            .state_dir()
            .join("worktrees")
            .join(branch.replace('/', "-"));
        let old_tip = tip_of(home, branch)?;
        home.add_worktree(&folder, branch, start)?;
        let repo = Repo::open_at(&folder)?;
        Ok(Self {
            lock: WorkTreeLock::take(&repo)?,
            repo,
            folder,
            branch: branch.clone(),
            old_tip,
        })
    }

    /// Keeps the worktree if the user has to go on there, and otherwise removes it. The branch
    /// stays.
    pub fn finish(self, home: &Repo, result: &mut SyncResult) -> Result<()> {
        if result.is_success() && result.in_progress.is_none() {
            return self.remove(home, result);
        }
        let from_root = self
            .folder
            .strip_prefix(home.root())
            .unwrap_or(&self.folder);
        result.worktree = Some(KeptWorktree {
            from_root: from_root.to_owned(),
            folder: self.folder,
        });
        Ok(())
    }

    /// Removes the worktree, and puts its branch back as it was.
    pub fn discard(self, home: &Repo, result: &mut SyncResult) -> Result<()> {
        let branch = self.branch.clone();
        let old_tip = self.old_tip.clone();
        self.remove(home, result)?;
        home.set_branch(&branch, old_tip.as_ref())
    }

    fn remove(self, home: &Repo, result: &mut SyncResult) -> Result<()> {
        let copies = self.copy_uncommitted_files(home)?;
        if !copies.is_empty() {
            result.notes.push(SyncNote::WorktreeFilesKept(copies));
        }
        // Both hold files open in what is about to be deleted.
        drop(self.lock);
        drop(self.repo);
        home.remove_worktree(&self.folder)
    }

    /// Git deletes such files with the worktree, and a check or a person may have written them.
    /// Returns where the copies are.
    fn copy_uncommitted_files(&self, home: &Repo) -> Result<Vec<String>> {
        let mut paths = self.repo.edited_paths()?;
        paths.extend(self.repo.untracked_paths()?);
        let mut copies = Vec::new();
        for path in &paths {
            if let Some(bytes) = FileState::read(self.repo.root(), path)?.bytes() {
                copies.push(apply::keep_copy(home, path, bytes)?.place);
            }
        }
        Ok(copies)
    }
}
