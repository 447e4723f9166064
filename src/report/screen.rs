//! What terminal output has to know about the user's shell.

use super::invocation::Invocation;
use crate::path::RepoPath;

/// Where text is being read. The default suits a file: paths from the root, and no wrapping.
#[derive(Clone, Default)]
pub struct Screen {
    /// The folder that the user is in.
    pub folder: RepoPath,
    /// In columns. With `None`, lines are never wrapped.
    pub width: Option<usize>,
    /// Whether a person can be asked questions here.
    pub is_terminal: bool,
    /// Whether every file is listed with all its details (`--long`).
    pub is_long: bool,
    /// The options that advised commands must repeat.
    pub invocation: Invocation,
}

impl Screen {
    /// `path` from the user's folder, so that it can be typed as it is shown.
    pub(super) fn path(&self, path: &RepoPath) -> RepoPath {
        path.relative_to(&self.folder)
    }

    /// `path:line`, which an editor can jump to, or the path alone.
    pub fn place(&self, path: &RepoPath, line: Option<usize>) -> String {
        match line {
            Some(line) => format!("{}:{line}", self.path(path)),
            None => self.path(path).to_string(),
        }
    }
}
