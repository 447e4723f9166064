//! The commands that a policy may run.

use std::fmt;
use std::time::Duration;

use super::Globs;
use crate::path::RepoPath;
use crate::words::shell_word;

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10 * 60);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CommandLine {
    Shell(String),
    /// A program and its arguments; never empty.
    Words(Vec<String>),
}

impl fmt::Display for CommandLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Shell(text) => out.write_str(text.trim()),
            Self::Words(words) => out.write_str(
                &words
                    .iter()
                    .map(|word| shell_word(word))
                    .collect::<Vec<_>>()
                    .join(" "),
            ),
        }
    }
}

/// Where a command runs.
#[derive(Clone, Debug)]
pub enum Folder {
    Fixed(RepoPath),
    /// The nearest folder above the file that holds a file whose name matches.
    Nearest(Globs),
}

#[derive(Clone, Debug)]
pub struct PolicyCommand {
    pub line: CommandLine,
    pub folder: Folder,
    /// What it writes besides the conflicted files that it is run for.
    pub outputs: Globs,
    /// What it reads; it waits while any of these is in conflict.
    pub sources: Globs,
    pub timeout: Duration,
}
