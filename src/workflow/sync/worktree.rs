//! A linked worktree under the git directory, so that a `sync` leaves the user's checkout alone.

use std::path::PathBuf;

use super::target::SyncTarget;
use crate::apply::{self, Lock};
use crate::error::{Error, Result};
use crate::repo::{FileState, ObjectId, Repo};
use crate::report::sync::SyncReport;
use crate::words::some_of;

pub struct Worktree {
    pub repo: Repo,
    pub lock: Lock,
    folder: PathBuf,
    branch: String,
    earlier_tip: Option<ObjectId>,
}

impl Worktree {
    pub fn add(repo: &Repo, sync_target: &SyncTarget) -> Result<Self> {
        let (branch, start) = sync_target
            .branch
            .clone()
            .zip(sync_target.start.as_ref())
            .ok_or_else(|| Error::new("--worktree needs a branch of its own"))?;
        let folder = repo
            .state_dir()
            .join("worktrees")
            .join(branch.replace('/', "-"));
        let [earlier_tip] = repo.lookup([&format!("refs/heads/{branch}")])?;
        repo.add_worktree(&folder, &branch, start)?;
        let repo = Repo::open_at(&folder)?;
        Ok(Self {
            lock: Lock::take(&repo)?,
            repo,
            folder,
            branch,
            earlier_tip,
        })
    }

    /// It stays only while it holds something that its branch does not.
    pub fn finish(self, home: &Repo, is_abandoned: bool, report: &mut SyncReport) -> Result<()> {
        if !is_abandoned && (report.in_progress.is_some() || !report.success) {
            report.worktree = Some(
                self.folder
                    .strip_prefix(home.root())
                    .unwrap_or(&self.folder)
                    .display()
                    .to_string(),
            );
            report.worktree_folder = Some(self.folder);
            return Ok(());
        }
        report.notes.extend(self.keep_uncommitted_files(home)?);
        drop((self.lock, self.repo));
        home.remove_worktree(&self.folder)?;
        if is_abandoned {
            home.set_branch(&self.branch, self.earlier_tip.as_ref())
        } else {
            Ok(())
        }
    }

    /// Git deletes them with the worktree. A check or a person may have written them.
    fn keep_uncommitted_files(&self, home: &Repo) -> Result<Option<String>> {
        let mut paths = self.repo.edited_paths()?;
        paths.extend(self.repo.untracked_paths()?);
        let mut places = Vec::new();
        for path in &paths {
            if let Some(bytes) = FileState::read(self.repo.root(), path)?.bytes() {
                places.push(apply::keep_copy(home, path, bytes)?.place);
            }
        }
        Ok((!places.is_empty()).then(|| {
            let places = some_of(places);
            format!("the worktree is removed; its uncommitted files are kept in {places}")
        }))
    }
}
