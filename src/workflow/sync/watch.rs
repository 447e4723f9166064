//! Following the Actions runs of a pushed commit, and its pull request's mergeability.

use std::time::{Duration, Instant};

use super::github::{self, GitHub, PullRequest, State, WorkflowRun};
use crate::apply::Interrupt;
use crate::error::Result;
use crate::progress::ProgressIndicator;
use crate::repo::ObjectId;

/// Runs take a moment to appear. If none has by now, the repository has none for this commit.
const FIRST_RUN_WITHIN: Duration = Duration::from_secs(60);
/// Runs do not appear together, and the end of one can start another.
const NEXT_RUN_WITHIN: Duration = Duration::from_secs(15);
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

/// What is watched.
pub struct Watch<'a> {
    /// The repository that holds the pull request.
    pub base: GitHub<'a>,
    /// The repository that was pushed to, if that is another.
    pub fork: Option<GitHub<'a>>,
    pub commit: &'a ObjectId,
    pub pull_request: Option<u64>,
}

/// How a watch ended.
pub struct Watched {
    /// What was seen last.
    pub steps: Vec<String>,
    /// Why not all is well, if it is not.
    pub trouble: Option<String>,
}

/// What GitHub says at one moment.
#[derive(Default)]
struct Snapshot {
    runs: Vec<WorkflowRun>,
    pull_request: Option<Mergeability>,
}

/// Whether the pull request can be merged with the pushed commit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mergeability {
    NotKnownYet,
    Mergeable,
    Conflicting,
    Merged,
    Closed,
}

/// What a snapshot means for the watch.
enum Progress {
    Failed(String),
    Unfinished,
    /// All is well so far, but another run may yet appear.
    Finished,
}

impl Watch<'_> {
    pub fn until_done(&self, limit: Duration, interrupt: &Interrupt) -> Result<Watched> {
        let mut waiting = ProgressIndicator::for_event("watching GitHub");
        let started = Instant::now();
        let mut pause = FIRST_PAUSE;
        let mut seen = Snapshot::default();
        let mut last_change = Duration::ZERO;
        loop {
            let asked_at = started.elapsed();
            let snapshot = match self.look() {
                // Ctrl-C ends `gh` too.
                Err(_) if interrupt.is_raised() => break,
                snapshot => snapshot?,
            };
            if snapshot.runs != seen.runs {
                last_change = started.elapsed();
            }
            seen = snapshot;

            let deadline = match seen.progress() {
                Progress::Failed(why) => return Ok(seen.ending(Some(why))),
                Progress::Unfinished if asked_at >= limit => {
                    let limit = humantime::format_duration(limit);
                    let why = format!("GitHub had not finished after {limit}; the push stands");
                    return Ok(seen.ending(Some(why)));
                }
                Progress::Unfinished => limit,
                Progress::Finished => seen.end_of_wait_for_runs(last_change).min(limit),
            };
            if asked_at >= deadline {
                return Ok(seen.ending(None));
            }

            let resume = (started.elapsed() + pause).min(deadline);
            while started.elapsed() < resume && !interrupt.is_raised() {
                waiting.tick();
                std::thread::sleep(Duration::from_millis(50));
            }
            if interrupt.is_raised() {
                break;
            }
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
        Ok(seen.ending(Some(
            "interrupted while watching; the push stands".to_owned(),
        )))
    }

    fn look(&self) -> Result<Snapshot> {
        let runs = self.runs()?;
        let pull_request = match self.pull_request {
            Some(number) => Some(self.mergeability(&self.base.pull_request(number)?)),
            None => None,
        };
        Ok(Snapshot { runs, pull_request })
    }

    /// A pull request's runs are in its base repository, and those of a push are where it went.
    fn runs(&self) -> Result<Vec<WorkflowRun>> {
        match (&self.fork, self.pull_request) {
            (None, _) => self.base.workflow_runs(self.commit),
            (Some(fork), None) => fork.workflow_runs(self.commit),
            (Some(fork), Some(_)) => {
                let runs = self.base.workflow_runs(self.commit)?;
                if !runs.is_empty() {
                    return Ok(runs);
                }
                // The workflows may run on pushes only. Someone else's fork may hide its runs.
                match fork.workflow_runs(self.commit) {
                    Err(error) if github::is_hidden(&error) => Ok(runs),
                    in_fork => in_fork,
                }
            }
        }
    }

    fn mergeability(&self, pull: &PullRequest) -> Mergeability {
        // Just after a push, the pull request may still describe the commit before.
        let is_stale = pull
            .head
            .sha
            .as_deref()
            .is_some_and(|head| head != self.commit.as_str());
        match (pull.state(), pull.mergeable) {
            (State::Merged, _) => Mergeability::Merged,
            (State::Closed, _) => Mergeability::Closed,
            (State::Open, _) if is_stale => Mergeability::NotKnownYet,
            (State::Open, None) => Mergeability::NotKnownYet,
            (State::Open, Some(true)) => Mergeability::Mergeable,
            (State::Open, Some(false)) => Mergeability::Conflicting,
        }
    }
}

impl Snapshot {
    fn progress(&self) -> Progress {
        if let Some(run) = self.runs.iter().find(|run| has_failed(run)) {
            return Progress::Failed(format!("the run {} did not succeed", describe(run)));
        }
        match self.pull_request {
            Some(Mergeability::Conflicting) => {
                Progress::Failed("the pull request still conflicts with its base".to_owned())
            }
            Some(Mergeability::Closed) => {
                Progress::Failed("the pull request was closed without being merged".to_owned())
            }
            Some(Mergeability::NotKnownYet) => Progress::Unfinished,
            _ if self.runs.iter().all(has_ended) => Progress::Finished,
            _ => Progress::Unfinished,
        }
    }

    /// When to stop waiting for more runs. Both times count from the start of the watch.
    fn end_of_wait_for_runs(&self, last_change: Duration) -> Duration {
        let end = last_change + NEXT_RUN_WITHIN;
        // A skipped run ends at once, so it does not show that the others have had time to appear.
        if self
            .runs
            .iter()
            .all(|run| run.conclusion.as_deref() == Some("skipped"))
        {
            end.max(FIRST_RUN_WITHIN)
        } else {
            end
        }
    }

    fn ending(&self, trouble: Option<String>) -> Watched {
        let mut steps: Vec<String> = self
            .runs
            .iter()
            .map(|run| format!("run {}", describe(run)))
            .collect();
        if steps.is_empty() {
            steps.push("no Actions run started".to_owned());
        }
        match self.pull_request {
            Some(Mergeability::Mergeable) => steps.push("the pull request is mergeable".to_owned()),
            Some(Mergeability::Merged) => steps.push("the pull request is merged".to_owned()),
            _ => {}
        }
        Watched { steps, trouble }
    }
}

fn has_ended(run: &WorkflowRun) -> bool {
    match &run.status {
        Some(status) => status == "completed",
        None => run.conclusion.is_some(),
    }
}

fn has_failed(run: &WorkflowRun) -> bool {
    !matches!(
        run.conclusion.as_deref(),
        None | Some("success" | "neutral" | "skipped")
    )
}

fn describe(run: &WorkflowRun) -> String {
    let name = run.name.as_deref().unwrap_or("unnamed");
    let state = run
        .conclusion
        .as_deref()
        .or(run.status.as_deref())
        .unwrap_or("unknown");
    match &run.html_url {
        Some(url) => format!("\"{name}\" ({state}, {url})"),
        None => format!("\"{name}\" ({state})"),
    }
}
