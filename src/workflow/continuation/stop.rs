//! Gets one stop of an operation ready to be committed: stages the user's edits, resolves the
//! conflicts, and verifies the result.

use std::collections::BTreeSet;

use super::{ContinueOptions, StopListener};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{Plan, Request};
use crate::record::{Pause, ResolutionRecord, ResolveResult, store};
use crate::repo::{Operation, OperationKind, Repo, Situation, TodoCommand};
use crate::verify::Finding;
use crate::workflow::resolve::{self, ResolveOptions, Resolver};
use crate::workflow::verify;

/// How the operation came to stand at a stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReachedBy {
    /// It stood there when the user typed the command, so any edits in the files are theirs.
    User,
    /// This run has just had git go on to it.
    Mergefix,
}

/// One stop, and how to deal with it.
pub struct Stop<'a> {
    pub resolver: Resolver<'a>,
    pub options: ContinueOptions,
    pub reached_by: ReachedBy,
}

/// What was done at a stop.
pub struct StopOutcome {
    pub plan: Plan,
    pub resolution: ResolveResult,
    pub findings: Vec<Finding>,
    /// `None` if git can go on.
    pub pause: Option<Pause>,
    /// Whether the commit that is being applied has no change left.
    pub is_empty: bool,
}

impl Stop<'_> {
    pub fn prepare(
        &self,
        situation: Situation,
        listener: &mut dyn StopListener,
    ) -> Result<StopOutcome> {
        let Resolver {
            repo,
            policy,
            lock,
            front_end,
        } = self.resolver;
        let record = store::find(repo, &situation.operation)
            .filter(|record| record.operation.commit == situation.operation.picked);
        if self.reached_by == ReachedBy::User && situation.operation.kind.ends_in_commit() {
            stage_later_edits(repo, &situation)?;
        }
        let mut request = self.request(&situation, record.as_ref())?;
        let mut plan = resolve::plan(repo, situation, policy, &request, Some(lock))?;
        let options = self.resolve_options(&plan.operation);
        if !plan.settles_everything() && listener.can_ask() {
            if !listener.ask(&mut request)? {
                let resolution = resolve::preview(&plan, options, front_end.renderer);
                return Ok(StopOutcome::paused(plan, resolution, Pause::Interrupted));
            }
            plan = self.resolver.plan_anew(&request)?;
        }

        let resolution = self.resolver.resolve(&plan, options)?;
        if !resolution.is_success() {
            return Ok(StopOutcome::paused(plan, resolution, Pause::Unresolved));
        }
        let mut outcome = StopOutcome {
            plan,
            resolution,
            findings: Vec::new(),
            pause: None,
            is_empty: false,
        };
        if outcome.plan.operation.kind.ends_in_commit() {
            outcome.pause = self.obstacle_to_commit(&mut outcome, record.is_some())?;
        }
        Ok(outcome)
    }

    fn request(&self, situation: &Situation, record: Option<&ResolutionRecord>) -> Result<Request> {
        let repo = self.resolver.repo;
        let mut request = resolve::default_request(repo, &situation.operation)?;
        request.accept_suggestions = self.options.accepts_suggestions;
        request.names_missing_commits = true;
        request.stages_hand_edits = self.reached_by == ReachedBy::User;
        if self.skips_audit() {
            request.unaudited.push(RepoPath::default());
        }
        // Without this setting, git too leaves a replayed resolution for the user to look at.
        if request.stages_hand_edits || repo.config().is_on("rerere.autoupdate", false) {
            request.replayed_by_rerere = repo.replayed_by_rerere(situation.unmerged.keys())?;
        }
        // What the user has reopened must not be resolved in the same way again, and then committed.
        for file in record.iter().flat_map(|record| &record.files) {
            request
                .choices
                .left_open
                .extend(file.left_open.iter().cloned());
            if file.reopened {
                request.reopened.insert(file.path.clone());
            }
        }
        Ok(request)
    }

    fn skips_audit(&self) -> bool {
        self.options.skips_first_audit && self.reached_by == ReachedBy::User
    }

    fn resolve_options(&self, operation: &Operation) -> ResolveOptions {
        ResolveOptions {
            runs_checks: self.options.runs_checks,
            // The user may have resolved everything, and `report` is to know of that too.
            records_empty_plan: operation.theirs.commit.is_some(),
            ..ResolveOptions::default()
        }
    }

    /// `was_here_before` says whether an earlier run of mergefix has seen this stop.
    fn obstacle_to_commit(
        &self,
        outcome: &mut StopOutcome,
        was_here_before: bool,
    ) -> Result<Option<Pause>> {
        let Resolver {
            repo,
            policy,
            front_end,
            ..
        } = self.resolver;
        let operation = &outcome.plan.operation;
        let staged = repo.staged_paths()?;
        let mut unstaged = repo.edited_paths()?;
        // A rebase allows no unstaged change. In a merge, the user may have had one from before.
        if operation.kind != OperationKind::Rebase {
            unstaged.retain(|path| staged.contains(path));
        }
        if !unstaged.is_empty() {
            return Ok(Some(Pause::UnstagedChanges(unstaged.into_iter().collect())));
        }

        let had_conflicts = !outcome.plan.files.is_empty();
        let is_uncommitted = is_commit_pending(repo, operation);
        if is_uncommitted || !staged.is_empty() {
            let verification =
                verify::find_new_problems(repo, &Situation::current(repo)?, policy, &[])?;
            outcome.resolution.notes.extend(verification.notes);
            outcome.findings = verification.findings;
            let has_error = outcome
                .findings
                .iter()
                .any(|finding| finding.kind().is_error());
            if has_error && !self.skips_audit() {
                return Ok(Some(Pause::VerifyFailed));
            }
        }

        let command = repo.current_todo_command();
        let is_merge = matches!(command, Some(TodoCommand::Merge { .. }));
        outcome.is_empty =
            staged.is_empty() && operation.picked.is_some() && is_uncommitted && !is_merge;
        // Git counts a conflict as the stop for `edit`, and would not stop again.
        let is_first_look =
            self.reached_by == ReachedBy::Mergefix || (had_conflicts && !was_here_before);
        Ok(if front_end.interrupt.is_raised() {
            Some(Pause::Interrupted)
        } else if outcome.is_empty
            && operation.applies_patches()
            && !had_conflicts
            && !was_here_before
        {
            Some(Pause::NotApplied)
        } else if command == Some(TodoCommand::Edit) && is_first_look {
            Some(Pause::Edit)
        } else {
            None
        })
    }
}

impl StopOutcome {
    fn paused(plan: Plan, resolution: ResolveResult, pause: Pause) -> Self {
        Self {
            plan,
            resolution,
            findings: Vec::new(),
            pause: Some(pause),
            is_empty: false,
        }
    }
}

/// False where a rebase has made the commit and then stopped, as for `edit` or `break`.
fn is_commit_pending(repo: &Repo, operation: &Operation) -> bool {
    operation.kind != OperationKind::Rebase
        || operation.applies_patches()
        || repo.has_uncommitted_pick()
}

/// Stages the edits to files that had a conflict and are staged already, such as a fix for what
/// `verify` found. Git starts no merge over an edited file, so these are a part of the resolution.
fn stage_later_edits(repo: &Repo, situation: &Situation) -> Result<()> {
    // At an `edit` or a `break`, what git remembers are the conflicts of an earlier commit.
    if !is_commit_pending(repo, &situation.operation) {
        return Ok(());
    }
    let had_conflict = repo.all_dropped_stages()?;
    let mut edited: BTreeSet<RepoPath> = repo.edited_paths()?;
    edited.retain(|path| had_conflict.contains_key(path) && !situation.unmerged.contains_key(path));
    repo.stage(&edited)
}
