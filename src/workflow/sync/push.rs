//! Pushing the result of a `sync`.
//!
//! The destination is found before anything changes, so that a sync that could never be pushed does
//! not start.

use super::SyncOptions;
use super::after_push::GitHubRepositories;
use super::target::{FetchedPullRequest, SyncTarget};
use crate::error::{Error, Result};
use crate::policy::Policy;
use crate::record::{SyncResult, SyncStep};
use crate::repo::{ObjectId, Repo};
use crate::workflow::source::require_plain_name;

/// Where the result of a sync is pushed.
pub struct PushDestination {
    /// A remote's name, or a URL.
    remote: String,
    /// The branch's name on that remote.
    pub branch: String,
    /// Where that branch stood when it was last fetched.
    remote_tip: Option<ObjectId>,
    /// The branches that `--to-targets` fast-forwards too.
    deploy_targets: Vec<String>,
    /// The remote that holds those.
    deploy_remote: String,
    /// `None` if nothing is to be done on GitHub after the push.
    pub on_github: Option<GitHubRepositories>,
}

impl PushDestination {
    pub fn find(
        repo: &Repo,
        policy: &Policy,
        options: &SyncOptions,
        target: &SyncTarget,
    ) -> Result<Self> {
        let branch = target.branch.as_deref().ok_or_else(|| {
            Error::new("there is no branch to push, since HEAD is detached")
                .with_hint("switch to a branch, or use --into BASE")
        })?;
        let deploy_targets = deploy_targets(policy, options)?;
        match &target.pull_request {
            Some(pull) => Self::of_pull_request(repo, pull, deploy_targets),
            None => Self::of_branch(repo, options, branch, deploy_targets),
        }
    }

    fn of_pull_request(
        repo: &Repo,
        pull: &FetchedPullRequest,
        deploy_targets: Vec<String>,
    ) -> Result<Self> {
        let located = &pull.located;
        Ok(Self {
            remote: located.head_for_push(repo)?.as_str().to_owned(),
            branch: located.details.head.branch.clone(),
            remote_tip: Some(pull.tip.clone()),
            deploy_targets,
            deploy_remote: located.base_for_push(repo)?.as_str().to_owned(),
            on_github: Some(GitHubRepositories::of_pull_request(located)),
        })
    }

    fn of_branch(
        repo: &Repo,
        options: &SyncOptions,
        branch: &str,
        deploy_targets: Vec<String>,
    ) -> Result<Self> {
        let main_remote = repo.main_remote()?.ok_or_else(|| {
            Error::new("there is no remote to push to")
                .with_hint("add one with `git remote add origin URL`")
        })?;
        let remote = repo
            .configured_push_remote(branch)
            .unwrap_or(&main_remote)
            .to_owned();
        let [remote_tip] = repo.lookup([&format!("refs/remotes/{remote}/{branch}")])?;
        let needs_github =
            options.opens_pull_request || options.posts_review || options.watches_for.is_some();
        let on_github = if needs_github {
            Some(GitHubRepositories::of_remote(repo, &remote)?)
        } else {
            None
        };
        Ok(Self {
            remote,
            branch: branch.to_owned(),
            remote_tip,
            deploy_targets,
            deploy_remote: main_remote,
            on_github,
        })
    }

    /// Pushes the result to the branch and then to the deploy targets, and returns the pushed commit.
    /// `old_tip` is where the branch stood before the sync.
    pub fn push(
        &self,
        repo: &Repo,
        old_tip: &ObjectId,
        options: &SyncOptions,
        result: &mut SyncResult,
    ) -> Result<ObjectId> {
        let head = match &result.commit {
            Some(checked) => checked.clone(),
            None => repo.commit("HEAD")?,
        };
        let lease = if options.rebases {
            self.replaceable_tip(repo, old_tip)
        } else {
            None
        };
        if let Err(git_message) = repo.push(&self.remote, &head, &[&self.branch], lease)? {
            return Err(rejected(&self.branch, &git_message, &head));
        }
        result.pushed.push(self.branch.clone());

        let targets = self.other_deploy_targets();
        if !targets.is_empty() {
            if let Err(git_message) = repo.push(&self.deploy_remote, &head, &targets, None)? {
                let branches = format!("{} ({} itself is pushed)", targets.join(", "), self.branch);
                return Err(rejected(&branches, &git_message, &head));
            }
            result.pushed.extend(targets.into_iter().map(str::to_owned));
        }
        result.steps.push(SyncStep::Pushed);
        Ok(head)
    }

    /// The remote's tip, if a forced push may replace it. That is so only if the local branch has
    /// had that commit, before this rebase or an earlier one. Any other is someone else's work.
    fn replaceable_tip(&self, repo: &Repo, old_tip: &ObjectId) -> Option<&ObjectId> {
        self.remote_tip.as_ref().filter(|remote_tip| {
            repo.is_ancestor(remote_tip, old_tip).unwrap_or(false)
                || repo.was_on_this_branch(remote_tip).unwrap_or(false)
        })
    }

    /// The deploy targets, without the branch itself if that is one of them.
    fn other_deploy_targets(&self) -> Vec<&str> {
        let mut targets: Vec<&str> = self.deploy_targets.iter().map(String::as_str).collect();
        if self.deploy_remote == self.remote {
            targets.retain(|target| *target != self.branch);
        }
        targets
    }
}

fn deploy_targets(policy: &Policy, options: &SyncOptions) -> Result<Vec<String>> {
    if !options.pushes_targets {
        return Ok(Vec::new());
    }
    if policy.deploy_targets.is_empty() {
        return Err(
            Error::new("--to-targets needs deploy_targets, and the policy has none")
                .with_hint("list the branches in ci-config.yml, as in `deploy_targets: [main]`"),
        );
    }
    for target in &policy.deploy_targets {
        require_plain_name(target)?;
    }
    Ok(policy.deploy_targets.clone())
}

fn rejected(branches: &str, git_message: &str, commit: &ObjectId) -> Error {
    Error::new(format!(
        "the push to {branches} was rejected: {git_message}"
    ))
    .with_hint(format!(
        "commit {} is safe on your branch; \
         if the remote has moved on, sync with it and push again",
        commit.short()
    ))
}
