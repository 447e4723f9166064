//! `continue`: resolve, verify and have git go on, until the operation is finished or needs a person.

mod stop;

use super::resolve::Resolver;
use super::sync::{StoppedSync, checkpoint};
use crate::error::Result;
use crate::plan::Request;
use crate::record::{ContinueResult, PassedStop, Pause};
use crate::repo::{GitOutcome, Operation, OperationKind, Repo, Situation, TodoCommand};
use stop::{ReachedBy, Stop, StopOutcome};

/// What `continue` was asked to do.
#[derive(Clone, Copy)]
pub struct ContinueOptions {
    pub accepts_suggestions: bool,
    /// Whether the policy's checks run at each stop.
    pub runs_checks: bool,
    /// Whether the stop at which the user stands is passed even if errors are found in it.
    pub skips_first_audit: bool,
}

/// The front end's part at each stop.
pub trait StopListener {
    /// Whether [`Self::ask`] can do anything.
    fn can_ask(&self) -> bool;

    /// Lets the user add choices to `request`. Returns false if they want nothing to be changed.
    fn ask(&mut self, request: &mut Request) -> Result<bool>;

    /// Git has gone on from a stop.
    fn passed(&mut self, stop: &PassedStop) -> Result<()>;
}

pub fn run(
    resolver: Resolver,
    mut options: ContinueOptions,
    listener: &mut dyn StopListener,
) -> Result<ContinueResult> {
    checkpoint::require_none(resolver.repo)?;
    let sync = StoppedSync::find(resolver.repo)?;
    options.accepts_suggestions |= sync.as_ref().is_some_and(|sync| sync.accepts_suggestions);
    let mut continuation = Continuation {
        resolver,
        options,
        listener,
        sync,
        result: ContinueResult::default(),
    };
    continuation.result.pause = continuation.run_to_end()?;
    let mut result = continuation.result;
    if result.is_finished() {
        [result.commit] = resolver.repo.lookup(["HEAD"])?;
    }
    Ok(result)
}

/// One run of `continue`.
struct Continuation<'a> {
    resolver: Resolver<'a>,
    options: ContinueOptions,
    listener: &'a mut dyn StopListener,
    /// The sync that started the operation, until its rest is done.
    sync: Option<StoppedSync>,
    result: ContinueResult,
}

impl Continuation<'_> {
    fn run_to_end(&mut self) -> Result<Option<Pause>> {
        let repo = self.resolver.repo;
        let mut situation = Situation::current(repo)?;
        let mut reached_by = ReachedBy::User;
        loop {
            let operation = situation.operation.clone();
            let git_outcome = if operation.kind != OperationKind::None {
                self.result.operation = Some(operation.clone());
                match self.pass(situation, reached_by)? {
                    Ok(outcome) => outcome,
                    Err(pause) => return Ok(Some(pause)),
                }
            } else if let Some(kind) = repo.sequence_kind() {
                self.result.operation = Some(Operation {
                    kind,
                    ..operation.clone()
                });
                if repo.is_sequence_where_it_stopped(operation.ours.commit.as_ref()) {
                    return Ok(Some(Pause::NotApplied));
                }
                repo.continue_sequence()?
            } else {
                return self.finish_sync();
            };
            // What is staged after a stash pop is not to be committed, even inside a rebase.
            if !operation.kind.ends_in_commit() && operation.kind != OperationKind::None {
                return self.finish_sync();
            }

            situation = Situation::current(repo)?;
            reached_by = ReachedBy::Mergefix;
            if situation.operation.kind != OperationKind::None
                && situation.operation.kind == operation.kind
            {
                self.result.operation = Some(situation.operation.clone());
            }
            if self.resolver.front_end.interrupt.is_raised()
                && situation.operation.kind != OperationKind::None
            {
                return Ok(Some(Pause::Interrupted));
            }
            if let Some(pause) = pause_after(repo, &operation, &situation, git_outcome) {
                return Ok(Some(pause));
            }
        }
    }

    /// Deals with the stop at which git stands, and has git go on. Returns what git then did.
    fn pass(
        &mut self,
        situation: Situation,
        reached_by: ReachedBy,
    ) -> Result<std::result::Result<GitOutcome, Pause>> {
        let stop = Stop {
            resolver: self.resolver,
            options: self.options,
            reached_by,
        };
        let StopOutcome {
            plan,
            resolution,
            findings,
            pause,
            is_empty,
        } = stop.prepare(situation, self.listener)?;
        self.result.findings.extend(findings);
        if let Some(pause) = pause {
            self.result.last_stop = Some((plan, resolution));
            return Ok(Err(pause));
        }

        let repo = self.resolver.repo;
        let before = position(&plan.operation);
        let git_outcome = match self
            .sync
            .take_if(|_| plan.operation.kind == OperationKind::Merge)
        {
            // The sync has its own message for the commit, and checks to run before it.
            Some(sync) => {
                self.result.sync = Some(sync.resume(self.resolver)?);
                Ok(())
            }
            None => repo.continue_operation(&plan.operation)?,
        };
        let has_moved = !plan.operation.kind.ends_in_commit()
            || position(&Situation::current(repo)?.operation) != before;
        if !has_moved && self.has_sync_stopped() {
            self.result.last_stop = Some((plan, resolution));
            return Ok(Err(Pause::SyncStopped));
        }
        if has_moved {
            let passed = PassedStop {
                resolution,
                was_dropped: is_empty,
            };
            self.listener.passed(&passed)?;
            self.result.passed.push(passed);
        } else {
            self.result.last_stop = Some((plan, resolution));
        }
        Ok(Ok(git_outcome))
    }

    fn finish_sync(&mut self) -> Result<Option<Pause>> {
        if let Some(sync) = self
            .sync
            .take_if(|_| self.resolver.repo.operation_start().is_none())
        {
            self.result.sync = Some(sync.resume(self.resolver)?);
        }
        Ok(self.has_sync_stopped().then_some(Pause::SyncStopped))
    }

    fn has_sync_stopped(&self) -> bool {
        self.result
            .sync
            .as_ref()
            .is_some_and(|sync| !sync.is_success())
    }
}

/// Differs once git has gone on from a stop.
fn position(operation: &Operation) -> (OperationKind, String, Option<usize>) {
    let number = operation.picked.as_ref().map(|commit| commit.number);
    (operation.kind, operation.identity(), number)
}

/// Why git needs a person, now that it has gone from `before` to `now`. `None` if it has finished, or
/// has stopped at something that mergefix may be able to pass.
fn pause_after(
    repo: &Repo,
    before: &Operation,
    now: &Situation,
    git_outcome: GitOutcome,
) -> Option<Pause> {
    let operation = &now.operation;
    let has_moved = position(operation) != position(before);
    if has_moved && !now.unmerged.is_empty() {
        return None;
    }
    let Err(git_message) = git_outcome else {
        return match (operation.kind, repo.current_todo_command()) {
            (OperationKind::None, _) => None,
            (_, Some(TodoCommand::Edit)) => Some(Pause::Edit),
            _ => Some(Pause::Break),
        };
    };
    // The next commit has become empty by itself.
    let is_at_next_commit = has_moved && operation.picked.is_some() && repo.has_uncommitted_pick();
    if is_at_next_commit && !operation.applies_patches() {
        return None;
    }
    Some(Pause::GitStopped(git_message))
}
