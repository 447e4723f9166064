//! Joins merged entries into one text, with the commas and blank lines that the file uses.

use super::commas::{Separator, has_code, with_separator};
use super::gaps::Gaps;
use super::members::{MemberId, Members};
use crate::rules::LineConflict;
use crate::syntax::{Family, Language, Role, SiblingRun};
use crate::text::Text;

/// An entry of the result.
pub struct MergedEntry {
    pub id: MemberId,
    pub text: Vec<u8>,
}

pub fn join(conflict: &LineConflict, members: &Members, mut entries: Vec<MergedEntry>) -> Vec<u8> {
    if is_list_with_commas(members) {
        fix_separators(members, &mut entries);
    }
    let gaps = Gaps::new(conflict, members);
    let mut text = Vec::new();
    let mut previous = None;
    for entry in entries {
        text.extend(gaps.between(previous, Some(entry.id)));
        text.extend(entry.text);
        previous = Some(entry.id);
    }
    text.extend(gaps.between(previous, None));
    text
}

fn is_list_with_commas(members: &Members) -> bool {
    let versions = members
        .runs
        .as_ref()
        .zip(members.texts.as_ref())
        .into_array();
    members.language.family != Family::Prose
        && versions.into_iter().any(|(run, text)| {
            is_only_entry_in_brackets(run, text) || has_comma(members.language, run, text)
        })
}

/// A list of one entry has no comma, so only its closing bracket shows that it is a list.
fn is_only_entry_in_brackets(run: &SiblingRun, text: &Text) -> bool {
    let [only] = run.siblings else {
        return false;
    };
    match text.line(only.lines.end).trim_ascii() {
        [b']', ..] => true,
        [b'}', ..] => only.role == Role::Key,
        _ => false,
    }
}

/// Whether an entry of the run, or the one above it, ends in a comma.
fn has_comma(language: &Language, run: &SiblingRun, text: &Text) -> bool {
    let nearby = run.range.start.saturating_sub(1)..run.range.end;
    let entries = run.siblings.get(nearby).unwrap_or_default();
    entries.iter().any(|entry| {
        Separator::after(language, text.slice(entry.lines.clone())) == Separator::Comma
    })
}

/// The last entry of a list may have no comma, or a semicolon. This gives that ending to the entry
/// that is last now, and a comma to the entries that were last before.
fn fix_separators(members: &Members, entries: &mut [MergedEntry]) {
    let language = members.language;
    let old_lasts = members.lists.as_ref().map(|list| {
        list.iter()
            .rfind(|member| member.entry.role != Role::Comment)
    });
    let endings = old_lasts.map(|last| last.map(|last| Separator::after(language, last.text)));
    let Some(ending) = endings
        .trivial()
        .flatten()
        .or(endings.ours)
        .or(endings.theirs)
    else {
        return;
    };

    let mut listed = entries
        .iter_mut()
        .filter(|entry| has_code(language, &entry.text));
    if let Some(last) = listed.next_back() {
        last.text = with_separator(language, &last.text, ending);
    }
    for entry in listed {
        let was_last = old_lasts
            .into_array()
            .iter()
            .flatten()
            .any(|last| last.id == entry.id);
        if was_last {
            entry.text = with_separator(language, &entry.text, Separator::Comma);
        }
    }
}
