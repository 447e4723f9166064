//! The words for how a command ended, why its result was not accepted, and what else it did.

use std::fmt::{self, Display, Formatter};

use crate::apply::{
    Backup, CommandFault, CommandNote, Ending, FixFailure, JobFailure, OfflineCause,
};
use crate::plan::reason::SeedStands;
use crate::words::{one_line, some_of};

/// The output of a failed fix is quoted within a note, so only its start is shown.
const QUOTED_OUTPUT_CHARS: usize = 400;

/// The words complete a sentence that starts with the command.
impl Display for Ending {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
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

/// The words complete a sentence that starts with the command.
impl Display for CommandFault {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Failed(ending) => write!(out, "{ending}"),
            Self::Removed(path) => write!(out, "removed {path}"),
            Self::NotWritten(path) => write!(out, "succeeded without writing {path}"),
            Self::OverwroteEdits(path) => write!(
                out,
                "overwrites your unstaged edits to {path}; stage or revert them first"
            ),
            Self::LeftMarkers { path, line } => {
                write!(out, "left conflict markers in {path}:{line}")
            }
            Self::Refused { relock, refusal } => out.write_str(&relock.describe(refusal)),
        }
    }
}

impl Display for JobFailure {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::InterruptedBeforeStart { command } => {
                write!(out, "interrupted before `{command}` started")
            }
            Self::SourceUnresolved { command, source } => {
                write!(out, "waits for {source}, then `{command}`")
            }
            Self::SeedNotWritten { path, cause } => write!(out, "{path}: {cause}"),
            Self::Command { command, fault } => write!(out, "`{command}` {fault}"),
        }
    }
}

impl Display for FixFailure {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self { command, process } = self;
        let output = one_line(&process.output);
        let quoted: String = output.chars().take(QUOTED_OUTPUT_CHARS).collect();
        write!(out, "`{command}` {}: {quoted}", process.ending)
    }
}

impl CommandNote {
    /// The note in words. Each is one line, except that a lock file's changes take any number.
    pub fn lines(&self) -> Vec<String> {
        let line = match self {
            Self::VersionChanges(changes) => return changes.lines(),
            Self::ReadUnstagedEdits(paths) => {
                format!("it read your unstaged edits to {}", some_of(paths))
            }
            Self::StagingTakenBack(paths) => format!(
                "what was staged while it ran is taken back: {}",
                some_of(paths)
            ),
            Self::UntrackedFileChanged(Backup { path, place }) => format!(
                "the untracked {path} changed while it ran; the earlier version is in {place}"
            ),
            Self::UntrackedOutputOverwritten(Backup { path, place }) => format!(
                "it overwrote the untracked {path}, which is not staged; the earlier version is \
                 in {place}"
            ),
            Self::UndeclaredChanges(paths) => format!(
                "also changed, and not staged since not in `outputs`: {}",
                some_of(paths)
            ),
            Self::PutBack(Backup { path, place }) => {
                format!("{path} changed while it ran, and was put back; that version is in {place}")
            }
            Self::OtherCommandForVersion(command) => {
                format!("for the installed version, that is `{command}`")
            }
            Self::SeedAccepted {
                command,
                ending,
                cause,
            } => match cause {
                OfflineCause::NotInstalled => format!("`{command}` {ending}; {SeedStands}"),
                OfflineCause::NoNetwork => {
                    format!("`{command}` {ending}; it found no network, but {SeedStands}")
                }
            },
            Self::SeedRejected(fault) => fault.to_string(),
            Self::RelockAdvice { relock, refusal } => relock.advice(refusal.as_ref()),
        };
        vec![line]
    }
}
