//! Running `gh api`, which knows the login, and which repository the current folder stands for.

use std::io::{ErrorKind, Seek, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use bstr::ByteSlice;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::names::RepositoryName;
use crate::error::{Context, Error, Result};

const PAUSES_BEFORE_RETRIES: [Duration; 3] = [
    Duration::from_secs(1),
    Duration::from_secs(2),
    Duration::from_secs(4),
];

/// The API of one repository.
#[derive(Clone)]
pub struct Gh<'a> {
    pub folder: &'a Path,
    /// `None` leaves the choice to `gh`.
    pub repository: Option<RepositoryName>,
}

impl Gh<'_> {
    pub fn get<T: DeserializeOwned>(&self, endpoint: &str) -> Result<T> {
        only(parse(&self.read(endpoint, &[])?)?)
    }

    pub fn get_pages<T: DeserializeOwned>(&self, endpoint: &str) -> Result<Vec<T>> {
        parse(&self.read(endpoint, &["--paginate"])?)
    }

    /// It is never retried, because a request that failed on the way back has had its effect.
    pub fn post<T: DeserializeOwned>(&self, endpoint: &str, body: &Value) -> Result<T> {
        let mut file = tempfile::tempfile().cannot("make a scratch file")?;
        file.write_all(body.to_string().as_bytes())
            .and_then(|()| file.rewind())
            .cannot("write a scratch file")?;
        let options = ["--method", "POST", "--input", "-"];
        only(parse(&self.run(endpoint, &options, file.into())?)?)
    }

    fn read(&self, endpoint: &str, options: &[&str]) -> Result<Output> {
        for pause in PAUSES_BEFORE_RETRIES {
            let output = self.run(endpoint, options, Stdio::null())?;
            if !is_temporary_failure(&output) {
                return Ok(output);
            }
            tracing::debug!("retrying after {}", output.stderr.trim().as_bstr());
            std::thread::sleep(pause);
        }
        self.run(endpoint, options, Stdio::null())
    }

    fn run(&self, endpoint: &str, options: &[&str], input: Stdio) -> Result<Output> {
        let mut command = Command::new("gh");
        command.arg("api");
        match &self.repository {
            Some(name) => command
                .arg(format!("repos/{name}{endpoint}"))
                .arg(format!("--hostname={}", name.host)),
            None => command.arg(format!("repos/{{owner}}/{{repo}}{endpoint}")),
        };
        command
            .args(options)
            .current_dir(self.folder)
            .env_remove("CLICOLOR_FORCE")
            .env_remove("GH_FORCE_TTY")
            .env("GH_NO_UPDATE_NOTIFIER", "1")
            .env("GH_PROMPT_DISABLED", "1")
            .stdin(input);
        match command.output() {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Err(Error::new(
                "gh, GitHub's command-line tool, was not found on PATH",
            )
            .with_hint("install it, and run `gh auth login`")),
            output => output.cannot("run gh"),
        }
    }
}

/// `gh` exits with 1 whatever went wrong, so only its words tell the failures apart.
fn is_temporary_failure(output: &Output) -> bool {
    const OF_THE_SERVER: [&str; 4] = ["HTTP 5", "HTTP 408", "HTTP 429", "rate limit"];
    const OF_THE_NETWORK: [&str; 4] = ["Get \"", "error connecting", "connection reset", "EOF"];
    let mut signs = OF_THE_SERVER.iter().chain(&OF_THE_NETWORK);
    !output.status.success() && signs.any(|sign| output.stderr.contains_str(sign))
}

/// `gh` prints the pages one after another.
fn parse<T: DeserializeOwned>(output: &Output) -> Result<Vec<T>> {
    if !output.status.success() {
        return Err(explain(
            &output.stderr.trim().to_str_lossy(),
            &output.stdout,
        ));
    }
    serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter()
        .collect::<std::result::Result<_, _>>()
        .map_err(|cause| {
            Error::new(format!("GitHub's answer was not as documented: {cause}"))
                .with_hint("check that gh is set up for the right host: `gh auth status`")
        })
}

fn only<T>(mut pages: Vec<T>) -> Result<T> {
    pages.pop().ok_or_else(|| {
        Error::new("GitHub's answer was empty").with_hint("try again; `gh api` shows what it says")
    })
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
            "check the number, and that your login can see this repository; \
             for a pull request in another repository, give its URL"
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
