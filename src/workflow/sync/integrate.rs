//! The middle of a `sync`: merge or rebase, resolve, fix, verify, check and commit.
//!
//! Each phase returns the reason to stop the sync, or `None` if the next phase can go ahead.

use super::{SyncOptions, squashed};
use crate::error::{Error, Result};
use crate::plan::Plan;
use crate::record::{StopReason, SyncNote, SyncResult, SyncStep, failed_checks, store};
use crate::repo::{ObjectId, Operation, OperationKind, Party, Repo, Situation};
use crate::verify::removed_names;
use crate::workflow::fixes::{self, FixStaging};
use crate::workflow::resolve::{self, OnWriteFailure, ResolveOptions, Resolver};
use crate::workflow::source::MergeSource;
use crate::workflow::{checks, review, verify};

/// The hint for an error here. It is true because the caller rolls the sync back.
const ROLLED_BACK_HINT: &str = "everything is as it was; fix that, and run it again";

/// The work of bringing `source` into the branch that is checked out, in a clean work tree.
pub struct Integration<'a> {
    pub resolver: Resolver<'a>,
    pub source: &'a MergeSource,
    pub options: &'a SyncOptions,
    pub result: &'a mut SyncResult,
}

/// The parts of an integration, in their order.
#[derive(Clone, Copy)]
enum SyncPhase {
    /// Includes resolving the conflicts.
    MergeOrRebase,
    Fix,
    Verify,
    Check,
    /// Commits the merge, or else the fixes, and notes the branch's new tip.
    Commit,
    /// For a branch that was up to date: it gets a new tip only if something was fixed.
    CommitIfFixed,
}

/// What is checked out. It changes when someone commits, switches branch or aborts.
#[derive(PartialEq, Eq)]
struct HeadPosition {
    branch: Option<String>,
    /// The commit of `HEAD`, and the one that is being merged into it.
    operation: String,
}

impl HeadPosition {
    fn read(repo: &Repo) -> Result<Self> {
        Ok(Self {
            branch: repo.current_branch()?,
            operation: Situation::current(repo)?.operation.identity(),
        })
    }
}

impl<'a> Integration<'a> {
    pub fn run(&mut self) -> Result<Option<StopReason>> {
        use SyncPhase::{Check, Commit, CommitIfFixed, Fix, MergeOrRebase, Verify};

        let head = self.repo().commit("HEAD")?;
        if !self.repo().is_ancestor(&self.source.commit, &head)? {
            return self.run_phases(&[MergeOrRebase, Fix, Verify, Check, Commit]);
        }
        self.result.steps.push(SyncStep::AlreadyUpToDate);
        // What is about to be pushed is checked all the same.
        if self.options.pushes || self.options.applies_fixes {
            return self.run_phases(&[Fix, Check, CommitIfFixed]);
        }
        Ok(None)
    }

    /// Does the rest of a sync whose conflicts `continue` has resolved and verified. `old_tip` is where
    /// the branch stood before.
    pub fn resume(&mut self, old_tip: &ObjectId) -> Result<Option<StopReason>> {
        use SyncPhase::{Check, Commit, Fix, Verify};

        if !self.options.rebases {
            return self.run_phases(&[Fix, Check, Commit]);
        }
        self.warn_of_removed_names(old_tip.clone())?;
        // Git has brought the user's uncommitted work back by now.
        if self.repo().staged_paths()?.is_empty() {
            return self.run_phases(&[Fix, Verify, Check, Commit]);
        }
        if self.options.applies_fixes {
            self.result.notes.push(SyncNote::FixesSkipped);
        }
        self.run_phases(&[Check, Commit])
    }

    /// Whether stopping for `reason` restores the starting state.
    pub fn aborts_for(&self, reason: &StopReason) -> bool {
        match reason {
            // Going back would take away what the user has just done.
            StopReason::HeadMoved { .. } => false,
            _ => reason.always_aborts() || self.options.aborts_on_failure,
        }
    }

    fn repo(&self) -> &'a Repo {
        self.resolver.repo
    }

    fn run_phases(&mut self, phases: &[SyncPhase]) -> Result<Option<StopReason>> {
        for &phase in phases {
            let stop_reason = self.run_phase(phase)?;
            if matches!(stop_reason, Some(StopReason::HeadMoved { .. })) {
                return Ok(stop_reason);
            }
            // Once there is a commit, Ctrl-C must not take it away.
            if self.resolver.front_end.interrupt.is_raised() && self.result.commit.is_none() {
                return Ok(Some(StopReason::Interrupted));
            }
            if stop_reason.is_some() {
                return Ok(stop_reason);
            }
        }
        Ok(None)
    }

    fn run_phase(&mut self, phase: SyncPhase) -> Result<Option<StopReason>> {
        match phase {
            SyncPhase::MergeOrRebase if self.options.rebases => self.rebase(),
            SyncPhase::MergeOrRebase => self.merge(),
            SyncPhase::Fix => self.unless_head_moves(Self::fix),
            SyncPhase::Verify => self.verify(),
            SyncPhase::Check => self.unless_head_moves(Self::check),
            SyncPhase::Commit => self.commit(),
            SyncPhase::CommitIfFixed if self.has_staged_fixes()? => self.commit_fixes(),
            SyncPhase::CommitIfFixed => Ok(None),
        }
    }

    /// Does `work`, which runs commands and so can take minutes. If the user has used git meanwhile,
    /// what is checked out is no longer the sync's to commit or push.
    fn unless_head_moves(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Option<StopReason>>,
    ) -> Result<Option<StopReason>> {
        let before = HeadPosition::read(self.repo())?;
        let outcome = work(self);
        let after = HeadPosition::read(self.repo())?;
        if after == before {
            return outcome;
        }
        Ok(Some(StopReason::HeadMoved {
            is_on_other_branch: after.branch != before.branch,
        }))
    }

    fn merge(&mut self) -> Result<Option<StopReason>> {
        let attempt = self.repo().start_merge(&self.source.revision)?;
        let situation = Situation::current(self.repo())?;
        if situation.operation.kind == OperationKind::Merge {
            self.result.steps.push(SyncStep::Merged);
            return self.unless_head_moves(|this| this.resolve(situation));
        }
        if let Err(git_message) = attempt
            && situation.unmerged.is_empty()
        {
            return Err(git_refused("merge", &git_message));
        }
        self.result.steps.push(SyncStep::FastForwarded);
        Ok(None)
    }

    fn rebase(&mut self) -> Result<Option<StopReason>> {
        let upstream = &self.source.commit;
        let old_tip = self.repo().commit("HEAD")?;
        let squash = squashed::at_start_of_branch(self.repo(), self.resolver.policy, upstream)?;
        let last_dropped = squash.as_ref().and_then(|squash| squash.originals.first());
        let mut attempt = self
            .repo()
            .start_rebase(upstream, last_dropped.unwrap_or(upstream))?;
        if let Some(squash) = squash {
            self.result.notes.push(SyncNote::SquashedCommitsDropped {
                commits: squash.originals.into_iter().rev().collect(),
                squash: squash.commit,
            });
        }
        let mut previous_stop = None;
        while let Err(git_message) = attempt {
            let situation = Situation::current(self.repo())?;
            let operation = situation.operation.clone();
            // The same stop twice is no conflict: a hook or a signature is in the way.
            let this_stop = Some(operation.identity());
            if operation.kind != OperationKind::Rebase || this_stop == previous_stop {
                return Err(git_refused("rebase", &git_message));
            }
            previous_stop = this_stop;
            if let Some(reason) = self.resolve_rebase_stop(situation)? {
                return Ok(Some(reason));
            }
            attempt = self.repo().continue_operation(&operation)?;
        }
        self.result.steps.push(SyncStep::Rebased);
        self.warn_of_removed_names(old_tip)?;
        Ok(None)
    }

    /// Git does not stop at a commit that applies cleanly, so the branch is also checked as a whole.
    fn warn_of_removed_names(&mut self, old_tip: ObjectId) -> Result<()> {
        let upstream = Party::new(&self.source.revision, Some(self.source.commit.clone()));
        let branch = Party::new("HEAD", Some(old_tip));
        let operation = Operation::in_memory(OperationKind::Rebase, upstream, branch);
        let (findings, note) = removed_names(self.repo(), &operation, self.resolver.policy)?;
        self.result.add_notes(Vec::from_iter(note));
        for finding in findings {
            if !self.result.findings.contains(&finding) {
                self.result.findings.push(finding);
            }
        }
        Ok(())
    }

    /// Resolves and verifies the one commit at which the rebase has stopped.
    fn resolve_rebase_stop(&mut self, situation: Situation) -> Result<Option<StopReason>> {
        let commit = situation.operation.theirs.commit.clone();
        let stop_reason = match self.unless_head_moves(|this| this.resolve(situation))? {
            Some(reason) => Some(reason),
            None => self.verify()?,
        };
        if stop_reason.is_none() && self.repo().staged_paths()?.is_empty() {
            self.result
                .notes
                .extend(commit.map(SyncNote::CommitDropped));
        }
        Ok(stop_reason)
    }

    fn resolve(&mut self, situation: Situation) -> Result<Option<StopReason>> {
        // The limit is for the whole rebase, so the files of earlier commits count.
        let conflicts = self.result.files.len() + situation.unmerged.len();
        if let Some(allowed) = self.options.limit_exceeded_by(conflicts) {
            return Ok(Some(StopReason::TooManyConflicts { conflicts, allowed }));
        }
        let options = ResolveOptions {
            stages: true,
            forgets_choices: false,
            // They are a phase of their own, which runs once for the whole sync.
            runs_checks: false,
            records_empty_plan: true,
            on_write_failure: OnWriteFailure::Fail {
                hint: ROLLED_BACK_HINT,
            },
        };
        let resolved = self.resolver.resolve(&self.plan(situation)?, options)?;
        let stop_reason = if resolved.is_success() {
            None
        } else {
            Some(StopReason::Unresolved(resolved.summary()))
        };
        self.result.add_resolution(resolved);
        Ok(stop_reason)
    }

    fn plan(&self, situation: Situation) -> Result<Plan> {
        let repo = self.repo();
        let mut request = resolve::request_for_new_operation(repo)?;
        request.accept_suggestions = self.options.accepts_suggestions;
        request.checks_clean_merge = situation.operation.kind == OperationKind::Merge;
        // Without this setting, git too leaves a replayed resolution for the user to look at.
        if repo.config().is_on("rerere.autoupdate", false) {
            request.replayed_by_rerere = repo.replayed_by_rerere(situation.unmerged.keys())?;
        }
        Plan::build(repo, situation, self.resolver.policy, &request)
    }

    /// The fixes become part of an open merge, or else get a commit of their own.
    fn fix(&mut self) -> Result<Option<StopReason>> {
        if self.options.applies_fixes {
            let situation = Situation::current(self.repo())?;
            let fixes = fixes::apply(self.resolver, &situation, FixStaging::Stage)?;
            self.result.fixed = fixes.files;
            self.result.add_notes(fixes.notes);
        }
        Ok(None)
    }

    /// Only what this sync brought in counts. A finding that was there before does not stop it.
    fn verify(&mut self) -> Result<Option<StopReason>> {
        let Resolver { repo, policy, .. } = self.resolver;
        let situation = Situation::current(repo)?;
        // Git does not stop a rebase for two records with one number, so those show only at its
        // end.
        let has_rebased = self.options.rebases && situation.operation.kind == OperationKind::None;
        let rebased = if has_rebased {
            repo.changes(&self.source.commit, &repo.commit("HEAD")?)?
        } else {
            Vec::new()
        };

        let rebased: Vec<_> = rebased.into_iter().map(|change| change.path).collect();
        let verification = verify::find_new_problems(repo, &situation, policy, &rebased)?;
        self.result.add_notes(verification.notes);
        let findings = verification.findings;
        let errors = findings
            .iter()
            .filter(|finding| finding.kind().is_error())
            .count();
        self.result.findings.extend(findings);
        if errors > 0 {
            return Ok(Some(StopReason::VerifyFailed { errors }));
        }
        Ok(None)
    }

    fn check(&mut self) -> Result<Option<StopReason>> {
        let Resolver {
            repo,
            policy,
            front_end,
            ..
        } = self.resolver;
        let situation = Situation::current(repo)?;
        let checked = checks::run(repo, &situation, policy, front_end.interrupt)?;
        if situation.operation.kind == OperationKind::Merge {
            store::set_checks(
                repo,
                &situation.operation,
                &checked.checks,
                front_end.warnings,
            );
        }
        let failed = failed_checks(&checked.checks);
        self.result.checks = checked.checks;
        self.result.findings.extend(checked.findings);
        self.result.add_notes(checked.notes);
        if !failed.is_empty() {
            return Ok(Some(StopReason::ChecksFailed(failed)));
        }
        Ok(None)
    }

    fn commit(&mut self) -> Result<Option<StopReason>> {
        if Situation::current(self.repo())?.operation.kind == OperationKind::Merge {
            return self.commit_merge();
        }
        if self.has_staged_fixes()? {
            return self.commit_fixes();
        }
        // A fast-forward or a rebase has moved the branch already.
        self.result.commit = Some(self.repo().commit("HEAD")?);
        Ok(None)
    }

    fn has_staged_fixes(&self) -> Result<bool> {
        Ok(!self.result.fixed.is_empty() && !self.repo().staged_paths()?.is_empty())
    }

    fn commit_merge(&mut self) -> Result<Option<StopReason>> {
        // Read even if nothing is committed: the user is then advised to commit with its message.
        let record = review::load_record(self.repo(), self.resolver.front_end.renderer)?;
        if !self.options.commits {
            return Ok(None);
        }
        let renderer = self.resolver.front_end.renderer;
        let message = renderer.merge_commit_message(&record, self.result.pull_request.as_ref());
        self.make_commit(&message)
    }

    fn commit_fixes(&mut self) -> Result<Option<StopReason>> {
        if !self.options.commits {
            self.result.notes.push(SyncNote::FixesNotCommitted);
            return Ok(None);
        }
        let renderer = self.resolver.front_end.renderer;
        self.make_commit(&renderer.fixes_commit_message(&self.result.fixed))
    }

    fn make_commit(&mut self, message: &str) -> Result<Option<StopReason>> {
        if let Err(git_message) = self.repo().make_commit(message)? {
            return Ok(Some(StopReason::CommitFailed(git_message)));
        }
        let commit = self.repo().commit("HEAD")?;
        self.result.steps.push(SyncStep::Committed(commit.clone()));
        self.result.commit = Some(commit);
        Ok(None)
    }
}

fn git_refused(command: &str, git_message: &str) -> Error {
    Error::new(format!("git {command} refused: {git_message}")).with_hint(ROLLED_BACK_HINT)
}
