//! Finding out what a `sync` merges into what, from its options or from a pull request.

use super::SyncOptions;
use super::checkpoint::tip_of;
use super::pull_request::{self, LocatedPullRequest};
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::record::SyncResult;
use crate::repo::{ObjectId, Repo};
use crate::words::shell_word;
use crate::workflow::source::{self, Fetch, MergeSource};

/// What is merged into what.
pub struct SyncTarget {
    pub source: MergeSource,
    /// The branch that receives it; `None` on a detached `HEAD`.
    pub branch: Option<String>,
    /// Where that branch starts, if it is not checked out here already.
    pub start: Option<ObjectId>,
    /// The branch that a new pull request would ask to be merged into.
    pub base_branch: String,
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
        let current_branch = repo.current_branch()?;
        if let Some(name) = &options.pull_request {
            let pull = LocatedPullRequest::find(repo, name)?;
            return Self::of_pull_request(repo, pull, current_branch.as_deref(), options, fetch);
        }
        let current_name = current_branch.as_deref().unwrap_or("HEAD");
        let source = match (&options.source, &options.into) {
            (Some(name), _) => source::named(repo, name, fetch)?,
            (None, Some(_)) => source::named(repo, current_name, Fetch::No)?,
            (None, None) => default_source(repo, policy, options, fetch)?,
        };
        match &options.into {
            Some(base) => Self::on_new_branch(repo, source, source::named(repo, base, fetch)?),
            // Git checks a branch out in only one worktree, so the new one needs its own.
            None if options.in_worktree => {
                Self::on_new_branch(repo, source, source::named(repo, current_name, Fetch::No)?)
            }
            None => Ok(Self {
                base_branch: source.name.clone(),
                source,
                branch: current_branch,
                start: None,
                pull_request: None,
            }),
        }
    }

    /// The result of a sync to this target, before any step.
    pub fn empty_result(&self) -> SyncResult {
        SyncResult {
            source: self.source.revision.clone(),
            branch: self.branch.clone(),
            pull_request: self
                .pull_request
                .as_ref()
                .map(|pull| pull.located.details.summary()),
            ..SyncResult::default()
        }
    }

    /// The commit that the source is brought into.
    pub fn starting_commit(&self, repo: &Repo) -> Result<ObjectId> {
        match &self.start {
            Some(start) => Ok(start.clone()),
            None => repo.commit("HEAD"),
        }
    }

    /// Merges `source` into a new branch that starts from `base`.
    fn on_new_branch(repo: &Repo, source: MergeSource, base: MergeSource) -> Result<Self> {
        // A revision such as `main~2` has characters that a branch's name must not have.
        let branch = format!("merge/{}-into-{}", source.name, base.name)
            .replace(['~', '^', '@', '{', '}'], "-");
        require_new_branch(repo, &branch)?;
        Ok(Self {
            source,
            branch: Some(branch),
            start: Some(base.commit),
            base_branch: base.name,
            pull_request: None,
        })
    }

    /// Merges the pull request's base branch into its head branch.
    fn of_pull_request(
        repo: &Repo,
        pull: LocatedPullRequest,
        current_branch: Option<&str>,
        options: &SyncOptions,
        fetch: Fetch,
    ) -> Result<Self> {
        let branch = pull.local_branch(repo)?;
        let is_current = current_branch == Some(&branch);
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
        let start = newer_tip(repo, &branch, &tip, pull.details.number)?;
        let is_checked_out = is_current && repo.commit("HEAD")? == start;
        Ok(Self {
            base_branch: source.name.clone(),
            source,
            branch: Some(branch),
            start: if is_checked_out { None } else { Some(start) },
            pull_request: Some(FetchedPullRequest { located: pull, tip }),
        })
    }
}

/// The tip of the local `branch` or that of pull request `number`, whichever contains the other.
fn newer_tip(repo: &Repo, branch: &str, fetched: &ObjectId, number: u64) -> Result<ObjectId> {
    let Some(local) = tip_of(repo, branch)? else {
        return Ok(fetched.clone());
    };
    if repo.is_ancestor(fetched, &local)? {
        Ok(local)
    } else if repo.is_ancestor(&local, fetched)? {
        Ok(fetched.clone())
    } else {
        Err(Error::new(format!(
            "the local branch {branch} and pull request #{number} have diverged"
        ))
        .with_hint("bring them together first, or rename the local branch"))
    }
}

fn require_new_branch(repo: &Repo, branch: &str) -> Result<()> {
    if tip_of(repo, branch)?.is_none() {
        return Ok(());
    }
    let problem = format!("the branch {branch} exists already");
    // An earlier `sync --worktree` may have left it. Git then allows neither command of the last
    // hint.
    if let Err(error) = repo.require_branch_unused(branch) {
        return Err(error
            .within(problem)
            .with_hint("go on with it there, or remove that worktree and delete the branch"));
    }
    let typed = shell_word(branch);
    Err(Error::new(problem).with_hint(format!(
        "go on with it (`git switch {typed}`), or delete it (`git branch -D {typed}`)"
    )))
}

/// In a clone of a fork, a new pull request is for the upstream repository. The fork's copy of the
/// base branch is usually behind, so it is upstream's that is brought in.
fn default_source(
    repo: &Repo,
    policy: &Policy,
    options: &SyncOptions,
    fetch: Fetch,
) -> Result<MergeSource> {
    if options.opens_pull_request
        && let Some(branch) = pull_request::base_in_upstream(repo, policy)?
    {
        return source::of_branch(repo, &branch, fetch);
    }
    source::first_default(repo, policy, fetch)
}
