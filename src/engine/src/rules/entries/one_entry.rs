//! Merges the three versions of one entry.

use bstr::ByteSlice;

use super::members::{Member, Members};
use super::{import_list, layout};
use crate::diff3::Span;
use crate::rules::{Attempt, Conflict, Pass, Proposal};
use crate::syntax::imports::imported_names;
use crate::syntax::{Entry, Role, words};
use crate::text::{is_blank, quoted, without_space};
use crate::{Side, Sides};

/// The merged text of one entry, which is empty if the entry is gone.
pub fn merge(conflict: &Conflict, versions: Sides<Option<&Member>>, is_alone: bool) -> Attempt {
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
            // Two declarations of one name are never united, since neither side wrote that.
            let has_entries = matches!(ours.entry.role, Role::Section | Role::Key);
            match has_entries {
                true => unite_children(&part, ours.entry, theirs.entry),
                false => Err(Pass::NotMine),
            }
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

/// Both sides opened up the same `{}` and put entries in it.
pub fn fill_empty(conflict: &Conflict, members: &Members) -> Option<Proposal> {
    let id = members
        .lists
        .base
        .first()
        .filter(|_| members.count() == 1)?
        .id;
    let Sides { base, ours, theirs } = members.versions(id).try_map(|member| member)?;
    let is_empty = base.entry.lines.end == base.entry.head + 1 && base.bare.contains_str("{}");
    let united = is_empty.then(|| unite_children(conflict, ours.entry, theirs.entry));
    united?.ok()
}

/// Both sides have the same heading, table or brackets, each with entries of its own inside. The
/// base has nothing, or just the brackets.
fn unite_children(conflict: &Conflict, ours: &Entry, theirs: &Entry) -> Attempt {
    let inside =
        |entry: &Entry| Some(entry.children.first()?.lines.start..entry.children.last()?.lines.end);
    let (our_lines, their_lines) = inside(ours).zip(inside(theirs)).ok_or(Pass::NotMine)?;
    let start = conflict.span.base.start;
    let inner = Sides::new(start..start, our_lines, their_lines);
    let above = conflict
        .file
        .texts
        .slices(&Span::between(conflict.span.starts(), inner.starts()));
    let below = conflict
        .file
        .texts
        .slices(&Span::between(inner.ends(), conflict.span.ends()));
    let bare = |text| layout::with_separator(conflict.file.language, text, b",", b"");
    let keeps_frame = is_blank(below.base)
        || without_space(below.base) == without_space(&[above.ours, below.ours].concat());
    if above.ours != above.theirs || bare(below.ours) != bare(below.theirs) || !keeps_frame {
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
