//! A `sync` from end to end, and its dry run.

use super::integrate::Integration;
use super::publish::Push;
use super::push::PushDestination;
use super::stopped::StoppedSync;
use super::target::SyncTarget;
use super::update::{BranchUpdate, update_branch};
use super::worktree::LinkedWorktree;
use super::{SyncOptions, checkpoint};
use crate::apply::WorkTreeLock;
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::policy::Policy;
use crate::record::{ResolveResult, SyncResult, Warning};
use crate::repo::{ObjectId, OperationKind, Repo, Situation};
use crate::workflow::front_end::{FrontEnd, Renderer};
use crate::workflow::predict::Prediction;
use crate::workflow::resolve::{self, Resolver};
use crate::workflow::source::Fetch;

/// A sync that has fetched, and has passed every test that can be made before anything changes.
///
/// Until [`Self::run`], the process can be killed with no harm. A front end therefore needs to
/// catch Ctrl-C only from there on.
pub struct PreparedSync<'a> {
    repo: &'a Repo,
    lock: WorkTreeLock,
    policy: &'a Policy,
    options: &'a SyncOptions,
    target: SyncTarget,
    /// Where the branch stands before the sync.
    old_tip: ObjectId,
    /// `None` if nothing is to be pushed.
    destination: Option<PushDestination>,
}

impl<'a> PreparedSync<'a> {
    /// `policy` must have been read before anything is checked out, so that it is the user's own
    /// and not that of a pull request.
    pub fn prepare(repo: &'a Repo, policy: &'a Policy, options: &'a SyncOptions) -> Result<Self> {
        let lock = WorkTreeLock::take(repo)?;
        require_idle(repo)?;
        let fetch = if options.fetches {
            Fetch::Refs
        } else {
            Fetch::No
        };
        let target = SyncTarget::find(repo, policy, options, fetch)?;
        let destination = if options.pushes {
            Some(PushDestination::find(repo, policy, options, &target)?)
        } else {
            None
        };
        Ok(Self {
            old_tip: target.starting_commit(repo)?,
            repo,
            lock,
            policy,
            options,
            target,
            destination,
        })
    }

    pub fn run(self, front_end: FrontEnd) -> Result<SyncResult> {
        let mut result = self.target.empty_result();
        let worktree = if self.options.in_worktree {
            Some(LinkedWorktree::add(self.repo, &self.target)?)
        } else {
            None
        };
        let (repo, lock) = match &worktree {
            Some(worktree) => (&worktree.repo, &worktree.lock),
            None => (self.repo, &self.lock),
        };

        // An error is held back until the worktree has been dealt with.
        let mut integration = Integration {
            resolver: Resolver {
                repo,
                lock,
                policy: self.policy,
                front_end,
            },
            source: &self.target.source,
            options: self.options,
            result: &mut result,
        };
        let updated = update_branch(&mut integration, &self.target);
        let published = match updated {
            Ok(BranchUpdate::Complete) => self.publish(repo, front_end, &mut result),
            Ok(BranchUpdate::Stopped) | Err(_) => Ok(()),
        };
        if result.in_progress.is_some()
            && let Err(error) = StoppedSync::save(repo, &self.target, &self.old_tip, self.options)
        {
            front_end.warnings.add(Warning::SyncNotResumable(error));
        }
        if let Some(worktree) = worktree {
            if updated.is_err() || result.was_aborted {
                worktree.discard(self.repo, &mut result)?;
            } else {
                worktree.finish(self.repo, &mut result)?;
            }
        }
        updated?;
        published?;
        Ok(result)
    }

    /// Pushes, if that was asked for, and does what follows on GitHub.
    fn publish(&self, repo: &Repo, front_end: FrontEnd, result: &mut SyncResult) -> Result<()> {
        let Some(destination) = &self.destination else {
            return Ok(());
        };
        let push = Push {
            destination,
            target: &self.target,
            old_tip: &self.old_tip,
            options: self.options,
        };
        push.publish(repo, front_end, result)
    }
}

/// What a sync would do with the conflicts that it would meet.
pub struct SyncPreview {
    pub plan: Plan,
    pub resolution: ResolveResult,
    /// The limit of `--max-conflicts`, if the sync would give up because of it.
    pub exceeded_limit: Option<usize>,
}

impl SyncPreview {
    pub fn is_success(&self) -> bool {
        self.exceeded_limit.is_none() && self.resolution.is_success()
    }
}

/// Plans a sync in memory. No ref changes, and fetched commits are not kept.
pub fn dry_run(
    repo: Repo,
    policy: &Policy,
    options: &SyncOptions,
    renderer: &dyn Renderer,
) -> Result<SyncPreview> {
    require_idle(&repo)?;
    let repo = repo.with_scratch_objects()?;
    let fetch = if options.fetches {
        Fetch::ObjectsOnly
    } else {
        Fetch::No
    };
    let target = SyncTarget::find(&repo, policy, options, fetch)?;
    let prediction = Prediction {
        tip: target.starting_commit(&repo)?,
        branch: target.branch,
        kind: if options.rebases {
            OperationKind::Rebase
        } else {
            OperationKind::Merge
        },
    };
    let mut request = resolve::request_for_new_operation(&repo)?;
    request.accept_suggestions = options.accepts_suggestions;
    let plan = prediction
        .plans(&repo, &[target.source], policy, request)?
        .pop()
        .ok_or_else(|| Error::new("there is no commit to sync"))?;
    Ok(SyncPreview {
        resolution: ResolveResult::planned(&plan, renderer.describe(&plan)),
        exceeded_limit: options.limit_exceeded_by(plan.files.len()),
        plan,
    })
}

/// Fails if a merge or the like is in progress, or if an earlier sync was killed.
fn require_idle(repo: &Repo) -> Result<()> {
    checkpoint::require_none(repo)?;
    match Situation::current(repo)?.operation.kind {
        OperationKind::None => Ok(()),
        kind => Err(
            Error::new(format!("a {} is in progress already", kind.name()))
                .with_hint("finish it with `mergefix continue` or abort it, and run sync again"),
        ),
    }
}
