//! Running a command so that neither it nor its children outlive a timeout or Ctrl-C.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use bstr::ByteSlice;

use super::interrupt::Interrupt;
use super::platform::{self, StopMethod};
use crate::error::{Context, Result};
use crate::policy::CommandLine;
use crate::progress::ProgressIndicator;

/// How much of the end of a command's output is kept. A command may print without limit, and its
/// error is nearly always at the end.
const KEPT_OUTPUT_BYTES: u64 = 1 << 20;
/// How long a command may take to stop by itself before it is killed.
const GRACE_PERIOD: Duration = Duration::from_secs(2);
/// The pause between two looks at a running command is the time that it has run, divided by this.
/// So the end of a quick command is noticed at once, and a slow one costs little to wait for.
const PAUSE_DIVISOR: u32 = 8;
const SHORTEST_PAUSE: Duration = Duration::from_micros(200);
/// Ctrl-C still seems to act at once after a pause of this length.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

/// The names and values of the variables that a command gets in addition to mergefix's own.
pub type EnvironmentVariables = Vec<(&'static str, OsString)>;

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    /// The program of this name was not found.
    NotInstalled(String),
    /// The operating system refused to start it, with this message.
    CouldNotStart(String),
    /// It was stopped when it reached this limit.
    TimedOut(Duration),
    Interrupted,
}

impl Ending {
    pub fn is_success(&self) -> bool {
        matches!(self, Self::Exited(status) if status.success())
    }
}

/// A command that has ended, or could not be started.
#[derive(Clone, Debug)]
pub struct FinishedProcess {
    pub ending: Ending,
    /// The end of its standard output and standard error together, without colours.
    pub output: String,
}

/// A command that is ready to run.
pub struct Process<'a> {
    pub line: &'a CommandLine,
    pub folder: &'a Path,
    pub timeout: Duration,
    /// The `"$@"` of a shell command. File names are passed this way, and never put into the
    /// command's text, where the shell would interpret them.
    pub shell_arguments: Vec<OsString>,
    pub environment: EnvironmentVariables,
}

impl Process<'_> {
    /// Runs the command and waits for it. Its output is collected in a file in `scratch`.
    pub fn run(&self, scratch: &Path, interrupt: &Interrupt) -> Result<FinishedProcess> {
        // A pipe would not do: a daemon that inherits it would keep its reader waiting for ever.
        let mut log = tempfile::tempfile_in(scratch).cannot("make a scratch file")?;
        let mut command = self.command();
        command
            .stdin(Stdio::null())
            .stdout(log.try_clone().cannot("open a scratch file")?)
            .stderr(log.try_clone().cannot("open a scratch file")?);
        let ending = match command.spawn() {
            Ok(child) => self.wait(child, interrupt)?,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                Ending::NotInstalled(command.get_program().display().to_string())
            }
            Err(cause) => Ending::CouldNotStart(cause.to_string()),
        };
        let output = read_end(&mut log).cannot("read a command's output")?;
        Ok(FinishedProcess { ending, output })
    }

    fn command(&self) -> Command {
        let mut command = match self.line {
            CommandLine::Shell(text) => platform::shell(text, &self.shell_arguments),
            CommandLine::Words(words) => {
                let name = words.first().map_or("", String::as_str);
                let mut command = Command::new(platform::program(name, self.folder));
                command.args(words.iter().skip(1));
                command
            }
        };
        // Git sets these for a hook. They would make a package manager that runs git work on this
        // repository, and not on its own.
        for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
            command.env_remove(name);
        }
        command
            .current_dir(self.folder)
            .env("PWD", self.folder)
            .envs(self.environment.iter().cloned());
        platform::start_own_group(&mut command);
        command
    }

    fn wait(&self, mut child: Child, interrupt: &Interrupt) -> Result<Ending> {
        let mut progress = ProgressIndicator::for_command(self.line);
        let started = Instant::now();
        let ending = loop {
            if let Some(status) = child.try_wait().cannot("wait for a command")? {
                if !status.success() {
                    // What it started in the background must not write after the files are put back.
                    platform::stop_all(&mut child, StopMethod::Kill);
                }
                return Ok(Ending::Exited(status));
            }
            if interrupt.is_raised() {
                break Ending::Interrupted;
            }
            if started.elapsed() > self.timeout {
                break Ending::TimedOut(self.timeout);
            }
            progress.tick();
            std::thread::sleep(pause_after(started.elapsed()));
        };
        stop(child)?;
        Ok(ending)
    }
}

fn pause_after(elapsed: Duration) -> Duration {
    (elapsed / PAUSE_DIVISOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
}

/// Asks the command and its children to stop, and kills what is left after the grace period.
fn stop(mut child: Child) -> Result<()> {
    platform::stop_all(&mut child, StopMethod::Ask);
    let asked = Instant::now();
    while asked.elapsed() < GRACE_PERIOD && matches!(child.try_wait(), Ok(None)) {
        std::thread::sleep(pause_after(asked.elapsed()));
    }
    platform::stop_all(&mut child, StopMethod::Kill);
    child.wait().cannot("wait for a command")?;
    Ok(())
}

/// The last part of a command's output, without colours.
fn read_end(log: &mut File) -> std::io::Result<String> {
    let length = log.metadata()?.len();
    log.seek(SeekFrom::Start(length.saturating_sub(KEPT_OUTPUT_BYTES)))?;
    let mut bytes = Vec::new();
    log.take(KEPT_OUTPUT_BYTES).read_to_end(&mut bytes)?;
    let text = anstream::adapter::strip_str(&bytes.to_str_lossy()).to_string();
    Ok(text.trim_end().to_owned())
}
