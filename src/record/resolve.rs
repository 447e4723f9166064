//! The result of one run of `resolve`.

use super::applied::DescribedOutcome;
use super::command::{CheckRecord, CommandRunRecord};
use super::file::{EditRecord, FileRecord};
use super::operation::OperationRecord;
use super::plan::DescribedPlan;
use crate::apply::ApplyOutcome;
use crate::path::RepoPath;
use crate::plan::Plan;
use crate::verify::Finding;

/// What one run of `resolve` did, or in a dry run would do.
#[derive(Clone)]
pub struct ResolveResult {
    pub is_dry_run: bool,
    /// False after `--no-stage`.
    pub is_staged: bool,
    pub operation: OperationRecord,
    /// One for each file of the plan, in the plan's order.
    pub files: Vec<FileRecord>,
    pub edits: Vec<EditRecord>,
    pub commands: Vec<CommandRunRecord>,
    pub checks: Vec<CheckRecord>,
    /// What the audit of the choices found, and what the failed checks point to.
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// How many conflicted files are outside the paths that were asked for.
    unselected: usize,
    /// The files without a conflict that were changed, and put back because a check failed.
    reverted: Vec<RepoPath>,
}

/// The numbers that sum up a run of `resolve`.
#[derive(Clone, Copy)]
pub struct ResolveSummary {
    pub is_dry_run: bool,
    pub is_staged: bool,
    pub conflicted: usize,
    pub resolved: usize,
    /// How many files need a person.
    pub blocked: usize,
    pub failed_commands: usize,
    /// How many conflicted files are outside the paths that were asked for.
    pub unselected: usize,
}

impl ResolveResult {
    /// The result that `plan` promises. It is that of a dry run until [`Self::add_applied`].
    pub fn planned(plan: &Plan, described: DescribedPlan) -> Self {
        let commands = described.commands.into_iter();
        let findings = plan.files.iter().flat_map(|file| file.findings.clone());
        Self {
            is_dry_run: true,
            is_staged: true,
            operation: described.operation,
            files: described.files,
            edits: described.edits,
            commands: commands.map(CommandRunRecord::not_started).collect(),
            checks: Vec::new(),
            findings: findings.collect(),
            notes: described.notes,
            unselected: plan.unselected.len(),
            reverted: Vec::new(),
        }
    }

    /// Corrects the result by what happened when the plan was applied.
    pub fn add_applied(&mut self, outcome: &ApplyOutcome, mut described: DescribedOutcome) {
        self.is_dry_run = false;
        for file in &mut self.files {
            file.backup = outcome.backups.get(&file.path).cloned();
            if let Some(reason) = described.failed_files.remove(&file.path) {
                file.set_failed(reason);
            }
        }
        self.edits
            .retain(|edit| !outcome.failures.contains_key(&edit.path));
        let jobs = outcome.jobs.iter().zip(described.jobs);
        for (command, (job, described_job)) in self.commands.iter_mut().zip(jobs) {
            command.set_outcome(job, described_job);
        }
    }

    /// Records that the resolved file at `path` is a conflict again.
    pub fn add_reopened(&mut self, path: &RepoPath, reason: String) {
        self.edits.retain(|edit| edit.path != *path);
        if let Some(file) = self.files.iter_mut().find(|file| file.path == *path) {
            file.set_failed(reason);
        }
    }

    /// Records that the change to `path`, which is not among [`Self::files`], was taken back.
    pub fn add_reverted(&mut self, path: RepoPath, note: String) {
        self.edits.retain(|edit| edit.path != path);
        self.notes.push(note);
        self.reverted.push(path);
    }

    /// Whether every file that was asked for is resolved, and no command or check failed.
    pub fn is_success(&self) -> bool {
        let summary = self.summary();
        summary.blocked == 0
            && summary.failed_commands == 0
            && self.checks.iter().all(|check| check.passed)
    }

    pub fn resolved_paths(&self) -> Vec<&RepoPath> {
        let resolved = self.files.iter().filter(|file| file.is_resolved());
        resolved.map(|file| &file.path).collect()
    }

    /// The files that need a person, in the order of their paths.
    pub fn blocked_paths(&self) -> Vec<&RepoPath> {
        let unresolved = self.files.iter().filter(|file| !file.is_resolved());
        let mut paths: Vec<&RepoPath> = unresolved.map(|file| &file.path).collect();
        paths.extend(&self.reverted);
        paths.sort();
        paths
    }

    pub fn summary(&self) -> ResolveSummary {
        let failed_commands = self.commands.iter().filter(|run| run.failure.is_some());
        ResolveSummary {
            is_dry_run: self.is_dry_run,
            is_staged: self.is_staged,
            conflicted: self.files.len(),
            resolved: self.resolved_paths().len(),
            blocked: self.blocked_paths().len(),
            failed_commands: failed_commands.count(),
            unselected: self.unselected,
        }
    }
}
