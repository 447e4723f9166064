//! Starting the command of a job, and telling afterwards whether it wrote a file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::process::{Ending, Interrupt, Process};
use super::transaction::Transaction;
use crate::error::{Context, Result};
use crate::path::RepoPath;
use crate::plan::{Job, Plan};
use crate::policy::CommandLine;

/// Seeds are dated this long after 1970, so that `make` and its like find them out of date, and so
/// that it shows afterwards whether the command wrote them at all.
const SEED_AGE: Duration = Duration::from_secs(400_000_000);
/// Linux refuses a longer environment variable.
const LONGEST_LIST: usize = 100_000;

/// Runs commands for one job, and tells each about the conflict.
pub struct Launcher<'a> {
    pub transaction: &'a Transaction<'a>,
    pub plan: &'a Plan,
    pub job: &'a Job,
    pub interrupt: &'a Interrupt,
}

impl Launcher<'_> {
    /// The job's folder in the work tree.
    pub fn folder(&self) -> PathBuf {
        self.job.folder.under(self.transaction.repo.root())
    }

    /// Runs `line` to its end, and returns that with its output.
    pub fn run(
        &self,
        line: &CommandLine,
        folder: &Path,
        mut environment: Vec<(&'static str, OsString)>,
    ) -> Result<(Ending, String)> {
        let names = self.file_names();
        let operation = &self.plan.operation;
        environment.extend([
            ("MERGEFIX_ROOT", self.transaction.repo.root().into()),
            ("MERGEFIX_FILES", names.join("\n".as_ref())),
            ("MERGEFIX_OURS", operation.ours.name.clone().into()),
            ("MERGEFIX_THEIRS", operation.theirs.name.clone().into()),
        ]);
        let process = Process {
            line,
            folder,
            timeout: self.job.timeout,
            shell_arguments: names,
            environment,
        };
        process.run(self.transaction.lock.scratch(), self.interrupt)
    }

    /// The conflicted files as seen from the job's folder; none if they are too many to pass on.
    fn file_names(&self) -> Vec<OsString> {
        let names: Vec<OsString> = self
            .job
            .files
            .iter()
            .map(|path| as_argument(&path.relative_to(&self.job.folder)))
            .collect();
        let length: usize = names.iter().map(|name| name.len() + 1).sum();
        if length > LONGEST_LIST {
            Vec::new()
        } else {
            names
        }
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

/// Gives a seed the date that [`is_backdated`] looks for.
pub fn backdate(file: &Path) -> Result<()> {
    std::fs::File::options()
        .write(cfg!(windows))
        .read(true)
        .open(file)
        .and_then(|opened| opened.set_modified(SystemTime::UNIX_EPOCH + SEED_AGE))
        .cannot(format_args!("date {}", file.display()))
}

/// Whether nothing has written `file` since [`backdate`].
pub fn is_backdated(file: &Path) -> bool {
    let modified = file
        .symlink_metadata()
        .and_then(|metadata| metadata.modified());
    modified.is_ok_and(|time| time == SystemTime::UNIX_EPOCH + SEED_AGE)
}
