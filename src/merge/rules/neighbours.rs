//! The sides changed lines that are next to each other: keep both changes. Whatever both changed
//! is cut out as a smaller conflict for the other rules.

use bstr::ByteSlice;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::merge::diff::{Change, changes};
use crate::merge::diff3::{Region, RegionKind, Span, Touching, regions};
use crate::merge::pairing::{ALIKE, similar_pairs, similarity};
use crate::merge::syntax::{Family, Language};
use crate::merge::text::{indentation, is_blank};
use crate::merge::{Side, Sides};

const BLOCK_LINES: usize = 3;

pub const RULE: Rule = Rule {
    name: "neighbours",
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let parts = parts(conflict).ok_or(Pass::NotMine)?;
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
        conflict.file.language.family == Family::Data || doubt(conflict, parts).is_none()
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

/// What a part of the conflict does to the lines of the base.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Nothing,
    Indents,
    Edits,
    Rewrites,
    Adds,
    AddsComment,
    Deletes,
    DeletesBlock,
    Conflicts,
}

fn effect(language: &Language, kind: RegionKind, text: Sides<&[u8]>) -> Effect {
    let new = match kind {
        RegionKind::ChangedBy(side) => *text.side(side),
        RegionKind::Conflict => return Effect::Conflicts,
        RegionKind::Unchanged | RegionKind::SameChange => return Effect::Nothing,
    };
    let is_comment = |line: &[u8]| {
        language.starts_comment(line.trim_ascii())
            || (language.family == Family::Code && line.trim_ascii() == b"*/")
    };
    match (is_blank(text.base), is_blank(new)) {
        (true, true) => Effect::Nothing,
        (true, false) if new.lines().next_back().is_some_and(is_comment) => Effect::AddsComment,
        (true, false) => Effect::Adds,
        (false, true) if text.base.lines().count() >= BLOCK_LINES => Effect::DeletesBlock,
        (false, true) => Effect::Deletes,
        _ if language.indentation_matters && indentation(text.base) != indentation(new) => {
            Effect::Indents
        }
        _ if similarity(text.base, new) >= ALIKE => Effect::Edits,
        _ => Effect::Rewrites,
    }
}

/// Why two changes that touch may depend on each other.
fn doubt(conflict: &Conflict, parts: &[Region]) -> Option<&'static str> {
    use Effect::*;
    let effects = parts.iter().map(|part| {
        (
            part.kind,
            effect(
                conflict.file.language,
                part.kind,
                conflict.part(part.lines.within(&conflict.span)).text(),
            ),
        )
    });
    let effects: Vec<_> = effects
        .filter(|(kind, effect)| *effect != Nothing || *kind == RegionKind::SameChange)
        .collect();
    effects
        .windows(2)
        .filter(|pair| pair[0].0 != pair[1].0)
        .find_map(|pair| {
            let (above, below) = (pair[0].1, pair[1].1);
            let are = |one: &[Effect], other: &[Effect]| {
                (one.contains(&above) && other.contains(&below))
                    || (one.contains(&below) && other.contains(&above))
            };
            if above == AddsComment && below != Nothing {
                Some("one side's new comment is about a line that the other changed")
            } else if are(&[Adds, AddsComment, Rewrites], &[Indents]) {
                Some("the new lines may belong inside the block that the other side indented")
            } else if are(
                &[Conflicts],
                &[Adds, AddsComment, Deletes, DeletesBlock, Rewrites],
            ) {
                Some("one side reworked the lines around one that both changed")
            } else if are(&[Adds, Edits, Rewrites], &[DeletesBlock]) {
                Some("one side's change may belong to the block that the other deleted")
            } else if are(&[Adds, Edits, Rewrites], &[Rewrites]) {
                Some("one side replaced a line that the other's change may rely on")
            } else {
                None
            }
        })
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
