//! Finds out whether a list is sorted, and how, so that it can stay sorted.

use std::cmp::Ordering;

use bstr::ByteSlice;

use super::additions::Additions;
use super::members::{Member, Members};
use super::release_order::ReleaseOrder;
use crate::Side;
use crate::syntax::{Entry, Role};
use crate::text::Text;

/// How many siblings above and below an addition are compared with it. Few lists are sorted
/// without a fault from top to bottom, so only the entries nearby count.
const NEIGHBOURS_COMPARED: usize = 3;
/// Fewer entries than this are too often in order by chance.
const MIN_SORTED_ENTRIES: usize = 4;
/// Imports are sorted in most projects, so less evidence is needed for them.
const MIN_SORTED_IMPORTS: usize = 2;

/// A way in which people and formatters sort lists.
#[derive(Clone, Copy)]
pub enum SortOrder {
    Bytes,
    IgnoringCase,
    /// By the last quoted string, which is the path in `import a from "b"`.
    LastString,
    Releases(ReleaseOrder),
}

impl SortOrder {
    /// Compares two results of [`sort_text`].
    pub fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        match self {
            Self::Bytes => a.cmp(b),
            Self::IgnoringCase => a.to_ascii_lowercase().cmp(&b.to_ascii_lowercase()),
            Self::LastString => last_string(a).cmp(last_string(b)),
            Self::Releases(order) => order.compare(a, b),
        }
    }
}

fn last_string(text: &[u8]) -> &[u8] {
    text.rsplit(|byte| matches!(byte, b'"' | b'\''))
        .nth(1)
        .unwrap_or(text)
}

/// The text that an entry is sorted by.
pub fn sort_text(entry: &Entry, text: &Text) -> Vec<u8> {
    let without_comments = text.slice(entry.head..entry.lines.end);
    match entry.role {
        Role::Import | Role::Bullet | Role::Ordered => without_comments
            .trim_with(|c| c.is_whitespace() || ";,".contains(c))
            .to_vec(),
        _ if entry.shares_key => without_comments.trim_ascii().to_vec(),
        _ => entry.name.clone().into_bytes(),
    }
}

/// The order that both sides kept around their additions, if there is one.
pub fn sort_order(members: &Members, additions: &Additions) -> Option<SortOrder> {
    let role = additions.ours.first()?.entry.role;
    let all_added = additions.ours.iter().chain(&additions.theirs);
    if all_added.clone().any(|member| member.entry.role != role) {
        return None;
    }
    let samples = [
        with_neighbours(members, Side::Ours, &additions.ours)?,
        with_neighbours(members, Side::Theirs, &additions.theirs)?,
    ];
    let fits = |order: &SortOrder| {
        samples
            .iter()
            .all(|sample| sample.is_sorted_by(|a, b| order.compare(a, b).is_le()))
    };

    let by_release = match role {
        Role::Section => {
            let added: Vec<_> = all_added.map(|member| member.name()).collect();
            let all = Side::BOTH.map(|side| headings(members.runs.side(side).siblings));
            ReleaseOrder::of_sections(&added, &samples, &all)
        }
        Role::Bullet => ReleaseOrder::of_dated_bullets(&samples),
        _ => None,
    };
    if let Some(order) = by_release {
        return Some(SortOrder::Releases(order));
    }
    let needed = if role == Role::Import {
        MIN_SORTED_IMPORTS
    } else {
        MIN_SORTED_ENTRIES
    };
    if samples.iter().any(|sample| sample.len() < needed) {
        return None;
    }
    [
        SortOrder::Bytes,
        SortOrder::IgnoringCase,
        SortOrder::LastString,
    ]
    .into_iter()
    .find(fits)
}

fn headings(entries: &[Entry]) -> Vec<Vec<u8>> {
    let sections = entries.iter().filter(|entry| entry.role == Role::Section);
    sections
        .map(|section| section.name.clone().into_bytes())
        .collect()
}

/// The sort texts of what a side added, and of the nearest siblings in the same group. `None` if
/// it added nothing.
fn with_neighbours(members: &Members, side: Side, added: &[&Member]) -> Option<Vec<Vec<u8>>> {
    let siblings = members.runs.side(side).siblings;
    let index_of = |member: &Member| {
        siblings.partition_point(|entry| entry.lines.start < member.entry.lines.start)
    };
    let first = index_of(added.first()?);
    let last = index_of(added.last()?);

    let pairs_above = siblings.get(..=first)?.array_windows().rev();
    let pairs_below = siblings.get(last..)?.array_windows();
    let start = first - count_in_group(pairs_above);
    let end = last + 1 + count_in_group(pairs_below);
    let text = members.texts.side(side);
    Some(
        siblings
            .get(start..end)?
            .iter()
            .map(|entry| sort_text(entry, text))
            .collect(),
    )
}

/// How many of these pairs of neighbours follow each other before the group ends.
fn count_in_group<'a>(pairs: impl Iterator<Item = &'a [Entry; 2]>) -> usize {
    pairs
        .take(NEIGHBOURS_COMPARED)
        .take_while(|[above, below]| are_in_one_group(above, below))
        .count()
}

/// A blank line ends a group of imports or of one-line entries. Longer entries, such as functions,
/// have blank lines between them anyway.
fn are_in_one_group(above: &Entry, below: &Entry) -> bool {
    let is_block = above.role != Role::Import && above.lines.len() > 1;
    above.role == below.role && (above.lines.end == below.lines.start || is_block)
}
