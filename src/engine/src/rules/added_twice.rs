//! Both sides added the same import, declaration or key, in different places, so that the line
//! merge sees no conflict and keeps both: keep the first.

use std::collections::HashMap;

use super::{File, FileRule, Placed, Proposal, Segment};
use crate::audit::Waiver;
use crate::diff3::RegionKind;
use crate::syntax::Role;
use crate::text::{is_blank, quoted};

pub const RULE: FileRule = FileRule {
    name: crate::RuleId::AddedTwice,
    apply,
};

fn apply(file: &File, segments: &[Segment]) -> Vec<Placed> {
    let Some(outlines) = file.outlines else {
        return Vec::new();
    };
    let mut first_added_by = HashMap::new();
    let mut found = Vec::new();
    for segment in segments {
        let RegionKind::ChangedBy(side) = segment.kind else {
            continue;
        };
        let (text, lines) = (file.texts.side(side), segment.span.side(side));
        let run = outlines.side(side).run(lines, text);
        if !segment.span.base.is_empty()
            || !run.fills(lines, text)
            || run
                .parents
                .iter()
                .any(|parent| parent.key.is_empty() || parent.shares_key)
        {
            continue;
        }
        let path: Vec<_> = run.parents.iter().map(|parent| &parent.key).collect();
        let named = run.entries().iter().filter(|entry| {
            matches!(entry.role, Role::Import | Role::Declaration | Role::Key) && !entry.shares_key
        });
        let copies: Vec<_> = named
            .filter(|entry| {
                *first_added_by
                    .entry((path.clone(), text.slice(entry.lines.clone())))
                    .or_insert(side)
                    != side
            })
            .collect();
        let Some(first) = copies.first() else {
            continue;
        };
        let mut rest = text.spliced(
            lines,
            copies
                .iter()
                .map(|copy| (copy.lines.clone(), Vec::new()))
                .collect(),
        );
        if is_blank(&rest) {
            rest.clear();
        }
        let reason = format!(
            "both sides added {}, in different places: kept the first",
            quoted(first.name.as_bytes())
        );
        let waivers = copies
            .iter()
            .map(|copy| Waiver::superseded(b"", text.slice(copy.lines.clone())));
        found.push((
            segment.span.clone(),
            Proposal::new(RULE.name, reason, rest).waiving(waivers),
        ));
    }
    found
}
