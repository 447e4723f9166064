//! The rule `deletion-wins`: one side deleted lines that the other side edited. It suggests the
//! deletion.
//!
//! ```text
//! app.js: suggested by deletion-wins
//! base      | ours     | theirs    | result
//! start();  | start(); | start();  | start();
//! sleep(1); |          | sleep(5); |
//! ```
//!
//! It is never sure, because the code may have moved, and the edit may be needed there.

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Side;
use crate::audit::Waiver;
use crate::reason::{Doubt, RuleAction};
use crate::text::is_blank;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    if is_blank(text.base) {
        return Err(Declined::NotApplicable);
    }
    let deleter = Side::BOTH
        .into_iter()
        .find(|&side| is_blank(text.side(side)))
        .ok_or(Declined::NotApplicable)?;
    let editor = deleter.other();

    let mut proposal = Proposal::new(RuleAction::KeptDeletion { deleter }, *text.side(deleter));
    proposal.add_doubt(Doubt::DeletedLinesWereEdited { editor });
    Ok(proposal.with_waivers([Waiver::dropped_edit(text.base, text.side(editor))]))
}
