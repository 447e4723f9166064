//! Following the Actions runs of a pushed commit, and its pull request's mergeability.

use std::time::{Duration, Instant};

use super::github::{GitHub, WorkflowRun};
use crate::apply::Interrupt;
use crate::error::Result;
use crate::progress::Waiting;
use crate::repo::ObjectId;

/// Runs take a moment to appear. If none has by now, the repository has none for this commit.
const FIRST_RUN_WITHIN: Duration = Duration::from_secs(60);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

/// What was seen, and why it is not all well, if it is not.
pub fn watch(
    github: &GitHub,
    commit: &ObjectId,
    pull_request: Option<u64>,
    limit: Duration,
    interrupt: &Interrupt,
) -> Result<(Vec<String>, Option<String>)> {
    let mut waiting = Waiting::for_event("watching GitHub");
    let started = Instant::now();
    let mut pause = Duration::from_millis(500);
    loop {
        let runs = github.workflow_runs(commit)?;
        // Just after a push, the pull request may still describe the commit before.
        let mergeable = pull_request
            .map(|number| github.pull_request(number))
            .transpose()?
            .map(|pull| pull.mergeable.filter(|_| pull.head.sha == commit.as_str()));
        let is_running = runs
            .iter()
            .any(|run| run.status.as_deref() != Some("completed"));
        let is_open = is_running || mergeable == Some(None);
        let may_start = runs.is_empty() && started.elapsed() < FIRST_RUN_WITHIN;
        let has_failed = |run: &&WorkflowRun| {
            run.conclusion
                .as_deref()
                .is_some_and(|conclusion| !matches!(conclusion, "success" | "neutral" | "skipped"))
        };
        let trouble = match runs.iter().find(has_failed) {
            Some(run) => Some(format!("the run {} did not succeed", describe(run))),
            None if mergeable == Some(Some(false)) => {
                Some("the pull request still conflicts with its base".to_owned())
            }
            None if interrupt.is_raised() => {
                Some("interrupted while watching; the push stands".to_owned())
            }
            None if is_open && started.elapsed() >= limit => Some(format!(
                "GitHub had not finished after {}; the push stands",
                humantime::format_duration(limit)
            )),
            None => None,
        };
        if trouble.is_some() || (!is_open && (!may_start || started.elapsed() >= limit)) {
            let mut lines: Vec<String> = runs
                .iter()
                .map(|run| format!("run {}", describe(run)))
                .collect();
            lines.extend(runs.is_empty().then(|| "no Actions run started".to_owned()));
            lines.extend(
                (mergeable == Some(Some(true))).then(|| "the pull request is mergeable".to_owned()),
            );
            return Ok((lines, trouble));
        }
        let resume = (started.elapsed() + pause).min(limit);
        while started.elapsed() < resume && !interrupt.is_raised() {
            waiting.tick();
            std::thread::sleep(Duration::from_millis(50));
        }
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}

fn describe(run: &WorkflowRun) -> String {
    let state = run
        .conclusion
        .as_deref()
        .or(run.status.as_deref())
        .unwrap_or("unknown");
    format!(
        "\"{}\" ({state}, {})",
        run.name.as_deref().unwrap_or("unnamed"),
        run.html_url
    )
}
