//! The rule `added-twice`: both sides added the same import, declaration or key in different
//! places. The first copy is kept.
//!
//! ```text
//! app.py: settled by added-twice
//! base       | ours        | theirs      | result
//! import os  | import json | import os   | import json
//! import sys | import os   | import sys  | import os
//!            | import sys  | import json | import sys
//! ```
//!
//! Git sees no conflict here and keeps both copies. The rule applies only if the copies are the
//! same byte for byte. Otherwise the audit makes them a conflict.

use std::collections::HashMap;

use super::{MergeInput, Proposal, Replacement, Segment};
use crate::Side;
use crate::audit::Waiver;
use crate::diff3::RegionKind;
use crate::reason::{Excerpt, RuleAction};
use crate::syntax::{Entry, Role, SiblingRun};
use crate::text::{Text, is_blank};

pub fn apply(file: &MergeInput, segments: &[Segment]) -> Vec<Replacement> {
    let Some(outlines) = file.outlines else {
        return Vec::new();
    };
    // The side that first added an entry, by the keys of the entry's parents and its text.
    let mut first_adder = HashMap::new();
    let mut replacements = Vec::new();
    for segment in segments {
        let RegionKind::ChangedBy(side) = segment.kind else {
            continue;
        };
        let text = file.texts.side(side);
        let lines = segment.span.side(side);
        let run = outlines.side(side).run(lines, text);
        let only_adds_entries = segment.span.base.is_empty() && run.fills(lines, text);
        if !only_adds_entries || !has_unique_parents(&run) {
            continue;
        }

        let parent_keys: Vec<_> = run.parents.iter().map(|parent| &parent.key).collect();
        let mut copies = Vec::new();
        for entry in run.entries().iter().filter(|entry| must_be_unique(entry)) {
            let identity = (parent_keys.clone(), text.slice(entry.lines.clone()));
            if *first_adder.entry(identity).or_insert(side) != side {
                copies.push(entry);
            }
        }
        replacements.extend(without_copies(segment, side, text, &copies));
    }
    replacements
}

/// Whether the keys of the parents identify the container, so that it can be found on the other side.
fn has_unique_parents(run: &SiblingRun) -> bool {
    run.parents
        .iter()
        .all(|parent| !parent.key.is_empty() && !parent.shares_key)
}

fn must_be_unique(entry: &Entry) -> bool {
    matches!(entry.role, Role::Import | Role::Declaration | Role::Key) && !entry.shares_key
}

/// What `side` added in this segment, less the `copies`. `None` if there are none.
fn without_copies(
    segment: &Segment,
    side: Side,
    text: &Text,
    copies: &[&Entry],
) -> Option<Replacement> {
    let name = Excerpt::of(&copies.first()?.name);
    let cuts = copies.iter().map(|copy| (copy.lines.clone(), Vec::new()));
    let mut rest = text.spliced(segment.span.side(side), cuts.collect());
    if is_blank(&rest) {
        rest.clear();
    }
    let waivers = copies
        .iter()
        .map(|copy| Waiver::may_lack(text.slice(copy.lines.clone())));
    Some(Replacement {
        span: segment.span.clone(),
        proposal: Proposal::new(RuleAction::KeptFirstCopy { name }, rest).with_waivers(waivers),
    })
}
