//! The part of GitHub's REST API that `sync` uses.

mod gh;
mod names;
mod remotes;

use serde::Deserialize;
use serde_json::{Value, json};

pub use names::{PullRequestName, RepositoryName};
pub use remotes::{Location, Remotes};

use crate::error::{Error, Result};
use crate::repo::{ObjectId, Repo};
use crate::report::review::Review;
use crate::report::sync::PullRequestSummary;
use gh::Gh;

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
    pub head: End,
    pub base: End,
    /// `None` until GitHub has worked it out.
    pub mergeable: Option<bool>,
    pub maintainer_can_modify: Option<bool>,
}

/// Where a pull request is in its life.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Open,
    Merged,
    /// Closed without being merged.
    Closed,
}

/// The head or the base of a pull request.
#[derive(Clone, Debug, Deserialize)]
pub struct End {
    #[serde(rename = "ref")]
    pub branch: String,
    pub sha: Option<String>,
    /// `None` once a fork has been deleted.
    pub repo: Option<Repository>,
}

/// A repository, as GitHub describes it.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Repository {
    #[serde(default)]
    full_name: String,
    pub default_branch: Option<String>,
    clone_url: Option<String>,
    ssh_url: Option<String>,
    permissions: Option<Permissions>,
}

/// What the user who is logged in may do in a repository.
#[derive(Clone, Debug, Deserialize)]
struct Permissions {
    #[serde(default)]
    push: bool,
}

/// One run of an Actions workflow.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct WorkflowRun {
    pub name: Option<String>,
    pub status: Option<String>,
    pub conclusion: Option<String>,
    pub html_url: Option<String>,
}

impl PullRequest {
    pub fn state(&self) -> State {
        if self.merged == Some(true) || self.merged_at.is_some() {
            State::Merged
        } else if self.state.as_deref() == Some("closed") {
            State::Closed
        } else {
            State::Open
        }
    }

    pub fn require_open(&self) -> Result<()> {
        let (state, hint) = match self.state() {
            State::Open => return Ok(()),
            State::Merged => ("merged already", "name an open one"),
            State::Closed => ("closed", "reopen it, or name an open one"),
        };
        Err(Error::new(format!("pull request #{} is {state}", self.number)).with_hint(hint))
    }

    pub fn is_from_fork(&self) -> bool {
        let name = |end: &End| end.repo.as_ref().map(|repo| repo.full_name.clone());
        name(&self.head) != name(&self.base)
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

    fn url(&self, prefers_ssh: bool) -> String {
        match (&self.ssh_url, &self.clone_url) {
            (Some(url), _) if prefers_ssh => url.clone(),
            (_, Some(url)) if !url.is_empty() => url.clone(),
            _ if prefers_ssh => format!("git@{}:{}.git", self.host(), self.full_name),
            _ => format!("https://{}/{}.git", self.host(), self.full_name),
        }
    }
}

/// One repository on GitHub, to ask and to post to.
#[derive(Clone)]
pub struct GitHub<'a>(Gh<'a>);

/// GitHub understood a request and declined it.
const DECLINED: &str = "HTTP 422";

impl<'a> GitHub<'a> {
    /// With no `repository`, it is the one that `gh` chooses for this clone.
    pub fn new(repo: &'a Repo, repository: Option<RepositoryName>) -> Self {
        Self(Gh {
            folder: repo.root(),
            repository,
        })
    }

    /// Fails if `gh` is missing, logged out, or cannot see the repository.
    pub fn repository(&self) -> Result<Repository> {
        self.0.get("")
    }

    pub fn pull_request(&self, number: u64) -> Result<PullRequest> {
        self.0.get(&format!("/pulls/{number}"))
    }

    /// The open pull request of `branch`, which is in `fork` or else in this repository.
    pub fn pull_request_of(
        &self,
        fork: Option<&RepositoryName>,
        branch: &str,
    ) -> Result<Option<PullRequest>> {
        let owner = fork.map_or("{owner}", |fork| &fork.owner);
        let endpoint = format!(
            "/pulls?state=open&head={owner}%3A{}",
            percent_encoded(branch)
        );
        let pulls: Vec<PullRequest> = self.0.get(&endpoint)?;
        Ok(pulls.into_iter().next())
    }

    /// Asks to merge `branch`, which is in `fork` or else in this repository, into `base`.
    pub fn open_pull_request(
        &self,
        fork: Option<&RepositoryName>,
        branch: &str,
        base: &str,
        title: &str,
        body: &str,
    ) -> Result<PullRequest> {
        let head = match fork {
            Some(fork) => format!("{}:{branch}", fork.owner),
            None => branch.to_owned(),
        };
        let request = json!({ "head": head, "base": base, "title": title, "body": fitting(body) });
        self.0.post("/pulls", &request)
    }

    /// False if the comments had to go into the review's body.
    pub fn post_review(&self, number: u64, commit: &ObjectId, review: &Review) -> Result<bool> {
        let post = |review: &Review| {
            let request = json!({
                "commit_id": commit,
                "event": review.event,
                "body": fitting(&review.body),
                "comments": review.comments,
            });
            self.0
                .post::<Value>(&format!("/pulls/{number}/reviews"), &request)
        };
        match post(review) {
            Err(error) if error.to_string().contains(DECLINED) && !review.comments.is_empty() => {
                post(&review.without_comments()).map(|_| false)
            }
            posted => posted.map(|_| true),
        }
    }

    pub fn workflow_runs(&self, commit: &ObjectId) -> Result<Vec<WorkflowRun>> {
        #[derive(Deserialize)]
        struct Page {
            workflow_runs: Vec<WorkflowRun>,
        }
        let endpoint = format!("/actions/runs?head_sha={commit}&per_page=100");
        let pages: Vec<Page> = self.0.get_pages(&endpoint)?;
        Ok(pages
            .into_iter()
            .flat_map(|page| page.workflow_runs)
            .collect())
    }
}

/// Whether `error` says that the user may not see what was asked for.
pub fn is_hidden(error: &Error) -> bool {
    let message = error.to_string();
    message.contains("HTTP 403") || message.contains("HTTP 404")
}

fn percent_encoded(text: &str) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    text.bytes().map(encode).collect()
}

/// GitHub refuses a body of more than 65,536 characters.
fn fitting(body: &str) -> String {
    const LONGEST: usize = 65_000;
    if body.len() <= LONGEST {
        return body.to_owned();
    }
    let kept = &body[..body.floor_char_boundary(LONGEST)];
    format!(
        "{}\n\n(Cut short. `mergefix report` has all of it.)\n",
        kept.rsplit_once('\n')
            .map_or(kept, |(whole_lines, _)| whole_lines)
    )
}
