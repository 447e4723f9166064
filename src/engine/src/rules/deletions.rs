//! The rule `deletions`: both sides only deleted lines. A line that either side deleted is gone.
//!
//! ```text
//! fruit.txt: settled by deletions
//! base   | ours   | theirs | result
//! apple  | banana | apple  | cherry
//! banana | cherry | cherry |
//! cherry |        |        |
//! ```

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Side;
use crate::diff::changes;
use crate::reason::RuleAction;
use crate::text::is_blank;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let lines = conflict.lines();
    let mut kept = lines.base.clone();
    for side in Side::BOTH {
        for change in changes(&lines.base, lines.side(side)) {
            // A blank line in place of deleted lines is still a deletion.
            let added = &lines.side(side)[change.after];
            if !added.iter().all(|line| is_blank(line)) {
                return Err(Declined::NotApplicable);
            }
            kept[change.before].fill(b"");
        }
    }
    Ok(Proposal::new(
        RuleAction::AppliedBothDeletions,
        kept.concat(),
    ))
}
