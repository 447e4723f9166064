//! Finds the commits that a rebase can leave out, because the upstream has them as a squash.
//!
//! Git would apply each of them. Most then conflict, and one that does not can bring back what the
//! upstream has removed since.

use mergefix_engine::{RuleId, Side};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::Squash;
use crate::policy::Policy;
use crate::repo::{ObjectId, Repo};

/// A squash in `upstream` that holds the first commits of the branch that is checked out.
pub fn at_start_of_branch(
    repo: &Repo,
    policy: &Policy,
    upstream: &ObjectId,
) -> Result<Option<Squash>> {
    let head = repo.commit("HEAD")?;
    let Some(squash) = Squash::between(repo, [upstream, &head], &[Side::Theirs])? else {
        return Ok(None);
    };
    let is_allowed = |path: &RepoPath| policy.rule_settings(path).allows(RuleId::LaterState);
    if !squash.changes.keys().all(is_allowed) {
        return Ok(None);
    }
    // If the branch merged the upstream later on, what follows the squashed commits is not all its
    // own. Those commits are then dropped one by one, where the rebase stops.
    match (repo.merge_base(upstream, &head)?, squash.originals.first()) {
        (Some(base), Some(last)) if repo.is_ancestor(&base, last)? => Ok(Some(squash)),
        _ => Ok(None),
    }
}
