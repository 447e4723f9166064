//! What is in conflict, and why.

use std::collections::BTreeMap;

use super::{ObjectId, Operation, Repo, Stages};
use crate::error::Result;
use crate::path::RepoPath;

/// An operation together with the conflicts that it has left. A plan is made from one.
pub struct Situation {
    pub operation: Operation,
    pub unmerged: BTreeMap<RepoPath, Stages>,
    /// The merged tree, if the merge was made in memory and not in the work tree.
    pub tree: Option<ObjectId>,
}

impl Situation {
    /// The operation that is stopped in the work tree, if any.
    pub fn current(repo: &Repo) -> Result<Self> {
        let unmerged = if repo.is_bare() {
            BTreeMap::new()
        } else {
            repo.unmerged()?
        };
        Ok(Self {
            operation: repo.operation(&unmerged)?,
            unmerged,
            tree: None,
        })
    }
}
