//! The sides changed lines that are next to each other: keep both changes. Whatever both changed
//! is cut out as a smaller conflict for the other rules.

mod dependence;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::Side;
use crate::diff::{Change, changes};
use crate::diff3::{Region, RegionKind, Span, Touching, regions};
use crate::pairing::{similar_pairs, similarity};
use crate::syntax::Family;
use dependence::{adds_past_the_end, doubt};

pub const RULE: Rule = Rule {
    name: crate::RuleId::Neighbours,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let parts = parts(conflict).ok_or(Pass::NotMine)?;
    if adds_past_the_end(conflict, &parts) {
        return Err(Pass::held(
            "one side adds to a list or block that the other has ended",
        ));
    }
    conflict.settle_parts(&parts, proposal().unless(doubt(conflict, &parts)))
}

fn proposal() -> Proposal {
    Proposal::new(
        RULE.name,
        "the sides changed neighbouring lines: kept both changes",
        "",
    )
}

/// The conflict cut into two parts or more, counted from its start.
fn parts(conflict: &Conflict) -> Option<Vec<Region>> {
    let lines = conflict.lines();
    let edits = Side::BOTH.map(|side| line_edits(&lines.base, lines.side(side)));
    Some(regions(lines.as_slices(), &edits, Touching::StaysApart)).filter(|parts| parts.len() > 1)
}

/// For a conflict that stays: the parts of it that stay, and those between them that are settled.
pub fn narrow(conflict: &Conflict, reason: &Pass) -> Option<Vec<(Span, Attempt)>> {
    // The keys of a data file stand each for itself, whatever is added beside them.
    let is_safe = |parts: &Vec<Region>| {
        (conflict.file.language.family == Family::Data || doubt(conflict, parts).is_none())
            && !adds_past_the_end(conflict, parts)
    };
    let parts = parts(conflict).filter(is_safe)?;
    let mut narrowed = Vec::new();
    for group in
        parts.chunk_by(|a, b| a.kind != RegionKind::Conflict && b.kind != RegionKind::Conflict)
    {
        let span = Span::between(group.first()?.lines.starts(), group.last()?.lines.ends())
            .within(&conflict.span);
        let attempt = match group {
            [only] if only.kind == RegionKind::Conflict => conflict.part(span.clone()).settle(),
            _ => conflict.settle_parts(group, proposal()),
        };
        narrowed.push((
            span,
            attempt.map_err(|pass| {
                if pass == Pass::NotMine {
                    reason.clone()
                } else {
                    pass
                }
            }),
        ));
    }
    narrowed
        .iter()
        .any(|(_, attempt)| attempt.is_err())
        .then_some(narrowed)
}

/// The changes of one side, cut so that a line that was edited is a change of its own.
fn line_edits(before: &[&[u8]], after: &[&[u8]]) -> Vec<Change> {
    let mut edits = Vec::new();
    for change in changes(before, after) {
        let (mut old, mut new) = (change.before.start, change.after.start);
        let (removed, added) = (&before[change.before.clone()], &after[change.after.clone()]);
        let mut pairs = similar_pairs(removed, added);
        // Lines that were wrapped anew are more alike as a whole than one by one.
        let whole = similarity(&removed.concat(), &added.concat());
        if removed.len() != added.len()
            && pairs
                .iter()
                .all(|&(from, to)| similarity(removed[from], added[to]) < whole)
        {
            pairs.clear();
        }
        for (from, to) in pairs {
            let (from, to) = (change.before.start + from, change.after.start + to);
            edits.push(Change {
                before: old..from,
                after: new..to,
            });
            edits.push(Change {
                before: from..from + 1,
                after: to..to + 1,
            });
            (old, new) = (from + 1, to + 1);
        }
        edits.push(Change {
            before: old..change.before.end,
            after: new..change.after.end,
        });
    }
    edits.retain(|edit| before[edit.before.clone()] != after[edit.after.clone()]);
    edits
}
