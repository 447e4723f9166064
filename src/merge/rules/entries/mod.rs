//! Merges the children of one container by their identity: imports by what they import,
//! declarations by name, keys by key, sections by heading.

mod import_list;
mod layout;
mod members;
mod order;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::merge::audit::Waiver;
use crate::merge::diff3::Span;
use crate::merge::syntax::imports::imported_names;
use crate::merge::syntax::words;
use crate::merge::syntax::{Entry, Role, Run};
use crate::merge::text::quoted;
use crate::merge::{Side, Sides};
use members::{Member, Members};

pub const IMPORTS: Rule = Rule {
    name: "imports",
    apply: |conflict| apply(conflict, IMPORTS.name),
};
pub const DECLARATIONS: Rule = Rule {
    name: "declarations",
    apply: |conflict| apply(conflict, DECLARATIONS.name),
};
pub const KEYS: Rule = Rule {
    name: "keys",
    apply: |conflict| apply(conflict, KEYS.name),
};
pub const SECTIONS: Rule = Rule {
    name: "sections",
    apply: |conflict| apply(conflict, SECTIONS.name),
};
pub const LIST_ITEMS: Rule = Rule {
    name: "list-items",
    apply: |conflict| apply(conflict, LIST_ITEMS.name),
};

/// The rule that merges these siblings, and its reason.
fn rule_for(runs: &Sides<Run>) -> (&'static str, &'static str) {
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

fn apply(conflict: &Conflict, name: &str) -> Attempt {
    let runs = runs(conflict)
        .filter(|runs| rule_for(runs).0 == name)
        .ok_or(Pass::NotMine)?;
    merge(conflict, &runs)
}

impl Conflict<'_> {
    /// Offers it to the rules of this module alone.
    pub(super) fn settle_entries(&self) -> Attempt {
        let runs = runs(self)
            .filter(|runs| self.file.settings.allows(rule_for(runs).0) && !self.is_too_large());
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
    let order = order::merge(&members)?;
    let mut proposal = Proposal::new(name, reason, "")
        .unless(order.doubt)
        .waiving(order.shifted);
    let mut merged = Vec::new();
    for id in order.ids {
        let text = merge_member(conflict, members.versions(id), members.count() == 1)?;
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

/// The merged text of one entry, which is empty if the entry is gone.
fn merge_member(conflict: &Conflict, versions: Sides<Option<&Member>>, is_alone: bool) -> Attempt {
    let bare = versions.map(|member| member.map(|member| &member.bare));
    if let Some(merged) = bare.trivial() {
        let source = if merged == bare.ours {
            versions.ours
        } else {
            versions.theirs
        };
        let mut unchanged = Proposal::default();
        unchanged.text = source
            .map(|member| member.text.to_vec())
            .unwrap_or_default();
        return Ok(unchanged);
    }
    let is_import = versions
        .into_array()
        .iter()
        .flatten()
        .all(|member| member.entry.role == Role::Import);
    if let Some(proposal) = is_import
        .then(|| import_list::merge(versions.map(|member| member.map(|member| member.text))))
        .flatten()
    {
        return Ok(proposal.unless(moved_import(conflict, versions)));
    }
    let name = quoted(
        versions
            .ours
            .or(versions.theirs)
            .map(Member::name)
            .unwrap_or_default(),
    );
    let lines = versions
        .zip(conflict.span.starts())
        .map(|(member, start)| member.map_or(start..start, |member| member.entry.lines.clone()));
    let part = conflict.part(lines);
    if let Sides {
        base: None,
        ours: Some(ours),
        theirs: Some(theirs),
    } = versions
    {
        let merged = if is_alone {
            unite_children(&part, ours.entry, theirs.entry)
        } else {
            part.remerge()
        };
        let reason = format!("both sides added {name}, with different content");
        return merged
            .ok()
            .filter(Proposal::is_sure)
            .ok_or(Pass::Held(reason));
    } else if is_alone {
        return Err(Pass::NotMine);
    }
    part.remerge().map_err(|pass| match pass {
        Pass::NotMine => Pass::Held(format!("both sides changed {name} in different ways")),
        held => held,
    })
}

/// Both sides added the same heading or table, each with entries of its own. Two declarations of
/// one name are never united, since neither side wrote that.
fn unite_children(conflict: &Conflict, ours: &Entry, theirs: &Entry) -> Attempt {
    let inside =
        |entry: &Entry| Some(entry.children.first()?.lines.start..entry.children.last()?.lines.end);
    let (Some(our_lines), Some(their_lines), Role::Section | Role::Key) =
        (inside(ours), inside(theirs), ours.role)
    else {
        return Err(Pass::NotMine);
    };
    let inner = Sides::new(conflict.span.base.clone(), our_lines, their_lines);
    let above = conflict
        .file
        .texts
        .slices(&Span::between(conflict.span.starts(), inner.starts()));
    let below = conflict
        .file
        .texts
        .slices(&Span::between(inner.ends(), conflict.span.ends()));
    let bare = |text| layout::with_separator(conflict.file.language, text, b",", b"");
    if above.ours != above.theirs || bare(below.ours) != bare(below.theirs) {
        return Err(Pass::NotMine);
    }
    let mut united = conflict.part(inner).settle()?;
    united.text = [above.ours, &united.text, below.ours].concat();
    Ok(united)
}

/// A doubt, if one side gets an import's names from elsewhere now, while the other added to it.
fn moved_import(conflict: &Conflict, versions: Sides<Option<&Member>>) -> Option<String> {
    let remover = Side::BOTH
        .into_iter()
        .find(|&side| versions.side(side).is_none())?;
    let (old, new) = (
        imported_names(versions.base?.text),
        imported_names(versions.side(remover.other()).as_ref()?.text),
    );
    let still_used =
        words(conflict.file.texts.side(remover).bytes).find(|word| old.contains(word))?;
    new.iter().any(|name| !old.contains(name)).then(|| {
        format!(
            "{} no longer imports {} from there",
            remover.name(),
            quoted(still_used)
        )
    })
}
