//! The reasons that a caller can give when it replaces the verdict on a hunk.

use crate::Side;

/// Why a caller replaced the engine's verdict on a hunk. It converts into a [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overruled {
    /// A person chose the text.
    ByPerson {
        /// What they chose.
        choice: ChoiceKind,
        /// Whether they chose it in an earlier run.
        is_remembered: bool,
    },
    /// No rule was sure, so the caller took the side that it falls back on.
    Otherwise {
        /// What the caller calls that side, such as the name of its branch.
        side_name: String,
    },
    /// The hunk was read from conflict markers that show no base, and both sides were kept.
    UnionWithoutBase,
    /// The hunk was read from conflict markers that show no base, and stays a conflict.
    LeftWithoutBase,
}

/// What a person can choose for a hunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// The lines of one side.
    Side(Side),
    /// Our lines, then theirs.
    Both,
    /// The text that a rule suggested.
    Suggestion,
    /// A text that they wrote.
    OwnText,
}
