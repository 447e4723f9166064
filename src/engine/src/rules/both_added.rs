//! The rule `both-added`: both sides added lines at the same place. It suggests our lines, then
//! theirs.
//!
//! ```text
//! build.sh: suggested by both-added
//! base   | ours      | theirs      | result
//! set -e | set -e    | set -e      | set -e
//!        | make docs | cargo build | make docs
//!        |           |             | cargo build
//! ```
//!
//! It is sure only if the lines are settings with different names, bullets of one list, or
//! alternatives of one type. Otherwise nothing says in which order they must go.

use bstr::ByteSlice;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::pairing::{ALIKE, similarity};
use crate::reason::{Doubt, RuleAction, Unsolved};
use crate::syntax::{Family, has_words};
use crate::text::{indentation, is_blank};

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    if !is_blank(text.base) {
        return Err(Declined::NotApplicable);
    }
    if similarity(text.ours, text.theirs) >= ALIKE {
        return Err(Unsolved::AdditionsTooAlike.into());
    }
    let mut proposal = Proposal::new(
        RuleAction::PutOurAdditionFirst,
        [text.ours, text.theirs].concat(),
    );
    if !are_independent(conflict) {
        proposal.add_doubt(Doubt::OrderMayMatter);
    }
    Ok(proposal)
}

/// A line that means the same wherever it is among its like.
#[derive(Clone, Copy)]
enum FreeLine<'a> {
    /// `name: value` or `name = value`, with this name.
    Setting(&'a [u8]),
    /// `* text`.
    Bullet,
    /// `| "text"`.
    Alternative,
}

/// Whether all new lines are of the same free kind as the line above them, and none mentions a name
/// that the other side sets.
fn are_independent(conflict: &LineConflict) -> bool {
    let Some(above) = conflict
        .span
        .base
        .start
        .checked_sub(1)
        .map(|line| conflict.file.texts.base.line(line))
    else {
        return false;
    };
    let family = conflict.file.language.family;
    let lines = conflict.lines();
    let text = conflict.text();
    let fits = |line: &[u8], other_side: &[u8]| {
        let is_like_above = match (free_line(above, family), free_line(line, family)) {
            // `margin` also sets `margin-top`.
            (Some(FreeLine::Setting(_)), Some(FreeLine::Setting(name))) => {
                !other_side.contains_str(name)
            }
            (Some(FreeLine::Bullet), Some(FreeLine::Bullet))
            | (Some(FreeLine::Alternative), Some(FreeLine::Alternative)) => true,
            _ => false,
        };
        is_like_above && indentation(line) == indentation(above)
    };
    !conflict.is_verbatim()
        && lines.ours.iter().all(|line| fits(line, text.theirs))
        && lines.theirs.iter().all(|line| fits(line, text.ours))
}

fn free_line(line: &[u8], family: Family) -> Option<FreeLine<'_>> {
    let line = line.trim_ascii();
    if family == Family::Code {
        let is_alternative = matches!(line, [b'|', b' ', b'"' | b'\'', .., b'"' | b'\'']);
        return is_alternative.then_some(FreeLine::Alternative);
    }
    if line.starts_with(b"* ") {
        return Some(FreeLine::Bullet);
    }
    let (name, value) = line.split_at(line.find_byteset(b":=")?);
    let name = name.trim_ascii();
    let is_name = !name.is_empty()
        && name
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(byte));
    // A value that runs a command or goes on below is more than a setting. One that ends in a
    // comma may be a field, whose place can matter.
    let is_plain =
        has_words(value) && value.find_byteset(b"(`{[\\").is_none() && !value.ends_with(b",");
    (is_name && is_plain).then_some(FreeLine::Setting(name))
}
