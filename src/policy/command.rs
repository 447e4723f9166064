//! The commands that a policy tells mergefix to run.

use std::fmt;
use std::time::Duration;

use super::glob::Globs;
use crate::path::RepoPath;
use crate::words::shell_word;

/// Long enough for a slow install or build, while a command that hangs is still stopped.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10 * 60);

/// A command that writes files, from a `regenerate` rule or an `on_change` entry.
#[derive(Clone, Debug)]
pub struct PolicyCommand {
    pub line: CommandLine,
    pub folder: Folder,
    /// The files that it writes, besides the conflicted files that it is run for.
    pub outputs: Globs,
    /// The files that it reads. It does not run while any of them is in conflict.
    pub sources: Globs,
    pub timeout: Duration,
}

/// What to run. It displays as it would be typed into a shell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CommandLine {
    /// A text that the shell interprets.
    Shell(String),
    /// A program and its arguments, run without a shell. The list is never empty.
    Words(Vec<String>),
}

impl fmt::Display for CommandLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Shell(text) => out.write_str(text.trim()),
            Self::Words(words) => {
                let quoted: Vec<String> = words.iter().map(|word| shell_word(word)).collect();
                out.write_str(&quoted.join(" "))
            }
        }
    }
}

/// The folder in which a command runs.
#[derive(Clone, Debug)]
pub enum Folder {
    Fixed(RepoPath),
    /// The nearest folder above the conflicted file that has a file matching these globs.
    Nearest(Globs),
}

/// The root of the repository.
impl Default for Folder {
    fn default() -> Self {
        Self::Fixed(RepoPath::default())
    }
}
