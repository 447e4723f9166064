//! The part of GitHub's REST API that mergefix uses, on a Unix socket, for the real `gh` to talk to.
//!
//! As documented: a bad token is 401, an unknown resource 404, a request that cannot be honoured
//! 422 with `errors`; lists come in pages with a `Link` header; and a pull request's `mergeable`
//! is null until a background job has worked it out.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};

use crate::support::Repo;

const TOKEN: &str = "test-token";
const REPOSITORY: &str = "/repos/example/project";
/// The user's fork. Its git repository is `fork.git`, beside the served one.
pub const FORK: &str = "me/project";

#[derive(Default)]
pub struct State {
    pub pulls: Vec<Value>,
    /// The name and conclusion of each run. One with no conclusion never ends.
    pub runs: Vec<(&'static str, Option<&'static str>)>,
    /// How many more times runs are still queued, and mergeability is not known.
    pub polls_until_ready: usize,
    /// A run that appears only once the runs have been listed this many times.
    pub late_run: Option<(usize, (&'static str, Option<&'static str>))>,
    /// How many more listings of the runs fail with 502.
    pub outages: usize,
    /// What becomes of a pull request once a commit has been pushed: fields that replace its own.
    pub after_push: Option<Value>,
    pub refuses_line_comments: bool,
    pub reviews: Vec<Value>,
}

pub struct GitHub(Arc<Mutex<State>>);

impl GitHub {
    /// Serves `origin`, and returns `clone` with a `gh` that is logged in there.
    pub fn serve(clone: &Repo, origin: &Repo) -> (Self, Repo) {
        let socket = clone.outside("api.sock");
        let listener = UnixListener::bind(&socket).unwrap();
        let state = Arc::<Mutex<State>>::default();
        let (shared, origin) = (Arc::downgrade(&state), origin.clone());
        std::thread::spawn(move || {
            for (stream, state) in listener
                .incoming()
                .flatten()
                .map_while(|stream| Some((stream, shared.upgrade()?)))
            {
                answer(stream, &mut state.lock().unwrap(), &origin);
            }
        });
        clone.write(
            clone.outside("gh/config.yml"),
            format!("http_unix_socket: {socket}\n"),
        );
        let environment = [
            ("GH_CONFIG_DIR", &*clone.outside("gh")),
            ("GH_HOST", "github.com"),
            ("GH_REPO", "example/project"),
            ("GH_TOKEN", TOKEN),
            ("GITHUB_TOKEN", ""),
            ("GH_NO_UPDATE_NOTIFIER", "1"),
        ]
        .map(|(name, value)| (name, value.to_owned()));
        (
            Self(state),
            environment
                .iter()
                .fold(clone.clone(), |repo, (name, value)| {
                    repo.with_env(name, value)
                }),
        )
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// Adds an open pull request of `head` into `main`, and lets `change` alter it. A branch of
    /// the user's fork is written `me:BRANCH`.
    pub fn add_pull(&self, head: &str, change: impl FnOnce(&mut Value)) {
        let mut state = self.state();
        let mut pull = pull_request(
            state.pulls.len() + 1,
            &json!({ "title": "Add c", "body": null, "head": head, "base": "main" }),
        );
        change(&mut pull);
        state.pulls.push(pull);
    }
}

fn pull_request(number: usize, request: &Value) -> Value {
    let end = |name: &Value| {
        let name = name.as_str().unwrap();
        let (repository, branch) = match name.strip_prefix("me:") {
            Some(branch) => (FORK, branch),
            None => ("example/project", name),
        };
        json!({
            "ref": branch,
            "sha": "",
            "repo": {
                "full_name": repository,
                "clone_url": "",
                "ssh_url": format!("git@github.com:{repository}.git"),
            },
        })
    };
    json!({
        "number": number, "state": "open", "title": request["title"], "body": request["body"], "maintainer_can_modify": false,
        "html_url": format!("https://example.com/pull/{number}"), "head": end(&request["head"]), "base": end(&request["base"]),
    })
}

fn answer(mut stream: UnixStream, state: &mut State, origin: &Repo) {
    let mut reader = BufReader::new(stream.try_clone().unwrap());
    let head: Vec<String> = reader
        .by_ref()
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty())
        .collect();
    let header = |name: &str| {
        head.iter().find_map(|line| {
            Some(
                line.split_once(": ")
                    .filter(|(key, _)| key.eq_ignore_ascii_case(name))?
                    .1,
            )
        })
    };
    let mut body = Vec::new();
    if header("transfer-encoding") == Some("chunked") {
        while let Some(size @ 1..) = reader
            .by_ref()
            .lines()
            .map_while(Result::ok)
            .find(|line| !line.is_empty())
            .and_then(|size| u64::from_str_radix(&size, 16).ok())
        {
            reader.by_ref().take(size).read_to_end(&mut body).unwrap();
        }
    } else {
        reader
            .take(header("content-length").map_or(0, |length| length.parse().unwrap()))
            .read_to_end(&mut body)
            .unwrap();
    }
    let request: Vec<&str> = head[0].split(' ').collect();
    let (status, link, answer) = match header("authorization") {
        Some(given) if given.ends_with(TOKEN) => route(
            request[0],
            request[1],
            &serde_json::from_slice(&body).unwrap_or_default(),
            state,
            origin,
        ),
        _ => (401, String::new(), json!({ "message": "Bad credentials" })),
    };
    let answer = answer.to_string();
    let _ = write!(
        stream,
        "HTTP/1.1 {status} \r\nContent-Type: application/json; charset=utf-8\r\nConnection: close\r\n{link}Content-Length: {}\r\n\r\n{answer}",
        answer.len()
    );
}

fn route(
    method: &str,
    target: &str,
    body: &Value,
    state: &mut State,
    origin: &Repo,
) -> (u16, String, Value) {
    let plain = |status, value| (status, String::new(), value);
    let not_found = plain(404, json!({ "message": "Not Found" }));
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    let parameter = |name: &str| {
        query
            .split('&')
            .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    };
    let Some(path) = path.strip_prefix(REPOSITORY) else {
        return not_found;
    };
    let tip = |pull: &Value| {
        let is_from_fork = pull["head"]["repo"]["full_name"] == FORK;
        origin
            .at(if is_from_fork { "../fork.git" } else { "." })
            .run(
                "git",
                &[
                    "rev-parse",
                    "--verify",
                    "-q",
                    &format!("refs/heads/{}", pull["head"]["ref"].as_str().unwrap()),
                ],
            )
            .stdout
            .trim()
            .to_owned()
    };
    match (method, &path.split('/').skip(1).collect::<Vec<_>>()[..]) {
        ("GET", []) => plain(
            200,
            json!({ "full_name": "example/project", "default_branch": "main" }),
        ),
        ("GET", ["pulls"]) => {
            let head = parameter("head")
                .unwrap()
                .replace("%3A", ":")
                .replace("%2F", "/")
                .replace("%2D", "-");
            plain(
                200,
                state
                    .pulls
                    .iter()
                    .filter(|pull| {
                        let repository = pull["head"]["repo"]["full_name"].as_str().unwrap();
                        let (owner, _) = repository.split_once('/').unwrap();
                        head == format!("{owner}:{}", pull["head"]["ref"].as_str().unwrap())
                    })
                    .cloned()
                    .collect(),
            )
        }
        ("POST", ["pulls"]) => match pull_request(state.pulls.len() + 1, body) {
            pull if tip(&pull).is_empty() => plain(
                422,
                json!({
                    "message": "Validation Failed",
                    "errors": [{ "resource": "PullRequest", "field": "head", "code": "invalid" }],
                }),
            ),
            pull => {
                state.pulls.push(pull.clone());
                plain(201, pull)
            }
        },
        ("GET", ["pulls", number]) => {
            let Some(mut pull) = state
                .pulls
                .iter()
                .find(|pull| pull["number"].as_u64() == number.parse().ok())
                .cloned()
            else {
                return not_found;
            };
            pull["head"]["sha"] = tip(&pull).into();
            pull["mergeable"] = if state.polls_until_ready > 0 {
                Value::Null
            } else {
                pull.get("mergeable").cloned().unwrap_or(true.into())
            };
            let has_base = || {
                let arguments = ["merge-base", "--is-ancestor", "main", &tip(&pull)];
                origin.run("git", &arguments).status == Some(0)
            };
            if let Some(Value::Object(fields)) = &state.after_push
                && has_base()
            {
                pull.as_object_mut().unwrap().extend(fields.clone());
            }
            state.polls_until_ready = state.polls_until_ready.saturating_sub(1);
            plain(200, pull)
        }
        ("POST", ["pulls", _, "reviews"])
            if state.refuses_line_comments && body["comments"] != json!([]) =>
        {
            plain(
                422,
                json!({
                    "message": "Unprocessable Entity",
                    "errors": ["Line could not be resolved"],
                }),
            )
        }
        ("POST", ["pulls", _, "reviews"]) => {
            state.reviews.push(body.clone());
            plain(
                200,
                json!({ "id": state.reviews.len(), "state": "COMMENTED" }),
            )
        }
        ("GET", ["actions", "runs"]) if state.outages > 0 => {
            state.outages -= 1;
            plain(502, json!({ "message": "Server Error" }))
        }
        // One run a page, whatever was asked for, so that paging is always exercised.
        ("GET", ["actions", "runs"]) => {
            let page: usize = parameter("page").map_or(1, |page| page.parse().unwrap());
            match &mut state.late_run {
                Some((0, run)) => {
                    state.runs.push(*run);
                    state.late_run = None;
                }
                Some((listings, _)) => *listings -= 1,
                None => {}
            }
            let runs = state.runs.get(page - 1).map(|&(name, conclusion)| {
                let conclusion = conclusion.filter(|_| state.polls_until_ready == 0);
                json!({
                    "name": name,
                    "status": if conclusion.is_some() { "completed" } else { "queued" },
                    "conclusion": conclusion,
                    "html_url": "https://example.com/run",
                })
            });
            let next = format!(
                "Link: <https://api.github.com{REPOSITORY}/actions/runs?head_sha={}&page={}>; rel=\"next\"\r\n",
                parameter("head_sha").unwrap(),
                page + 1
            );
            (
                200,
                if page < state.runs.len() {
                    next
                } else {
                    String::new()
                },
                json!({ "total_count": state.runs.len(), "workflow_runs": Vec::from_iter(runs) }),
            )
        }
        _ => not_found,
    }
}
