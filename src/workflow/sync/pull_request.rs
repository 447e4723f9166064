//! Finding the two branches of a pull request, and the remotes that hold them.
//!
//! The base branch is the one that it asks to be merged into. The head branch has its commits, and
//! may be in a fork.

use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{Branch, ObjectId, Repo, Transfer};
use crate::workflow::github::{
    GitHub, PullRequest, PullRequestName, RemoteOrUrl, Remotes, Repository, RepositoryName,
};
use crate::workflow::source::{self, Fetch, MergeSource};

/// An open pull request that belongs to this clone.
pub struct LocatedPullRequest {
    pub details: PullRequest,
    /// The repository in its URL. `None` if it was named by its number.
    pub repository: Option<RepositoryName>,
    /// Where the base branch is fetched from.
    base: RemoteOrUrl,
    /// Where the head branch is fetched from. `None` for a fork that no remote stands for.
    head: Option<RemoteOrUrl>,
}

impl LocatedPullRequest {
    /// Asks GitHub about the pull request. The host in a URL is checked first, because `gh` would
    /// send the user's token to it.
    pub fn find(repo: &Repo, name: &PullRequestName) -> Result<Self> {
        let remotes = Remotes::of(repo)?;
        if let Some(repository) = &name.repository
            && !remotes.is_known_host(&repository.host)
        {
            return Err(belongs_elsewhere(repository));
        }
        let details = GitHub::new(repo, name.repository.clone()).pull_request(name.number)?;
        if let Some(repository) = &name.repository
            && !belongs_here(repository, &details, &remotes)
        {
            return Err(belongs_elsewhere(repository));
        }
        details.require_open()?;
        source::require_plain_name(&details.head.branch)?;
        source::require_plain_name(&details.base.branch)?;

        let base = remotes.locate_base(base_repository(&details)?, Transfer::Fetch);
        let head = if details.is_from_fork() {
            let fork = details.head.repo.as_ref();
            let remote = fork.and_then(|fork| remotes.find(fork, Transfer::Fetch));
            remote.map(|remote| RemoteOrUrl::Remote(remote.to_owned()))
        } else {
            Some(base.clone())
        };
        Ok(Self {
            details,
            repository: name.repository.clone(),
            base,
            head,
        })
    }

    /// The local branch to work on. A fork's branch is often called `main` too, so it keeps its
    /// name only if a local branch of that name would be pushed to the fork anyway.
    pub fn local_branch(&self, repo: &Repo) -> Result<String> {
        let branch = &self.details.head.branch;
        if !self.details.is_from_fork() {
            return Ok(branch.clone());
        }
        let remotes = Remotes::of(repo)?;
        let fork = self.details.head.repo.as_ref();
        match fork.and_then(|fork| remotes.find(fork, Transfer::Push)) {
            Some(remote) if remote == repo.push_remote_of(branch) => Ok(branch.clone()),
            _ => Ok(format!("pr/{}", self.details.number)),
        }
    }

    pub fn fetch_base(&self, repo: &Repo, fetch: Fetch) -> Result<MergeSource> {
        fetch_branch(repo, &self.base, &self.details.base.branch, fetch)
    }

    pub fn fetch_head(&self, repo: &Repo, fetch: Fetch) -> Result<ObjectId> {
        match &self.head {
            Some(head) => Ok(fetch_branch(repo, head, &self.details.head.branch, fetch)?.commit),
            None => {
                // GitHub keeps a copy of every pull request's head in the base repository.
                let copy_in_base = format!("refs/pull/{}/head", self.details.number);
                repo.fetch(self.base.as_str(), &copy_in_base, None)
            }
        }
    }

    /// Where a push to the base repository goes.
    pub fn base_for_push(&self, repo: &Repo) -> Result<RemoteOrUrl> {
        Ok(Remotes::of(repo)?.locate_base(base_repository(&self.details)?, Transfer::Push))
    }

    /// Where a push goes that updates the pull request. Fails if it is sure to be rejected.
    pub fn head_for_push(&self, repo: &Repo) -> Result<RemoteOrUrl> {
        if !self.details.is_from_fork() {
            return self.base_for_push(repo);
        }
        let number = self.details.number;
        let Some(fork) = &self.details.head.repo else {
            return Err(Error::new(format!(
                "pull request #{number} comes from a fork that has been deleted"
            ))
            .with_hint("leave out --push"));
        };
        let location = Remotes::of(repo)?.locate(fork, Transfer::Push);
        // A fork that is among the remotes is most likely the user's own.
        let may_push = matches!(location, RemoteOrUrl::Remote(_))
            || self.details.maintainer_can_modify == Some(true)
            || user_may_push_to(repo, fork);
        if !may_push {
            return Err(Error::new(format!(
                "pull request #{number} comes from a fork that does not allow pushes"
            ))
            .with_hint("ask its author to allow edits by maintainers, or leave out --push"));
        }
        Ok(location)
    }
}

/// The branch that a new pull request would be for, if it is on another remote than the main one.
pub fn base_in_upstream(repo: &Repo, policy: &Policy) -> Result<Option<Branch>> {
    if repo.config().remotes().len() < 2 {
        return Ok(None);
    }
    let base = GitHub::new(repo, None).repository()?;
    let remotes = Remotes::of(repo)?;
    let Some(remote) = remotes.find(&base, Transfer::Fetch) else {
        return Ok(None);
    };
    if repo.main_remote()?.as_deref() == Some(remote) {
        return Ok(None);
    }
    let name = policy
        .deploy_targets
        .first()
        .or(base.default_branch.as_ref());
    let with_remote = format!("{remote}/");
    Ok(name.map(|name| Branch {
        remote: Some(remote.to_owned()),
        name: name.strip_prefix(&with_remote).unwrap_or(name).to_owned(),
    }))
}

fn base_repository(pull: &PullRequest) -> Result<&Repository> {
    pull.base.repo.as_ref().ok_or_else(|| {
        Error::new(format!(
            "GitHub does not say which repository pull request #{} is for",
            pull.number
        ))
        .with_hint("check that gh is set up for the right host: `gh auth status`")
    })
}

/// A fork that the user cannot even see allows no push either.
fn user_may_push_to(repo: &Repo, fork: &Repository) -> bool {
    let Some(name) = fork.name() else {
        return false;
    };
    GitHub::new(repo, Some(name))
        .repository()
        .is_ok_and(|fork| fork.allows_push())
}

/// Whether this is a clone of `named`, the repository in the pull request's URL, or of the fork
/// that the pull request is from.
fn belongs_here(named: &RepositoryName, pull: &PullRequest, remotes: &Remotes) -> bool {
    let is_named = |name: RepositoryName| name.has_same_path(named);
    if remotes.find_named(named, Transfer::Fetch).is_some()
        || RepositoryName::from_environment().is_some_and(is_named)
    {
        return true;
    }
    let base_name = pull.base.repo.as_ref().and_then(Repository::name);
    let mut repositories = pull.base.repo.iter().chain(&pull.head.repo);
    base_name.is_some_and(is_named)
        && repositories.any(|repository| remotes.find(repository, Transfer::Fetch).is_some())
}

fn belongs_elsewhere(repository: &RepositoryName) -> Error {
    Error::new(format!(
        "that pull request belongs to {repository} on {}, which is not a remote of this clone",
        repository.host
    ))
    .with_hint("run it in a clone of that repository, or add it with `git remote add upstream URL`")
}

fn fetch_branch(
    repo: &Repo,
    location: &RemoteOrUrl,
    name: &str,
    fetch: Fetch,
) -> Result<MergeSource> {
    match location {
        RemoteOrUrl::Remote(remote) => {
            let branch = Branch {
                remote: Some(remote.clone()),
                name: name.to_owned(),
            };
            source::of_branch(repo, &branch, fetch)
        }
        RemoteOrUrl::Url(url) if fetch == Fetch::No => Err(Error::new(format!(
            "the branch {name} is in {url}, which is not a remote of this clone"
        ))
        .with_hint("leave out --no-fetch")),
        RemoteOrUrl::Url(url) => {
            let commit = repo.fetch(url, &format!("refs/heads/{name}"), None)?;
            Ok(MergeSource {
                revision: commit.to_string(),
                name: name.to_owned(),
                commit,
            })
        }
    }
}
