//! The facts about a picked commit that builds on a line which its target never had.

use super::Excerpt;

/// A line that the parent of a picked commit has from a commit that the target lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingLine {
    /// The whole line without the white space around it, so that its commit can be found.
    pub text: Vec<u8>,
    pub used_as: MissingLineUse,
}

/// How the picked commit builds on a [`MissingLine`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MissingLineUse {
    Edits,
    /// Its change is inside a block of missing lines.
    ChangesLinesAround,
    /// Its new lines use this name, which only missing lines have.
    UsesName(Excerpt),
    /// Its new lines take the number after that of the line.
    CountsOn,
}
