//! The requests that mergefix makes to GitHub's REST API.

use serde::Deserialize;
use serde_json::{Value, json};

use super::gh::Gh;
use super::names::RepositoryName;
use super::responses::{PullRequest, Repository, WorkflowRun};
use super::{LineComment, PullRequestReview};
use crate::error::{Error, Result};
use crate::repo::{ObjectId, Repo};

/// GitHub refuses a body of more than 65,536 characters. This leaves room to say that it was cut.
const MAX_BODY_LENGTH: usize = 65_000;

/// A request to merge one branch into another.
pub struct NewPullRequest<'a> {
    /// The repository that has `branch`, if that is not the one that has `base_branch`.
    pub fork: Option<&'a RepositoryName>,
    pub branch: &'a str,
    pub base_branch: &'a str,
    pub title: String,
    pub body: String,
}

/// The form in which GitHub accepted a review.
pub enum PostedReview {
    AsWritten,
    /// It refused the comments on lines, so they went into the review's body.
    CommentsInBody,
}

/// One repository on GitHub, to ask and to post to.
#[derive(Clone)]
pub struct GitHub<'a>(Gh<'a>);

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
        // `gh` fills in `{owner}`.
        let owner = fork.map_or("{owner}", |fork| &fork.owner);
        let endpoint = format!(
            "/pulls?state=open&head={owner}%3A{}",
            percent_encoded(branch)
        );
        let pulls: Vec<PullRequest> = self.0.get(&endpoint)?;
        Ok(pulls.into_iter().next())
    }

    pub fn open_pull_request(&self, new: &NewPullRequest) -> Result<PullRequest> {
        let head = match new.fork {
            Some(fork) => format!("{}:{}", fork.owner, new.branch),
            None => new.branch.to_owned(),
        };
        let request = json!({
            "head": head,
            "base": new.base_branch,
            "title": new.title,
            "body": shortened_to_fit(&new.body),
        });
        self.0.post("/pulls", &request)
    }

    pub fn post_review(
        &self,
        number: u64,
        commit: &ObjectId,
        review: &PullRequestReview,
    ) -> Result<PostedReview> {
        let post = |body: &str, comments: &[LineComment]| {
            let request = json!({
                "commit_id": commit,
                "event": review.event,
                "body": shortened_to_fit(body),
                "comments": comments,
            });
            self.0
                .post::<Value>(&format!("/pulls/{number}/reviews"), &request)
        };
        match post(&review.body, &review.comments) {
            Ok(_) => Ok(PostedReview::AsWritten),
            Err(error) if is_declined(&error) && !review.comments.is_empty() => {
                post(&review.body_with_comments, &[])?;
                Ok(PostedReview::CommentsInBody)
            }
            Err(error) => Err(error),
        }
    }

    pub fn workflow_runs(&self, commit: &ObjectId) -> Result<Vec<WorkflowRun>> {
        /// One page of the list of runs.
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

/// Whether `error` says that GitHub understood a request and declined it.
fn is_declined(error: &Error) -> bool {
    error.to_string().contains("HTTP 422")
}

fn percent_encoded(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() {
            encoded.push(char::from(byte));
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    encoded
}

fn shortened_to_fit(body: &str) -> String {
    if body.len() <= MAX_BODY_LENGTH {
        return body.to_owned();
    }
    let start = &body[..body.floor_char_boundary(MAX_BODY_LENGTH)];
    let whole_lines = start.rsplit_once('\n').map_or(start, |(lines, _)| lines);
    format!("{whole_lines}\n\n(Cut short. `mergefix report` has all of it.)\n")
}
