//! The part of a `sync` that changes the work tree, from setting work aside to bringing it back.

use super::checkpoint::Checkpoint;
use super::integrate::{Integration, Stop};
use super::preflight;
use super::stash::Return;
use super::target::SyncTarget;
use crate::error::Result;
use crate::repo::{OperationKind, Situation};

/// Does the work between setting uncommitted changes aside and bringing them back. True if it
/// reached its goal.
pub fn update_branch(integration: &mut Integration, sync_target: &SyncTarget) -> Result<bool> {
    let (repo, lock) = (integration.repo, integration.lock);
    let switch = sync_target
        .start
        .as_ref()
        .filter(|_| !integration.options.in_worktree);
    let route = preflight::Route {
        start: &switch.cloned().map_or_else(|| repo.commit("HEAD"), Ok)?,
        source: &sync_target.source.commit,
        rebases: integration.options.rebases,
    };
    repo.require_shared_history(route.start, route.source)?;
    preflight::require_none(repo, &route)?;
    let checkpoint = Checkpoint::set_aside(
        repo,
        &sync_target.source.commit,
        sync_target.branch.as_deref().filter(|_| switch.is_some()),
    )?;
    let had_work = checkpoint.has_work();
    let switched = switch.map_or(Ok(()), |start| {
        repo.check_out(sync_target.branch.as_deref(), start)
    });
    let stopped = match switched.and_then(|()| integration.run(&sync_target.source)) {
        Ok(stopped) => stopped,
        Err(error) => {
            checkpoint
                .restore(repo, lock)?
                .iter()
                .for_each(|note| tracing::warn!("{note}"));
            return Err(error);
        }
    };
    let report = &mut *integration.report;
    report.aborted = stopped
        .as_ref()
        .is_some_and(|stop| stop.always_aborts || integration.options.aborts_on_failure);
    let has_arrived = stopped.is_none();
    report.conclude(stopped.map(|Stop { why, .. }| why));
    if report.aborted {
        report.notes.extend(checkpoint.restore(repo, lock)?);
        return Ok(false);
    }
    report.in_progress =
        Some(Situation::current(repo)?.operation.kind).filter(|kind| *kind != OperationKind::None);
    if !has_arrived
        && report.in_progress.is_none()
        && switch.is_none()
        && repo.commit("HEAD")? != checkpoint.head
    {
        report.notes.push(format!(
            "the branch has moved; `git reset --keep {}` takes it back",
            checkpoint.head.short()
        ));
    }
    match checkpoint.bring_back(repo, lock)? {
        Return::Complete => report
            .steps
            .extend(had_work.then(|| "brought your uncommitted work back".to_owned())),
        Return::Noted(note) => report.notes.push(note),
        Return::Conflicting(why) => report.conclude(Some(why)),
    }
    Ok(has_arrived)
}
