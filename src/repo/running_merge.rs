//! The `git merge` that started this process, as a hook or as a merge driver.
//!
//! Git writes `MERGE_HEAD` only after the pre-merge-commit hook has run. Until then the one sign of
//! the merge is the variable `GITHEAD_<commit>`, which holds the name of what is being merged.

use mergefix_engine::Sides;

use super::{ObjectId, Operation, OperationKind, Party, Repo, Situation};
use crate::error::Result;

/// What the running `git merge` brings in. `None` if there is none, or if it merges several commits.
pub fn merged_by_caller() -> Option<Party> {
    let mut heads = std::env::vars_os().filter_map(|(variable, name)| {
        let commit = ObjectId::parse(variable.to_str()?.strip_prefix("GITHEAD_")?)?;
        Some(Party::new(name.to_string_lossy(), Some(commit)))
    });
    match (heads.next(), heads.next()) {
        (only, None) => only,
        _ => None,
    }
}

impl Repo {
    /// The operation for which git has started this process as a merge driver. Git has not stopped,
    /// so it has named no commits yet. `labels` are those that it gives for the markers.
    pub fn operation_calling_driver(&self, labels: &Sides<String>) -> Result<Operation> {
        let mut operation = Situation::current(self)?.operation;
        let picked = match (operation.kind, merged_by_caller()) {
            (OperationKind::Rebase, _) => operation
                .picked
                .as_ref()
                .and_then(|commit| commit.id.clone()),
            (OperationKind::Am, _) => None,
            (_, Some(theirs)) => {
                (operation.kind, operation.theirs) = (OperationKind::Merge, theirs);
                None
            }
            (_, None) => {
                // For a cherry-pick, the label is "parent of a1b2c3d (its subject)".
                let name = labels
                    .base
                    .strip_prefix("parent of ")
                    .and_then(|rest| rest.split(' ').next());
                let commit = name.and_then(|name| self.commit(name).ok());
                operation.kind = OperationKind::Unknown;
                if let Some(commit) = &commit {
                    operation.kind = OperationKind::CherryPick;
                    operation.theirs.name = commit.short().to_owned();
                    operation.picked = Some(self.commit_in_sequence(commit)?);
                }
                commit
            }
        };
        if let Some(commit) = picked {
            [operation.fixed_base] = self.lookup([&format!("{commit}^")])?;
            operation.theirs.commit = Some(commit);
        }
        Ok(operation)
    }
}

impl Situation {
    /// Like [`Situation::current`], but in the pre-merge-commit hook it sees the merge too.
    pub fn current_or_about_to_commit(repo: &Repo) -> Result<Self> {
        let mut situation = Self::current(repo)?;
        // Git names the index to the hooks before a commit, but not to a driver or to post-merge.
        let is_commit_hook = std::env::var_os("GIT_INDEX_FILE").is_some();
        if is_commit_hook
            && situation.operation.kind == OperationKind::None
            && let Some(theirs) = merged_by_caller()
            && is_still_to_merge(repo, &theirs)?
        {
            situation.operation.kind = OperationKind::Merge;
            situation.operation.theirs = theirs;
        }
        Ok(situation)
    }
}

/// A post-merge hook inherits the variable, and may commit here or in another repository.
fn is_still_to_merge(repo: &Repo, theirs: &Party) -> Result<bool> {
    let Some(commit) = &theirs.commit else {
        return Ok(false);
    };
    match repo.lookup(["HEAD", &format!("{commit}^{{commit}}")])? {
        [Some(head), Some(commit)] => Ok(!repo.is_ancestor(&commit, &head)?),
        _ => Ok(false),
    }
}
