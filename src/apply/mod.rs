//! The only code that changes the user's files: applying a plan, running its commands, and undoing
//! both. Every change is in the journal before it is made.

mod backup;
mod files;
mod job;
mod journal;
mod lock;
mod process;
mod transaction;
mod undo;
mod watch;

use std::collections::BTreeMap;

pub use journal::own_writes;
pub use lock::Lock;
pub use process::Interrupt;
pub use undo::{LaterEdits, Undone, recover, undo};

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Content, Job, Outcome, Plan};
use crate::repo::{Repo, Stages};
use process::Ending;
use transaction::{Change, Transaction};

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// False leaves the index alone.
    pub stages: bool,
    pub interrupt: &'a Interrupt,
}

/// How a plan turned out, where that differs from what it said.
#[derive(Debug, Default)]
pub struct Applied {
    /// Files that were to be changed and are as they were, with the reason.
    pub failures: BTreeMap<RepoPath, String>,
    /// What happened to each of the plan's jobs.
    pub runs: Vec<Run>,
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
            failures: write_files(transaction, plan, options)?,
            runs: Vec::new(),
        };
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

/// A name is removed only once the content that replaces it is in place.
fn write_files(
    transaction: &mut Transaction,
    plan: &Plan,
    options: Options,
) -> Result<BTreeMap<RepoPath, String>> {
    let changes = plan.files.iter().filter_map(|file| match &file.outcome {
        Outcome::Settle(content) => Some((file, Change::of(file, content, options.stages)?)),
        Outcome::Narrow(content) => Some((file, Change::of(file, content, false)?)),
        Outcome::Regenerate(_) | Outcome::Leave(_) => None,
    });
    let (removals, rest): (Vec<_>, Vec<_>) = changes.partition(|(file, change)| {
        *change.content == Content::Absent && !file.conflict.related.is_empty()
    });
    let mut failures = transaction.write(
        &rest
            .into_iter()
            .map(|(_, change)| change)
            .collect::<Vec<_>>(),
        &plan.blobs,
    )?;
    let mut safe_removals = Vec::new();
    for (file, change) in removals {
        match file
            .conflict
            .related
            .iter()
            .find(|path| failures.contains_key(path))
        {
            Some(failed) => drop(failures.insert(
                file.path().clone(),
                format!("kept, since {failed} could not be written"),
            )),
            None => safe_removals.push(change),
        }
    }
    failures.extend(transaction.write(&safe_removals, &plan.blobs)?);
    Ok(failures)
}

fn reason_to_skip(job: &Job, applied: &Applied, interrupt: &Interrupt) -> Option<String> {
    if interrupt.is_raised() {
        return Some(format!("interrupted before `{}` started", job.line));
    }
    let failed = job
        .sources
        .iter()
        .find(|source| applied.failures.contains_key(source))?;
    Some(format!("waits for {failed}, then `{}`", job.line))
}

fn require_same_stages(repo: &Repo, plan: &Plan) -> Result<()> {
    let unmerged = repo.unmerged()?;
    match plan.files.iter().find(|file| {
        unmerged.get(file.path()).unwrap_or(&Stages::default()) != &file.conflict.stages
    }) {
        Some(file) => Err(Error::new(format!(
            "the index entry of {} changed while mergefix was planning; nothing was changed",
            file.path()
        ))
        .with_hint("run the command again")),
        None => Ok(()),
    }
}
