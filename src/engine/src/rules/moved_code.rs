//! One side moved a declaration within the file and the other edited it: suggest the edit in the
//! new place.

use std::collections::HashMap;
use std::ops::Range;

use super::segments::reach;
use super::{File, FileRule, Placed, Proposal, Segment};
use crate::audit::Waiver;
use crate::diff3::merge_cleanly;
use crate::syntax::{Entry, Outline, Role};
use crate::text::quoted;
use crate::{Side, Sides};

pub const RULE: FileRule = FileRule {
    name: crate::RuleId::MovedCode,
    apply,
};

fn apply(file: &File, segments: &[Segment]) -> Vec<Placed> {
    let doubtful: Vec<_> = segments
        .iter()
        .filter(|segment| segment.is_doubtful())
        .collect();
    let Some(outlines) = file.outlines.filter(|_| !doubtful.is_empty()) else {
        return Vec::new();
    };
    let declared = outlines.as_ref().map(declarations);
    let mut found: Vec<Placed> = Vec::new();
    for segment in doubtful {
        if found
            .last()
            .is_some_and(|(span, _)| segment.span.base.start < span.base.end)
        {
            continue;
        }
        let run = outlines.base.run(&segment.span.base, &file.texts.base);
        let touched = run
            .entries()
            .iter()
            .chain(run.parents.iter().rev().copied());
        let touched: Vec<_> = touched
            .filter_map(|entry| {
                declared
                    .as_ref()
                    .try_map(|all| *all.get(entry.key.as_str())?)
            })
            .collect();
        found.extend(
            Side::BOTH
                .into_iter()
                .find_map(|editor| carry_edits(file, segments, segment, &touched, editor)),
        );
    }
    found
}

/// The declarations by key; `None` where two have the same.
fn declarations(outline: &Outline) -> HashMap<&str, Option<&Entry>> {
    let mut by_key = HashMap::new();
    for entry in outline
        .all()
        .filter(|entry| entry.role == Role::Declaration)
    {
        by_key
            .entry(entry.key.as_str())
            .and_modify(|only| *only = None)
            .or_insert(Some(entry));
    }
    by_key
}

fn carry_edits(
    file: &File,
    segments: &[Segment],
    conflict: &Segment,
    touched: &[Sides<&Entry>],
    editor: Side,
) -> Option<Placed> {
    // From here on, ours moved and theirs edited.
    let texts = file.texts.as_ref().with_theirs(editor);
    let mut wanted = conflict.span.clone().with_theirs(editor);
    let old_place = wanted.ours.clone();
    let (mut into_ours, mut out_of_theirs, mut waivers, mut name) =
        (Vec::new(), Vec::new(), Vec::new(), None);
    for versions in touched {
        let lines = versions.map(|entry| entry.lines.clone());
        let text = file.texts.slices(&lines).with_theirs(editor);
        let moved_to = lines.side(editor.other());
        if text.base == text.theirs
            || (moved_to.start <= old_place.end && old_place.start <= moved_to.end)
        {
            continue;
        }
        let mut merged = Proposal::default();
        into_ours.push((
            moved_to.clone(),
            merged.absorb(
                file.conflict(lines.clone())
                    .remerge()
                    .ok()
                    .filter(Proposal::is_sure)?,
            ),
        ));
        out_of_theirs.push((lines.side(editor).clone(), text.base.to_vec()));
        waivers.extend(
            merged
                .waivers
                .into_iter()
                .chain([Waiver::Moved(text.theirs.to_vec())]),
        );
        wanted = wanted
            .zip(lines.with_theirs(editor))
            .map(|(a, b): (Range<usize>, _)| a.start.min(b.start)..a.end.max(b.end));
        name.get_or_insert(&versions.base.name);
    }
    let reason = format!(
        "{} moved {}: made the edit of {} in its new place",
        editor.other().name(),
        quoted(name?.as_bytes()),
        editor.name()
    );
    let span = reach(segments, &wanted.with_theirs(editor));
    let own = span.clone().with_theirs(editor);
    let (ours, theirs) = (
        texts.ours.spliced(&own.ours, into_ours),
        texts.theirs.spliced(&own.theirs, out_of_theirs),
    );
    let text = merge_cleanly(Sides::new(texts.base.slice(own.base), &ours, &theirs))?;
    let proposal = Proposal::new(RULE.name, reason, text).unless(Some("it may not fit there"));
    Some((span, proposal.waiving(waivers)))
}
