//! The commands that a run starts: those that regenerate files, and the policy's checks.

use serde::{Deserialize, Serialize};

use super::applied::DescribedJob;
use super::recorded::Recorded;
use crate::apply::{Ending, JobOutcome};
use crate::path::RepoPath;
use crate::policy::{CheckKind, CommandLine};

/// How many lines of a failed command's output are kept. The error is nearly always at the end.
const KEPT_LINES: usize = 40;

/// A command that regenerates conflicted files.
#[derive(Clone, Serialize, Deserialize)]
pub struct CommandRecord {
    #[serde(rename = "run")]
    pub line: String,
    /// Where it runs, from the repository's root.
    #[serde(rename = "cwd")]
    pub folder: String,
    /// The conflicted files that it writes.
    pub files: Vec<RepoPath>,
    /// The rule that it came from.
    pub source: String,
}

/// A command that regenerates files, and how it ended.
#[derive(Clone, Serialize, Deserialize)]
pub struct CommandRunRecord {
    #[serde(flatten)]
    pub command: CommandRecord,
    #[serde(rename = "ran")]
    pub was_started: bool,
    /// Starting it was tried, but its program is not installed.
    #[serde(skip)]
    pub is_program_missing: bool,

    /// Why its results were not accepted.
    pub failure: Option<String>,
    /// The end of what it printed, if it failed.
    pub output: String,
    /// The files that it changed besides the conflicted ones.
    #[serde(rename = "outputs")]
    pub other_files: Vec<RepoPath>,
    pub notes: Vec<String>,
}

impl CommandRunRecord {
    pub(super) fn not_started(command: CommandRecord) -> Self {
        Self {
            command,
            was_started: false,
            is_program_missing: false,
            failure: None,
            output: String::new(),
            other_files: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn set_outcome(&mut self, outcome: &JobOutcome, described: DescribedJob) {
        self.was_started = outcome.process.is_some();
        self.is_program_missing = outcome
            .process
            .as_ref()
            .is_some_and(|process| matches!(process.ending, Ending::NotInstalled(_)));
        if outcome.failure.is_some()
            && let Some(process) = &outcome.process
        {
            self.output = last_lines(&process.output);
        }
        self.other_files = outcome.other_files.clone();
        self.failure = described.failure;
        self.notes = described.notes;
    }

    pub(super) fn is_same_command(&self, other: &Self) -> bool {
        self.command.line == other.command.line && self.command.folder == other.command.folder
    }
}

/// One of the policy's checks, and whether it passed.
#[derive(Clone, Serialize, Deserialize)]
pub struct CheckRecord {
    #[serde(rename = "name")]
    pub kind: Recorded<CheckKind>,
    #[serde(rename = "run")]
    pub line: String,
    pub passed: bool,
    /// The end of what it printed, if it failed.
    pub output: String,
}

impl CheckRecord {
    pub fn passed(kind: CheckKind, line: &CommandLine) -> Self {
        Self {
            kind: kind.into(),
            line: line.to_string(),
            passed: true,
            output: String::new(),
        }
    }

    pub fn failed(kind: CheckKind, line: &CommandLine, output: &str) -> Self {
        Self {
            kind: kind.into(),
            line: line.to_string(),
            passed: false,
            output: last_lines(output),
        }
    }
}

/// Which of `checks` failed.
pub fn failed_checks(checks: &[CheckRecord]) -> Vec<Recorded<CheckKind>> {
    let failed = checks.iter().filter(|check| !check.passed);
    failed.map(|check| check.kind.clone()).collect()
}

fn last_lines(output: &str) -> String {
    let lines: Vec<&str> = output.lines().collect();
    lines[lines.len().saturating_sub(KEPT_LINES)..].join("\n")
}
