//! Merges the three versions of one entry.

use std::ops::Range;

use bstr::ByteSlice;

use super::commas::without_comma;
use super::import_list;
use super::members::{Member, MemberId, Members};
use crate::diff3::Span;
use crate::reason::{Doubt, Excerpt, Unsolved};
use crate::rules::{Declined, LineConflict, Proposal, RuleResult};
use crate::syntax::imports::imported_names;
use crate::syntax::{Entry, Role, words};
use crate::text::{is_blank, without_space};
use crate::{Side, Sides};

/// The merged text of one entry, which is empty if the entry is deleted.
pub fn merge(conflict: &LineConflict, members: &Members, id: MemberId) -> RuleResult {
    let versions = members.versions(id);
    if let Some(text) = text_without_conflict(versions) {
        return Ok(Proposal::without_rule(text));
    }
    if let Some(proposal) = merge_as_import(conflict, versions) {
        return Ok(proposal);
    }

    let name = Excerpt::of(
        versions
            .ours
            .or(versions.theirs)
            .map(Member::name)
            .unwrap_or_default(),
    );
    let lines = versions
        .zip(conflict.span.starts())
        .map(|(member, start)| match member {
            Some(member) => member.lines.clone(),
            None => start..start,
        });
    let part = conflict.part(lines);
    // If the entry is the whole conflict, merging it again would only lead back here.
    let is_whole_conflict = members.count() == 1;

    if let Sides {
        base: None,
        ours: Some(ours),
        theirs: Some(theirs),
    } = versions
    {
        let merged = match ours.entry.role {
            _ if !is_whole_conflict => part.merge_again(),
            Role::Section | Role::Key => unite_children(&part, ours.entry, theirs.entry),
            // Uniting two functions of one name would give a function that neither side wrote.
            _ => Err(Declined::NotApplicable),
        };
        return match merged {
            Ok(proposal) if proposal.is_sure() => Ok(proposal),
            _ => Err(Unsolved::EntryAddedDifferently { name }.into()),
        };
    }
    if is_whole_conflict {
        return Err(Declined::NotApplicable);
    }
    part.merge_again()
        .map_err(|declined| declined.or(Unsolved::EntryChangedDifferently { name }.into()))
}

/// The entry's text, if only one side changed it or both changed it alike.
fn text_without_conflict<'a>(versions: Sides<Option<&Member<'a>>>) -> Option<&'a [u8]> {
    let compared = versions.map(|member| member.map(|member| &member.without_comma));
    let source = if compared.trivial()? == compared.ours {
        versions.ours
    } else {
        versions.theirs
    };
    Some(source.map(|member| member.text).unwrap_or_default())
}

/// Merges the names inside the entry, if it is an import with a list of names.
fn merge_as_import(conflict: &LineConflict, versions: Sides<Option<&Member>>) -> Option<Proposal> {
    let mut present = versions.into_array().into_iter().flatten();
    if !present.all(|member| member.entry.role == Role::Import) {
        return None;
    }
    let proposal = import_list::merge(versions.map(|member| member.map(|member| member.text)))?;
    Some(proposal.with_doubt(doubt_about_removed_import(conflict, versions)))
}

/// One side may have removed the import because it now gets those names from another module. A name
/// that the other side added to the import may have moved there too.
fn doubt_about_removed_import(
    conflict: &LineConflict,
    versions: Sides<Option<&Member>>,
) -> Option<Doubt> {
    let remover = Side::BOTH
        .into_iter()
        .find(|&side| versions.side(side).is_none())?;
    let old_names = imported_names(versions.base?.text);
    let new_names = imported_names(versions.side(remover.other()).as_ref()?.text);
    if new_names.iter().all(|name| old_names.contains(name)) {
        return None;
    }
    let still_used =
        words(conflict.file.texts.side(remover).bytes).find(|word| old_names.contains(word))?;
    Some(Doubt::ImportMoved {
        remover,
        name: Excerpt::of(still_used),
    })
}

/// Merges a conflict in which both sides put entries into the same empty `{}`.
pub fn fill_empty_braces(conflict: &LineConflict, members: &Members) -> Option<Proposal> {
    if members.count() != 1 {
        return None;
    }
    let id = members.lists.base.first()?.id;
    let Sides { base, ours, theirs } = members.versions(id).try_map(|member| member)?;
    let is_one_line = base.entry.lines.end == base.entry.head + 1;
    if !is_one_line || !base.without_comma.contains_str("{}") {
        return None;
    }
    unite_children(conflict, ours.entry, theirs.entry).ok()
}

/// Merges the children of a heading, table or pair of brackets that both sides have. The base must
/// have nothing there, or only the empty brackets.
fn unite_children(conflict: &LineConflict, ours: &Entry, theirs: &Entry) -> RuleResult {
    let (Some(our_children), Some(their_children)) =
        (lines_of_children(ours), lines_of_children(theirs))
    else {
        return Err(Declined::NotApplicable);
    };
    let base_start = conflict.span.base.start;
    let children = Sides::new(base_start..base_start, our_children, their_children);

    let texts = conflict.file.texts;
    let language = conflict.file.language;
    let opening = texts.slices(&Span::between(conflict.span.starts(), children.starts()));
    let closing = texts.slices(&Span::between(children.ends(), conflict.span.ends()));
    let sides_agree = opening.ours == opening.theirs
        && without_comma(language, closing.ours) == without_comma(language, closing.theirs);
    let base = conflict.text().base;
    let base_agrees = is_blank(base)
        || without_space(base) == without_space(&[opening.ours, closing.ours].concat());
    if !sides_agree || !base_agrees {
        return Err(Declined::NotApplicable);
    }

    let mut united = conflict.part(children).solve()?;
    united.text = [opening.ours, &united.text, closing.ours].concat();
    Ok(united)
}

fn lines_of_children(entry: &Entry) -> Option<Range<usize>> {
    Some(entry.children.first()?.lines.start..entry.children.last()?.lines.end)
}
