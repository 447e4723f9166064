//! `sync` from end to end: find the branches, set work aside, integrate, put it back, publish.

use super::checkpoint;
use super::course::Course;
use super::integrate::Integration;
use super::publish::{Destination, publish};
use super::source::Fetch;
use super::worktree::Worktree;
use super::{Wishes, local, predict};
use crate::apply::{Interrupt, Lock, memory};
use crate::error::{Error, Result};
use crate::plan::{Choices, Plan, Request};
use crate::policy::Policy;
use crate::repo::{OperationKind, Party, Repo, Situation};
use crate::report::sync::SyncReport;

/// The plan that a sync would start with. No ref changes, and fetched commits are not kept.
pub fn dry_run(repo: Repo, policy: &Policy, wishes: &Wishes) -> Result<Plan> {
    require_idle(&repo)?;
    let repo = repo.with_scratch_objects()?;
    let course = Course::find(
        &repo,
        policy,
        wishes,
        if wishes.fetches {
            Fetch::ObjectsOnly
        } else {
            Fetch::No
        },
    )?;
    let own = Party {
        name: course.branch.unwrap_or_else(|| "HEAD".to_owned()),
        commit: Some(course.start.map_or_else(|| repo.commit("HEAD"), Ok)?),
    };
    let kind = if wishes.rebases {
        OperationKind::Rebase
    } else {
        OperationKind::Merge
    };
    let plan = predict::plans(
        &repo,
        &own,
        &[course.source],
        kind,
        policy,
        &Request {
            accept_suggestions: wishes.accepts_suggestions,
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

pub fn sync(repo: &Repo, policy: &Policy, wishes: &Wishes) -> Result<SyncReport> {
    let lock = Lock::take(repo)?;
    require_idle(repo)?;
    let course = Course::find(
        repo,
        policy,
        wishes,
        if wishes.fetches {
            Fetch::Refs
        } else {
            Fetch::No
        },
    )?;
    // Whatever can be known to fail is found before anything changes.
    let destination = wishes
        .pushes
        .then(|| Destination::find(repo, policy, wishes, &course))
        .transpose()?;
    let mut report = SyncReport::new(
        &course.source.revision,
        course.branch.clone(),
        course
            .pull_request
            .as_ref()
            .map(|pull| pull.located.details.summary()),
    );
    let started_at = course
        .start
        .clone()
        .map_or_else(|| repo.commit("HEAD"), Ok)?;
    let interrupt = Interrupt::catch()?;

    let worktree = wishes
        .in_worktree
        .then(|| Worktree::add(repo, &course))
        .transpose()?;
    let (there, their_lock) = worktree
        .as_ref()
        .map_or((repo, &lock), |worktree| (&worktree.repo, &worktree.lock));
    let integrated = local::update_branch(
        &mut Integration {
            repo: there,
            lock: their_lock,
            policy,
            wishes,
            interrupt: &interrupt,
            report: &mut report,
        },
        &course,
    );
    let published = match (&integrated, &destination) {
        (Ok(true), Some(destination)) => publish(
            there,
            destination,
            &course.base,
            &started_at,
            wishes,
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
