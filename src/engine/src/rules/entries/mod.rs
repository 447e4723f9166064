//! Merges the children of one container by their identity: imports by what they import,
//! declarations by name, keys by key, sections by heading.

mod import_list;
mod layout;
mod likeness;
mod members;
mod one_entry;
mod order;
mod precedence;
mod sorting;

use std::collections::HashSet;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::audit::Waiver;
use crate::diff3::Span;
use crate::syntax::{Family, Role, Run, words};
use crate::{Side, Sides};
use members::{Member, Members};

pub const IMPORTS: Rule = Rule {
    name: crate::RuleId::Imports,
    apply: |conflict| apply(conflict, IMPORTS.name),
};
pub const DECLARATIONS: Rule = Rule {
    name: crate::RuleId::Declarations,
    apply: |conflict| apply(conflict, DECLARATIONS.name),
};
pub const KEYS: Rule = Rule {
    name: crate::RuleId::Keys,
    apply: |conflict| apply(conflict, KEYS.name),
};
pub const SECTIONS: Rule = Rule {
    name: crate::RuleId::Sections,
    apply: |conflict| apply(conflict, SECTIONS.name),
};
pub const LIST_ITEMS: Rule = Rule {
    name: crate::RuleId::ListItems,
    apply: |conflict| apply(conflict, LIST_ITEMS.name),
};

/// The rule that merges these siblings, and its reason.
fn rule_for(runs: &Sides<Run>) -> (crate::RuleId, &'static str) {
    let entries = runs
        .as_ref()
        .into_array()
        .into_iter()
        .flat_map(Run::entries);
    let mut rules = entries.filter_map(|entry| match entry.role {
        Role::Import => Some((
            IMPORTS.name,
            "united the imports of both sides, less those that either removed",
        )),
        Role::Declaration => Some((
            DECLARATIONS.name,
            "merged the declarations of both sides by name",
        )),
        Role::Key => Some((KEYS.name, "merged the entries of both sides by key")),
        Role::Section | Role::Bullet => Some((
            SECTIONS.name,
            "merged the sections and bullets of both sides",
        )),
        Role::Comment | Role::Ordered => None,
    });
    rules
        .next()
        .unwrap_or((LIST_ITEMS.name, "kept the items of both sides"))
}

fn apply(conflict: &Conflict, name: crate::RuleId) -> Attempt {
    let runs = runs(conflict)
        .filter(|runs| rule_for(runs).0 == name)
        .ok_or(Pass::NotMine)?;
    merge(conflict, &runs)
}

impl Conflict<'_> {
    /// Offers it to the rules of this module alone.
    pub(super) fn settle_entries(&self) -> Attempt {
        let runs = runs(self)
            .filter(|runs| self.file.settings.allows(rule_for(runs).0) && self.ban().is_none());
        merge(self, &runs.ok_or(Pass::NotMine)?)
    }
}

fn runs<'a>(conflict: &Conflict<'a>) -> Option<Sides<Run<'a>>> {
    let versions = conflict
        .file
        .outlines?
        .as_ref()
        .zip(conflict.file.texts.as_ref())
        .zip(conflict.span.as_ref());
    versions.try_map(|((outline, text), lines)| {
        (!outline.has_error_in(lines)).then(|| outline.run(lines, text))
    })
}

/// The lines that each version must take in to get closer to whole entries of one container.
/// They are the conflict's own if it holds just that.
pub(super) fn whole_entries(conflict: &Conflict) -> Option<Span> {
    let runs = runs(conflict)?;
    let filled = runs
        .as_ref()
        .into_array()
        .into_iter()
        .filter(|run| !run.entries().is_empty());
    let depth = filled
        .map(|run| run.parents.len())
        .min()
        .unwrap_or(usize::MAX);
    runs.zip(conflict.file.texts.as_ref())
        .zip(conflict.span.clone())
        .try_map(|((run, text), lines)| {
            let with =
                |more: std::ops::Range<usize>| lines.start.min(more.start)..lines.end.max(more.end);
            let own = run.lines().map_or(lines.clone(), with);
            match run.parents.get(depth) {
                Some(too_deep) => Some(with(too_deep.lines.clone())),
                None if run.fills(&own, text) => Some(own),
                None => Some(with(run.parents.last()?.lines.clone())),
            }
        })
}

fn merge(conflict: &Conflict, runs: &Sides<Run>) -> Attempt {
    if whole_entries(conflict).as_ref() != Some(&conflict.span) {
        return Err(Pass::NotMine);
    }
    let (name, reason) = rule_for(runs);
    let members = Members::identify(conflict, runs);
    if let Some(proposal) = one_entry::fill_empty(conflict, &members) {
        return Ok(proposal);
    }
    // A lone entry that all versions have is a conflict inside that entry, for the other rules.
    let is_new = members.lists.base.is_empty() && name != LIST_ITEMS.name;
    if members.count() < 2 && name != IMPORTS.name && !is_new {
        return Err(Pass::NotMine);
    }
    // Where order matters, identity helps only with what both sides added.
    let is_kept = |old: &Member| {
        members
            .versions(old.id)
            .into_array()
            .iter()
            .all(Option::is_some)
    };
    if name == LIST_ITEMS.name && !members.lists.base.iter().all(is_kept) {
        return Err(Pass::NotMine);
    }
    if Side::BOTH
        .into_iter()
        .any(|side| comments_out_an_addition(conflict, side))
    {
        return Err(Pass::held(
            "one side added as a comment what the other added as code",
        ));
    }
    let order = order::merge(&members)?;
    let is_new_document =
        conflict.file.texts.base.bytes.is_empty() && conflict.file.language.family != Family::Data;
    let mut proposal = Proposal::new(name, reason, "")
        .unless(order.doubt)
        .unless(
            is_new_document.then_some("both sides created the file, perhaps for different ends"),
        )
        .waiving(order.shifted);
    let mut merged = Vec::new();
    for id in order.ids {
        let text = one_entry::merge(conflict, members.versions(id), members.count() == 1)?;
        merged.push((id, proposal.absorb(text)));
    }
    merged.retain(|(_, text)| !text.is_empty());
    if name == IMPORTS.name {
        // The order of imports is free, so the audit need only count them.
        let imports = members
            .lists
            .theirs
            .iter()
            .filter(|member| member.entry.role == Role::Import);
        proposal
            .waivers
            .extend(imports.map(|member| Waiver::Moved(member.text.to_vec())));
    }
    proposal.text = layout::join(conflict, &members, merged);
    Ok(proposal)
}

fn comments_out_an_addition(conflict: &Conflict, side: Side) -> bool {
    let language = conflict.file.language;
    let lines = conflict.lines().with_theirs(side);
    let lines = lines.map(|lines| {
        lines
            .into_iter()
            .map(<[u8]>::trim_ascii)
            .collect::<HashSet<_>>()
    });
    let mut uncommented = lines.theirs.difference(&lines.base).filter_map(|line| {
        let mut marks = language.comments.iter();
        marks.find_map(|mark| line.strip_prefix(mark.as_bytes()))
    });
    uncommented.any(|code| {
        let code = code.trim_ascii();
        words(code).next().is_some()
            && lines.ours.contains(code)
            && !lines.base.contains(code)
            && !lines.theirs.contains(code)
    })
}
