//! Having a package manager write a lock file.
//!
//! Its exit status proves nothing. With a "frozen lock file" setting, or inside another workspace,
//! most package managers succeed and leave the file alone. So the tool gets a seed with a harmless
//! flaw that it has to correct, and a file that it did not write is refused.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bstr::ByteSlice;

use super::install_record::InstallRecord;
use super::launch::Launcher;
use super::outcome::{CommandFault, CommandNote, JobFailure, JobOutcome, OfflineCause};
use super::process::{Ending, EnvironmentVariables, FinishedProcess};
use super::{project_copy, seed};
use crate::apply::files;
use crate::error::{Context, Error, Result};
use crate::plan::{Locked, Refusal, Relock, RunLocation, Scratch};
use crate::policy::CommandLine;
use crate::repo::FileState;

/// Turns the seed in the work tree into the finished lock file, or says why that failed.
pub fn run(launcher: &Launcher, relock: &Arc<Relock>) -> Result<JobOutcome> {
    let seed = FileState::read(launcher.transaction.repo.root(), &relock.path)?;
    let mut run = PackageManagerRun {
        launcher,
        relock,
        seed: seed.bytes().unwrap_or_default().to_vec(),
        in_work_tree: seed,
        command: relock.command.clone(),
        outcome: JobOutcome::default(),
    };
    match run.produce_lock_file() {
        Ok(locked) => run.succeed(locked),
        Err(RelockError::Fault(fault)) => run.fail(fault),
        Err(RelockError::Fatal(error)) => Err(error),
    }
}

/// Why there is no lock file to stage.
enum RelockError {
    /// The package manager is at fault. Only this job fails.
    Fault(CommandFault),
    /// Mergefix itself cannot go on, for example because the disk is full.
    Fatal(Error),
}

impl From<Error> for RelockError {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl From<CommandFault> for RelockError {
    fn from(fault: CommandFault) -> Self {
        Self::Fault(fault)
    }
}

/// The result of one step towards a lock file.
type RelockResult<T> = std::result::Result<T, RelockError>;

/// The work of one package manager on one lock file.
struct PackageManagerRun<'a> {
    launcher: &'a Launcher<'a>,
    relock: &'a Arc<Relock>,
    seed: Vec<u8>,
    /// The lock file in the work tree, as it was last written or read.
    in_work_tree: FileState,
    /// The planned command, until the installed version turns out to need another.
    command: CommandLine,
    outcome: JobOutcome,
}

impl PackageManagerRun<'_> {
    fn produce_lock_file(&mut self) -> RelockResult<Locked> {
        let location = self.choose_command()?;
        let scratch = tempfile::tempdir_in(self.launcher.transaction.lock.scratch())
            .cannot("make a scratch folder")?;
        let root = self.prepare_project(location, scratch.path())?;
        let process = self.run_tool(&root, &scratch.path().join("scratch"))?;

        let was_written = !seed::is_backdated(&self.relock.path.under(&root));
        match (process.ending.is_success(), was_written) {
            (true, true) => self.read_result(location, &root),
            (true, false) => Err(self.refuse(Refusal::NotWritten)),
            (false, true) => Err(CommandFault::Failed(process.ending).into()),
            (false, false) => self.fall_back_on_seed(process),
        }
    }

    /// Asks the tool for its version, if the command depends on that. Returns where to run it.
    fn choose_command(&mut self) -> RelockResult<RunLocation> {
        let Some(query) = self.relock.version_query() else {
            return Ok(self.relock.manager.place);
        };
        let answer = self.launch(&query, &self.launcher.folder(), self.environment())?;
        if !answer.ending.is_success() {
            return Err(CommandFault::Failed(answer.ending).into());
        }
        let (command, location) = self
            .relock
            .command_for(&answer.output)
            .map_err(|refusal| self.refuse(refusal))?;
        if command != self.command {
            self.note(CommandNote::OtherCommandForVersion(command.clone()));
            self.command = command;
        }
        Ok(location)
    }

    /// Writes the lock file that the tool starts from. Returns the root of the project in which the
    /// tool is to run: the work tree, or a copy of it in `scratch`.
    fn prepare_project(&mut self, location: RunLocation, scratch: &Path) -> Result<PathBuf> {
        let repo = self.launcher.transaction.repo;
        self.write_lock_file(self.relock.input_for_tool(&self.seed))?;
        let root = match location {
            RunLocation::WorkTree => repo.root().to_owned(),
            RunLocation::Copy { settings } => {
                let root = scratch.join("copy");
                project_copy::make(repo, self.relock, &root)?;
                if let Some((file_name, lines)) = settings {
                    project_copy::add_settings(self.relock, &root, file_name, lines)?;
                }
                root
            }
        };
        seed::backdate(&self.relock.path.under(&root))?;
        Ok(root)
    }

    /// Runs the command in the project at `root`. The tool may put temporary files at `scratch`.
    fn run_tool(&mut self, root: &Path, scratch: &Path) -> Result<FinishedProcess> {
        let mut command = self.command.clone();
        let mut environment = self.environment();
        match self.relock.manager.scratch {
            Some(Scratch::Variable(name)) => environment.push((name, scratch.into())),
            Some(Scratch::Option(name)) => {
                if let CommandLine::Words(words) = &mut command {
                    words.extend([name.to_owned(), scratch.display().to_string()]);
                }
            }
            None => {}
        }
        let install_records = InstallRecord::save_all(root, self.relock);
        let folder = self.relock.path.folder().under(root);
        let process = self.launch(&command, &folder, environment)?;
        for record in &install_records {
            record.restore()?;
        }
        Ok(process)
    }

    /// Reads and checks the lock file that the tool wrote in the project at `root`.
    fn read_result(&mut self, location: RunLocation, root: &Path) -> RelockResult<Locked> {
        let path = &self.relock.path;
        let written = FileState::read(root, path)?;
        let FileState::File { bytes, .. } = &written else {
            return Err(CommandFault::Removed(path.clone()).into());
        };
        let locked = self.check(bytes).map_err(|refusal| self.refuse(refusal))?;
        if matches!(location, RunLocation::WorkTree) {
            self.in_work_tree = written;
        }
        Ok(locked)
    }

    fn check(&self, written: &[u8]) -> std::result::Result<Locked, Refusal> {
        // Some tools only renew the date of a file that they find in order. It then still has the
        // flaw that it was given, so the seed is the result.
        if self.in_work_tree.bytes() == Some(written) {
            return self.relock.accept(&self.seed);
        }
        let mut locked = self.relock.accept(written)?;
        // Most package managers write LF whatever they read, which would change every line.
        if self.seed.contains_str("\r\n") && !locked.bytes.contains_str("\r\n") {
            locked.bytes = locked.bytes.replace("\n", "\r\n");
        }
        Ok(locked)
    }

    /// A tool that is missing, or has no network, has found no fault with the seed. The seed is
    /// then the result, if it passes the checks that need no tool.
    fn fall_back_on_seed(&mut self, process: FinishedProcess) -> RelockResult<Locked> {
        let FinishedProcess { ending, output } = process;
        let cause = match ending {
            Ending::NotInstalled(_) => OfflineCause::NotInstalled,
            Ending::Exited(_) if self.relock.lacked_network(&output) => OfflineCause::NoNetwork,
            _ => return Err(CommandFault::Failed(ending).into()),
        };
        match self.relock.without_tool(&self.seed) {
            Some(Ok(locked)) => {
                self.note(CommandNote::SeedAccepted {
                    command: self.command.clone(),
                    ending,
                    cause,
                });
                return Ok(locked);
            }
            Some(Err(fault)) => self.note(CommandNote::SeedRejected(fault)),
            None => {}
        }
        Err(CommandFault::Failed(ending).into())
    }

    fn succeed(mut self, locked: Locked) -> Result<JobOutcome> {
        self.note(CommandNote::VersionChanges(Box::new(locked.changes)));
        self.write_lock_file(locked.bytes)?;
        Ok(self.outcome)
    }

    fn fail(mut self, fault: CommandFault) -> Result<JobOutcome> {
        self.take_flaw_out_again()?;
        let refusal = match &fault {
            CommandFault::Refused { refusal, .. } => Some(refusal.clone()),
            _ => None,
        };
        let relock = Arc::clone(self.relock);
        self.note(CommandNote::RelockAdvice { relock, refusal });
        let command = self.command;
        self.outcome.failure = Some(JobFailure::Command { command, fault });
        Ok(self.outcome)
    }

    /// If the tool left the seed alone, its flaw must not pass for a change that is worth a copy.
    fn take_flaw_out_again(&mut self) -> Result<()> {
        let on_disk = FileState::read(self.launcher.transaction.repo.root(), &self.relock.path)?;
        let flawed = self.relock.input_for_tool(&self.seed);
        if on_disk == self.in_work_tree && on_disk.bytes() == Some(&flawed) {
            self.write_lock_file(self.seed.clone())?;
        }
        Ok(())
    }

    fn refuse(&self, refusal: Refusal) -> RelockError {
        let relock = Arc::clone(self.relock);
        CommandFault::Refused { relock, refusal }.into()
    }

    fn note(&mut self, note: CommandNote) {
        self.outcome.notes.push(note);
    }

    /// Runs `command`, and makes it the process whose output the user sees if the job fails.
    fn launch(
        &mut self,
        command: &CommandLine,
        folder: &Path,
        environment: EnvironmentVariables,
    ) -> Result<FinishedProcess> {
        let process = self.launcher.run(command, folder, environment)?;
        self.outcome.process = Some(process.clone());
        Ok(process)
    }

    fn environment(&self) -> EnvironmentVariables {
        let manager = self.relock.manager;
        let mut environment = EnvironmentVariables::new();
        for &(name, value) in manager.environment {
            environment.push((name, value.into()));
        }
        if let Some(name) = manager.format_variable {
            environment.push((name, self.relock.format_version.clone().into()));
        }
        environment
    }

    /// Replaces the content of the lock file in the work tree, and keeps its permissions.
    fn write_lock_file(&mut self, content: Vec<u8>) -> Result<()> {
        let mut wanted = self.in_work_tree.clone();
        if let FileState::File { bytes, .. } = &mut wanted {
            *bytes = content;
        }
        let transaction = self.launcher.transaction;
        files::replace(
            transaction.repo.root(),
            transaction.lock.scratch(),
            &self.relock.path,
            &self.in_work_tree,
            &wanted,
        )?;
        self.in_work_tree = wanted;
        Ok(())
    }
}
