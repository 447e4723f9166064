//! The two ways to point into a YAML file: by the keys that lead to a value, and by its line.

use std::fmt;

/// One step into a mapping or a list. A list of steps from the top of the file is called a place.
#[derive(Clone, Debug, PartialEq)]
pub enum YamlStep {
    /// To the value of this key.
    Key(String),
    /// To the item at this index.
    Item(usize),
    /// To the key itself, and not to its value. This can only be the last step.
    KeyName(String),
}

impl From<&str> for YamlStep {
    fn from(key: &str) -> Self {
        Self::Key(key.to_owned())
    }
}

/// A line and a column, each counted from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}
