//! Running a command so that neither it nor its children outlive a timeout or Ctrl-C.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use bstr::ByteSlice;

use crate::error::{Context, Result};
use crate::policy::CommandLine;
use crate::progress::ProgressIndicator;

/// How much of the end of a command's output is kept.
const KEPT_OUTPUT: u64 = 1 << 20;
/// How long a command may take to stop by itself before it is killed.
const GRACE: Duration = Duration::from_secs(2);

/// Set by Ctrl-C or a request to terminate, which from its creation on no longer end the process.
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn catch() -> Result<Self> {
        let flag = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGHUP, flag.clone())
            .cannot("catch signals")?;
        for &signal in signal_hook::consts::TERM_SIGNALS {
            signal_hook::flag::register(signal, flag.clone()).cannot("catch Ctrl-C")?;
        }
        Ok(Self(flag))
    }

    /// For a front end that leaves signals alone.
    pub fn never() -> Self {
        Self(Arc::default())
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How a command came to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    NotInstalled(String),
    CouldNotStart(String),
    TimedOut(Duration),
    Interrupted,
}

impl Ending {
    pub fn is_success(&self) -> bool {
        matches!(self, Self::Exited(status) if status.success())
    }
}

/// Completes a sentence that starts with the command.
impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exited(status) => match status.code() {
                Some(0) => write!(out, "succeeded"),
                Some(code) => write!(out, "failed with exit status {code}"),
                None => write!(out, "was killed ({status})"),
            },
            Self::NotInstalled(program) => write!(out, "could not run: {program} is not installed"),
            Self::CouldNotStart(cause) => write!(out, "could not start: {cause}"),
            Self::TimedOut(limit) => write!(
                out,
                "timed out after {} and was stopped",
                humantime::format_duration(*limit)
            ),
            Self::Interrupted => write!(out, "was interrupted"),
        }
    }
}

/// A command that is ready to run.
pub struct Process<'a> {
    pub line: &'a CommandLine,
    pub folder: &'a Path,
    pub timeout: Duration,
    /// `"$@"` for a shell command. Names are never spliced into its text.
    pub shell_arguments: Vec<OsString>,
    pub environment: Vec<(&'static str, OsString)>,
}

impl Process<'_> {
    /// Runs it to its end, and returns that with its output.
    pub fn run(&self, scratch: &Path, interrupt: &Interrupt) -> Result<(Ending, String)> {
        // A file, since a daemon that inherits a pipe would keep its reader waiting.
        let mut log = tempfile::tempfile_in(scratch).cannot("make a scratch file")?;
        let copy = || log.try_clone().cannot("open a scratch file");
        let mut command = self.command();
        command.stdin(Stdio::null()).stdout(copy()?).stderr(copy()?);
        let ending = match command.spawn() {
            Ok(child) => self.wait(child, interrupt)?,
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                Ending::NotInstalled(command.get_program().display().to_string())
            }
            Err(cause) => Ending::CouldNotStart(cause.to_string()),
        };
        Ok((
            ending,
            read_end(&mut log).cannot("read a command's output")?,
        ))
    }

    fn command(&self) -> Command {
        let mut command = match self.line {
            CommandLine::Shell(text) => platform::shell(text, &self.shell_arguments),
            CommandLine::Words(words) => {
                let mut command = Command::new(platform::program(
                    words.first().map_or("", String::as_str),
                    self.folder,
                ));
                command.args(words.iter().skip(1));
                command
            }
        };
        // Set for a hook, these would point a package manager's own git at this repository.
        for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
            command.env_remove(name);
        }
        command
            .current_dir(self.folder)
            .env("PWD", self.folder)
            .envs(self.environment.iter().cloned());
        platform::isolate(&mut command);
        command
    }

    fn wait(&self, mut child: Child, interrupt: &Interrupt) -> Result<Ending> {
        let mut waiting = ProgressIndicator::for_command(self.line);
        let started = Instant::now();
        let ending = loop {
            if let Some(status) = child.try_wait().cannot("wait for a command")? {
                if !status.success() {
                    // What it started in the background must not write after the files are put back.
                    platform::stop_all(&mut child, Force::Kill);
                }
                return Ok(Ending::Exited(status));
            }
            if interrupt.is_raised() {
                break Ending::Interrupted;
            }
            if started.elapsed() > self.timeout {
                break Ending::TimedOut(self.timeout);
            }
            waiting.tick();
            std::thread::sleep(pause_after(started.elapsed()));
        };
        stop(child)?;
        Ok(ending)
    }
}

/// A quick command is noticed at once, and a slow one is not asked about all the time.
fn pause_after(elapsed: Duration) -> Duration {
    (elapsed / 8).clamp(Duration::from_micros(200), Duration::from_millis(50))
}

/// How a command and its children are made to stop.
#[derive(Clone, Copy)]
enum Force {
    /// They may clean up first.
    Ask,
    Kill,
}

fn stop(mut child: Child) -> Result<()> {
    platform::stop_all(&mut child, Force::Ask);
    let asked = Instant::now();
    while asked.elapsed() < GRACE && matches!(child.try_wait(), Ok(None)) {
        std::thread::sleep(pause_after(asked.elapsed()));
    }
    platform::stop_all(&mut child, Force::Kill);
    child.wait().cannot("wait for a command")?;
    Ok(())
}

/// The last part of a command's output, without colours.
fn read_end(log: &mut File) -> std::io::Result<String> {
    let length = log.metadata()?.len();
    log.seek(SeekFrom::Start(length.saturating_sub(KEPT_OUTPUT)))?;
    let mut bytes = Vec::new();
    log.take(KEPT_OUTPUT).read_to_end(&mut bytes)?;
    Ok(anstream::adapter::strip_str(&bytes.to_str_lossy())
        .to_string()
        .trim_end()
        .to_owned())
}

#[cfg(unix)]
mod platform {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Pid, Signal, kill_process_group};

    use super::{Child, Command, Force, OsString, Path};

    pub fn shell(text: &str, arguments: &[OsString]) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", text, "sh"]).args(arguments);
        command
    }

    pub fn program(name: &str, folder: &Path) -> OsString {
        if name.contains('/') {
            folder.join(name).into()
        } else {
            name.into()
        }
    }

    pub fn isolate(command: &mut Command) {
        command.process_group(0);
    }

    pub fn stop_all(child: &mut Child, force: Force) {
        // It fails only when they have all gone already.
        let _ = kill_process_group(
            Pid::from_child(child),
            match force {
                Force::Ask => Signal::TERM,
                Force::Kill => Signal::KILL,
            },
        );
    }
}

#[cfg(windows)]
mod platform {
    use std::os::windows::process::CommandExt;

    use super::{Child, Command, Force, OsString, Path};

    /// `cmd` has no positional parameters; the names are in the environment.
    pub fn shell(text: &str, _: &[OsString]) -> Command {
        let mut command = Command::new("cmd");
        command.arg("/C").raw_arg(text);
        command
    }

    pub fn program(name: &str, folder: &Path) -> OsString {
        crate::programs::find(name, folder).map_or_else(|| name.into(), Into::into)
    }

    pub fn isolate(_: &mut Command) {}

    pub fn stop_all(child: &mut Child, _: Force) {
        let _ = Command::new("taskkill")
            .args(["/T", "/F", "/PID", &child.id().to_string()])
            .output();
    }
}
