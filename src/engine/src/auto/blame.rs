//! Decides which segments become conflicts when the audit finds a fault in the merged file.
//!
//! The audit reports lines, but the cause need not be on them. A missing bracket, for example,
//! shows as a syntax error further down.

use super::draft::{Acceptance, DraftMerge};
use crate::audit::DamageKind;
use crate::diff3::RegionKind;

/// What a segment contributed to the file that was audited.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SegmentRole {
    /// A proposal that this round of the audit is the first to see.
    NewProposal,
    /// A conflict that stays. Our lines stood in for it.
    OpenConflict,
    /// A change that one side made, and that has not been audited before.
    ChangeOfOneSide,
    /// A change that both sides made alike, and that has not been audited before.
    ChangeOfBothSides,
    /// Unchanged lines, or text that passed the earlier round.
    Trusted,
}

/// The indexes of the segments to reject for a finding whose lines are in the segments `involved`.
pub fn blame(
    draft: &DraftMerge,
    kind: DamageKind,
    involved: &[usize],
    applied: Acceptance,
) -> Vec<usize> {
    let role = |index: usize| role_of(draft, index, applied);
    let involved_as = |wanted: SegmentRole| -> Vec<usize> {
        involved
            .iter()
            .copied()
            .filter(|&index| role(index) == wanted)
            .collect()
    };

    let proposals = involved_as(SegmentRole::NewProposal);
    if !proposals.is_empty() {
        return proposals;
    }

    // Our lines in place of an open conflict need not fit the other side's clean changes. Such a
    // fault goes away when a person resolves the conflict, and a syntax error can show anywhere.
    let may_come_from_open_conflict = if kind == DamageKind::Syntax {
        (0..draft.segments.len()).any(|index| role(index) == SegmentRole::OpenConflict)
    } else {
        !involved_as(SegmentRole::OpenConflict).is_empty()
    };
    if may_come_from_open_conflict {
        return Vec::new();
    }

    let changes = involved_as(SegmentRole::ChangeOfOneSide);
    if !changes.is_empty() {
        return changes;
    }

    let start = involved.first().copied().unwrap_or(0);
    let nearest = outwards_from(start, draft.segments.len())
        .find(|&index| role(index) != SegmentRole::Trusted);
    match nearest {
        Some(index) if role(index) != SegmentRole::OpenConflict => vec![index],
        _ => Vec::new(),
    }
}

fn role_of(draft: &DraftMerge, index: usize, applied: Acceptance) -> SegmentRole {
    let segment = &draft.segments[index];
    if draft.acceptance(segment) == Some(applied) {
        return SegmentRole::NewProposal;
    }
    if draft.merged_text(segment, applied).is_none() {
        return SegmentRole::OpenConflict;
    }
    match (applied, segment.kind) {
        (Acceptance::Settled, RegionKind::ChangedBy(_)) => SegmentRole::ChangeOfOneSide,
        (Acceptance::Settled, RegionKind::SameChange) => SegmentRole::ChangeOfBothSides,
        _ => SegmentRole::Trusted,
    }
}

/// The indexes below `count`, by their distance from `start`. Of two at the same distance, the
/// lower comes first.
fn outwards_from(start: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count)
        .flat_map(move |distance| [start.checked_sub(distance), Some(start + distance)])
        .flatten()
        .filter(move |&index| index < count)
}
