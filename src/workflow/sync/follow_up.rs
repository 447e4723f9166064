//! After the push, on GitHub: open a pull request, post the review, watch.

use super::github::{GitHub, Remotes, Repository, RepositoryName};
use super::pull_request::LocatedPullRequest;
use super::watch::Watch;
use super::{SyncOptions, record};
use crate::apply::Interrupt;
use crate::error::{Error, Result};
use crate::repo::{ObjectId, Repo};
use crate::report::sync::{PullRequestSummary, SyncReport};

/// The repositories on GitHub that a push concerns.
pub struct OnGitHub {
    /// The one that holds the pull request. `None` leaves the choice to `gh`.
    base: Option<RepositoryName>,
    /// The one that is pushed to, if that is another.
    fork: Option<RepositoryName>,
}

/// What was pushed.
pub struct Pushed<'a> {
    pub branch: &'a str,
    /// The branch that a new pull request would ask to be merged into.
    pub base: &'a str,
    pub commit: &'a ObjectId,
}

impl OnGitHub {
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
        // The names alone do not tell, since a remote may have the name from before a transfer.
        let is_base = |pushed_to: &RepositoryName| {
            remotes.leave_gh_only(pushed_to)
                || base
                    .name()
                    .is_some_and(|base| base.has_same_path(pushed_to))
        };
        let fork = remotes
            .pushed_to(remote, &base.host())
            .filter(|pushed_to| !is_base(pushed_to));
        Ok(Self { base: None, fork })
    }

    pub fn follow_up(
        &self,
        repo: &Repo,
        pushed: &Pushed,
        options: &SyncOptions,
        interrupt: &Interrupt,
        report: &mut SyncReport,
    ) -> Result<()> {
        let github = GitHub::new(repo, self.base.clone());
        if report.pull_request.is_none() {
            let found = github.pull_request_of(self.fork.as_ref(), pushed.branch)?;
            report.pull_request = found.map(|pull| pull.summary());
        }
        if report.pull_request.is_none() && options.opens_pull_request {
            let opened = self.open_pull_request(repo, &github, pushed, options, report)?;
            report.steps.push(format!(
                "opened pull request #{}: {}",
                opened.number, opened.url
            ));
            report.pull_request = Some(opened);
        }
        if options.comments {
            let step = comment(repo, &github, pushed.commit, report)?;
            report.steps.push(step);
        }
        if let Some(limit) = options.watches_for {
            let watch = Watch {
                base: github,
                fork: self.fork.clone().map(|fork| GitHub::new(repo, Some(fork))),
                commit: pushed.commit,
                pull_request: report.pull_request.as_ref().map(|pull| pull.number),
            };
            let watched = watch.until_done(limit, interrupt)?;
            report.steps.extend(watched.steps);
            if watched.trouble.is_some() {
                report.conclude(watched.trouble);
            }
        }
        Ok(())
    }

    fn open_pull_request(
        &self,
        repo: &Repo,
        github: &GitHub,
        pushed: &Pushed,
        options: &SyncOptions,
        report: &SyncReport,
    ) -> Result<PullRequestSummary> {
        let merged = if options.into.is_some() || options.in_worktree {
            &report.source
        } else {
            pushed.branch
        };
        let title = format!("Merge {merged} into {}", pushed.base);
        let body = if report.files.is_empty() {
            "No file conflicted.".to_owned()
        } else {
            record::load(repo)?.markdown()
        };
        let opened = github.open_pull_request(
            self.fork.as_ref(),
            pushed.branch,
            pushed.base,
            &title,
            &body,
        )?;
        Ok(opened.summary())
    }
}

/// Posts the review, and says what it did.
fn comment(repo: &Repo, github: &GitHub, commit: &ObjectId, report: &SyncReport) -> Result<String> {
    let Some(PullRequestSummary { number, .. }) = report.pull_request else {
        return Err(Error::new("it has no open pull request to comment on")
            .with_hint("add --open-pr, or give --pr the number or URL of one"));
    };
    if report.files.is_empty() {
        return Ok("posted no review, as nothing conflicted".to_owned());
    }
    let review = record::review(repo, &record::load(repo)?)?;
    let is_inline = github.post_review(number, commit, &review)?;
    Ok(if is_inline {
        format!("posted a review on #{number}")
    } else {
        format!(
            "posted a review on #{number}, with its comments in the body, \
             as some lines are outside the diff"
        )
    })
}
