//! Decides whether the policy in the work tree can be trusted.
//!
//! A policy's commands are code, so a merge must not be able to bring its own. If the operation
//! changes the policy or leaves it conflicted, the version from the user's own side applies.

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::reason::{PolicyChange, PolicyNotice};
use crate::repo::{Operation, OperationKind, Repo, Situation, TreeEntry};

/// The user's own version of a policy that the operation has touched.
pub struct OwnPolicy {
    /// This is `None` if the user's side has no such file.
    pub entry: Option<TreeEntry>,
    pub notice: PolicyNotice,
}

/// The version to use in place of the file at `path`, or `None` if that file can be trusted.
pub fn own_version(
    repo: &Repo,
    situation: &Situation,
    path: &RepoPath,
) -> Result<Option<OwnPolicy>> {
    if let Some(own) = own_version_at(repo, situation, path)? {
        return Ok(Some(own));
    }
    // A link is only as trustworthy as the file that it points to.
    match link_target(repo, path) {
        Some(target) => own_version_at(repo, situation, &target),
        None => Ok(None),
    }
}

/// Where `path` points, if it is a link to a file in the work tree.
fn link_target(repo: &Repo, path: &RepoPath) -> Option<RepoPath> {
    let file = path.under(repo.root());
    if !file.is_symlink() {
        return None;
    }
    repo.path_from_user(file.canonicalize().ok()?.as_os_str())
        .ok()
}

fn own_version_at(
    repo: &Repo,
    situation: &Situation,
    path: &RepoPath,
) -> Result<Option<OwnPolicy>> {
    let operation = &situation.operation;
    let own_side = operation.own_side.unwrap_or(Side::Ours);
    let own_policy = |change, entry: Option<TreeEntry>| OwnPolicy {
        notice: PolicyNotice {
            path: path.clone(),
            change,
            own_side_name: operation.party(own_side).name.clone(),
            has_own_version: entry.is_some(),
        },
        entry,
    };
    if let Some(stages) = situation.unmerged.get(path) {
        let own = stages.side(own_side).cloned();
        return Ok(Some(own_policy(PolicyChange::Conflicted, own)));
    }

    // After a stash pop, both sides are the user's.
    if matches!(
        operation.kind,
        OperationKind::None | OperationKind::StashPop
    ) {
        return Ok(None);
    }
    let Some(own_commit) = &operation.own_commit else {
        return Ok(None);
    };
    let own = repo.entry_in(own_commit, path)?;
    // If the other side brings nothing new, a difference can only be the user's own edit.
    if brings_nothing_new(repo, operation, path, &own)? {
        return Ok(None);
    }
    let staged = repo.stages_of(&[path])?.remove(path);
    if staged.and_then(|stages| stages.merged) == own {
        return Ok(None);
    }
    Ok(Some(own_policy(PolicyChange::Changed, own)))
}

/// Whether the commits of the operation are known to leave the user's `own` version at `path`.
fn brings_nothing_new(
    repo: &Repo,
    operation: &Operation,
    path: &RepoPath,
    own: &Option<TreeEntry>,
) -> Result<bool> {
    let Some(their_commit) = &operation.theirs.commit else {
        return Ok(false);
    };
    let theirs = repo.entry_in(their_commit, path)?;
    if operation.kind == OperationKind::Rebase
        && let Some(head) = &operation.ours.commit
    {
        return Ok(theirs == *own && repo.entry_in(head, path)? == *own);
    }
    if theirs == *own {
        return Ok(true);
    }
    match repo.base_of(operation)? {
        Some(base) => Ok(repo.entry_in(&base, path)? == theirs),
        None => Ok(false),
    }
}
