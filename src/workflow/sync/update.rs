//! The part of a `sync` that changes the work tree: set the user's uncommitted work aside, update
//! the branch, and bring the work back. After an error, everything is rolled back.

use super::checkpoint::Checkpoint;
use super::integrate::Integration;
use super::preflight::{self, PlannedCheckouts};
use super::stash::WorkOutcome;
use super::target::SyncTarget;
use crate::error::Result;
use crate::record::{StopReason, SyncNote, SyncResult, SyncStep, Warning};
use crate::repo::{ObjectId, OperationKind, Repo, Situation};
use crate::workflow::resolve::Resolver;

/// How far the branch got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BranchUpdate {
    /// It is up to date, and can be pushed.
    Complete,
    /// The sync's result says why it is not.
    Stopped,
}

pub fn update_branch(integration: &mut Integration, target: &SyncTarget) -> Result<BranchUpdate> {
    let Resolver {
        repo,
        lock,
        front_end,
        ..
    } = integration.resolver;
    let options = integration.options;
    // A linked worktree is made with the right commit checked out.
    let switch_to = if options.in_worktree {
        None
    } else {
        target.start.as_ref()
    };
    let checkpoint = prepare_work_tree(integration, target, switch_to)?;

    let stop_reason = match switch_and_integrate(integration, target, switch_to) {
        Ok(stop_reason) => stop_reason,
        Err(error) => {
            for note in checkpoint.roll_back(repo, lock)? {
                front_end.warnings.add(Warning::RolledBack(note));
            }
            return Err(error);
        }
    };
    let update = match stop_reason {
        None => BranchUpdate::Complete,
        Some(_) => BranchUpdate::Stopped,
    };
    let must_abort = stop_reason
        .as_ref()
        .is_some_and(|reason| integration.aborts_for(reason));
    let result = &mut *integration.result;
    result.stop_reason = stop_reason;
    if must_abort {
        result.was_aborted = true;
        result.notes.extend(checkpoint.roll_back(repo, lock)?);
        return Ok(update);
    }

    result.in_progress = operation_in_progress(repo)?;
    if let Some(StopReason::HeadMoved { is_on_other_branch }) = result.stop_reason {
        if is_on_other_branch {
            result.notes.extend(checkpoint.leave_work_in_stash(repo)?);
        } else {
            add_work_outcome(result, checkpoint.finish(repo, lock)?);
        }
        return Ok(update);
    }
    // For example, a check failed after a rebase. Then git has nothing left to abort.
    let stopped_on_own_branch =
        update == BranchUpdate::Stopped && result.in_progress.is_none() && switch_to.is_none();
    if stopped_on_own_branch && repo.commit("HEAD")? != checkpoint.head {
        result
            .notes
            .push(SyncNote::BranchMovedFrom(checkpoint.head.clone()));
    }
    add_work_outcome(result, checkpoint.finish(repo, lock)?);
    Ok(update)
}

/// Makes sure that nothing can be lost, and sets the uncommitted work aside.
fn prepare_work_tree(
    integration: &Integration,
    target: &SyncTarget,
    switch_to: Option<&ObjectId>,
) -> Result<Checkpoint> {
    let repo = integration.resolver.repo;
    let (start, work_branch) = match switch_to {
        Some(start) => (start.clone(), target.branch.as_deref()),
        None => (repo.commit("HEAD")?, None),
    };
    let source = &target.source.commit;
    repo.require_shared_history(&start, source)?;
    let checkouts = PlannedCheckouts {
        start: &start,
        source,
        rebases: integration.options.rebases,
    };
    preflight::require_nothing_at_risk(repo, &checkouts)?;
    Checkpoint::create(repo, integration.resolver.lock, source, work_branch)
}

fn switch_and_integrate(
    integration: &mut Integration,
    target: &SyncTarget,
    switch_to: Option<&ObjectId>,
) -> Result<Option<StopReason>> {
    if let Some(start) = switch_to {
        integration
            .resolver
            .repo
            .check_out(target.branch.as_deref(), start)?;
    }
    integration.run()
}

fn operation_in_progress(repo: &Repo) -> Result<Option<OperationKind>> {
    match Situation::current(repo)?.operation.kind {
        OperationKind::None => Ok(None),
        kind => Ok(Some(kind)),
    }
}

fn add_work_outcome(result: &mut SyncResult, outcome: WorkOutcome) {
    match outcome {
        WorkOutcome::NothingSetAside => {}
        WorkOutcome::Restored => result.steps.push(SyncStep::RestoredWork),
        WorkOutcome::NeedsNotes(notes) => result.notes.extend(notes),
        WorkOutcome::Conflicts(notes) => {
            result.stop_reason = Some(StopReason::WorkConflicts);
            result.notes.extend(notes);
        }
    }
}
