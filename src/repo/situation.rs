//! What is in conflict, and why.

use std::collections::BTreeMap;

use super::{Operation, Repo, Stages};
use crate::error::Result;
use crate::path::RepoPath;

pub struct Situation {
    pub operation: Operation,
    pub unmerged: BTreeMap<RepoPath, Stages>,
}

impl Situation {
    /// The operation that is stopped in the work tree, if any.
    pub fn current(repo: &Repo) -> Result<Self> {
        let unmerged = repo.unmerged()?;
        Ok(Self {
            operation: repo.operation(&unmerged)?,
            unmerged,
        })
    }
}
