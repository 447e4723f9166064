//! What a `sync` does on GitHub after the push: open a pull request, post the review, and watch.

use std::time::Duration;

use super::SyncOptions;
use super::pull_request::LocatedPullRequest;
use super::watch::ActionsWatcher;
use crate::error::{Error, Result};
use crate::record::{SyncResult, SyncStep};
use crate::repo::{ObjectId, Repo};
use crate::workflow::front_end::FrontEnd;
use crate::workflow::github::{
    GitHub, NewPullRequest, PostedReview, Remotes, Repository, RepositoryName,
};
use crate::workflow::review;

/// The repositories on GitHub that a push concerns.
pub struct GitHubRepositories {
    /// The one that holds the pull request. `None` leaves the choice to `gh`.
    base: Option<RepositoryName>,
    /// The one that is pushed to, if that is another.
    fork: Option<RepositoryName>,
}

impl GitHubRepositories {
    pub fn of_pull_request(pull: &LocatedPullRequest) -> Self {
        let fork = if pull.details.is_from_fork() {
            pull.details.head.repo.as_ref().and_then(Repository::name)
        } else {
            None
        };
        Self {
            base: pull.repository.clone(),
            fork,
        }
    }

    /// For a push to `remote`. Fails if `gh` is missing, logged out, or cannot see the repository.
    pub fn of_remote(repo: &Repo, remote: &str) -> Result<Self> {
        let base = GitHub::new(repo, None).repository()?;
        let remotes = Remotes::of(repo)?;
        let fork = remotes.pushed_to(remote, &base.host()).filter(|pushed_to| {
            let has_name_of_base = base
                .name()
                .is_some_and(|base| base.has_same_path(pushed_to));
            // The names alone do not tell, since a remote may have the name from before a transfer.
            !has_name_of_base && !remotes.is_only_choice_for_gh(pushed_to)
        });
        Ok(Self { base: None, fork })
    }
}

/// A push that has just succeeded, and what the user asked to follow it.
pub struct AfterPush<'a> {
    pub repo: &'a Repo,
    pub repositories: &'a GitHubRepositories,
    /// The branch that was pushed.
    pub branch: &'a str,
    /// The branch that a new pull request would ask to be merged into.
    pub base_branch: &'a str,
    pub commit: &'a ObjectId,
    pub options: &'a SyncOptions,
    pub front_end: FrontEnd<'a>,
}

impl AfterPush<'_> {
    pub fn run(&self, result: &mut SyncResult) -> Result<()> {
        if result.pull_request.is_none() {
            let found = self.github().pull_request_of(self.fork(), self.branch)?;
            result.pull_request = found.map(|pull| pull.summary());
        }
        if result.pull_request.is_none() && self.options.opens_pull_request {
            self.open_pull_request(result)?;
        }
        if self.options.posts_review {
            let step = self.post_review(result)?;
            result.steps.push(step);
        }
        if let Some(limit) = self.options.watches_for {
            self.watch(limit, result)?;
        }
        Ok(())
    }

    fn github(&self) -> GitHub<'_> {
        GitHub::new(self.repo, self.repositories.base.clone())
    }

    fn fork(&self) -> Option<&RepositoryName> {
        self.repositories.fork.as_ref()
    }

    fn open_pull_request(&self, result: &mut SyncResult) -> Result<()> {
        // A branch that the sync made is named `merge/…`, which would not read well in a title.
        let is_merge_branch = self.options.into.is_some() || self.options.in_worktree;
        let merged = if is_merge_branch {
            &result.source
        } else {
            self.branch
        };
        let record = if result.files.is_empty() {
            None
        } else {
            Some(review::load_record(self.repo, self.front_end.renderer)?)
        };
        let new = NewPullRequest {
            fork: self.fork(),
            branch: self.branch,
            base_branch: self.base_branch,
            title: format!("Merge {merged} into {}", self.base_branch),
            body: self.front_end.renderer.pull_request_body(record.as_ref()),
        };
        let opened = self.github().open_pull_request(&new)?.summary();
        result
            .steps
            .push(SyncStep::OpenedPullRequest(opened.clone()));
        result.pull_request = Some(opened);
        Ok(())
    }

    fn post_review(&self, result: &SyncResult) -> Result<SyncStep> {
        let Some(pull_request) = result.pull_request.as_ref().map(|pull| pull.number) else {
            return Err(Error::new("it has no open pull request to comment on")
                .with_hint("add --open-pr, or give --pr the number or URL of one"));
        };
        if result.files.is_empty() {
            return Ok(SyncStep::SkippedReview);
        }
        let record = review::load_record(self.repo, self.front_end.renderer)?;
        let items = review::items(self.repo, &record, &[])?;
        let review = self.front_end.renderer.pull_request_review(&record, &items);
        let posted = self
            .github()
            .post_review(pull_request, self.commit, &review)?;
        Ok(match posted {
            PostedReview::AsWritten => SyncStep::PostedReview { pull_request },
            PostedReview::CommentsInBody => {
                SyncStep::PostedReviewWithoutLineComments { pull_request }
            }
        })
    }

    fn watch(&self, limit: Duration, result: &mut SyncResult) -> Result<()> {
        let watcher = ActionsWatcher {
            base: self.github(),
            fork: self
                .fork()
                .map(|fork| GitHub::new(self.repo, Some(fork.clone()))),
            commit: self.commit,
            pull_request: result.pull_request.as_ref().map(|pull| pull.number),
        };
        let outcome = watcher.watch(limit, self.front_end.interrupt)?;
        result.steps.extend(outcome.last_seen);
        if outcome.failure.is_some() {
            result.stop_reason = outcome.failure;
        }
        Ok(())
    }
}
