//! The rule `neighbours`: the sides changed lines that are next to each other. Both changes are kept.
//!
//! ```text
//! app.js: settled by neighbours
//! base          | ours          | theirs        | result
//! setWidth(1);  | setWidth(5);  | setWidth(1);  | setWidth(5);
//! setHeight(2); | setHeight(2); | setHeight(7); | setHeight(7);
//! ```
//!
//! Git makes a conflict of changes that touch. This rule cuts the conflict into parts, and offers
//! any part that both sides changed to the rules again. It only suggests its text if one change may
//! depend on the other.

mod dependence;
mod parts;

use super::{Declined, LineConflict, Proposal, RuleResult, Segment};
use crate::diff3::{Region, RegionKind, Span};
use crate::reason::{Doubt, RuleAction, Unsolved};
use crate::syntax::Family;
use dependence::{adds_past_end_of_list, doubt};
use parts::cut_into_parts;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let parts = cut_into_parts(conflict).ok_or(Declined::NotApplicable)?;
    if adds_past_end_of_list(conflict, &parts) {
        return Err(Unsolved::AddsPastEndOfList.into());
    }
    join_parts(conflict, &parts, doubt(conflict, &parts))
}

/// Cuts a conflict that stays into smaller conflicts, and settled segments between them.
///
/// `declined` is why the conflict stays. A smaller conflict that has no reason of its own gets that
/// one. Returns `None` if the conflict cannot be cut safely, or if no smaller conflict would stay.
pub fn narrow(conflict: &LineConflict, declined: &Declined) -> Option<Vec<Segment>> {
    let parts = cut_into_parts(conflict)?;
    // The keys of a data file do not depend on what is beside them.
    let are_independent =
        conflict.file.language.family == Family::Data || doubt(conflict, &parts).is_none();
    if !are_independent || adds_past_end_of_list(conflict, &parts) {
        return None;
    }

    let mut segments = Vec::new();
    // Each group is one conflicting part, or all the clean parts between two of those.
    for group in
        parts.chunk_by(|a, b| a.kind != RegionKind::Conflict && b.kind != RegionKind::Conflict)
    {
        let span = Span::between(group.first()?.lines.starts(), group.last()?.lines.ends());
        let result = match group {
            [only] if only.kind == RegionKind::Conflict => conflict.part(span.clone()).solve(),
            _ => join_parts(conflict, group, None),
        };
        segments.push(Segment::conflict(
            span,
            result.map_err(|own| own.or(declined.clone())),
        ));
    }
    let has_conflict_left = segments.iter().any(|segment| segment.result.is_err());
    has_conflict_left.then_some(segments)
}

/// Joins the merged text of each part. It fails if no rule solves a part that both sides changed.
fn join_parts(conflict: &LineConflict, parts: &[Region], doubt: Option<Doubt>) -> RuleResult {
    let mut proposal = Proposal::new(RuleAction::KeptNeighbouringChanges, "").with_doubt(doubt);
    for part in parts {
        match conflict.file.texts.clean_text(part) {
            Some(text) => proposal.text.extend_from_slice(text),
            None => proposal.append(conflict.part(part.lines.clone()).solve()?),
        }
    }
    Ok(proposal)
}
