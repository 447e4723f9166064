//! Resolving conflicts: the one sequence that `resolve`, `continue` and `sync` all follow.
//!
//! 1. [`lock_and_recover`] keeps other runs out, and rolls back one that was killed.
//! 2. [`default_request`] recalls what earlier runs chose and wrote. The caller adds its options.
//! 3. [`plan`] decides everything, and changes nothing.
//! 4. [`Resolver::resolve`] applies the plan, records it, and runs the checks if it is asked to.
//!    A dry run calls [`preview`] instead.
//!
//! The steps are separate so that a front end can ask the user between them.

use std::collections::BTreeSet;

use super::front_end::{FrontEnd, Renderer};
use super::{checks, unfinished};
use crate::apply::{self, ApplyOptions, ApplyOutcome, LaterEdits, WorkTreeLock, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Choices, Plan, Request, SavedPlan};
use crate::policy::Policy;
use crate::record::{ReopenCause, ResolveNote, ResolveResult, Warnings, store};
use crate::repo::{Operation, Repo, Situation};

/// How a plan is applied.
#[derive(Clone, Copy)]
pub struct ResolveOptions {
    /// False writes the files but leaves them unmerged.
    pub stages: bool,
    /// Whether the choices of earlier runs are dropped.
    pub forgets_choices: bool,
    /// Whether the policy's checks run afterwards. A resolution that a failed check points to
    /// becomes a conflict again.
    pub runs_checks: bool,
    /// Whether an operation with no conflicts gets a record too, for its commit message.
    pub records_empty_plan: bool,
    pub on_write_failure: OnWriteFailure,
}

impl Default for ResolveOptions {
    fn default() -> Self {
        Self {
            stages: true,
            forgets_choices: false,
            runs_checks: false,
            records_empty_plan: false,
            on_write_failure: OnWriteFailure::Report,
        }
    }
}

/// What happens if a file cannot be written.
#[derive(Clone, Copy)]
pub enum OnWriteFailure {
    /// The file stays a conflict, and the result says why.
    Report,
    /// The run ends in an error with this hint, and is not recorded. The caller rolls it back.
    Fail { hint: &'static str },
}

/// Call this before the policy is read, since a killed run may have left that half written too.
pub fn lock_and_recover(repo: &Repo, warnings: &Warnings) -> Result<WorkTreeLock> {
    let lock = WorkTreeLock::take(repo)?;
    apply::recover(repo, &lock, warnings)?;
    Ok(lock)
}

/// A request for every conflict of `operation`, which knows what earlier runs chose and wrote.
pub fn default_request(repo: &Repo, operation: &Operation) -> Result<Request> {
    Ok(Request {
        own_writes: apply::own_writes(repo, operation),
        ..request_for_new_operation(repo)?
    })
}

/// A request for every conflict of an operation in which mergefix has written nothing yet.
pub fn request_for_new_operation(repo: &Repo) -> Result<Request> {
    Ok(Request {
        choices: Choices {
            remembered: memory::remembered(repo)?,
            ..Choices::default()
        },
        ..Request::default()
    })
}

/// Makes `request` ask for what the plan that the user saved and reviewed says.
pub fn follow_saved_plan(request: &mut Request, saved: SavedPlan) {
    // A choice that was made after the plan was saved is no part of it.
    request
        .choices
        .remembered
        .retain(|decision| saved.choices.contains(&decision.id));
    request.paths = saved.paths.clone();
    request.accept_suggestions |= saved.accept_suggestions;
    request.saved = Some(saved);
}

/// The plan, with a note if an earlier run was killed. `lock` is the caller's own, if it has one.
pub fn plan(
    repo: &Repo,
    situation: Situation,
    policy: &Policy,
    request: &Request,
    lock: Option<&WorkTreeLock>,
) -> Result<Plan> {
    let mut plan = Plan::build(repo, situation, policy, request)?;
    plan.notes
        .extend(unfinished::note(repo, &plan.operation, lock));
    Ok(plan)
}

/// The plan with all that a person or an agent needs to decide: the hunks of every file, whatever its
/// strategy, and the commits that a cherry-pick lacks.
pub fn plan_to_explain(
    repo: &Repo,
    situation: Situation,
    policy: &Policy,
    request: &Request,
) -> Result<Plan> {
    let request = Request {
        wants_hunks: true,
        names_missing_commits: true,
        ..request.clone()
    };
    Plan::build(repo, situation, policy, &request)
}

/// The result that applying `plan` would have, if nothing failed.
pub fn preview(plan: &Plan, options: ResolveOptions, renderer: &dyn Renderer) -> ResolveResult {
    let mut result = ResolveResult::planned(plan, renderer.describe(plan));
    result.is_staged = options.stages;
    result
}

/// A locked repository, with all else that it takes to change its files.
#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub repo: &'a Repo,
    pub lock: &'a WorkTreeLock,
    pub policy: &'a Policy,
    pub front_end: FrontEnd<'a>,
}

impl Resolver<'_> {
    /// Plans from the repository as it is now. An earlier plan may be out of date, as after questions.
    pub fn plan_anew(&self, request: &Request) -> Result<Plan> {
        let situation = Situation::current(self.repo)?;
        plan(self.repo, situation, self.policy, request, Some(self.lock))
    }

    pub fn resolve(&self, plan: &Plan, options: ResolveOptions) -> Result<ResolveResult> {
        let applied = self.apply(plan, options)?;
        let renderer = self.front_end.renderer;
        let mut result = preview(plan, options, renderer);
        let described = renderer.describe_outcome(&applied, &result.files);
        result.add_applied(&applied, described);
        // Recorded before the checks, which look in the record for the files that had a conflict.
        if options.records_empty_plan || !plan.is_empty() {
            self.record(plan, &result);
        }
        if options.runs_checks {
            self.check(plan, &mut result)?;
            let mut update = result.clone();
            // The record has the edits already, and would list them twice.
            update.edits.clear();
            self.record(plan, &update);
        }
        Ok(result)
    }

    fn apply(&self, plan: &Plan, options: ResolveOptions) -> Result<ApplyOutcome> {
        let apply_options = ApplyOptions {
            stages: options.stages,
            forgets_choices: options.forgets_choices,
            interrupt: self.front_end.interrupt,
            warnings: self.front_end.warnings,
        };
        let applied = apply::apply(self.repo, self.lock, plan, apply_options)?;
        if let OnWriteFailure::Fail { hint } = options.on_write_failure {
            require_all_written(plan, &applied).map_err(|error| error.with_hint(hint))?;
        }
        Ok(applied)
    }

    fn record(&self, plan: &Plan, result: &ResolveResult) {
        store::add_run(self.repo, &plan.operation, result, self.front_end.warnings);
    }

    /// Runs the checks, and makes each resolution that a failure points to a conflict again.
    fn check(&self, plan: &Plan, result: &mut ResolveResult) -> Result<()> {
        if !result.is_success() || !plan.unselected.is_empty() {
            let note = ResolveNote::ChecksNotRun;
            result
                .notes
                .push(self.front_end.renderer.resolve_note(&note));
            return Ok(());
        }
        let situation = Situation::current(self.repo)?;
        let checked = checks::run(self.repo, &situation, self.policy, self.front_end.interrupt)?;
        result.checks = checked.checks;
        result.findings.extend(checked.findings);
        result.notes.extend(checked.notes);

        let mut to_reopen = BTreeSet::new();
        for path in checked.suspects.keys() {
            to_reopen.insert(path.clone());
            to_reopen.extend(paths_that_go_with(plan, path).iter().cloned());
        }
        let reopened = apply::reopen(
            self.repo,
            self.lock,
            &plan.operation,
            &to_reopen,
            LaterEdits::Keep,
        )?;
        for path in reopened.restored {
            let cause = match checked.suspects.get(&path) {
                Some(&kind) => ReopenCause::CheckFails(kind),
                None => ReopenCause::CompanionFailsCheck,
            };
            self.add_taken_back(result, path, cause);
        }
        Ok(())
    }

    fn add_taken_back(&self, result: &mut ResolveResult, path: RepoPath, cause: ReopenCause) {
        let renderer = self.front_end.renderer;
        match result.files.iter().find(|file| file.path == path) {
            Some(file) => {
                let reason = renderer.reopened_reason(file, cause);
                result.add_reopened(&path, reason);
            }
            None => {
                let note = ResolveNote::EditPutBack {
                    path: path.clone(),
                    cause,
                };
                result.add_reverted(path, renderer.resolve_note(&note));
            }
        }
    }
}

/// A file whose command failed does not count: that is a conflict for the user, not a failed write.
fn require_all_written(plan: &Plan, applied: &ApplyOutcome) -> Result<()> {
    for (path, why) in &applied.failures {
        let is_regenerated = plan.jobs.iter().any(|job| job.files.contains(path));
        if !is_regenerated {
            return Err(Error::new(format!("{path} could not be resolved: {why}")));
        }
    }
    Ok(())
}

/// The paths whose changes make sense only together with the change to `path`.
fn paths_that_go_with<'a>(plan: &'a Plan, path: &RepoPath) -> &'a [RepoPath] {
    if let Some(file) = plan.file(path) {
        return &file.needs;
    }
    match plan.edits.iter().find(|edit| edit.path == *path) {
        Some(edit) => &edit.needs,
        None => &[],
    }
}
