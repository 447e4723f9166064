//! `sync` from end to end: find the branches, set work aside, integrate, put it back, publish.

use super::checkpoint;
use super::integrate::Integration;
use super::publish::{Destination, publish};
use super::source::Fetch;
use super::target::SyncTarget;
use super::worktree::Worktree;
use super::{SyncOptions, local, predict};
use crate::apply::{Interrupt, Lock, memory};
use crate::error::{Error, Result};
use crate::plan::{Choices, Plan, Request};
use crate::policy::Policy;
use crate::repo::{OperationKind, Party, Repo, Situation};
use crate::report::sync::SyncReport;

/// The plan that a sync would start with. No ref changes, and fetched commits are not kept.
pub fn dry_run(repo: Repo, policy: &Policy, options: &SyncOptions) -> Result<Plan> {
    require_idle(&repo)?;
    let repo = repo.with_scratch_objects()?;
    let sync_target = SyncTarget::find(
        &repo,
        policy,
        options,
        if options.fetches {
            Fetch::ObjectsOnly
        } else {
            Fetch::No
        },
    )?;
    let own = Party {
        name: sync_target.branch.unwrap_or_else(|| "HEAD".to_owned()),
        commit: Some(sync_target.start.map_or_else(|| repo.commit("HEAD"), Ok)?),
    };
    let kind = if options.rebases {
        OperationKind::Rebase
    } else {
        OperationKind::Merge
    };
    let plan = predict::plans(
        &repo,
        &own,
        &[sync_target.source],
        kind,
        policy,
        &Request {
            accept_suggestions: options.accepts_suggestions,
            choices: Choices {
                remembered: memory::remembered(&repo)?,
                ..Choices::default()
            },
            ..Request::default()
        },
    )?
    .pop();
    plan.ok_or_else(|| Error::new("there is no commit to sync"))
}

pub fn sync(repo: &Repo, policy: &Policy, options: &SyncOptions) -> Result<SyncReport> {
    let lock = Lock::take(repo)?;
    require_idle(repo)?;
    let sync_target = SyncTarget::find(
        repo,
        policy,
        options,
        if options.fetches {
            Fetch::Refs
        } else {
            Fetch::No
        },
    )?;
    // Whatever can be known to fail is found before anything changes.
    let destination = options
        .pushes
        .then(|| Destination::find(repo, policy, options, &sync_target))
        .transpose()?;
    let mut report = SyncReport::new(
        &sync_target.source.revision,
        sync_target.branch.clone(),
        sync_target
            .pull_request
            .as_ref()
            .map(|pull| pull.located.details.summary()),
    );
    let started_at = sync_target
        .start
        .clone()
        .map_or_else(|| repo.commit("HEAD"), Ok)?;
    let interrupt = Interrupt::catch()?;

    let worktree = options
        .in_worktree
        .then(|| Worktree::add(repo, &sync_target))
        .transpose()?;
    let (there, their_lock) = worktree
        .as_ref()
        .map_or((repo, &lock), |worktree| (&worktree.repo, &worktree.lock));
    let integrated = local::update_branch(
        &mut Integration {
            repo: there,
            lock: their_lock,
            policy,
            options,
            interrupt: &interrupt,
            report: &mut report,
        },
        &sync_target,
    );
    let published = match (&integrated, &destination) {
        (Ok(true), Some(destination)) => publish(
            there,
            destination,
            &sync_target.base,
            &started_at,
            options,
            &interrupt,
            &mut report,
        ),
        _ => Ok(()),
    };
    if let Some(worktree) = worktree {
        worktree.finish(repo, integrated.is_err() || report.aborted, &mut report)?;
    }
    integrated.and(published).map(|()| report)
}

fn require_idle(repo: &Repo) -> Result<()> {
    checkpoint::require_none(repo)?;
    match Situation::current(repo)?.operation.kind {
        OperationKind::None => Ok(()),
        kind => Err(
            Error::new(format!("a {} is in progress already", kind.name())).with_hint(
                "finish it (`mergefix plan` shows what is left) or abort it, and run sync again",
            ),
        ),
    }
}
