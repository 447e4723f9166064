//! GitHub's REST API, through `gh api`, which knows the host, the repository and the login.

use std::io::{ErrorKind, Seek, Write};
use std::process::{Command, Stdio};

use bstr::ByteSlice;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::error::{Context, Error, Result};
use crate::repo::{ObjectId, Repo};
use crate::report::review::Review;
use crate::report::sync::PullRequestSummary;

#[derive(Clone, Debug, Deserialize)]
pub struct PullRequest {
    pub number: u64,
    state: String,
    title: String,
    body: Option<String>,
    html_url: String,
    pub head: End,
    pub base: End,
    /// `None` until GitHub has worked it out.
    #[serde(default)]
    pub mergeable: Option<bool>,
    #[serde(default)]
    pub maintainer_can_modify: bool,
}

#[derive(Clone, Debug, Deserialize)]
pub struct End {
    #[serde(rename = "ref")]
    pub branch: String,
    pub sha: String,
    /// `None` once a fork has been deleted.
    pub repo: Option<Repository>,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Repository {
    full_name: String,
    pub clone_url: String,
}

#[derive(Clone, Debug, Deserialize)]
pub struct WorkflowRun {
    pub name: Option<String>,
    pub status: Option<String>,
    pub conclusion: Option<String>,
    pub html_url: String,
}

impl PullRequest {
    pub fn is_from_fork(&self) -> bool {
        let name = |end: &End| end.repo.as_ref().map(|repo| repo.full_name.clone());
        name(&self.head) != name(&self.base)
    }

    pub fn summary(&self) -> PullRequestSummary {
        PullRequestSummary {
            number: self.number,
            title: self.title.clone(),
            description: self.body.clone().unwrap_or_default(),
            url: self.html_url.clone(),
        }
    }
}

pub struct GitHub<'a>(&'a Repo);

/// GitHub understood a request and declined it.
const DECLINED: &str = "HTTP 422";

impl<'a> GitHub<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self(repo)
    }

    /// Fails if `gh` is missing, logged out, or cannot see the repository.
    pub fn require_access(&self) -> Result<()> {
        self.one::<Value>("", None).map(drop)
    }

    pub fn pull_request(&self, number: u64) -> Result<PullRequest> {
        let pull: PullRequest = self.one(&format!("/pulls/{number}"), None)?;
        if pull.state != "open" {
            return Err(
                Error::new(format!("pull request #{number} is {}", pull.state))
                    .with_hint("reopen it, or name an open one"),
            );
        }
        Ok(pull)
    }

    pub fn pull_request_of(&self, branch: &str) -> Result<Option<PullRequest>> {
        let encoded: String = branch
            .bytes()
            .map(|byte| {
                if byte.is_ascii_alphanumeric() {
                    char::from(byte).to_string()
                } else {
                    format!("%{byte:02X}")
                }
            })
            .collect();
        Ok(self
            .one::<Vec<PullRequest>>(
                &format!("/pulls?state=open&head={{owner}}%3A{encoded}"),
                None,
            )?
            .into_iter()
            .next())
    }

    pub fn open_pull_request(
        &self,
        branch: &str,
        base: &str,
        title: &str,
        body: &str,
    ) -> Result<PullRequest> {
        self.one(
            "/pulls",
            Some(json!({ "head": branch, "base": base, "title": title, "body": fitting(body) })),
        )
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
            self.one::<Value>(&format!("/pulls/{number}/reviews"), Some(request))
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
        let pages: Vec<Page> = self.pages(
            &format!("/actions/runs?head_sha={commit}&per_page=100"),
            &["--paginate"],
            None,
        )?;
        Ok(pages
            .into_iter()
            .flat_map(|page| page.workflow_runs)
            .collect())
    }

    fn one<T: DeserializeOwned>(&self, endpoint: &str, body: Option<Value>) -> Result<T> {
        let options: &[&str] = if body.is_some() {
            &["--method", "POST", "--input", "-"]
        } else {
            &[]
        };
        self.pages(endpoint, options, body)?.pop().ok_or_else(|| {
            Error::new("GitHub's answer was empty")
                .with_hint("try again; `gh api` shows what it says")
        })
    }

    /// `gh` prints the pages one after another.
    fn pages<T: DeserializeOwned>(
        &self,
        endpoint: &str,
        options: &[&str],
        body: Option<Value>,
    ) -> Result<Vec<T>> {
        let mut command = Command::new("gh");
        command
            .args(["api", &format!("repos/{{owner}}/{{repo}}{endpoint}")])
            .args(options)
            .current_dir(self.0.root());
        command
            .env_remove("CLICOLOR_FORCE")
            .env_remove("GH_FORCE_TTY")
            .env("GH_NO_UPDATE_NOTIFIER", "1")
            .env("GH_PROMPT_DISABLED", "1")
            .stdin(Stdio::null());
        if let Some(body) = body {
            let mut file = tempfile::tempfile().cannot("make a scratch file")?;
            file.write_all(body.to_string().as_bytes())
                .and_then(|()| file.rewind())
                .cannot("write a scratch file")?;
            command.stdin(file);
        }
        let output = match command.output() {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return Err(
                    Error::new("gh, GitHub's command-line tool, was not found on PATH")
                        .with_hint("install it, and run `gh auth login`"),
                );
            }
            output => output.cannot("run gh")?,
        };
        if !output.status.success() {
            return Err(explain(
                &output.stderr.trim().to_str_lossy(),
                &output.stdout,
            ));
        }
        let pages = serde_json::Deserializer::from_slice(&output.stdout)
            .into_iter()
            .collect::<std::result::Result<_, _>>();
        pages.map_err(|cause| {
            Error::new(format!("GitHub's answer was not as documented: {cause}"))
                .with_hint("check that gh is set up for the right host: `gh auth status`")
        })
    }
}

fn explain(complaint: &str, answer: &[u8]) -> Error {
    if complaint.contains("gh auth login") && !complaint.contains("known GitHub host")
        || complaint.contains("GH_TOKEN")
        || complaint.contains("HTTP 401")
    {
        return Error::new("gh is not logged in to GitHub")
            .with_hint("run `gh auth login`, or set GH_TOKEN");
    }
    let answer: Value = serde_json::from_slice(answer).unwrap_or_default();
    let details = answer["errors"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|error| error.as_str().or(error["message"].as_str()));
    let details: String = details
        .filter(|detail| !complaint.contains(detail))
        .map(|detail| format!(": {detail}"))
        .collect();
    let hint = match complaint {
        _ if complaint.contains("HTTP 404") => {
            "check the number, and that your login can see this repository"
        }
        _ if complaint.contains("HTTP 403") => {
            "the token lacks a permission, or has hit a rate limit"
        }
        _ => "check that `gh repo view` works here",
    };
    Error::new(format!(
        "GitHub: {}{details}",
        complaint.trim_start_matches("gh: ")
    ))
    .with_hint(hint)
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
