//! The only code that changes the user's files: applying a plan, running its commands, and undoing
//! both. Every change is in the journal before it is made.

mod backup;
mod change;
mod checkout;
mod files;
mod fix;
mod install_record;
mod job;
mod journal;
mod launch;
mod lock;
pub mod memory;
mod outputs;
mod package_manager;
mod process;
mod project_copy;
mod stash_copies;
mod transaction;
mod undo;
mod untracked;
mod watch;

use std::collections::BTreeMap;

pub use backup::{Backup, keep as keep_copy, write_project_file};
pub use checkout::{reset_files, restore_files};
pub use fix::{Fixer, fix};
pub use journal::{has_unfinished_run, last_run, own_writes};
pub use lock::Lock;
pub use process::{Interrupt, Process};
pub use stash_copies::{keep_copies_of, keep_what_filters_lose, restore_exact_copy};
pub use undo::{LaterEdits, Undone, recover, reopen, undo, undo_since};

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Job, Outcome, Plan};
use crate::repo::{ConflictKind, Repo, Stages};
use change::{FileChange, Staging};
use process::Ending;
use transaction::Transaction;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// False leaves what it resolves unmerged.
    pub stages: bool,
    /// Drop the choices of earlier runs.
    pub forgets: bool,
    pub interrupt: &'a Interrupt,
}

/// How a plan turned out, where that differs from what it said.
#[derive(Debug, Default)]
pub struct Applied {
    /// Files that were to be changed and are as they were, with the reason.
    pub failures: BTreeMap<RepoPath, String>,
    /// What happened to each of the plan's jobs.
    pub runs: Vec<Run>,
    /// Where the changed version of each deleted file is kept.
    pub backups: BTreeMap<RepoPath, String>,
}

#[derive(Debug, Default)]
pub struct Run {
    /// `None` if it was not started.
    pub ending: Option<Ending>,
    /// Why its results were not accepted.
    pub failure: Option<String>,
    /// The end of what it printed.
    pub output: String,
    /// Files that it changed besides the conflicted ones.
    pub outputs: Vec<RepoPath>,
    pub notes: Vec<String>,
}

/// Applies `plan`. One file's failure is reported and the rest go on; on any other error
/// everything is put back.
pub fn apply(repo: &Repo, lock: &Lock, plan: &Plan, options: Options) -> Result<Applied> {
    repo.require_unlocked_index()?;
    require_same_stages(repo, plan)?;
    Transaction::run(repo, lock, &plan.operation, |transaction| {
        let mut applied = Applied {
            backups: back_up_deleted(repo, plan)?,
            failures: transaction.write(&changes(plan, options.stages), &plan.blobs)?,
            runs: Vec::new(),
        };
        let made = plan
            .files
            .iter()
            .filter(|file| !applied.failures.contains_key(file.path()))
            .flat_map(|file| file.decisions.clone());
        memory::remember(repo, made.collect(), options.forgets)?;
        for job in &plan.jobs {
            let run = match reason_to_skip(job, &applied, options.interrupt) {
                Some(reason) => Run {
                    failure: Some(reason),
                    ..Run::default()
                },
                None => job::run(transaction, plan, job, options)?,
            };
            if let Some(failure) = &run.failure {
                applied
                    .failures
                    .extend(job.files.iter().map(|path| (path.clone(), failure.clone())));
            }
            applied.runs.push(run);
        }
        Ok(applied)
    })
}

fn changes(plan: &Plan, stages: bool) -> Vec<FileChange<'_>> {
    let staging = Staging::of_result(stages, &plan.operation);
    let conflicts = plan.files.iter().filter_map(|file| match &file.outcome {
        Outcome::Settle(content) => FileChange::of(file, content, staging),
        Outcome::Narrow(content) => FileChange::of(file, content, Staging::LeaveIndex),
        Outcome::Regenerate(_) | Outcome::Leave(_) => None,
    });
    let edits = plan
        .edits
        .iter()
        .map(|edit| FileChange::of_edit(edit, staging));
    conflicts.chain(edits).collect()
}

/// Keeps the surviving version of each file that the other side deleted, whatever becomes of it.
fn back_up_deleted(repo: &Repo, plan: &Plan) -> Result<BTreeMap<RepoPath, String>> {
    let deleted = plan
        .files
        .iter()
        .map(|file| &file.conflict)
        .filter(|conflict| {
            matches!(
                conflict.kind,
                ConflictKind::ModifyDelete | ConflictKind::RenameDelete
            )
        });
    let versions = deleted.filter_map(|conflict| {
        let survivor = conflict.stages.side(conflict.absent_side()?.other())?;
        Some((&conflict.path, plan.blobs.get(survivor.blob()?)?))
    });
    versions
        .map(|(path, bytes)| Ok((path.clone(), backup::keep(repo, path, bytes)?.place)))
        .collect()
}

fn reason_to_skip(job: &Job, applied: &Applied, interrupt: &Interrupt) -> Option<String> {
    if interrupt.is_raised() {
        return Some(format!("interrupted before `{}` started", job.line));
    }
    let awaited = job.awaited_sources(|source| !applied.failures.contains_key(source));
    let failed = awaited.first()?;
    Some(format!("waits for {failed}, then `{}`", job.line))
}

fn require_same_stages(repo: &Repo, plan: &Plan) -> Result<()> {
    let planned = plan
        .files
        .iter()
        .map(|file| (file.path(), file.conflict.indexed()))
        .chain(plan.edits.iter().map(|edit| (&edit.path, &edit.stages)));
    let current = repo.stages_of(&planned.clone().map(|(path, _)| path).collect::<Vec<_>>())?;
    match planned
        .into_iter()
        .find(|(path, stages)| current.get(path).unwrap_or(&Stages::default()) != *stages)
    {
        Some((path, _)) => Err(Error::new(format!(
            "the index entry of {path} changed while mergefix was planning; nothing was changed"
        ))
        .with_hint("run the command again")),
        None => Ok(()),
    }
}
