//! Running one job: seed its files, run its command, judge the result, and stage it or put
//! everything back.

use std::collections::BTreeSet;

use super::launch::{Launcher, backdate, is_backdated};
use super::transaction::{Change, Transaction};
use super::watch::{self, Touched, Watch};
use super::{Options, Run, package_manager};
use crate::error::Result;
use crate::merge::markers::leftovers;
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
    let changed = keep_or_restore(transaction, job, &touched, options, &mut run)?;
    watch.forget_all_but(transaction, &changed);
    Ok(run)
}

/// The result depends on edits that the commit will not hold, which the user should know.
fn note_on_unstaged_sources(job: &Job, watch: &Watch) -> Option<String> {
    let is_read = |path: &&RepoPath| job.reads.iter().any(|globs| globs.matches(path));
    let edited = some_of(watch.edited().filter(is_read));
    (!edited.is_empty()).then(|| format!("it read your unstaged edits to {edited}"))
}

/// What to do with a file that changed while a command ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Handling {
    /// A declared output of a command that succeeded.
    Stage,
    /// Nobody declared it, and it may be the user's: leave it, and say so.
    LeaveUnstaged,
    /// A declared output of a command that failed.
    Restore,
    /// It had edits of the user's, or it is not declared and the command failed. The change may be
    /// the user's too, so a copy of it is kept.
    RestoreAndKeepCopy,
}

fn classify(file: &Touched, job: &Job, has_succeeded: bool) -> Handling {
    if job.files.contains(&file.path) {
        return handling_of_output(has_succeeded);
    }
    if file.was_modified {
        return Handling::RestoreAndKeepCopy;
    }
    if job.may_write(&file.path) {
        return handling_of_output(has_succeeded);
    }
    if has_succeeded || file.before == FileState::Absent {
        Handling::LeaveUnstaged
    } else {
        Handling::RestoreAndKeepCopy
    }
}

fn handling_of_output(has_succeeded: bool) -> Handling {
    if has_succeeded {
        Handling::Stage
    } else {
        Handling::Restore
    }
}

/// Stages, leaves or restores each file that changed. Returns those that `undo` must know about.
fn keep_or_restore<'a>(
    transaction: &mut Transaction,
    job: &Job,
    touched: &'a [Touched],
    options: Options,
    run: &mut Run,
) -> Result<BTreeSet<&'a RepoPath>> {
    let mut accepted = Vec::new();
    let mut undeclared = Vec::new();
    let mut changed = BTreeSet::new();
    for file in touched {
        match classify(file, job, run.failure.is_none()) {
            Handling::Stage => {
                accepted.push(file);
                changed.insert(&file.path);
            }
            Handling::LeaveUnstaged => {
                undeclared.push(&file.path);
                // A new file may be the user's, so `undo` must not remove it.
                if file.before != FileState::Absent {
                    changed.insert(&file.path);
                }
            }
            Handling::Restore => restore(transaction, file, true, run)?,
            Handling::RestoreAndKeepCopy => restore(transaction, file, false, run)?,
        }
    }
    if !undeclared.is_empty() {
        run.notes.push(format!(
            "also changed, and not staged since not in `outputs`: {}",
            some_of(undeclared)
        ));
    }
    run.outputs = accepted
        .iter()
        .map(|file| file.path.clone())
        .filter(|path| !job.files.contains(path))
        .collect();
    if options.stages && !accepted.is_empty() {
        watch::stage(transaction, &accepted)?;
    }
    Ok(changed)
}

fn restore(
    transaction: &Transaction,
    file: &Touched,
    is_declared: bool,
    run: &mut Run,
) -> Result<()> {
    if let Some(copy) = file.put_back(transaction, is_declared)? {
        run.notes.push(format!(
            "{} changed while it ran, and was put back; that version is in {copy}",
            file.path
        ));
    }
    Ok(())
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
        Outcome::Regenerate(seed) => Change::of(file, seed, false),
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
