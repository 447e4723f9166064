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

/// A read that fails for a passing reason is tried again after each of these pauses.
const PAUSES_BEFORE_RETRIES: [Duration; 3] = [
    Duration::from_secs(1),
    Duration::from_secs(2),
    Duration::from_secs(4),
];

/// Runs `gh api` for one repository. An endpoint is given as what follows `repos/OWNER/NAME`.
#[derive(Clone)]
pub struct Gh<'a> {
    /// The clone that `gh` runs in.
    pub folder: &'a Path,
    /// `None` leaves the choice to `gh`.
    pub repository: Option<RepositoryName>,
}

impl Gh<'_> {
    pub fn get<T: DeserializeOwned>(&self, endpoint: &str) -> Result<T> {
        single_page(parse_pages(&self.run_with_retries(endpoint, &[])?)?)
    }

    pub fn get_pages<T: DeserializeOwned>(&self, endpoint: &str) -> Result<Vec<T>> {
        parse_pages(&self.run_with_retries(endpoint, &["--paginate"])?)
    }

    /// It is never retried, because a request that failed on the way back has had its effect.
    pub fn post<T: DeserializeOwned>(&self, endpoint: &str, body: &Value) -> Result<T> {
        let mut file = tempfile::tempfile().cannot("make a scratch file")?;
        file.write_all(body.to_string().as_bytes())
            .and_then(|()| file.rewind())
            .cannot("write a scratch file")?;
        let options = ["--method", "POST", "--input", "-"];
        single_page(parse_pages(&self.run(endpoint, &options, file.into())?)?)
    }

    fn run_with_retries(&self, endpoint: &str, options: &[&str]) -> Result<Output> {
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
            // With either of these, `gh` would put colours into the JSON.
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
fn parse_pages<T: DeserializeOwned>(output: &Output) -> Result<Vec<T>> {
    if !output.status.success() {
        return Err(error_from_failure(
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

fn single_page<T>(mut pages: Vec<T>) -> Result<T> {
    pages.pop().ok_or_else(|| {
        Error::new("GitHub's answer was empty").with_hint("try again; `gh api` shows what it says")
    })
}

/// Turns what `gh` printed on standard error, and GitHub's `answer`, into an error with a hint.
fn error_from_failure(stderr: &str, answer: &[u8]) -> Error {
    if is_logged_out(stderr) {
        return Error::new("gh is not logged in to GitHub")
            .with_hint("run `gh auth login`, or set GH_TOKEN");
    }
    let mut message = format!("GitHub: {}", stderr.trim_start_matches("gh: "));
    let answer: Value = serde_json::from_slice(answer).unwrap_or_default();
    for error in answer["errors"].as_array().into_iter().flatten() {
        if let Some(detail) = error.as_str().or(error["message"].as_str())
            && !stderr.contains(detail)
        {
            message += &format!(": {detail}");
        }
    }
    let hint = if stderr.contains("HTTP 404") {
        "check the number, and that your login can see this repository; \
         for a pull request in another repository, give its URL"
    } else if stderr.contains("HTTP 403") {
        "the token lacks a permission, or has hit a rate limit"
    } else {
        "check that `gh repo view` works here"
    };
    Error::new(message).with_hint(hint)
}

fn is_logged_out(stderr: &str) -> bool {
    // `gh` also advises logging in when no remote is on a host that it knows.
    let advises_login = stderr.contains("gh auth login") && !stderr.contains("known GitHub host");
    advises_login || stderr.contains("GH_TOKEN") || stderr.contains("HTTP 401")
}
