//! Where a `sync` started, and the way back there.
//!
//! The checkpoint is on disk before the first change, so that `undo` can roll back after a kill.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::stash::{StashedWork, WorkOutcome};
use crate::apply::{self, Backup, WorkTreeLock, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::record::SyncNote;
use crate::repo::{ObjectId, OperationKind, Repo, Situation, TreeChange};

/// The checkpoint's name in mergefix's state folder.
const FILE_NAME: &str = "sync.json";

/// The state before a `sync`. It is stored, so fields may be added but not renamed or removed.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// The branch that was checked out; `None` on a detached `HEAD`.
    branch: Option<String>,
    pub head: ObjectId,
    /// The commit that is brought in.
    source: ObjectId,
    /// The user's uncommitted work, if there was any.
    stash: Option<ObjectId>,
    /// The permissions of the stashed files, since git keeps only the executable bit.
    permissions: BTreeMap<RepoPath, u32>,
    /// See [`StashedWork::exact_copies`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    exact_copies: Vec<Backup>,
    /// The files that were untracked, and so are not the sync's to remove.
    untracked: BTreeSet<RepoPath>,
    /// The other branch that the work happens on, and where it stood if it existed.
    work_branch: Option<(String, Option<ObjectId>)>,
    /// How many runs `undo` knew before this sync.
    earlier_runs: u64,
}

/// Whether a `sync` is running, or was killed.
pub fn exists(repo: &Repo) -> Result<bool> {
    Ok(Checkpoint::load(repo)?.is_some())
}

/// Fails if an earlier sync was killed.
pub fn require_none(repo: &Repo) -> Result<()> {
    if exists(repo)? {
        return Err(Error::new("an earlier sync was cut short").with_hint(
            "`mergefix undo` puts back the state from before it, uncommitted work included",
        ));
    }
    Ok(())
}

impl Checkpoint {
    pub fn load(repo: &Repo) -> Result<Option<Self>> {
        memory::read(repo, FILE_NAME)
    }

    /// Stores the checkpoint and sets the uncommitted work aside. Afterwards the tracked files are as
    /// `HEAD` has them. Untracked files stay where they are.
    pub fn create(
        repo: &Repo,
        lock: &WorkTreeLock,
        source: &ObjectId,
        work_branch: Option<&str>,
    ) -> Result<Self> {
        let head = repo.commit("HEAD")?;
        let work = StashedWork::create(repo, lock, &head)?;
        let checkpoint = Self {
            branch: repo.current_branch()?,
            head,
            source: source.clone(),
            stash: work.as_ref().map(|work| work.commit.clone()),
            permissions: work
                .as_ref()
                .map(|work| work.permissions.clone())
                .unwrap_or_default(),
            exact_copies: work
                .iter()
                .flat_map(|work| work.exact_copies.clone())
                .collect(),
            untracked: repo.untracked_paths()?,
            work_branch: match work_branch {
                Some(name) => Some((name.to_owned(), tip_of(repo, name)?)),
                None => None,
            },
            earlier_runs: apply::last_run(repo),
        };
        memory::write(repo, FILE_NAME, &checkpoint)?;
        if let Some(work) = work
            && let Err(git_message) = work.take_out_of_work_tree(repo)?
        {
            memory::remove(repo, FILE_NAME)?;
            return Err(Error::new(format!(
                "your uncommitted work changed while it was being set aside, so nothing was \
                 changed: {git_message}"
            ))
            .with_hint("run the command again"));
        }
        Ok(checkpoint)
    }

    /// Ends the sync: brings the uncommitted work back on top of whatever has happened since, and
    /// removes the checkpoint.
    pub fn finish(self, repo: &Repo, lock: &WorkTreeLock) -> Result<WorkOutcome> {
        let outcome = match self.stash {
            Some(commit) => {
                let work = StashedWork {
                    commit,
                    base: self.head,
                    permissions: self.permissions,
                    exact_copies: self.exact_copies,
                };
                work.bring_back(repo, lock).map_err(|error| {
                    error.with_hint(
                        "your uncommitted work is safe in `git stash list`; \
                         `mergefix undo` brings it back",
                    )
                })?
            }
            None => WorkOutcome::NothingSetAside,
        };
        memory::remove(repo, FILE_NAME)?;
        Ok(outcome)
    }

    /// Ends the sync without bringing the work back.
    pub fn leave_work_in_stash(self, repo: &Repo) -> Result<Vec<SyncNote>> {
        memory::remove(repo, FILE_NAME)?;
        let mut notes = Vec::new();
        if self.stash.is_some() {
            notes.push(SyncNote::WorkLeftInStash);
        }
        notes.extend(self.exact_copies.into_iter().map(SyncNote::ExactCopyKept));
        Ok(notes)
    }

    /// Restores the starting state. A file that was saved meanwhile stays as it is, unless the sync
    /// changed it too.
    pub fn roll_back(self, repo: &Repo, lock: &WorkTreeLock) -> Result<Vec<SyncNote>> {
        let mut notes = self.undo_own_runs(repo, lock)?;
        notes.extend(self.reset_to(repo, &self.head, &BTreeSet::new())?);
        if let Some((name, old_tip)) = &self.work_branch {
            repo.set_branch(name, old_tip.as_ref())?;
        }
        let changed = repo.modified_paths()?;
        if !changed.is_empty() {
            notes.push(SyncNote::ChangedMeanwhile(changed.into_iter().collect()));
        }
        notes.extend(self.finish(repo, lock)?.into_notes());
        Ok(notes)
    }

    /// Like [`Self::roll_back`], but takes no commit away, since nobody knows what has happened
    /// since the kill.
    pub fn roll_back_after_kill(self, repo: &Repo, lock: &WorkTreeLock) -> Result<Vec<SyncNote>> {
        if let Some(stash) = &self.stash
            && !repo.is_stash_listed(stash)?
        {
            if Situation::current(repo)?.operation.kind == OperationKind::None {
                // The work was never taken out, or is back already: the user may have popped it.
                memory::remove(repo, FILE_NAME)?;
                return Ok(Vec::new());
            }
            // Going back takes the work out of the files again.
            repo.store_stash(stash)?;
        }
        let target = self.commit_to_return_to(repo)?;
        let mut notes = self.undo_own_runs(repo, lock)?;
        notes.extend(self.reset_to(repo, &target, &self.half_written_files(repo)?)?);
        if let Some((name, old_tip)) = &self.work_branch
            && self.branch.as_ref() != Some(name)
            && tip_of(repo, name)? != *old_tip
        {
            if repo.has_commits_of_its_own(name)? {
                notes.push(SyncNote::BranchKept(name.clone()));
            } else {
                repo.set_branch(name, old_tip.as_ref())?;
            }
        }
        notes.extend(self.finish(repo, lock)?.into_notes());
        Ok(notes)
    }

    /// Where the starting branch stands now, which keeps any commit that was made since the kill.
    fn commit_to_return_to(&self, repo: &Repo) -> Result<ObjectId> {
        if let Some(branch) = &self.branch {
            return Ok(tip_of(repo, branch)?.unwrap_or_else(|| self.head.clone()));
        }
        // The sync started on a detached `HEAD`, which has no name to look up.
        let is_rebasing = Situation::current(repo)?.operation.kind == OperationKind::Rebase;
        let head_is_elsewhere =
            is_rebasing || self.work_branch.is_some() || repo.current_branch()?.is_some();
        if head_is_elsewhere {
            Ok(self.head.clone())
        } else {
            repo.commit("HEAD")
        }
    }

    /// What a checkout that was cut short may have written without telling the index.
    fn half_written_files(&self, repo: &Repo) -> Result<BTreeSet<RepoPath>> {
        repo.refresh_index()?;
        let mut paths = repo.modified_paths()?;
        let untracked = repo.untracked_paths()?;
        for commit in [&self.source].into_iter().chain(&self.stash) {
            for TreeChange { path, .. } in repo.changes(&self.head, commit)? {
                let has_appeared = untracked.contains(&path) && !self.untracked.contains(&path);
                let is_absent = path.under(repo.root()).symlink_metadata().is_err();
                if has_appeared || is_absent {
                    paths.insert(path);
                }
            }
        }
        Ok(paths)
    }

    /// Takes back the resolutions and fixes of this sync.
    fn undo_own_runs(&self, repo: &Repo, lock: &WorkTreeLock) -> Result<Vec<SyncNote>> {
        let backups = apply::undo_since(repo, lock, self.earlier_runs)?;
        Ok(backups.into_iter().map(SyncNote::FileBackedUp).collect())
    }

    /// Gives up the merge or rebase, and returns to the starting branch at `target`. `also_reset`
    /// are files to reset although the index does not show that the sync changed them.
    fn reset_to(
        &self,
        repo: &Repo,
        target: &ObjectId,
        also_reset: &BTreeSet<RepoPath>,
    ) -> Result<Vec<SyncNote>> {
        // A version of a file that one of these holds needs no backup.
        let mut known = vec![target.clone(), self.head.clone(), self.source.clone()];
        known.extend(self.stash.clone());
        known.extend(repo.lookup(["HEAD", "AUTO_MERGE"])?.into_iter().flatten());
        let backups = apply::reset_files(repo, target, also_reset, &known)?;
        repo.end_operation_at(self.branch.as_deref(), target)?;
        Ok(backups.into_iter().map(SyncNote::FileBackedUp).collect())
    }
}

/// Where the local branch stands, if it exists.
pub(super) fn tip_of(repo: &Repo, branch: &str) -> Result<Option<ObjectId>> {
    let [tip] = repo.lookup([&format!("refs/heads/{branch}")])?;
    Ok(tip)
}
