//! From the name of a ref to its commit, fetched if need be.

use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{Branch, ObjectId, Repo};

#[derive(Clone, Debug)]
pub struct Source {
    /// What git can be given for it: `origin/main`.
    pub revision: String,
    /// Without the remote: `main`.
    pub name: String,
    pub commit: ObjectId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetch {
    No,
    /// Update the remote-tracking branch.
    Refs,
    /// Get the commits, and change no ref.
    ObjectsOnly,
}

/// A name can come from a pull request or a policy, and must never be taken for an option or a refspec.
pub fn require_plain(name: &str) -> Result<()> {
    if name.is_empty()
        || name.starts_with(['-', '+'])
        || name.contains(|character: char| character.is_control() || " :*?[\\".contains(character))
        || name.contains("..")
    {
        return Err(
            Error::new(format!("{name:?} is not a valid name for a ref"))
                .with_hint("name a branch, a tag or a commit, as in origin/main"),
        );
    }
    Ok(())
}

/// What the user typed: a branch of a remote, anything local, or a branch that only the remote has.
pub fn named(repo: &Repo, name: &str, fetch: Fetch) -> Result<Source> {
    require_plain(name)?;
    let on_remote = repo
        .config()
        .remotes()
        .into_iter()
        .filter_map(|remote| Some((remote, name.strip_prefix(remote)?.strip_prefix('/')?)))
        .max_by_key(|(remote, _)| remote.len());
    let [local_branch, commit] =
        repo.lookup([&format!("refs/heads/{name}"), &format!("{name}^{{commit}}")])?;
    match (
        on_remote.filter(|(_, branch)| {
            local_branch.is_none() && !branch.contains(['~', '^', '@']) && *branch != "HEAD"
        }),
        commit,
    ) {
        (Some((remote, branch)), _) => of_branch(
            repo,
            &Branch {
                remote: Some(remote.to_owned()),
                name: branch.to_owned(),
            },
            fetch,
        ),
        (None, Some(commit)) => Ok(Source {
            revision: name.to_owned(),
            name: name.to_owned(),
            commit,
        }),
        (None, None) => of_branch(
            repo,
            &Branch {
                remote: repo.main_remote()?,
                name: name.to_owned(),
            },
            fetch,
        ),
    }
}

pub fn of_branch(repo: &Repo, Branch { remote, name }: &Branch, fetch: Fetch) -> Result<Source> {
    require_plain(name)?;
    let revision = remote
        .as_ref()
        .map_or(name.clone(), |remote| format!("{remote}/{name}"));
    let commit = match (remote, fetch) {
        (None, _) | (_, Fetch::No) => repo.commit(&revision)?,
        (Some(remote), _) => {
            let tracking = format!("refs/remotes/{revision}");
            repo.fetch(
                remote,
                &format!("refs/heads/{name}"),
                Some(tracking.as_str()).filter(|_| fetch == Fetch::Refs),
            )?
        }
    };
    Ok(Source {
        revision,
        name: name.clone(),
        commit,
    })
}

/// The policy's `deploy_targets`, or else the default branch: on the remote, where there is one.
pub fn defaults(repo: &Repo, policy: &Policy, fetch: Fetch) -> Result<Vec<Source>> {
    let others = policy.deploy_targets.iter().skip(1);
    std::iter::once(first_default(repo, policy, fetch))
        .chain(others.map(|name| deploy_target(repo, name, fetch)))
        .collect()
}

pub fn first_default(repo: &Repo, policy: &Policy, fetch: Fetch) -> Result<Source> {
    if let Some(name) = policy.deploy_targets.first() {
        return deploy_target(repo, name, fetch);
    }
    let branch = repo.default_branch()?.ok_or_else(|| {
        Error::new("there is no default branch to compare with")
            .with_hint("name a ref, or list deploy_targets in ci-config.yml")
    })?;
    of_branch(repo, &branch, fetch)
}

fn deploy_target(repo: &Repo, name: &str, fetch: Fetch) -> Result<Source> {
    let branch = Branch {
        remote: repo.main_remote()?,
        name: name.to_owned(),
    };
    let found = of_branch(repo, &branch, fetch).or_else(|error| {
        if fetch == Fetch::No || name.contains('/') {
            named(repo, name, fetch).map_err(|_| error)
        } else {
            Err(error)
        }
    });
    found.map_err(|error| error.within("the policy's deploy_targets"))
}
