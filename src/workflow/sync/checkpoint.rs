//! Where a `sync` started, and the way back there.
//!
//! The checkpoint is on disk before the first change, so that `undo` can finish after a kill.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::stash::{Return, StashedWork};
use crate::apply::{self, Backup, Lock, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{ObjectId, OperationKind, Repo, Situation, TreeChange};
use crate::words::some_of;

const FILE: &str = "sync.json";

/// The state before a `sync`. It is stored, so its fields may only grow.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// `None` on a detached `HEAD`.
    branch: Option<String>,
    pub head: ObjectId,
    source: ObjectId,
    stash: Option<ObjectId>,
    /// Of the stashed files, since git keeps only the executable bit.
    permissions: BTreeMap<RepoPath, u32>,
    untracked: BTreeSet<RepoPath>,
    /// The other branch that the work happens on, and where it stood if it existed.
    work_branch: Option<(String, Option<ObjectId>)>,
    /// How many runs `undo` knew before this one.
    earlier_runs: u64,
}

/// Whether a `sync` is running, or was killed.
pub fn exists(repo: &Repo) -> Result<bool> {
    Ok(memory::read::<Checkpoint>(repo, FILE)?.is_some())
}

pub fn require_none(repo: &Repo) -> Result<()> {
    if exists(repo)? {
        return Err(Error::new("an earlier sync was cut short").with_hint(
            "`mergefix undo` puts back the state from before it, uncommitted work included",
        ));
    }
    Ok(())
}

/// Rolls back a `sync` that was killed; `None` if there was none, or else notes for the user.
pub fn undo_interrupted(repo: &Repo, lock: &Lock) -> Result<Option<Vec<String>>> {
    let checkpoint = memory::read::<Checkpoint>(repo, FILE)?;
    checkpoint
        .map(|checkpoint| checkpoint.restore_after_kill(repo, lock))
        .transpose()
}

impl Checkpoint {
    /// Leaves the tracked files as `HEAD` has them. Untracked files stay where they are.
    pub fn set_aside(repo: &Repo, source: &ObjectId, work_branch: Option<&str>) -> Result<Self> {
        let head = repo.commit("HEAD")?;
        let work = StashedWork::create(repo, &head)?;
        let checkpoint = Self {
            branch: repo.current_branch()?,
            source: source.clone(),
            stash: work.as_ref().map(|work| work.commit.clone()),
            permissions: work
                .as_ref()
                .map(|work| work.permissions.clone())
                .unwrap_or_default(),
            untracked: repo.untracked_paths()?,
            work_branch: match work_branch {
                Some(name) => Some((name.to_owned(), tip_of(repo, name)?)),
                None => None,
            },
            earlier_runs: apply::last_run(repo),
            head,
        };
        memory::write(repo, FILE, &checkpoint)?;
        if let Some(work) = work
            && let Err(said) = work.take_out_of_work_tree(repo)?
        {
            memory::remove(repo, FILE)?;
            return Err(Error::new(format!(
                "your uncommitted work changed while it was being set aside, so nothing was changed: {said}"
            ))
            .with_hint("run the command again"));
        }
        Ok(checkpoint)
    }

    pub fn has_work(&self) -> bool {
        self.stash.is_some()
    }

    /// Restores the starting state, and returns notes for the user. A file that was saved meanwhile
    /// stays as it is, unless the sync changed it too.
    pub fn restore(self, repo: &Repo, lock: &Lock) -> Result<Vec<String>> {
        let mut backups = apply::undo_since(repo, lock, self.earlier_runs)?;
        backups.extend(self.go_to(repo, &self.head, &BTreeSet::new())?);
        if let Some((name, tip)) = &self.work_branch {
            repo.set_branch(name, tip.as_ref())?;
        }
        let mut notes = notes_on(&backups);
        let changed = repo.modified_paths()?;
        if !changed.is_empty() {
            let names = some_of(&changed);
            notes.push(format!("changed while sync ran, and left so: {names}"));
        }
        notes.extend(self.bring_back(repo, lock)?.note());
        Ok(notes)
    }

    /// Nobody knows what has happened since the kill, so no commit is taken away.
    fn restore_after_kill(self, repo: &Repo, lock: &Lock) -> Result<Vec<String>> {
        let is_rebasing = Situation::current(repo)?.operation.kind == OperationKind::Rebase;
        let target = match &self.branch {
            Some(branch) => tip_of(repo, branch)?,
            None if is_rebasing || self.work_branch.is_some() => None,
            None if repo.current_branch()?.is_some() => None,
            None => Some(repo.commit("HEAD")?),
        };
        let target = target.unwrap_or_else(|| self.head.clone());
        let mut backups = apply::undo_since(repo, lock, self.earlier_runs)?;
        backups.extend(self.go_to(repo, &target, &self.half_written(repo)?)?);
        let mut notes = notes_on(&backups);
        if let Some((name, tip)) = &self.work_branch
            && self.branch.as_ref() != Some(name)
            && tip_of(repo, name)? != *tip
        {
            if repo.has_commits_of_its_own(name)? {
                notes.push(format!(
                    "the branch {name} is kept, since it has new commits"
                ));
            } else {
                repo.set_branch(name, tip.as_ref())?;
            }
        }
        notes.extend(self.bring_back(repo, lock)?.note());
        Ok(notes)
    }

    /// What a checkout that was cut short may have written without telling the index.
    fn half_written(&self, repo: &Repo) -> Result<BTreeSet<RepoPath>> {
        repo.refresh_index()?;
        let mut paths = repo.modified_paths()?;
        let untracked = repo.untracked_paths()?;
        let is_new = |path: &RepoPath| untracked.contains(path) && !self.untracked.contains(path);
        let is_absent = |path: &RepoPath| path.under(repo.root()).symlink_metadata().is_err();
        for commit in [&self.source].into_iter().chain(&self.stash) {
            for TreeChange { path, .. } in repo.changes(&self.head, commit)? {
                if is_new(&path) || is_absent(&path) {
                    paths.insert(path);
                }
            }
        }
        Ok(paths)
    }

    /// Gives up the merge or rebase, and stands on the starting branch at `target`.
    fn go_to(
        &self,
        repo: &Repo,
        target: &ObjectId,
        also: &BTreeSet<RepoPath>,
    ) -> Result<Vec<Backup>> {
        let mut known = vec![target.clone(), self.head.clone(), self.source.clone()];
        known.extend(self.stash.clone());
        known.extend(repo.lookup(["HEAD", "AUTO_MERGE"])?.into_iter().flatten());
        let backups = apply::reset_files(repo, target, also, &known)?;
        repo.end_operation_at(self.branch.as_deref(), target)?;
        Ok(backups)
    }

    /// Brings the uncommitted work back on top of whatever has happened since, and ends the sync.
    pub fn bring_back(self, repo: &Repo, lock: &Lock) -> Result<Return> {
        let outcome = match self.stash {
            Some(commit) => {
                let work = StashedWork {
                    commit,
                    base: self.head,
                    permissions: self.permissions,
                };
                work.bring_back(repo, lock).map_err(|error| {
                    error.with_hint(
                        "your uncommitted work is safe in `git stash list`; \
                         `mergefix undo` brings it back",
                    )
                })?
            }
            None => Return::Complete,
        };
        memory::remove(repo, FILE)?;
        Ok(outcome)
    }
}

fn tip_of(repo: &Repo, branch: &str) -> Result<Option<ObjectId>> {
    let [tip] = repo.lookup([&format!("refs/heads/{branch}")])?;
    Ok(tip)
}

fn notes_on(backups: &[Backup]) -> Vec<String> {
    let note = |Backup { path, place }: &Backup| {
        format!("{path} was put back; what it held is kept in {place}")
    };
    backups.iter().map(note).collect()
}
