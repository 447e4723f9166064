//! Spelling the commands that mergefix advises so that they work from where the user's shell is.
//!
//! After `mergefix -C app plan`, the advice must be `mergefix -C app resolve` and `git -C app
//! commit`.

use std::path::{Path, PathBuf};

use crate::words::shell_word;

/// The options that a later command needs, to see the same repository and the same policy.
#[derive(Clone, Default)]
pub struct Invocation {
    /// `-C`.
    pub directory: Option<PathBuf>,
    /// `--config`.
    pub config: Option<PathBuf>,
    /// `--config-ref`.
    pub config_ref: Option<String>,
}

impl Invocation {
    /// For commands that run in `directory`, or with `None` wherever the user has gone with `cd`.
    pub fn moved_to(&self, directory: Option<&Path>) -> Self {
        let absolute = |file: &PathBuf| std::path::absolute(file).unwrap_or_else(|_| file.clone());
        Self {
            directory: directory.map(Path::to_owned),
            config: self.config.as_ref().map(absolute),
            config_ref: self.config_ref.clone(),
        }
    }

    /// Adds the options to a command line of git or mergefix, or to a pipe of them.
    pub fn in_command(&self, line: &str) -> String {
        let commands = line.split(" | ").map(|command| self.with_options(command));
        commands.collect::<Vec<_>>().join(" | ")
    }

    /// Adds the options to the commands that `sentence` quotes in backticks.
    pub fn in_sentence(&self, sentence: &str) -> String {
        let mut parts: Vec<String> = sentence.split('`').map(str::to_owned).collect();
        for quoted in parts.iter_mut().skip(1).step_by(2) {
            *quoted = self.in_command(quoted);
        }
        parts.join("`")
    }

    fn with_options(&self, command: &str) -> String {
        match command.split_once(' ') {
            Some(("git", arguments)) => format!("git{} {arguments}", self.directory_option()),
            Some(("mergefix", arguments)) => format!("mergefix{} {arguments}", self.options()),
            _ => command.to_owned(),
        }
    }

    /// mergefix's options, each after a space.
    fn options(&self) -> String {
        let mut options = self.directory_option();
        if let Some(file) = &self.config {
            options += &format!(" --config {}", path_word(file));
        }
        if let Some(revision) = &self.config_ref {
            options += &format!(" --config-ref {}", shell_word(revision));
        }
        options
    }

    fn directory_option(&self) -> String {
        match &self.directory {
            Some(directory) => format!(" -C {}", path_word(directory)),
            None => String::new(),
        }
    }
}

/// `path`, quoted for a shell if it needs that.
pub(super) fn path_word(path: &Path) -> String {
    shell_word(&path.to_string_lossy())
}
