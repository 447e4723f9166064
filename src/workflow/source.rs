//! Finding the commit that `sync` brings in or `predict` compares with, and fetching it if need be.

use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{Branch, ObjectId, Repo};

/// A branch, tag or commit that is to be merged.
#[derive(Clone, Debug)]
pub struct MergeSource {
    /// What git can be given for it: `origin/main`.
    pub revision: String,
    /// The same without the remote: `main`.
    pub name: String,
    pub commit: ObjectId,
}

impl MergeSource {
    /// A source that git found under `name` without fetching.
    pub fn local(name: &str, commit: ObjectId) -> Self {
        Self {
            revision: name.to_owned(),
            name: name.to_owned(),
            commit,
        }
    }
}

/// Whether a remote's branch is fetched before it is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetch {
    /// Use it as it was last fetched.
    No,
    /// Fetch it, and update the remote-tracking branch.
    Refs,
    /// Get its commits, but change no ref.
    ObjectsOnly,
}

/// A name can come from a pull request or a policy. Git must never take it for an option or a
/// refspec.
pub fn require_plain_name(name: &str) -> Result<()> {
    let has_special_character =
        name.contains(|character: char| character.is_control() || " :*?[\\".contains(character));
    if name.is_empty()
        || name.starts_with(['-', '+'])
        || name.contains("..")
        || has_special_character
    {
        return Err(
            Error::new(format!("{name:?} is not a valid name for a ref"))
                .with_hint("name a branch, a tag or a commit, as in origin/main"),
        );
    }
    Ok(())
}

/// What the user typed. It is tried as `REMOTE/BRANCH`, then as anything that git knows locally,
/// and then as a branch that only the main remote has.
pub fn named(repo: &Repo, name: &str, fetch: Fetch) -> Result<MergeSource> {
    require_plain_name(name)?;
    let [local_branch, commit] =
        repo.lookup([&format!("refs/heads/{name}"), &format!("{name}^{{commit}}")])?;
    if local_branch.is_none()
        && let Some(branch) = as_remote_branch(repo, name)
    {
        return of_branch(repo, &branch, fetch);
    }
    match commit {
        Some(commit) => Ok(MergeSource::local(name, commit)),
        None => of_branch(repo, &on_main_remote(repo, name)?, fetch),
    }
}

/// Splits `REMOTE/BRANCH`. A remote's name can contain a slash, so the longest that fits is taken.
fn as_remote_branch(repo: &Repo, name: &str) -> Option<Branch> {
    let (remote, branch) = repo
        .config()
        .remotes()
        .into_iter()
        .filter_map(|remote| Some((remote, name.strip_prefix(remote)?.strip_prefix('/')?)))
        .max_by_key(|(remote, _)| remote.len())?;
    // `origin/main~2` and `origin/HEAD` name commits, but no branch that could be fetched.
    if branch.contains(['~', '^', '@']) || branch == "HEAD" {
        return None;
    }
    Some(Branch {
        remote: Some(remote.to_owned()),
        name: branch.to_owned(),
    })
}

/// The branch `name` on the main remote, or the local one if there is no remote.
fn on_main_remote(repo: &Repo, name: &str) -> Result<Branch> {
    Ok(Branch {
        remote: repo.main_remote()?,
        name: name.to_owned(),
    })
}

pub fn of_branch(repo: &Repo, branch: &Branch, fetch: Fetch) -> Result<MergeSource> {
    let name = &branch.name;
    require_plain_name(name)?;
    let Some(remote) = &branch.remote else {
        return Ok(MergeSource::local(name, repo.commit(name)?));
    };
    let revision = format!("{remote}/{name}");
    let ref_on_remote = format!("refs/heads/{name}");
    let tracking_ref = format!("refs/remotes/{revision}");
    let commit = match fetch {
        Fetch::No => repo.commit(&revision)?,
        Fetch::Refs => repo.fetch(remote, &ref_on_remote, Some(&tracking_ref))?,
        Fetch::ObjectsOnly => repo.fetch(remote, &ref_on_remote, None)?,
    };
    Ok(MergeSource {
        revision,
        name: name.clone(),
        commit,
    })
}

/// The policy's `deploy_targets`, or else the default branch.
pub fn defaults(repo: &Repo, policy: &Policy, fetch: Fetch) -> Result<Vec<MergeSource>> {
    let mut sources = vec![first_default(repo, policy, fetch)?];
    for name in policy.deploy_targets.iter().skip(1) {
        sources.push(deploy_target(repo, name, fetch)?);
    }
    Ok(sources)
}

/// The first of the policy's `deploy_targets`, or else the default branch.
pub fn first_default(repo: &Repo, policy: &Policy, fetch: Fetch) -> Result<MergeSource> {
    if let Some(name) = policy.deploy_targets.first() {
        return deploy_target(repo, name, fetch);
    }
    let branch = repo.default_branch()?.ok_or_else(|| {
        Error::new("there is no default branch to compare with")
            .with_hint("name a ref, or list deploy_targets in ci-config.yml")
    })?;
    of_branch(repo, &branch, fetch)
}

/// A deploy target is a branch on the main remote. Failing that, it may name its own remote, or be
/// local if nothing is fetched. A failed fetch must not quietly fall back on a local branch.
fn deploy_target(repo: &Repo, name: &str, fetch: Fetch) -> Result<MergeSource> {
    let may_be_elsewhere = fetch == Fetch::No || name.contains('/');
    let found = match of_branch(repo, &on_main_remote(repo, name)?, fetch) {
        Err(error) if may_be_elsewhere => named(repo, name, fetch).map_err(|_| error),
        found => found,
    };
    found.map_err(|error| error.within("the policy's deploy_targets"))
}
