//! `sync` from end to end: find the branches, set work aside, integrate, put it back, publish.

use std::path::PathBuf;

use super::checkpoint::{self, Checkpoint, Return};
use super::github::{GitHub, PullRequest};
use super::integrate::{Integration, Stop};
use super::publish::{Destination, publish};
use super::source::{self, Fetch, Source};
use super::{Wishes, hazards, predict};
use crate::apply::{Interrupt, Lock, memory};
use crate::error::{Context, Error, Result};
use crate::plan::{Choices, Plan, Request};
use crate::policy::Policy;
use crate::repo::{Branch, ObjectId, OperationKind, Party, Repo, Situation};
use crate::report::sync::SyncReport;

/// What is merged into what.
struct Course {
    source: Source,
    /// The branch that receives it; `None` on a detached `HEAD`.
    branch: Option<String>,
    /// Where that branch starts, if it is not checked out here already.
    start: Option<ObjectId>,
    /// The branch that a new pull request would ask to be merged into.
    base: String,
    pull_request: Option<PullRequest>,
}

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
        .then(|| {
            Destination::find(
                repo,
                policy,
                wishes,
                course.branch.as_deref(),
                course.pull_request.as_ref(),
            )
        })
        .transpose()?;
    let mut report = SyncReport::new(
        &course.source.revision,
        course.branch.clone(),
        course.pull_request.as_ref().map(PullRequest::summary),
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
    let integrated = integrate(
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

/// Does the work between setting uncommitted changes aside and bringing them back. True if it
/// reached its goal.
fn integrate(integration: &mut Integration, course: &Course) -> Result<bool> {
    let (repo, lock) = (integration.repo, integration.lock);
    let switch = course
        .start
        .as_ref()
        .filter(|_| !integration.wishes.in_worktree);
    let route = hazards::Route {
        start: &switch.cloned().map_or_else(|| repo.commit("HEAD"), Ok)?,
        source: &course.source.commit,
        rebases: integration.wishes.rebases,
    };
    repo.require_shared_history(route.start, route.source)?;
    hazards::require_none(repo, &route)?;
    let checkpoint = Checkpoint::set_aside(
        repo,
        &course.source.commit,
        course.branch.as_deref().filter(|_| switch.is_some()),
    )?;
    let had_work = checkpoint.has_work();
    let switched = switch.map_or(Ok(()), |start| {
        repo.check_out(course.branch.as_deref(), start)
    });
    let stopped = match switched.and_then(|()| integration.run(&course.source)) {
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
        .is_some_and(|stop| stop.always_aborts || integration.wishes.aborts_on_failure);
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
    match checkpoint.bring_back(repo)? {
        Return::Complete => report
            .steps
            .extend(had_work.then(|| "brought your uncommitted work back".to_owned())),
        Return::Noted(note) => report.notes.push(note),
        Return::Conflicting(why) => report.conclude(Some(why)),
    }
    Ok(has_arrived)
}

impl Course {
    fn find(repo: &Repo, policy: &Policy, wishes: &Wishes, fetch: Fetch) -> Result<Self> {
        let current = repo.current_branch()?;
        if let Some(number) = wishes.pull_request {
            return Self::of_pull_request(
                repo,
                GitHub::new(repo).pull_request(number)?,
                current.as_deref(),
                wishes,
                fetch,
            );
        }
        let own = || source::named(repo, current.as_deref().unwrap_or("HEAD"), Fetch::No);
        let source = match (&wishes.source, &wishes.into) {
            (Some(name), _) => source::named(repo, name, fetch)?,
            (None, Some(_)) => own()?,
            (None, None) => source::first_default(repo, policy, fetch)?,
        };
        let base = match &wishes.into {
            Some(name) => source::named(repo, name, fetch)?,
            None if wishes.in_worktree => own()?,
            None => {
                return Ok(Self {
                    base: source.name.clone(),
                    source,
                    branch: current,
                    start: None,
                    pull_request: None,
                });
            }
        };
        let branch = format!("merge/{}-into-{}", source.name, base.name)
            .replace(['~', '^', '@', '{', '}'], "-");
        if let [Some(_)] = repo.lookup([&format!("refs/heads/{branch}")])? {
            return Err(
                Error::new(format!("the branch {branch} exists already")).with_hint(format!(
                    "go on with it (`git switch {branch}`), or delete it (`git branch -D {branch}`)"
                )),
            );
        }
        Ok(Self {
            source,
            branch: Some(branch),
            start: Some(base.commit),
            base: base.name,
            pull_request: None,
        })
    }

    fn of_pull_request(
        repo: &Repo,
        pull: PullRequest,
        current: Option<&str>,
        wishes: &Wishes,
        fetch: Fetch,
    ) -> Result<Self> {
        let remote = repo.main_remote()?.ok_or_else(|| {
            Error::new("there is no remote to fetch the pull request from")
                .with_hint("add one with `git remote add origin URL`")
        })?;
        source::require_plain(&pull.head.branch)?;
        let source = source::of_branch(
            repo,
            &Branch {
                remote: Some(remote.clone()),
                name: pull.base.branch.clone(),
            },
            fetch,
        )?;
        // A fork's branch is often called `main` too.
        let (branch, tip) = match pull.is_from_fork() {
            true => (
                format!("pr/{}", pull.number),
                repo.fetch(&remote, &format!("refs/pull/{}/head", pull.number), None)?,
            ),
            false => (
                pull.head.branch.clone(),
                source::of_branch(
                    repo,
                    &Branch {
                        remote: Some(remote),
                        name: pull.head.branch.clone(),
                    },
                    fetch,
                )?
                .commit,
            ),
        };
        let start = match repo.lookup([&format!("refs/heads/{branch}")])? {
            [Some(local)] if repo.is_ancestor(&tip, &local)? => local,
            [Some(local)] if !repo.is_ancestor(&local, &tip)? => {
                return Err(Error::new(format!(
                    "the local branch {branch} and pull request #{} have diverged",
                    pull.number
                ))
                .with_hint("bring them together first, or rename the local branch"));
            }
            _ => tip,
        };
        if wishes.in_worktree && current == Some(&branch) {
            return Err(Error::new(format!(
                "{branch} is checked out here, so no other worktree can have it"
            ))
            .with_hint("leave out --worktree, or switch to another branch first"));
        }
        let start = Some(start).filter(|start| {
            current != Some(&branch) || repo.commit("HEAD").ok().as_ref() != Some(start)
        });
        Ok(Self {
            base: pull.base.branch.clone(),
            source,
            branch: Some(branch),
            start,
            pull_request: Some(pull),
        })
    }
}

/// A linked worktree under the git directory, so that the user's checkout is left alone.
struct Worktree {
    repo: Repo,
    lock: Lock,
    folder: PathBuf,
    branch: String,
    earlier_tip: Option<ObjectId>,
}

impl Worktree {
    fn add(repo: &Repo, course: &Course) -> Result<Self> {
        let (branch, start) = course
            .branch
            .clone()
            .zip(course.start.as_ref())
            .ok_or_else(|| Error::new("--worktree needs a branch of its own"))?;
        let folder = repo
            .state_dir()
            .join("worktrees")
            .join(branch.replace('/', "-"));
        let [earlier_tip] = repo.lookup([&format!("refs/heads/{branch}")])?;
        repo.add_worktree(&folder, &branch, start)?;
        let here = std::env::current_dir().cannot("read the current folder")?;
        std::env::set_current_dir(&folder).cannot("enter the new worktree")?;
        let opened = Repo::discover();
        std::env::set_current_dir(here).cannot("leave the new worktree")?;
        let repo = opened?;
        Ok(Self {
            lock: Lock::take(&repo)?,
            repo,
            folder,
            branch,
            earlier_tip,
        })
    }

    /// It stays only while it holds something that its branch does not.
    fn finish(self, home: &Repo, is_abandoned: bool, report: &mut SyncReport) -> Result<()> {
        if !is_abandoned && (report.in_progress.is_some() || !report.success) {
            report.worktree = Some(
                self.folder
                    .strip_prefix(home.root())
                    .unwrap_or(&self.folder)
                    .display()
                    .to_string(),
            );
            return Ok(());
        }
        drop((self.lock, self.repo));
        home.remove_worktree(&self.folder)?;
        if is_abandoned {
            home.set_branch(&self.branch, self.earlier_tip.as_ref())
        } else {
            Ok(())
        }
    }
}
