//! The uncommitted work that a `sync` sets aside and brings back.
//!
//! It waits in git's own stash, where a person finds it whatever happens to mergefix. The stash is
//! dropped only once all of it is back.

use std::collections::BTreeMap;

use crate::apply::{self, Lock};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{
    FileState, GitOutcome, ObjectId, OperationKind, Repo, Situation, Stages, TreeChange,
};
use crate::words::some_of;

/// The changes to tracked files, as a stash.
pub struct StashedWork {
    pub commit: ObjectId,
    /// The commit that the changes were made on.
    pub base: ObjectId,
    /// Of the changed files, since git keeps only the executable bit.
    pub permissions: BTreeMap<RepoPath, u32>,
}

/// What became of the uncommitted work.
pub enum Return {
    Complete,
    /// It is safe, and the user should know where.
    Noted(String),
    /// It conflicts with what came in.
    Conflicting(String),
}

impl Return {
    pub fn note(self) -> Option<String> {
        match self {
            Self::Complete => None,
            Self::Noted(note) | Self::Conflicting(note) => Some(note),
        }
    }
}

impl StashedWork {
    /// `None` if there are no changes. They stay in the work tree, and the stash is not listed yet.
    pub fn create(repo: &Repo, head: &ObjectId) -> Result<Option<Self>> {
        let Some(commit) = repo.create_stash()? else {
            return Ok(None);
        };
        let mut permissions = BTreeMap::new();
        for TreeChange { path, .. } in repo.changes(head, &commit)? {
            if let Ok(FileState::File {
                permissions: bits, ..
            }) = FileState::read(repo.root(), &path)
            {
                permissions.insert(path, bits);
            }
        }
        Ok(Some(Self {
            commit,
            base: head.clone(),
            permissions,
        }))
    }

    /// Lists the stash, and takes its changes out of the files and the index. If one of the files
    /// has been saved since the stash was made, git refuses, and everything stays as it was.
    pub fn take_out_of_work_tree(&self, repo: &Repo) -> Result<GitOutcome> {
        repo.store_stash(&self.commit)?;
        repo.set_index(&self.commit)?;
        let attempt = repo.switch_files(&self.commit, &self.base)?;
        if attempt.is_err() {
            repo.set_index(&self.index_commit(repo)?)?;
            repo.drop_stash(&self.commit)?;
        }
        Ok(attempt)
    }

    pub fn bring_back(&self, repo: &Repo, lock: &Lock) -> Result<Return> {
        match Situation::current(repo)?.operation.kind {
            OperationKind::None => self.bring_back_exactly(repo, lock),
            OperationKind::Rebase => self.leave_to_git(repo, OperationKind::Rebase),
            kind => self.bring_back_beside_merge(repo, lock, kind),
        }
    }

    /// Restores the files, and stages what was staged.
    fn bring_back_exactly(&self, repo: &Repo, lock: &Lock) -> Result<Return> {
        let Some(in_files) = self.on_top_of_index(repo, &self.commit)? else {
            return Ok(Return::Conflicting(
                "your uncommitted work conflicts with what came in, and waits in the stash: \
                 run `git stash pop`, then `mergefix plan`"
                    .to_owned(),
            ));
        };
        let in_index = self.on_top_of_index(repo, &self.index_commit(repo)?)?;
        let left = apply::restore_files(repo, lock, &in_files, &self.permissions)?;
        let staged: Vec<_> = in_index
            .iter()
            .flatten()
            .map(|change| (&change.path, Stages::settled(change.after.clone())))
            .collect();
        let staged: Vec<_> = staged
            .iter()
            .map(|(path, stages)| (*path, stages))
            .collect();
        repo.set_stages(&staged)?;
        repo.refresh_index()?;
        if !left.is_empty() {
            return Ok(saved_meanwhile(&left));
        }
        if in_index.is_none() {
            return Ok(back_but_not_as_staged());
        }
        repo.drop_stash(&self.commit)?;
        Ok(Return::Complete)
    }

    /// Whatever is staged would become part of the merge, so the work comes back unstaged.
    fn bring_back_beside_merge(
        &self,
        repo: &Repo,
        lock: &Lock,
        kind: OperationKind,
    ) -> Result<Return> {
        let changes = repo.changes(&self.base, &self.commit)?;
        let merged = repo.paths_staged_since(&self.base)?;
        // Git refuses to abort a merge once a file that it merged has unstaged edits.
        if changes.iter().any(|change| merged.contains(&change.path)) {
            return self.leave_to_git(repo, kind);
        }
        let left = apply::restore_files(repo, lock, &changes, &self.permissions)?;
        if !left.is_empty() {
            return Ok(saved_meanwhile(&left));
        }
        let outcome = match self.staged_part(repo)? {
            StagedPart::DiffersFromFiles => return Ok(back_but_not_as_staged()),
            StagedPart::Nothing => Return::Complete,
            StagedPart::SameAsFiles => Return::Noted(
                "what you had staged is back unstaged, so that it stays out of the merge"
                    .to_owned(),
            ),
        };
        repo.drop_stash(&self.commit)?;
        Ok(outcome)
    }

    /// Has git bring the work back when the operation ends, as after its own `--autostash`.
    fn leave_to_git(&self, repo: &Repo, kind: OperationKind) -> Result<Return> {
        repo.leave_stash_to(kind, &self.commit)?;
        let mut note = format!(
            "your uncommitted work (commit {}) comes back by itself when you conclude or abort this",
            self.commit.short()
        );
        // Git restores only the files.
        if self.staged_part(repo)? == StagedPart::DiffersFromFiles {
            note += "; what you had staged differed from it, so the stash is kept too";
        } else {
            repo.drop_stash(&self.commit)?;
        }
        Ok(Return::Noted(note))
    }

    /// A stash keeps the index as its second parent.
    fn index_commit(&self, repo: &Repo) -> Result<ObjectId> {
        repo.commit(&format!("{}^2", self.commit))
    }

    fn staged_part(&self, repo: &Repo) -> Result<StagedPart> {
        let index = self.index_commit(repo)?;
        let staged = repo.changes(&self.base, &index)?;
        let unstaged = repo.changes(&index, &self.commit)?;
        let is_changed_again =
            |staged: &TreeChange| unstaged.iter().any(|change| change.path == staged.path);
        Ok(if staged.is_empty() {
            StagedPart::Nothing
        } else if staged.iter().any(is_changed_again) {
            StagedPart::DiffersFromFiles
        } else {
            StagedPart::SameAsFiles
        })
    }

    /// The changes of `commit`, carried over to what the index holds now; `None` if they conflict.
    fn on_top_of_index(&self, repo: &Repo, commit: &ObjectId) -> Result<Option<Vec<TreeChange>>> {
        let changes = repo.changes(&self.base, commit)?;
        let changed_since = repo.paths_staged_since(&self.base)?;
        let overlaps = |change: &TreeChange| {
            // A file and a folder of one name are in each other's way too.
            changed_since
                .iter()
                .any(|path| path.is_within(&change.path) || change.path.is_within(path))
        };
        if !changes.iter().any(overlaps) {
            return Ok(Some(changes));
        }
        let Some(current) = repo.commit_of_index(&self.base)? else {
            return Ok(None);
        };
        let merge = repo.merge_trees(&[[current.clone(), commit.clone()]]).pop();
        match merge.transpose()? {
            Some(merge) if merge.unmerged.is_empty() => {
                repo.changes(&current, &merge.tree).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// What the stash holds in its index, compared with what it holds in the files.
#[derive(PartialEq, Eq)]
enum StagedPart {
    Nothing,
    SameAsFiles,
    DiffersFromFiles,
}

fn saved_meanwhile(paths: &[RepoPath]) -> Return {
    Return::Noted(format!(
        "{} changed while sync ran, and is left so. Your edits from before the sync are kept in \
         the stash: `git stash show -p` shows them",
        some_of(paths)
    ))
}

fn back_but_not_as_staged() -> Return {
    Return::Noted(
        "your uncommitted work is back, unstaged; \
         what you had staged differed from it, so the stash is kept too"
            .to_owned(),
    )
}
