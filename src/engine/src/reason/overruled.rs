//! The reasons that a caller can give when it replaces the verdict on a hunk.

use serde::{Deserialize, Serialize};

use crate::Side;

/// Why a caller replaced the engine's verdict on a hunk. It converts into a [`Reason`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Overruled {
    /// Someone chose the text.
    Chosen {
        /// What they chose.
        choice: ChoiceKind,
        /// Who they were.
        chooser: Chooser,
        /// Whether they chose it in an earlier run.
        is_remembered: bool,
    },
    /// No rule was sure, so the caller took the side that it falls back on.
    Otherwise(Side),
    /// The hunk was read from conflict markers that show no base, and both sides were kept.
    UnionWithoutBase,
    /// The hunk was read from conflict markers that show no base, and stays a conflict.
    LeftWithoutBase,
}

/// What can be chosen for a hunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChoiceKind {
    /// The lines of one side.
    Side(Side),
    /// The lines of both sides.
    Both {
        /// The side whose lines come first.
        first: Side,
    },
    /// The text that a rule suggested.
    Suggestion,
    /// A text that they wrote.
    OwnText,
}

/// Who made a choice. It is stored with the choice, so the names are fixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Chooser {
    /// Someone who was asked at a terminal.
    Person,
    /// A coding agent, through `mergefix mcp`.
    Agent,
    /// The choice was given on the command line, which people and programs both use.
    #[default]
    #[serde(other)]
    Unknown,
}
