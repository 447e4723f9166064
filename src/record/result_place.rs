//! Finds the files that a recorded merge, or one commit of a rebase, ended up with.

use std::collections::BTreeMap;

use super::operation::OperationRecord;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Commit, OperationKind, Repo, TreeEntry};

/// Where the result of an operation is.
pub enum ResultPlace {
    /// It is not committed.
    Index,
    Commit(Box<Commit>),
    /// Its commit was dropped or rewritten, or is not on the branch that is checked out.
    Unknown,
}

impl ResultPlace {
    /// `is_last_step` is false for a commit after which a rebase has stopped again.
    pub fn of(repo: &Repo, operation: &OperationRecord, is_last_step: bool) -> Result<Self> {
        let [head] = repo.lookup(["HEAD"])?;
        let Some(start) = &operation.ours.commit else {
            return Ok(Self::Unknown);
        };
        if head.as_ref() == Some(start) {
            return Ok(if is_last_step {
                Self::Index
            } else {
                Self::Unknown
            });
        }
        // The commit may have been pruned since.
        let next = repo.commit_made_on(start).unwrap_or_default();
        let is_result = |commit: &Commit| match (operation.kind, &operation.commit) {
            (OperationKind::Merge, _) => commit.parents.get(1) == operation.theirs.commit.as_ref(),
            (OperationKind::Revert, Some(picked)) => commit.subject.contains(&picked.subject),
            (_, Some(picked)) => commit.subject == picked.subject,
            (_, None) => true,
        };
        Ok(next
            .filter(is_result)
            .map_or(Self::Unknown, |commit| Self::Commit(Box::new(commit))))
    }

    /// The version of each of `paths` that exists there, and is not in conflict.
    pub fn entries(
        &self,
        repo: &Repo,
        paths: &[&RepoPath],
    ) -> Result<BTreeMap<RepoPath, TreeEntry>> {
        Ok(match self {
            Self::Index => {
                let stages = repo.stages_of(paths)?.into_iter();
                stages
                    .filter_map(|(path, stages)| Some((path, stages.merged?)))
                    .collect()
            }
            Self::Commit(commit) => repo.entries_in(&commit.id, paths)?,
            Self::Unknown => BTreeMap::new(),
        })
    }
}
