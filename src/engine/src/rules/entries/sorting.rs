//! Finds the order in which a list is kept, if it has one.

use std::cmp::Ordering;

use bstr::ByteSlice;

use super::members::{Member, Members};
use crate::Side;
use crate::syntax::{Entry, Role};
use crate::text::Text;
use crate::version::Version;

/// How many siblings on either hand show whether a list is sorted.
const WINDOW: usize = 3;

type Compare = fn(&[u8], &[u8]) -> Ordering;

/// The ways in which people and formatters sort lists.
const SORTINGS: &[Compare] = &[
    |a, b| a.cmp(b),
    |a, b| a.to_ascii_lowercase().cmp(&b.to_ascii_lowercase()),
    |a, b| last_quoted(a).cmp(last_quoted(b)),
];

/// Newest first, as in a changelog, where what has no version is not yet released.
const NEWEST_FIRST: Compare =
    |a, b| match [a, b].map(|text| Version::find_all(text).into_iter().next()) {
        [Some((_, a)), Some((_, b))] => b.compare(&a).unwrap_or(Ordering::Equal),
        [a, b] => a.is_some().cmp(&b.is_some()),
    };

fn last_quoted(text: &[u8]) -> &[u8] {
    text.rsplit(|byte| matches!(byte, b'"' | b'\''))
        .nth(1)
        .unwrap_or(text)
}

pub fn sort_text(entry: &Entry, text: &Text) -> Vec<u8> {
    match entry.role {
        Role::Import | Role::Bullet | Role::Ordered => text
            .slice(entry.head..entry.lines.end)
            .trim_with(|c| c.is_whitespace() || ";,".contains(c))
            .to_vec(),
        _ if entry.shares_key => text
            .slice(entry.head..entry.lines.end)
            .trim_ascii()
            .to_vec(),
        _ => entry.name.clone().into_bytes(),
    }
}

/// The order that both sides kept around their additions, if there is one.
pub fn sorting(members: &Members, ours: &[&Member], theirs: &[&Member]) -> Option<Compare> {
    let role = ours.first()?.entry.role;
    if theirs.is_empty()
        || ours
            .iter()
            .chain(theirs)
            .any(|member| member.entry.role != role)
    {
        return None;
    }
    let [our_group, their_group] = [(Side::Ours, ours), (Side::Theirs, theirs)]
        .map(|(side, added)| group(members, side, added));
    let groups = [our_group?, their_group?];
    let is_sorted = |compare: &Compare| {
        groups
            .iter()
            .all(|group| group.is_sorted_by(|a, b| compare(a, b).is_le()))
    };
    let has_version = |member: &&Member| !Version::find_all(member.name()).is_empty();
    if role == Role::Section && ours.iter().chain(theirs).any(has_version) {
        let oldest_first: Compare = |a, b| NEWEST_FIRST(b, a);
        return [NEWEST_FIRST, oldest_first]
            .into_iter()
            .find(is_sorted)
            .or(Some(NEWEST_FIRST));
    }
    let evidence = if role == Role::Import { 2 } else { 4 };
    SORTINGS
        .iter()
        .copied()
        .find(is_sorted)
        .filter(|_| groups.iter().all(|group| group.len() >= evidence))
}

/// What a side added, between its closest siblings of the same kind. A blank line ends a group
/// of one-line entries.
fn group(members: &Members, side: Side, added: &[&Member]) -> Option<Vec<Vec<u8>>> {
    let siblings = members.runs.side(side).siblings;
    let place = |member: &Member| {
        siblings.partition_point(|entry| entry.lines.start < member.entry.lines.start)
    };
    let (first, last) = (place(added.first()?), place(added.last()?));
    let are_grouped = |at: &usize| match siblings.get(*at..at + 2) {
        Some([a, b]) => {
            a.role == b.role
                && (a.lines.end == b.lines.start || (a.role != Role::Import && a.lines.len() > 1))
        }
        _ => false,
    };
    let start = first
        - (0..first)
            .rev()
            .take(WINDOW)
            .take_while(are_grouped)
            .count();
    let end = last + 1 + (last..).take(WINDOW).take_while(are_grouped).count();
    Some(
        siblings
            .get(start..end)?
            .iter()
            .map(|entry| sort_text(entry, members.texts.side(side)))
            .collect(),
    )
}
