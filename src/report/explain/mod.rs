//! The output of `mergefix explain`: each hunk, laid out for a person or a program to decide.

mod highlight;
mod json;
mod text;

use std::fmt::{self, Display};
use std::ops::Range;

use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::{Hunk, Side, Verdict};

pub use json::json;
pub use text::{file_heading, hunk, text};

use crate::history::HunkReason;

impl Display for HunkReason<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::WholeFile(reason) => write!(out, "{reason}"),
            Self::Resolved(solution) => write!(out, "{}: {}", solution.rule, solution.reason),
            Self::RuleUnsure(rule) => write!(out, "{rule} is not sure enough to act unasked"),
            Self::EngineNotUsed { rule, file } => {
                write!(out, "{rule} has a proposal, but the file is {file}")
            }
            Self::Unresolved(reason) => write!(out, "{reason}"),
        }
    }
}

/// The text that the engine resolved the hunk to, or suggests for it.
fn proposal(hunk: &Hunk) -> Option<&[u8]> {
    match &hunk.verdict {
        Verdict::Settled(resolution) | Verdict::Suggested(resolution) => Some(&resolution.text),
        Verdict::Left { .. } => None,
    }
}

/// The byte ranges of the base text that either side changed.
fn changed_in_base(hunk: &Hunk) -> Vec<Range<usize>> {
    let changes = Side::BOTH
        .into_iter()
        .flat_map(|side| hunk.changed_words(side));
    changes.map(|change| change.before).collect()
}

/// The byte ranges of one side's text that differ from the base.
fn changed_in_side(hunk: &Hunk, side: Side) -> Vec<Range<usize>> {
    let changes = hunk.changed_words(side).into_iter();
    changes.map(|change| change.after).collect()
}
