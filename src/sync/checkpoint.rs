//! Where a `sync` started, and the uncommitted work that it set aside.
//!
//! That work waits in git's own stash, where a person finds it whatever happens to mergefix. The
//! checkpoint is on disk before the first change, so that `undo` can finish after a kill.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::apply::{self, Lock, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{FileState, ObjectId, OperationKind, Repo, Situation, TreeChange};

const FILE: &str = "sync.json";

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

/// What became of the uncommitted work.
pub enum Return {
    Complete,
    /// It is safe, and the user should know where.
    Noted(String),
    /// It conflicts with what came in.
    Conflicting(String),
}

pub fn require_none(repo: &Repo) -> Result<()> {
    match memory::read::<Checkpoint>(repo, FILE)? {
        Some(_) => Err(Error::new("an earlier sync was cut short").with_hint(
            "`mergefix undo` puts back the state from before it, uncommitted work included",
        )),
        None => Ok(()),
    }
}

/// Rolls back a `sync` that was killed; `None` if there was none, or else notes for the user.
pub fn undo_interrupted(repo: &Repo, lock: &Lock) -> Result<Option<Vec<String>>> {
    let Some(checkpoint) = memory::read::<Checkpoint>(repo, FILE)? else {
        return Ok(None);
    };
    // A commit that has been made since is never taken away.
    let has_moved_on = repo.commit("HEAD")? != checkpoint.head
        && checkpoint.work_branch.is_none()
        && repo.current_branch()? == checkpoint.branch;
    let mut notes = checkpoint.clean(repo, lock, true)?;
    if !has_moved_on {
        checkpoint.go_back(repo)?;
    }
    notes.extend(checkpoint.bring_back(repo)?.note());
    Ok(Some(notes))
}

impl Return {
    pub fn note(self) -> Option<String> {
        match self {
            Self::Complete => None,
            Self::Noted(note) | Self::Conflicting(note) => Some(note),
        }
    }
}

impl Checkpoint {
    /// Leaves the tracked files as `HEAD` has them. Untracked files stay where they are.
    pub fn set_aside(repo: &Repo, source: &ObjectId, work_branch: Option<&str>) -> Result<Self> {
        let (head, stash) = (repo.commit("HEAD")?, repo.create_stash()?);
        let work_branch = work_branch
            .map(|name| {
                repo.lookup([&format!("refs/heads/{name}")])
                    .map(|[tip]| (name.to_owned(), tip))
            })
            .transpose()?;
        let permissions = stash
            .iter()
            .map(|stash| repo.changes(&head, stash))
            .collect::<Result<Vec<_>>>()?
            .concat()
            .into_iter()
            .filter_map(|change| match FileState::read(repo.root(), &change.path) {
                Ok(FileState::File { permissions, .. }) => Some((change.path, permissions)),
                _ => None,
            });
        let permissions = permissions.collect();
        let checkpoint = Self {
            branch: repo.current_branch()?,
            head,
            source: source.clone(),
            stash,
            permissions,
            untracked: repo.untracked_paths()?,
            work_branch,
            earlier_runs: apply::last_run(repo),
        };
        memory::write(repo, FILE, &checkpoint)?;
        if let Some(stash) = &checkpoint.stash {
            repo.store_stash(stash)?;
            repo.discard_changes()?;
        }
        Ok(checkpoint)
    }

    pub fn has_work(&self) -> bool {
        self.stash.is_some()
    }

    /// Restores the starting state, and returns notes for the user.
    pub fn restore(self, repo: &Repo, lock: &Lock) -> Result<Vec<String>> {
        let mut notes = self.clean(repo, lock, false)?;
        self.go_back(repo)?;
        notes.extend(self.bring_back(repo)?.note());
        Ok(notes)
    }

    /// Drops everything that is not committed. What may be a person's is copied first.
    fn clean(&self, repo: &Repo, lock: &Lock, was_unattended: bool) -> Result<Vec<String>> {
        let mut copies = apply::undo_since(repo, lock, self.earlier_runs)?;
        repo.refresh_index()?;
        let unmerged = repo.unmerged()?;
        let mut at_risk: Vec<RepoPath> = repo
            .modified_paths()?
            .into_iter()
            .filter(|path| was_unattended || !unmerged.contains_key(path))
            .collect();
        at_risk.extend(if was_unattended {
            repo.staged_paths()?
        } else {
            BTreeSet::new()
        });
        // A checkout that was cut short leaves files that the index does not know yet.
        let known: Vec<TreeChange> = [Some(&self.source), self.stash.as_ref()]
            .into_iter()
            .flatten()
            .map(|commit| repo.changes(&self.head, commit))
            .collect::<Result<Vec<_>>>()?
            .concat();
        let strays: Vec<RepoPath> = repo
            .untracked_paths()?
            .into_iter()
            .filter(|path| {
                !self.untracked.contains(path) && known.iter().any(|change| change.path == *path)
            })
            .collect();
        for path in at_risk.iter().chain(&strays).collect::<BTreeSet<_>>() {
            if let Some(bytes) = FileState::read(repo.root(), path)?.bytes() {
                copies.push((path.clone(), apply::keep_copy(repo, path, bytes)?));
            }
        }
        apply::remove_files(repo, lock, &strays)?;
        repo.discard_changes()?;
        if was_unattended {
            let added = known.iter().filter(|change| change.before.is_none());
            apply::remove_empty_folders(repo, added.map(|change| &change.path));
        }
        Ok(match &copies[..] {
            [] => Vec::new(),
            [(path, place)] => vec![format!(
                "{path} was put back, and a copy is kept in {place}"
            )],
            [(_, first), ..] => vec![format!(
                "{} changed files were put back, and copies are kept, such as {first}",
                copies.len()
            )],
        })
    }

    fn go_back(&self, repo: &Repo) -> Result<()> {
        if repo.commit("HEAD")? != self.head || repo.current_branch()? != self.branch {
            repo.check_out(self.branch.as_deref(), &self.head)?;
        }
        self.work_branch
            .as_ref()
            .map_or(Ok(()), |(name, tip)| repo.set_branch(name, tip.as_ref()))
    }

    /// Brings the uncommitted work back on top of whatever has happened since, and ends the sync.
    pub fn bring_back(self, repo: &Repo) -> Result<Return> {
        let outcome = match &self.stash {
            Some(stash) => self.unstash(repo, stash).map_err(|error| {
                error.with_hint(
                    "your uncommitted work is safe in `git stash list`; \
             `mergefix undo` brings it back",
                )
            })?,
            None => Return::Complete,
        };
        memory::remove(repo, FILE)?;
        Ok(outcome)
    }

    fn unstash(&self, repo: &Repo, stash: &ObjectId) -> Result<Return> {
        let kind = Situation::current(repo)?.operation.kind;
        let changes = repo.changes(&self.head, stash)?;
        let paths: Vec<&RepoPath> = changes.iter().map(|change| &change.path).collect();
        let tree = if kind == OperationKind::Rebase {
            None
        } else {
            self.on_top_of_index(repo, stash, &changes)?
        };
        let Some(tree) = tree else {
            if kind == OperationKind::None {
                return Ok(Return::Conflicting(
                    "your uncommitted work conflicts with what came in, and waits in the stash: \
             run `git stash pop`, then `mergefix plan`"
                        .to_owned(),
                ));
            }
            repo.leave_stash_to(kind, stash)?;
            repo.drop_stash(stash)?;
            return Ok(Return::Noted(format!(
                "your uncommitted work (commit {}) comes back by itself when you conclude or abort this",
                stash.short()
            )));
        };
        // In a merge that is not committed yet, whatever is staged would become part of it.
        let is_exact = kind == OperationKind::None && repo.apply_stash(stash)?.is_ok();
        if !is_exact {
            let (indexed, wanted) = (repo.stages_of(&paths)?, repo.entries_in(&tree, &paths)?);
            repo.restore_files(
                &tree,
                &paths
                    .iter()
                    .copied()
                    .filter(|path| indexed.contains_key(*path) || wanted.contains_key(*path))
                    .collect::<Vec<_>>(),
            )?;
        }
        apply::set_permissions(repo, &self.permissions)?;
        let staged = repo.changes(&self.head, &repo.commit(&format!("{stash}^2"))?)?;
        if is_exact
            || staged.iter().all(|staged| {
                changes
                    .iter()
                    .any(|change| change.path == staged.path && change.after == staged.after)
            })
        {
            repo.drop_stash(stash)?;
            return Ok(if is_exact || staged.is_empty() {
                Return::Complete
            } else {
                Return::Noted(
                    "what you had staged is back unstaged, so that it stays out of the merge"
                        .to_owned(),
                )
            });
        }
        Ok(Return::Noted(
            "your uncommitted work is back, unstaged; \
             what you had staged differed from it, so the stash is kept too"
                .to_owned(),
        ))
    }

    /// A tree that has the stashed changes on top of the index; `None` if they conflict with it.
    fn on_top_of_index(
        &self,
        repo: &Repo,
        stash: &ObjectId,
        changes: &[TreeChange],
    ) -> Result<Option<ObjectId>> {
        let mut indexed = repo.stages_of(
            &changes
                .iter()
                .map(|change| &change.path)
                .collect::<Vec<_>>(),
        )?;
        if changes.iter().all(|change| {
            indexed.remove(&change.path).unwrap_or_default()
                == crate::repo::Stages::settled(change.before.clone())
        }) {
            return Ok(Some(stash.clone()));
        }
        let Some(current) = repo.commit_of_index(&self.head)? else {
            return Ok(None);
        };
        let Some(merge) = repo
            .merge_trees(&[[current.clone(), stash.clone()]])
            .pop()
            .transpose()?
            .filter(|merge| merge.unmerged.is_empty())
        else {
            return Ok(None);
        };
        // An edit that followed a rename would land on a path that the stash does not name.
        let stays_in_place = repo
            .changes(&current, &merge.tree)?
            .iter()
            .all(|moved| changes.iter().any(|change| change.path == moved.path));
        Ok(stays_in_place.then_some(merge.tree))
    }
}
