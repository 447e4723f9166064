//! Applying a plan: write its files, remember the user's choices, and then run its commands.

use std::collections::BTreeMap;

use super::change::{FileChange, Staging, WriteFailure};
use super::command::{Interrupt, JobFailure, JobOutcome, job};
use super::lock::WorkTreeLock;
use super::transaction::Transaction;
use super::warning::WarningSink;
use super::{backup, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Job, Outcome, Plan};
use crate::repo::{ConflictKind, Repo, Stages};

/// What [`apply`] needs from its caller besides the plan.
#[derive(Clone, Copy)]
pub struct ApplyOptions<'a> {
    /// False writes the resolved files but leaves them unmerged.
    pub stages: bool,
    /// Whether the choices of earlier runs are dropped.
    pub forgets_choices: bool,
    pub interrupt: &'a Interrupt,
    pub warnings: &'a dyn WarningSink,
}

/// What happened when a plan was applied. A file that is not in `failures` is as the plan said.
#[derive(Debug, Default)]
pub struct ApplyOutcome {
    /// The files that were to be changed and are as they were.
    pub failures: BTreeMap<RepoPath, FileFailure>,
    /// One for each job of the plan, in the plan's order.
    pub jobs: Vec<JobOutcome>,
    /// For each file that one side deleted, where the other side's version is kept.
    pub backups: BTreeMap<RepoPath, String>,
}

/// Why a file was not changed as the plan said.
#[derive(Debug)]
pub enum FileFailure {
    Write(WriteFailure),
    /// The job that was to regenerate it failed.
    Job(JobFailure),
}

/// Applies `plan`. If one file or job fails, that is reported and the rest go on. On any other
/// error, everything is put back.
pub fn apply(
    repo: &Repo,
    lock: &WorkTreeLock,
    plan: &Plan,
    options: ApplyOptions,
) -> Result<ApplyOutcome> {
    repo.require_unlocked_index()?;
    require_index_as_planned(repo, plan)?;
    let staging = Staging::of_result(options.stages, &plan.operation);
    Transaction::run(
        repo,
        lock,
        &plan.operation,
        options.warnings,
        |transaction| {
            let mut outcome = ApplyOutcome {
                backups: back_up_deleted(repo, plan)?,
                ..ApplyOutcome::default()
            };
            for (path, failure) in transaction.write(&file_changes(plan, staging), &plan.blobs)? {
                outcome.failures.insert(path, FileFailure::Write(failure));
            }
            remember_choices(repo, plan, &outcome, options)?;
            for job in &plan.jobs {
                let job_outcome = match reason_to_skip(job, &outcome, options.interrupt) {
                    Some(reason) => JobOutcome::skipped(reason),
                    None => job::run(transaction, plan, job, staging, options.interrupt)?,
                };
                outcome.add_job(job, job_outcome);
            }
            Ok(outcome)
        },
    )
}

impl ApplyOutcome {
    fn has_failed(&self, path: &RepoPath) -> bool {
        self.failures.contains_key(path)
    }

    fn add_job(&mut self, job: &Job, outcome: JobOutcome) {
        if let Some(failure) = &outcome.failure {
            for path in &job.files {
                let failure = FileFailure::Job(failure.clone());
                self.failures.insert(path.clone(), failure);
            }
        }
        self.jobs.push(outcome);
    }
}

/// Refuses a plan that is out of date, because another program has changed the index since.
fn require_index_as_planned(repo: &Repo, plan: &Plan) -> Result<()> {
    let mut planned = Vec::new();
    for file in &plan.files {
        planned.push((file.path(), file.conflict.indexed()));
    }
    for edit in &plan.edits {
        planned.push((&edit.path, &edit.stages));
    }
    let paths: Vec<&RepoPath> = planned.iter().map(|(path, _)| *path).collect();
    let current = repo.stages_of(&paths)?;
    for (path, stages) in planned {
        if current.get(path).unwrap_or(&Stages::default()) != stages {
            return Err(Error::new(format!(
                "the index entry of {path} changed while mergefix was planning; nothing was changed"
            ))
            .with_hint("run the command again"));
        }
    }
    Ok(())
}

/// Keeps the surviving version of each file that the other side deleted, whatever becomes of it.
fn back_up_deleted(repo: &Repo, plan: &Plan) -> Result<BTreeMap<RepoPath, String>> {
    let mut places = BTreeMap::new();
    for conflict in plan.files.iter().map(|file| &file.conflict) {
        if let ConflictKind::ModifyDelete | ConflictKind::RenameDelete = conflict.kind
            && let Some(deleting_side) = conflict.absent_side()
            && let Some(survivor) = conflict.stages.side(deleting_side.other())
            && let Some(bytes) = survivor.blob().and_then(|id| plan.blobs.get(id))
        {
            let copy = backup::keep(repo, &conflict.path, bytes)?;
            places.insert(copy.path, copy.place);
        }
    }
    Ok(places)
}

/// The changes that need no command. A file that still has conflicts is never staged.
fn file_changes(plan: &Plan, staging: Staging) -> Vec<FileChange<'_>> {
    let conflicts = plan.files.iter().filter_map(|file| match &file.outcome {
        Outcome::Resolve(content) => FileChange::of(file, content, staging),
        Outcome::WriteUnstaged(content) => FileChange::of(file, content, Staging::LeaveIndex),
        Outcome::Regenerate(_) | Outcome::Leave(_) => None,
    });
    let edits = plan
        .edits
        .iter()
        .map(|edit| FileChange::of_edit(edit, staging));
    conflicts.chain(edits).collect()
}

/// Stores the user's choices for later runs, except in the files that could not be written.
fn remember_choices(
    repo: &Repo,
    plan: &Plan,
    outcome: &ApplyOutcome,
    options: ApplyOptions,
) -> Result<()> {
    let decisions = plan
        .files
        .iter()
        .filter(|file| !outcome.has_failed(file.path()))
        .flat_map(|file| file.decisions.clone());
    memory::remember(repo, decisions.collect(), options.forgets_choices)
}

fn reason_to_skip(job: &Job, so_far: &ApplyOutcome, interrupt: &Interrupt) -> Option<JobFailure> {
    let command = job.line.clone();
    if interrupt.is_raised() {
        return Some(JobFailure::InterruptedBeforeStart { command });
    }
    let failed_sources = job.awaited_sources(|source| !so_far.has_failed(source));
    let source = failed_sources.into_iter().next()?;
    Some(JobFailure::SourceUnresolved { command, source })
}
