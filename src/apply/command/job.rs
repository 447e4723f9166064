//! Running one job of a plan: a command that regenerates conflicted files.
//!
//! A job succeeds or fails as a whole. If its command fails, or one of its results is not
//! acceptable, all its files are conflicts again.

use super::interrupt::Interrupt;
use super::launch::Launcher;
use super::observed_change::ObservedChange;
use super::outcome::{CommandFault, CommandNote, JobFailure, JobOutcome};
use super::tracker::ChangeTracker;
use super::{outputs, package_manager, seed, validate};
use crate::apply::change::Staging;
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Job, Plan};

pub fn run(
    transaction: &mut Transaction,
    plan: &Plan,
    job: &Job,
    staging: Staging,
    interrupt: &Interrupt,
) -> Result<JobOutcome> {
    let conflicted: Vec<&FilePlan> = job
        .files
        .iter()
        .filter_map(|path| plan.file(path))
        .collect();

    let tracker = ChangeTracker::start(transaction, &job.outputs)?;
    let mut outcome = match seed::write_all(transaction, &conflicted, &plan.blobs)? {
        Some(failure) => JobOutcome::skipped(failure),
        None => run_command(&Launcher {
            transaction,
            plan,
            job,
            interrupt,
        })?,
    };
    let effects = tracker.finish(transaction)?;
    outcome.notes.extend(effects.notes);
    let unstaged_sources = note_on_unstaged_sources(job, effects.edited_before);
    outcome.notes.extend(unstaged_sources);

    let mut changes = effects.changes;
    add_unchanged(&conflicted, &mut changes);
    if outcome.failure.is_none()
        && let Some(fault) = validate::first_fault(transaction.repo, job, &conflicted, &changes)
    {
        let command = job.line.clone();
        outcome.failure = Some(JobFailure::Command { command, fault });
    }

    let to_undo = outputs::keep_or_restore(transaction, job, &changes, staging, &mut outcome)?;
    effects
        .journal_entries
        .keep_only(&to_undo, &mut transaction.journal);
    // What to do next is the last thing that the user reads.
    outcome
        .notes
        .sort_by_key(|note| matches!(note, CommandNote::RelockAdvice { .. }));
    Ok(outcome)
}

fn run_command(launcher: &Launcher) -> Result<JobOutcome> {
    let job = launcher.job;
    if let Some(relock) = &job.relock {
        return package_manager::run(launcher, relock);
    }
    let process = launcher.run(&job.line, &launcher.folder(), Vec::new())?;
    let mut outcome = JobOutcome::default();
    if !process.ending.is_success() {
        outcome.failure = Some(JobFailure::Command {
            command: job.line.clone(),
            fault: CommandFault::Failed(process.ending.clone()),
        });
    }
    outcome.process = Some(process);
    Ok(outcome)
}

/// A note on those of the `edited` files that the job reads, if there are any.
fn note_on_unstaged_sources(job: &Job, mut edited: Vec<RepoPath>) -> Option<CommandNote> {
    edited.retain(|path| job.reads.iter().any(|globs| globs.matches(path)));
    if edited.is_empty() {
        return None;
    }
    Some(CommandNote::ReadUnstagedEdits(edited))
}

/// Adds the conflicted files that came out just as git had left them, which can happen to a binary
/// file. They must be checked and staged like the others.
fn add_unchanged(conflicted: &[&FilePlan], changes: &mut Vec<ObservedChange>) {
    for file in conflicted {
        let has_changed = changes.iter().any(|change| change.path == *file.path());
        if !has_changed && let Ok(state) = &file.work_file.state {
            changes.push(ObservedChange {
                path: file.path().clone(),
                before: state.clone(),
                after: state.clone(),
                stages: file.conflict.stages.clone(),
                was_modified: true,
            });
        }
    }
}
