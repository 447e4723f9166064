//! `sync --watch`: polling GitHub until the Actions runs of a pushed commit have ended, and it has
//! worked out whether the pull request can be merged.

use std::time::{Duration, Instant};

use crate::apply::Interrupt;
use crate::error::Result;
use crate::progress::ProgressIndicator;
use crate::record::{StopReason, SyncStep};
use crate::repo::ObjectId;
use crate::workflow::github::{self, GitHub, PullRequest, PullRequestState, WorkflowRun};

/// Runs take a moment to appear. If none has by now, the repository has none for this commit.
const FIRST_RUN_WITHIN: Duration = Duration::from_secs(60);
/// Runs do not appear together, and the end of one can start another.
const NEXT_RUN_WITHIN: Duration = Duration::from_secs(15);
/// The pause between two polls starts short, for quick runs, and then doubles.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// Long enough to stay well within GitHub's rate limit.
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// How often a pause looks for Ctrl-C and turns the spinner.
const TICK: Duration = Duration::from_millis(50);

/// A pushed commit, and where to ask about it.
pub struct ActionsWatcher<'a> {
    /// The repository that holds the pull request.
    pub base: GitHub<'a>,
    /// The repository that was pushed to, if that is another.
    pub fork: Option<GitHub<'a>>,
    pub commit: &'a ObjectId,
    pub pull_request: Option<u64>,
}

/// How watching ended.
pub struct WatchOutcome {
    /// The state of each run and of the pull request.
    pub last_seen: Vec<SyncStep>,
    /// `None` if all is well.
    pub failure: Option<StopReason>,
}

/// What GitHub says at one moment.
#[derive(Default)]
struct PollAnswer {
    runs: Vec<WorkflowRun>,
    /// `None` if there is no pull request.
    mergeability: Option<Mergeability>,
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

/// What an answer means for the watcher.
enum PollVerdict {
    Failed(StopReason),
    Unfinished,
    /// All is well so far, but another run may yet appear.
    Finished,
}

impl ActionsWatcher<'_> {
    pub fn watch(&self, limit: Duration, interrupt: &Interrupt) -> Result<WatchOutcome> {
        let mut progress = ProgressIndicator::for_event("watching GitHub");
        // All the times below count from here.
        let started = Instant::now();
        let mut pause = FIRST_PAUSE;
        let mut latest = PollAnswer::default();
        let mut last_change = Duration::ZERO;
        loop {
            let asked_at = started.elapsed();
            let answer = match self.poll() {
                // Ctrl-C ends `gh` too.
                Err(_) if interrupt.is_raised() => break,
                answer => answer?,
            };
            if answer.runs != latest.runs {
                last_change = started.elapsed();
            }
            latest = answer;

            let deadline = match latest.verdict() {
                PollVerdict::Failed(reason) => return Ok(latest.outcome(Some(reason))),
                PollVerdict::Unfinished if asked_at >= limit => {
                    return Ok(latest.outcome(Some(StopReason::WatchTimedOut(limit))));
                }
                PollVerdict::Unfinished => limit,
                PollVerdict::Finished => latest.end_of_wait_for_runs(last_change).min(limit),
            };
            if asked_at >= deadline {
                return Ok(latest.outcome(None));
            }

            let next_poll = (started.elapsed() + pause).min(deadline);
            while started.elapsed() < next_poll && !interrupt.is_raised() {
                progress.tick();
                std::thread::sleep(TICK);
            }
            if interrupt.is_raised() {
                break;
            }
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
        Ok(latest.outcome(Some(StopReason::WatchInterrupted)))
    }

    fn poll(&self) -> Result<PollAnswer> {
        let runs = self.runs()?;
        let mergeability = match self.pull_request {
            Some(number) => Some(self.mergeability(&self.base.pull_request(number)?)),
            None => None,
        };
        Ok(PollAnswer { runs, mergeability })
    }

    /// A pull request's runs are in its base repository, and those of a push are where it went.
    fn runs(&self) -> Result<Vec<WorkflowRun>> {
        let Some(fork) = &self.fork else {
            return self.base.workflow_runs(self.commit);
        };
        if self.pull_request.is_none() {
            return fork.workflow_runs(self.commit);
        }
        let in_base = self.base.workflow_runs(self.commit)?;
        if !in_base.is_empty() {
            return Ok(in_base);
        }
        // The workflows may run on pushes only. Someone else's fork may hide its runs.
        match fork.workflow_runs(self.commit) {
            Err(error) if github::is_hidden(&error) => Ok(Vec::new()),
            in_fork => in_fork,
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
            (PullRequestState::Merged, _) => Mergeability::Merged,
            (PullRequestState::Closed, _) => Mergeability::Closed,
            (PullRequestState::Open, _) if is_stale => Mergeability::NotKnownYet,
            (PullRequestState::Open, None) => Mergeability::NotKnownYet,
            (PullRequestState::Open, Some(true)) => Mergeability::Mergeable,
            (PullRequestState::Open, Some(false)) => Mergeability::Conflicting,
        }
    }
}

impl PollAnswer {
    fn verdict(&self) -> PollVerdict {
        if let Some(run) = self.runs.iter().find(|run| run.has_failed()) {
            return PollVerdict::Failed(StopReason::ActionsRunFailed(run.summary()));
        }
        match self.mergeability {
            Some(Mergeability::Conflicting) => {
                PollVerdict::Failed(StopReason::PullRequestStillConflicts)
            }
            Some(Mergeability::Closed) => PollVerdict::Failed(StopReason::PullRequestClosed),
            Some(Mergeability::NotKnownYet) => PollVerdict::Unfinished,
            _ if self.runs.iter().all(WorkflowRun::has_ended) => PollVerdict::Finished,
            _ => PollVerdict::Unfinished,
        }
    }

    /// When to stop waiting for more runs, given when the list of runs last changed.
    fn end_of_wait_for_runs(&self, last_change: Duration) -> Duration {
        let end = last_change + NEXT_RUN_WITHIN;
        // A skipped run ends at once, so it does not show that the others have had time to appear.
        if self.runs.iter().all(WorkflowRun::was_skipped) {
            end.max(FIRST_RUN_WITHIN)
        } else {
            end
        }
    }

    fn outcome(&self, failure: Option<StopReason>) -> WatchOutcome {
        let runs = self.runs.iter().map(WorkflowRun::summary);
        let mut last_seen: Vec<SyncStep> = runs.map(SyncStep::SawActionsRun).collect();
        if last_seen.is_empty() {
            last_seen.push(SyncStep::SawNoActionsRun);
        }
        match self.mergeability {
            Some(Mergeability::Mergeable) => last_seen.push(SyncStep::PullRequestIsMergeable),
            Some(Mergeability::Merged) => last_seen.push(SyncStep::PullRequestIsMerged),
            _ => {}
        }
        WatchOutcome { last_seen, failure }
    }
}
