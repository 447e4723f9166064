//! Starting a command for a job. The command learns about the conflict from the `MERGEFIX_*`
//! environment variables and, if it is a shell command, from its arguments.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::interrupt::Interrupt;
use super::process::{EnvironmentVariables, FinishedProcess, Process};
use crate::apply::transaction::Transaction;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{Job, Plan};
use crate::policy::CommandLine;

/// The most bytes of file names that are passed to a command. Linux refuses to start a program with
/// an environment variable of more than 128 KiB.
const MAX_FILE_LIST_BYTES: usize = 100_000;

/// Starts the commands of one job.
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

    /// Runs `line` in `folder` and waits for it.
    pub fn run(
        &self,
        line: &CommandLine,
        folder: &Path,
        mut environment: EnvironmentVariables,
    ) -> Result<FinishedProcess> {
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

    /// The conflicted files as seen from the job's folder. The list is empty if it would be too
    /// long, since a part of it would mislead the command.
    fn file_names(&self) -> Vec<OsString> {
        let names: Vec<OsString> = self
            .job
            .files
            .iter()
            .map(|path| as_argument(&path.relative_to(&self.job.folder)))
            .collect();
        let length: usize = names.iter().map(|name| name.len() + 1).sum();
        if length > MAX_FILE_LIST_BYTES {
            Vec::new()
        } else {
            names
        }
    }
}

/// Puts `./` before a name that starts with a dash, so that no program takes it for an option.
fn as_argument(path: &RepoPath) -> OsString {
    let path = if path.as_bytes().starts_with(b"-") {
        RepoPath::new(".").join(path.as_bytes())
    } else {
        path.clone()
    };
    path.to_path().into_owned().into()
}
