//! Running one job: seed its files, run its command, judge the result, and stage it or put
//! everything back.

use mergefix_engine::internal::markers::leftovers;

use super::change::{FileChange, Staging};
use super::launch::{Launcher, backdate, is_backdated};
use super::transaction::Transaction;
use super::watch::{Touched, Watch};
use super::{Options, Run, outputs, package_manager};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Job, Outcome, Plan};
use crate::repo::FileState;
use crate::words::some_of;

pub fn run(transaction: &mut Transaction, plan: &Plan, job: &Job, options: Options) -> Result<Run> {
    let files: Vec<&FilePlan> = job
        .files
        .iter()
        .filter_map(|path| plan.file(path))
        .collect();
    let mut watch = Watch::begin(transaction, &job.outputs)?;
    let mut run = Run {
        failure: seed(transaction, plan, &files)?,
        ..Run::default()
    };
    if run.failure.is_none() {
        let launcher = Launcher {
            transaction,
            plan,
            job,
            interrupt: options.interrupt,
        };
        execute(&launcher, &mut run)?;
    }
    let mut touched = watch.end(transaction)?;
    touched.extend(unchanged(&files, &touched));
    run.notes.append(&mut watch.notes);
    run.notes.extend(note_on_unstaged_sources(job, &watch));

    if run.failure.is_none() {
        run.failure = objection(transaction, job, &files, &touched)
            .map(|objection| format!("`{}` {objection}", job.line));
    }
    let staging = Staging::of_result(options.stages, &plan.operation);
    let changed = outputs::keep_or_restore(transaction, job, &touched, staging, &mut run)?;
    watch.forget_all_but(transaction, &changed);
    Ok(run)
}

/// The result depends on edits that the commit will not hold, which the user should know.
fn note_on_unstaged_sources(job: &Job, watch: &Watch) -> Option<String> {
    let is_read = |path: &&RepoPath| job.reads.iter().any(|globs| globs.matches(path));
    let edited = some_of(watch.edited().filter(is_read));
    (!edited.is_empty()).then(|| format!("it read your unstaged edits to {edited}"))
}

/// Runs the command on the seeds, and records in `run` how that went.
fn execute(launcher: &Launcher, run: &mut Run) -> Result<()> {
    let job = launcher.job;
    if let Some(relock) = &job.relock {
        return package_manager::run(launcher, relock, run);
    }
    let (ending, output) = launcher.run(&job.line, &launcher.folder(), Vec::new())?;
    if !ending.is_success() {
        run.failure = Some(format!("`{}` {ending}", job.line));
    }
    (run.ending, run.output) = (Some(ending), output);
    Ok(())
}

/// Writes what the command starts from, or says why it cannot.
fn seed(transaction: &mut Transaction, plan: &Plan, files: &[&FilePlan]) -> Result<Option<String>> {
    let seeds = files.iter().filter_map(|file| match &file.outcome {
        Outcome::Regenerate(seed) => FileChange::of(file, seed, Staging::LeaveIndex),
        _ => None,
    });
    if let Some((path, failure)) = transaction
        .write(&seeds.collect::<Vec<_>>(), &plan.blobs)?
        .pop_first()
    {
        return Ok(Some(format!("{path}: {failure}")));
    }
    for file in files {
        backdate(&file.path().under(transaction.repo.root()))?;
    }
    Ok(None)
}

/// The job's files that came out as git had left them, as a binary can. They are judged and staged
/// like the others.
fn unchanged(files: &[&FilePlan], touched: &[Touched]) -> Vec<Touched> {
    let same = files
        .iter()
        .filter(|file| !touched.iter().any(|touched| touched.path == *file.path()));
    let same = same.filter_map(|file| {
        let state = file.work_file.state.as_ref().ok()?;
        Some(Touched {
            path: file.path().clone(),
            before: state.clone(),
            after: state.clone(),
            stages: file.conflict.stages.clone(),
            was_modified: true,
        })
    });
    same.collect()
}

/// What is wrong with the results of a command that claimed success.
fn objection(
    transaction: &Transaction,
    job: &Job,
    files: &[&FilePlan],
    touched: &[Touched],
) -> Option<String> {
    touched.iter().find_map(
        |Touched {
             path,
             before,
             after,
             stages,
             was_modified,
         }| {
            let own = files.iter().find(|file| file.path() == path);
            let markers = |state: &FileState| {
                leftovers(
                    state.bytes().unwrap_or_default(),
                    &path.to_lossy(),
                    own.and_then(|file| file.conflict.attributes.marker_size),
                )
            };

            match own {
                Some(_) if after.bytes().is_none() => Some(format!("removed {path}")),
                Some(_) if is_backdated(&path.under(transaction.repo.root())) => {
                    Some(format!("succeeded without writing {path}"))
                }
                None if !job.may_write(path) => None,
                None if *was_modified && stages.merged.is_some() => Some(format!(
                    "overwrites your unstaged edits to {path}; stage or revert them first"
                )),
                None if *was_modified || !markers(before).is_empty() => None,
                _ => markers(after).first().map(|leftover| {
                    format!("left conflict markers in {path}:{}", leftover.lines.start())
                }),
            }
        },
    )
}
