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
//! It is never sure, because nothing says in which order the lines must go.

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::pairing::{ALIKE, similarity};
use crate::reason::{Doubt, RuleAction, Unsolved};
use crate::text::is_blank;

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
    proposal.add_doubt(Doubt::OrderMayMatter);
    Ok(proposal)
}
