//! The objects that GitHub's REST API answers with, cut down to the fields that mergefix reads.
//!
//! Most fields are optional, so that an answer that lacks one which is not needed can still be
//! used.

use serde::Deserialize;

use super::names::{self, RepositoryName};
use crate::error::{Error, Result};
use crate::record::{ActionsRun, PullRequestSummary};

/// A pull request, as GitHub describes it.
#[derive(Clone, Debug, Deserialize)]
pub struct PullRequest {
    pub number: u64,
    state: Option<String>,
    merged: Option<bool>,
    merged_at: Option<String>,
    title: Option<String>,
    body: Option<String>,
    html_url: Option<String>,
    pub head: PullRequestBranch,
    pub base: PullRequestBranch,
    /// `None` until GitHub has worked it out.
    pub mergeable: Option<bool>,
    /// Whether the base repository's maintainers may push to the head branch in a fork.
    pub maintainer_can_modify: Option<bool>,
}

/// Whether a pull request is still open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PullRequestState {
    Open,
    Merged,
    /// Closed without being merged.
    Closed,
}

/// The head or the base of a pull request.
#[derive(Clone, Debug, Deserialize)]
pub struct PullRequestBranch {
    #[serde(rename = "ref")]
    pub branch: String,
    pub sha: Option<String>,
    /// `None` once a fork has been deleted.
    pub repo: Option<Repository>,
}

/// A repository, as GitHub describes it.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Repository {
    /// `OWNER/NAME`.
    #[serde(default)]
    full_name: String,
    pub default_branch: Option<String>,
    clone_url: Option<String>,
    ssh_url: Option<String>,
    permissions: Option<RepositoryPermissions>,
}

/// What the user who is logged in may do in a repository.
#[derive(Clone, Debug, Deserialize)]
struct RepositoryPermissions {
    #[serde(default)]
    push: bool,
}

/// One run of an Actions workflow.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct WorkflowRun {
    name: Option<String>,
    /// How far it is, such as `queued` or `completed`.
    status: Option<String>,
    /// How it ended, such as `success` or `failure`.
    conclusion: Option<String>,
    html_url: Option<String>,
}

impl PullRequest {
    pub fn state(&self) -> PullRequestState {
        if self.merged == Some(true) || self.merged_at.is_some() {
            PullRequestState::Merged
        } else if self.state.as_deref() == Some("closed") {
            PullRequestState::Closed
        } else {
            PullRequestState::Open
        }
    }

    pub fn require_open(&self) -> Result<()> {
        let (state, hint) = match self.state() {
            PullRequestState::Open => return Ok(()),
            PullRequestState::Merged => ("merged already", "name an open one"),
            PullRequestState::Closed => ("closed", "reopen it, or name an open one"),
        };
        Err(Error::new(format!("pull request #{} is {state}", self.number)).with_hint(hint))
    }

    pub fn is_from_fork(&self) -> bool {
        let [head, base] =
            [&self.head, &self.base].map(|branch| branch.repo.as_ref().map(|repo| &repo.full_name));
        head != base
    }

    pub fn summary(&self) -> PullRequestSummary {
        PullRequestSummary {
            number: self.number,
            title: self.title.clone().unwrap_or_default(),
            description: self.body.clone().unwrap_or_default(),
            url: self.html_url.clone().unwrap_or_default(),
        }
    }
}

impl Repository {
    pub fn host(&self) -> String {
        match self.clone_url.as_deref().and_then(RepositoryName::from_url) {
            Some(name) => name.host,
            None => names::default_host(),
        }
    }

    pub fn name(&self) -> Option<RepositoryName> {
        RepositoryName::on_host(&self.host(), &self.full_name)
    }

    pub fn allows_push(&self) -> bool {
        self.permissions
            .as_ref()
            .is_some_and(|allowed| allowed.push)
    }

    pub(super) fn ssh_url(&self) -> String {
        match self.ssh_url.as_deref().or(self.known_clone_url()) {
            Some(url) => url.to_owned(),
            None => format!("git@{}:{}.git", self.host(), self.full_name),
        }
    }

    pub(super) fn https_url(&self) -> String {
        match self.known_clone_url() {
            Some(url) => url.to_owned(),
            None => format!("https://{}/{}.git", self.host(), self.full_name),
        }
    }

    pub(super) fn known_clone_url(&self) -> Option<&str> {
        self.clone_url.as_deref().filter(|url| !url.is_empty())
    }
}

impl WorkflowRun {
    pub fn has_ended(&self) -> bool {
        match &self.status {
            Some(status) => status == "completed",
            None => self.conclusion.is_some(),
        }
    }

    /// A conclusion that is not known to be harmless counts as a failure.
    pub fn has_failed(&self) -> bool {
        !matches!(
            self.conclusion.as_deref(),
            None | Some("success" | "neutral" | "skipped")
        )
    }

    pub fn was_skipped(&self) -> bool {
        self.conclusion.as_deref() == Some("skipped")
    }

    pub fn summary(&self) -> ActionsRun {
        ActionsRun {
            name: self.name.clone(),
            state: self.conclusion.clone().or_else(|| self.status.clone()),
            url: self.html_url.clone(),
        }
    }
}
