//! Which branches a `sync` is about, from its arguments or from a pull request.

use super::Wishes;
use super::github::{GitHub, PullRequest};
use super::source::{self, Fetch, Source};
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::repo::{Branch, ObjectId, Repo};

/// What is merged into what.
pub struct Course {
    pub source: Source,
    /// The branch that receives it; `None` on a detached `HEAD`.
    pub branch: Option<String>,
    /// Where that branch starts, if it is not checked out here already.
    pub start: Option<ObjectId>,
    /// The branch that a new pull request would ask to be merged into.
    pub base: String,
    pub pull_request: Option<PullRequest>,
}

impl Course {
    pub fn find(repo: &Repo, policy: &Policy, wishes: &Wishes, fetch: Fetch) -> Result<Self> {
        let current = repo.current_branch()?;
        if let Some(number) = wishes.pull_request {
            return Self::of_pull_request(
                repo,
                GitHub::new(repo).pull_request(number)?,
                current.as_deref(),
                wishes,
                fetch,
            );
        }
        let own = || source::named(repo, current.as_deref().unwrap_or("HEAD"), Fetch::No);
        let source = match (&wishes.source, &wishes.into) {
            (Some(name), _) => source::named(repo, name, fetch)?,
            (None, Some(_)) => own()?,
            (None, None) => source::first_default(repo, policy, fetch)?,
        };
        let base = match &wishes.into {
            Some(name) => source::named(repo, name, fetch)?,
            None if wishes.in_worktree => own()?,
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
            return Err(
                Error::new(format!("the branch {branch} exists already")).with_hint(format!(
                    "go on with it (`git switch {branch}`), or delete it (`git branch -D {branch}`)"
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
        pull: PullRequest,
        current: Option<&str>,
        wishes: &Wishes,
        fetch: Fetch,
    ) -> Result<Self> {
        let remote = repo.main_remote()?.ok_or_else(|| {
            Error::new("there is no remote to fetch the pull request from")
                .with_hint("add one with `git remote add origin URL`")
        })?;
        source::require_plain(&pull.head.branch)?;
        let source = source::of_branch(
            repo,
            &Branch {
                remote: Some(remote.clone()),
                name: pull.base.branch.clone(),
            },
            fetch,
        )?;
        // A fork's branch is often called `main` too.
        let (branch, tip) = match pull.is_from_fork() {
            true => (
                format!("pr/{}", pull.number),
                repo.fetch(&remote, &format!("refs/pull/{}/head", pull.number), None)?,
            ),
            false => (
                pull.head.branch.clone(),
                source::of_branch(
                    repo,
                    &Branch {
                        remote: Some(remote),
                        name: pull.head.branch.clone(),
                    },
                    fetch,
                )?
                .commit,
            ),
        };
        let start = match repo.lookup([&format!("refs/heads/{branch}")])? {
            [Some(local)] if repo.is_ancestor(&tip, &local)? => local,
            [Some(local)] if !repo.is_ancestor(&local, &tip)? => {
                return Err(Error::new(format!(
                    "the local branch {branch} and pull request #{} have diverged",
                    pull.number
                ))
                .with_hint("bring them together first, or rename the local branch"));
            }
            _ => tip,
        };
        if wishes.in_worktree && current == Some(&branch) {
            return Err(Error::new(format!(
                "{branch} is checked out here, so no other worktree can have it"
            ))
            .with_hint("leave out --worktree, or switch to another branch first"));
        }
        let start = Some(start).filter(|start| {
            current != Some(&branch) || repo.commit("HEAD").ok().as_ref() != Some(start)
        });
        Ok(Self {
            base: pull.base.branch.clone(),
            source,
            branch: Some(branch),
            start,
            pull_request: Some(pull),
        })
    }
}
