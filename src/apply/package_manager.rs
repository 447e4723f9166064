//! Having a package manager write a lock file. Its exit status proves nothing: under a frozen
//! setting, or below another workspace, most succeed and leave the file alone. So it gets a seed
//! that it has to correct, and a file that it did not write is refused.

use std::ffi::OsString;
use std::path::Path;

use bstr::ByteSlice;

use super::install_record::InstallRecord;
use super::launch::{Launcher, backdate, is_backdated};
use super::process::Ending;
use super::{Run, files, project_copy};
use crate::error::{Context, Result};
use crate::plan::{Locked, Refusal, Relock, RunLocation, Scratch, SeedStands};
use crate::policy::CommandLine;
use crate::repo::FileState;

/// Turns the seed in the work tree into the result, or records in `run` why there is none.
pub fn run(launcher: &Launcher, relock: &Relock, run: &mut Run) -> Result<()> {
    let seed = FileState::read(launcher.transaction.repo.root(), &relock.path)?;
    let mut relocking = Relocking {
        launcher,
        relock,
        seed: seed.bytes().unwrap_or_default().to_vec(),
        in_work_tree: seed,
        line: relock.command.clone(),
        run,
    };
    match relocking.lock()? {
        Ok(locked) => relocking.keep(locked),
        Err(refusal) => {
            let failure = format!("`{}` {}", relocking.line, relock.describe(&refusal));
            run.failure = Some(failure);
            run.notes.push(relock.advice(&refusal));
            Ok(())
        }
    }
}

/// A lock file that may be staged, or why there is none.
type Verdict = std::result::Result<Locked, Refusal>;

/// One run of a package manager.
struct Relocking<'a> {
    launcher: &'a Launcher<'a>,
    relock: &'a Relock,
    seed: Vec<u8>,
    /// The lock file as it was last written or read.
    in_work_tree: FileState,
    /// The command, which may turn out to depend on the installed version.
    line: CommandLine,
    run: &'a mut Run,
}

impl Relocking<'_> {
    fn lock(&mut self) -> Result<Verdict> {
        let place = match self.choose_command()? {
            Ok(place) => place,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let (transaction, path) = (self.launcher.transaction, &self.relock.path);
        let scratch =
            tempfile::tempdir_in(transaction.lock.scratch()).cannot("make a scratch folder")?;
        self.write(self.relock.input_for_tool(&self.seed))?;
        let root = match place {
            RunLocation::WorkTree => transaction.repo.root().to_owned(),
            RunLocation::Copy { settings } => {
                let root = scratch.path().join("copy");
                project_copy::make(transaction.repo, self.relock, settings, &root)?;
                root
            }
        };

        backdate(&path.under(&root))?;
        let records = InstallRecord::save_all(&root, self.relock);
        let ending = self.run_tool(&path.folder().under(&root), &scratch.path().join("scratch"))?;
        records.iter().try_for_each(InstallRecord::restore)?;
        if is_backdated(&path.under(&root)) {
            return Ok(if ending.is_success() {
                Err(Refusal::NotWritten)
            } else {
                self.fall_back_on_seed(&ending)
            });
        }
        if !ending.is_success() {
            return Ok(Err(Refusal::Failed(ending.to_string())));
        }
        let written = FileState::read(&root, path)?;
        let verdict = match &written {
            FileState::File { bytes, .. } => self.accept(bytes),
            _ => Err(Refusal::Failed(format!("removed {path}"))),
        };
        if matches!(place, RunLocation::WorkTree) {
            self.in_work_tree = written;
        }
        Ok(verdict)
    }

    /// Asks the tool for its version, if the command depends on that.
    fn choose_command(&mut self) -> Result<std::result::Result<RunLocation, Refusal>> {
        let Some(query) = self.relock.version_query() else {
            return Ok(Ok(self.relock.manager.place));
        };
        let folder = self.launcher.folder();
        let (ending, output) = self.launcher.run(&query, &folder, self.environment())?;
        let chosen = if ending.is_success() {
            self.relock.command_for(&output)
        } else {
            Err(Refusal::Failed(ending.to_string()))
        };
        (self.run.ending, self.run.output) = (Some(ending), output);
        Ok(chosen.map(|(line, place)| {
            if line != self.line {
                let note = format!("for the installed version, that is `{line}`");
                self.run.notes.push(note);
                self.line = line;
            }
            place
        }))
    }

    fn environment(&self) -> Vec<(&'static str, OsString)> {
        let manager = self.relock.manager;
        let fixed = manager
            .environment
            .iter()
            .map(|&(name, value)| (name, value.into()));
        let version = &self.relock.format_version;
        fixed
            .chain(manager.format_variable.map(|name| (name, version.into())))
            .collect()
    }

    fn run_tool(&mut self, folder: &Path, scratch: &Path) -> Result<Ending> {
        let (mut line, mut environment) = (self.line.clone(), self.environment());
        match (self.relock.manager.scratch, &mut line) {
            (Some(Scratch::Variable(name)), _) => environment.push((name, scratch.into())),
            (Some(Scratch::Option(name)), CommandLine::Words(words)) => {
                words.extend([name.to_owned(), scratch.display().to_string()]);
            }
            _ => {}
        }
        let (ending, output) = self.launcher.run(&line, folder, environment)?;
        (self.run.ending, self.run.output) = (Some(ending.clone()), output);
        Ok(ending)
    }

    fn accept(&self, written: &[u8]) -> Verdict {
        // Some tools only renew the date of a file that they find in order.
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

    /// A tool that is missing, or has no network, found no fault with the seed.
    fn fall_back_on_seed(&mut self, ending: &Ending) -> Verdict {
        let failure = Err(Refusal::Failed(ending.to_string()));
        let cause = match ending {
            Ending::NotInstalled(_) => "",
            Ending::Exited(_) if self.relock.lacked_network(&self.run.output) => {
                "it found no network, but "
            }
            _ => return failure,
        };
        match self.relock.without_tool(&self.seed) {
            Some(Ok(locked)) => {
                let note = format!("`{}` {ending}; {cause}{SeedStands}", self.line);
                self.run.notes.push(note);
                Ok(locked)
            }
            Some(Err(why)) => {
                self.run.notes.push(why.to_string());
                failure
            }
            None => failure,
        }
    }

    fn keep(&mut self, locked: Locked) -> Result<()> {
        self.run.notes.extend(locked.changes.lines());
        self.write(locked.bytes)
    }

    fn write(&mut self, bytes: Vec<u8>) -> Result<()> {
        let mut wanted = self.in_work_tree.clone();
        if let FileState::File { bytes: held, .. } = &mut wanted {
            *held = bytes;
        }
        let transaction = self.launcher.transaction;
        let (root, scratch) = (transaction.repo.root(), transaction.lock.scratch());
        files::replace(
            root,
            scratch,
            &self.relock.path,
            &self.in_work_tree,
            &wanted,
        )?;
        self.in_work_tree = wanted;
        Ok(())
    }
}
