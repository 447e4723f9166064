//! Running one job: seed its files, run its command, judge the result, and stage it or put
//! everything back.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::time::{Duration, SystemTime};

use bstr::ByteSlice;

use super::process::{Ending, Process};
use super::transaction::{Change, Transaction};
use super::watch::{self, Touched, Watch};
use super::{Options, Run, files};
use crate::error::{Context, Result};
use crate::merge::markers::leftovers;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Job, Outcome, Plan, Scratch};
use crate::policy::CommandLine;
use crate::repo::FileState;
use crate::words::some_of;

/// Seeds are dated this long after 1970, so that `make` and its like find them out of date, and so
/// that it shows afterwards whether the command wrote them at all.
const SEED_AGE: Duration = Duration::from_secs(400_000_000);
/// Linux refuses a longer environment variable.
const LONGEST_LIST: usize = 100_000;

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
        execute(transaction, plan, job, &files, options, &mut run)?;
    }
    let mut touched = watch.end(transaction)?;
    touched.extend(unchanged(&files, &touched));
    run.notes.append(&mut watch.notes);
    run.notes.extend(note_on_unstaged_sources(job, &watch));

    if run.failure.is_none() {
        judge(transaction, job, &files, &touched, &mut run);
    }
    let changed = keep_or_restore(transaction, job, &touched, options, &mut run)?;
    watch.forget_all_but(transaction, &changed);
    if let (Some(_), Some(review)) = (&run.failure, &job.review) {
        run.notes.push(review.advice());
    }
    Ok(run)
}

/// The result depends on edits that the commit will not hold, which the user should know.
fn note_on_unstaged_sources(job: &Job, watch: &Watch) -> Option<String> {
    let is_read = |path: &&RepoPath| job.reads.iter().any(|globs| globs.matches(path));
    let edited = some_of(watch.edited().filter(is_read));
    (!edited.is_empty()).then(|| format!("it read your unstaged edits to {edited}"))
}

/// Checks what the command wrote, and records in `run` any reason to refuse it.
fn judge(
    transaction: &Transaction,
    job: &Job,
    files: &[&FilePlan],
    touched: &[Touched],
    run: &mut Run,
) {
    let is_excused = run
        .ending
        .as_ref()
        .is_some_and(|ending| !ending.is_success());
    let may_leave_seed = is_excused
        || job
            .review
            .as_ref()
            .is_some_and(|review| review.may_leave_seed());
    if let Some(objection) = objection(transaction, job, files, touched, may_leave_seed) {
        run.failure = Some(format!("`{}` {objection}", job.line));
        return;
    }
    let Some(review) = &job.review else { return };
    for file in touched.iter().filter(|file| job.files.contains(&file.path)) {
        match review.judge(&file.path, file.after.bytes().unwrap_or_default()) {
            Ok(notes) => run.notes.extend(notes),
            Err(objection) => run.failure = Some(format!("`{}` {objection}", job.line)),
        }
    }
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
fn execute(
    transaction: &Transaction,
    plan: &Plan,
    job: &Job,
    files: &[&FilePlan],
    options: Options,
    run: &mut Run,
) -> Result<()> {
    let with_crlf = seeds_with_crlf(transaction, job);
    let mut line = job.line.clone();
    if let Some(review) = &job.review
        && let Some(query) = review.version_query()
    {
        let (ending, output) = start(transaction, plan, job, &query, None, options)?;
        let chosen = match ending.is_success() {
            true => review.command_for(&output),
            false => Err(ending.to_string()),
        };
        match chosen {
            Ok(chosen) => line = chosen,
            Err(objection) => {
                run.failure = Some(format!("`{line}` {objection}"));
                (run.ending, run.output) = (Some(ending), output);
                return Ok(());
            }
        }
    }
    if line != job.line {
        run.notes
            .push(format!("for the installed version, that is `{line}`"));
    }
    let (ending, output) = start(transaction, plan, job, &line, job.scratch, options)?;
    if ending.is_success() {
        with_crlf
            .iter()
            .try_for_each(|path| restore_crlf(transaction, path))?;
    } else {
        let failure = format!("`{line}` {ending}");
        match excuse(job, &ending, &output).filter(|_| holds_seeds(transaction, files)) {
            Some(Ok(excuse)) => run.notes.push(format!("{failure}; {excuse}")),
            refusal => {
                run.failure = Some(failure);
                run.notes.extend(refusal.and_then(|refusal| refusal.err()));
            }
        }
    }
    (run.ending, run.output) = (Some(ending), output);
    Ok(())
}

fn start(
    transaction: &Transaction,
    plan: &Plan,
    job: &Job,
    line: &CommandLine,
    scratch: Option<Scratch>,
    options: Options,
) -> Result<(Ending, String)> {
    let folder = job.folder.under(transaction.repo.root());
    let mut line = line.clone();
    let mut environment = Vec::new();
    let temporary =
        tempfile::tempdir_in(transaction.lock.scratch()).cannot("make a scratch folder")?;
    let place = temporary.path().join("scratch");
    match (scratch, &mut line) {
        (Some(Scratch::Variable(name)), _) => environment.push((name, place.into())),
        (Some(Scratch::Option(name)), CommandLine::Words(words)) => {
            words.extend([name.to_owned(), place.display().to_string()]);
        }
        _ => {}
    }
    let mut process = process(transaction, plan, job, &folder);
    process.line = &line;
    process.environment.extend(environment);
    process.run(transaction.lock.scratch(), options.interrupt)
}

fn excuse(job: &Job, ending: &Ending, output: &str) -> Option<std::result::Result<String, String>> {
    match ending {
        Ending::NotInstalled(_) => job.review.as_ref()?.excuse(None),
        Ending::Exited(_) => job.review.as_ref()?.excuse(Some(output)),
        _ => None,
    }
}

/// Only of formats that mergefix knows, where line ends carry no meaning.
fn seeds_with_crlf<'a>(transaction: &Transaction, job: &'a Job) -> Vec<&'a RepoPath> {
    let has_crlf = |path: &&RepoPath| {
        let state = FileState::read(transaction.repo.root(), path);
        state.is_ok_and(|state| {
            state
                .bytes()
                .is_some_and(|bytes| bytes.contains_str("\r\n"))
        })
    };
    let known = job.files.iter().filter(|_| job.review.is_some());
    known.filter(has_crlf).collect()
}

/// Most package managers write LF whatever they read, which would change every line.
fn restore_crlf(transaction: &Transaction, path: &RepoPath) -> Result<()> {
    let root = transaction.repo.root();
    let written = FileState::read(root, path)?;
    match &written {
        FileState::File { bytes, permissions } if !bytes.contains_str("\r\n") => {
            let restored = FileState::File {
                bytes: bytes.replace("\n", "\r\n"),
                permissions: *permissions,
            };
            files::replace(root, transaction.lock.scratch(), path, &written, &restored)
        }
        _ => Ok(()),
    }
}

fn is_still_seed(transaction: &Transaction, path: &RepoPath) -> bool {
    let modified = path
        .under(transaction.repo.root())
        .symlink_metadata()
        .and_then(|metadata| metadata.modified());
    modified.is_ok_and(|time| time == SystemTime::UNIX_EPOCH + SEED_AGE)
}

fn holds_seeds(transaction: &Transaction, files: &[&FilePlan]) -> bool {
    files
        .iter()
        .all(|file| is_still_seed(transaction, file.path()))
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
        let opened = std::fs::File::options()
            .write(cfg!(windows))
            .read(true)
            .open(file.path().under(transaction.repo.root()));
        opened
            .and_then(|opened| opened.set_modified(SystemTime::UNIX_EPOCH + SEED_AGE))
            .cannot(format_args!("date {}", file.path()))?;
    }
    Ok(None)
}

fn process<'a>(
    transaction: &Transaction,
    plan: &Plan,
    job: &'a Job,
    folder: &'a std::path::Path,
) -> Process<'a> {
    let mut names: Vec<OsString> = job
        .files
        .iter()
        .map(|path| as_argument(&path.relative_to(&job.folder)))
        .collect();
    if names.iter().map(|name| name.len() + 1).sum::<usize>() > LONGEST_LIST {
        names.clear();
    }
    let mut environment = vec![
        ("MERGEFIX_ROOT", transaction.repo.root().into()),
        ("MERGEFIX_FILES", names.join("\n".as_ref())),
        ("MERGEFIX_OURS", plan.operation.ours.name.clone().into()),
        ("MERGEFIX_THEIRS", plan.operation.theirs.name.clone().into()),
    ];
    environment.extend(
        job.environment
            .iter()
            .map(|&(name, value)| (name, value.into())),
    );
    Process {
        line: &job.line,
        folder,
        timeout: job.timeout,
        shell_arguments: names,
        environment,
    }
}

/// A name that no program takes for an option.
fn as_argument(path: &RepoPath) -> OsString {
    let path = if path.as_bytes().starts_with(b"-") {
        RepoPath::new(".").join(path.as_bytes())
    } else {
        path.clone()
    };
    path.to_path().into_owned().into()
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
    may_leave_seed: bool,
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
                Some(_) if !may_leave_seed && is_still_seed(transaction, path) => {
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
