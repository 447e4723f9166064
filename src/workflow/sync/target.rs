//! Which branches a `sync` is about, from its arguments or from a pull request.

use super::SyncOptions;
use super::pull_request::{self, LocatedPullRequest};
use super::source::{self, Fetch, Source};
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{ObjectId, Repo};
use crate::words::shell_word;

/// What is merged into what.
pub struct SyncTarget {
    pub source: Source,
    /// The branch that receives it; `None` on a detached `HEAD`.
    pub branch: Option<String>,
    /// Where that branch starts, if it is not checked out here already.
    pub start: Option<ObjectId>,
    /// The branch that a new pull request would ask to be merged into.
    pub base: String,
    pub pull_request: Option<FetchedPullRequest>,
}

/// The pull request that `--pr` names.
pub struct FetchedPullRequest {
    pub located: LocatedPullRequest,
    /// Its head, as it was fetched.
    pub tip: ObjectId,
}

impl SyncTarget {
    pub fn find(repo: &Repo, policy: &Policy, options: &SyncOptions, fetch: Fetch) -> Result<Self> {
        let current = repo.current_branch()?;
        if let Some(name) = &options.pull_request {
            return Self::of_pull_request(
                repo,
                LocatedPullRequest::find(repo, name)?,
                current.as_deref(),
                options,
                fetch,
            );
        }
        let own = || source::named(repo, current.as_deref().unwrap_or("HEAD"), Fetch::No);
        let source = match (&options.source, &options.into) {
            (Some(name), _) => source::named(repo, name, fetch)?,
            (None, Some(_)) => own()?,
            (None, None) => default_source(repo, policy, options, fetch)?,
        };
        let base = match &options.into {
            Some(name) => source::named(repo, name, fetch)?,
            None if options.in_worktree => own()?,
            None => {
                return Ok(Self {
                    base: source.name.clone(),
                    source,
                    branch: current,
                    start: None,
                    pull_request: None,
                });
            }
        };
        let branch = format!("merge/{}-into-{}", source.name, base.name)
            .replace(['~', '^', '@', '{', '}'], "-");
        if let [Some(_)] = repo.lookup([&format!("refs/heads/{branch}")])? {
            // An earlier `sync --worktree` may have left it, and git then allows neither command below.
            repo.require_branch_unused(&branch).map_err(|error| {
                error
                    .within(format!("the branch {branch} exists already"))
                    .with_hint("go on with it there, or remove that worktree and delete the branch")
            })?;
            let word = shell_word(&branch);
            return Err(
                Error::new(format!("the branch {branch} exists already")).with_hint(format!(
                    "go on with it (`git switch {word}`), or delete it (`git branch -D {word}`)"
                )),
            );
        }
        Ok(Self {
            source,
            branch: Some(branch),
            start: Some(base.commit),
            base: base.name,
            pull_request: None,
        })
    }

    fn of_pull_request(
        repo: &Repo,
        pull: LocatedPullRequest,
        current: Option<&str>,
        options: &SyncOptions,
        fetch: Fetch,
    ) -> Result<Self> {
        let branch = pull.local_branch(repo)?;
        let is_current = current == Some(&branch);
        if !is_current {
            repo.require_branch_unused(&branch)?;
        } else if options.in_worktree {
            return Err(Error::new(format!(
                "{branch} is checked out here, so no other worktree can have it"
            ))
            .with_hint("leave out --worktree, or switch to another branch first"));
        }
        let source = pull.fetch_base(repo, fetch)?;
        let tip = pull.fetch_head(repo, fetch)?;
        let start = match repo.lookup([&format!("refs/heads/{branch}")])? {
            [Some(local)] if repo.is_ancestor(&tip, &local)? => local,
            [Some(local)] if !repo.is_ancestor(&local, &tip)? => {
                return Err(Error::new(format!(
                    "the local branch {branch} and pull request #{} have diverged",
                    pull.details.number
                ))
                .with_hint("bring them together first, or rename the local branch"));
            }
            _ => tip.clone(),
        };
        let is_there_already = is_current && repo.commit("HEAD")? == start;
        Ok(Self {
            base: source.name.clone(),
            source,
            branch: Some(branch),
            start: if is_there_already { None } else { Some(start) },
            pull_request: Some(FetchedPullRequest { located: pull, tip }),
        })
    }
}

/// In a clone of a fork, a new pull request is for the upstream repository. The fork's copy of the
/// base branch is usually behind, so it is upstream's that is brought in.
fn default_source(
    repo: &Repo,
    policy: &Policy,
    options: &SyncOptions,
    fetch: Fetch,
) -> Result<Source> {
    if options.opens_pull_request
        && let Some(branch) = pull_request::base_in_upstream(repo, policy)?
    {
        return source::of_branch(repo, &branch, fetch);
    }
    source::first_default(repo, policy, fetch)
}
