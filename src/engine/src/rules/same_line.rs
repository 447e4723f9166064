//! The rule `same-line`: the sides edited different tokens of the same lines. Both edits are kept.
//!
//! ```text
//! app.js: settled by same-line
//! base           | ours          | theirs          | result
//! sum(items, 0); | sum(rows, 0); | sum(items, 10); | sum(rows, 10);
//! ```
//!
//! A token that neither side touched must stand between the edits. `token_merge.rs` does the merge.

use super::conflict::MAX_LINE_BYTES;
use super::token_merge::merge_tokens;
use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::reason::{Doubt, RuleAction, Unsolved};
use crate::text::without_space;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    if text
        .into_array()
        .iter()
        .any(|text| text.trim_ascii().is_empty())
    {
        return Err(Declined::NotApplicable);
    }
    if conflict.has_overlong_line() {
        return Err(Unsolved::LineTooLong {
            max_bytes: MAX_LINE_BYTES,
        }
        .into());
    }
    // Inside a string, a change of white space is a real edit, which a merge of tokens could lose.
    let is_verbatim = conflict.is_verbatim();
    let bare = text.map(without_space);
    if is_verbatim && (bare.ours == bare.base || bare.theirs == bare.base) {
        return Err(Declined::NotApplicable);
    }

    let merged = merge_tokens(conflict.file.language, text).ok_or(Declined::NotApplicable)?;
    let mut proposal =
        Proposal::new(RuleAction::KeptEditsOfOneLine, merged.text).with_doubt(merged.doubt);
    if is_verbatim {
        proposal.add_doubt(Doubt::InsideVerbatimText);
    }
    Ok(proposal)
}
