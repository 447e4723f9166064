//! Joins merged entries with the blank lines and commas that their versions had between them.

use std::ops::Range;

use super::members::{Id, Members};
use crate::Sides;
use crate::rules::Conflict;
use crate::syntax::{Family, Language, Role};
use crate::text::{Text, is_blank, lines};

pub fn join(conflict: &Conflict, members: &Members, mut merged: Vec<(Id, Vec<u8>)>) -> Vec<u8> {
    place_separators(conflict.file.language, members, &mut merged);
    let gaps = Gaps::new(conflict, members);
    let mut text = Vec::new();
    let mut previous = None;
    for (id, own) in merged {
        text.extend(gaps.between(previous, Some(id)));
        text.extend(own);
        previous = Some(id);
    }
    text.extend(gaps.between(previous, None));
    text
}

/// Where the last token that is no comment stands.
fn last_token(language: &Language, text: &[u8]) -> Range<usize> {
    let mut end = text.len();
    for line in lines(text).into_iter().rev() {
        end -= line.len();
        let code = language
            .tokens(line)
            .into_iter()
            .take_while(|token| !token.in_comment);
        let last = code.fold(end..end, |last, token| {
            last.end + token.space.len()..last.end + token.space.len() + token.text.len()
        });
        if !last.is_empty() {
            return last;
        }
    }
    0..0
}

/// The text with `separator` after it, in place of any of the `replaced`.
pub fn with_separator(
    language: &Language,
    text: &[u8],
    replaced: &[u8],
    separator: &[u8],
) -> Vec<u8> {
    let last = last_token(language, text);
    let has_one = matches!(&text[last.clone()], [only] if replaced.contains(only));
    [
        &text[..if has_one { last.start } else { last.end }],
        separator,
        &text[last.end..],
    ]
    .concat()
}

/// In a list with commas, the last entry may go without one, or end in a semicolon.
fn place_separators(language: &Language, members: &Members, merged: &mut [(Id, Vec<u8>)]) {
    let separator = |text: &[u8]| match &text[last_token(language, text)] {
        b"," => &b","[..],
        b";" => b";",
        _ => b"",
    };
    let has_commas = members
        .runs
        .as_ref()
        .zip(members.texts.as_ref())
        .into_array()
        .iter()
        .any(|(run, text)| {
            let with_the_one_above = run
                .siblings
                .get(run.range.start.saturating_sub(1)..run.range.end)
                .unwrap_or_default();
            // With a single entry a side, only the closing bracket shows that it is a list.
            let below = run
                .siblings
                .last()
                .map(|last| (last.role, text.line(last.lines.end).trim_ascii()));
            matches!(below, Some((_, [b']', ..]) | (Role::Key, [b'}', ..])))
                && run.siblings.len() == 1
                || with_the_one_above
                    .iter()
                    .any(|entry| separator(text.slice(entry.lines.clone())) == b",")
        });
    let lasts = members.lists.as_ref().map(|list| {
        list.iter()
            .rfind(|member| member.entry.role != Role::Comment)
    });
    let closing = lasts.map(|last| last.map(|last| separator(last.text)));
    let closing = closing
        .trivial()
        .flatten()
        .or(closing.ours)
        .or(closing.theirs);
    let Some(closing) = closing.filter(|_| has_commas && language.family != Family::Prose) else {
        return;
    };

    let mut listed = merged
        .iter_mut()
        .filter(|(_, text)| !last_token(language, text).is_empty());
    if let Some((_, text)) = listed.next_back() {
        *text = with_separator(language, text, b",;", closing);
    }
    for (id, text) in listed {
        let was_last = lasts
            .into_array()
            .iter()
            .flatten()
            .any(|last| last.id == *id);
        if was_last {
            *text = with_separator(language, text, b",;", b",");
        }
    }
}

/// The blank lines before each member of each version, and after the last. Those at either end
/// reach out of the conflict, up to the next text.
struct Gaps<'a> {
    members: &'a Members<'a>,
    gaps: Sides<Vec<&'a [u8]>>,
    /// How many blank lines lie just outside the conflict, above it and below it.
    outside: (usize, usize),
    is_prose: bool,
}

impl<'a> Gaps<'a> {
    fn new(conflict: &Conflict, members: &'a Members<'a>) -> Self {
        let above = |text: &Text, start: usize| {
            (0..start)
                .rev()
                .take_while(|&line| is_blank(text.line(line)))
                .count()
        };
        let below = |text: &Text, end: usize| {
            (end..text.line_count())
                .take_while(|&line| is_blank(text.line(line)))
                .count()
        };
        let gaps = members
            .lists
            .as_ref()
            .zip(members.texts.as_ref())
            .zip(conflict.span.as_ref())
            .map(|((list, text), span)| {
                let starts = [span.start - above(text, span.start)]
                    .into_iter()
                    .chain(list.iter().map(|member| member.entry.lines.end));
                let ends = list
                    .iter()
                    .map(|member| member.entry.lines.start)
                    .chain([span.end + below(text, span.end)]);
                starts
                    .zip(ends)
                    .map(|(start, end)| text.slice(start..end))
                    .collect()
            });
        let (text, span) = (&members.texts.ours, &conflict.span.ours);
        Self {
            members,
            gaps,
            outside: (above(text, span.start), below(text, span.end)),
            is_prose: conflict.file.language.family == Family::Prose,
        }
    }

    /// The gap before an entry where no version shows one: a blank line before anything but a
    /// line of a list.
    fn usual_gap(&self, id: Id) -> Option<&'a [u8]> {
        let versions = self.members.versions(id);
        let entry = versions.ours.or(versions.theirs)?.entry;
        let is_block = match entry.role {
            Role::Section => true,
            Role::Declaration => entry.lines.len() > 1,
            Role::Ordered => self.is_prose,
            Role::Import | Role::Key | Role::Bullet | Role::Comment => false,
        };
        is_block.then(|| self.members.texts.line_end().bytes())
    }

    /// `None` stands for what is above the conflict, or below it.
    fn between(&self, above: Option<Id>, below: Option<Id>) -> Vec<u8> {
        let lists = self.members.lists.as_ref();
        // A version with no entries here has one gap for both ends, which fits neither alone.
        let has_ends = |list: &Vec<_>| !list.is_empty() || (above, below) == (None, None);
        let after = above.map_or(lists.map(|list| has_ends(list).then_some(0)), |id| {
            self.members.places(id).map(|place| Some(place? + 1))
        });
        let before = below.map_or(
            lists.map(|list| has_ends(list).then_some(list.len())),
            |id| self.members.places(id),
        );
        let gap = |places: Sides<Option<usize>>| {
            let gaps = self
                .gaps
                .as_ref()
                .zip(places)
                .map(|(gaps, place)| gaps.get(place?).copied());
            gaps.trivial().flatten().or(gaps.ours).or(gaps.theirs)
        };
        let adjacent = after
            .zip(before)
            .map(|(after, before)| after.filter(|_| after == before));
        // The gap at either end of a container says nothing of the gaps between its entries.
        let inner = |places: Sides<Option<usize>>| {
            let runs = self.members.runs.as_ref();
            gap(places.zip(runs).map(|(place, run)| {
                place.filter(|place| (1..run.siblings.len()).contains(&(run.range.start + place)))
            }))
        };
        let chosen = gap(adjacent).or_else(|| match (above, below) {
            (None, _) => gap(after),
            (_, None) => gap(before),
            _ => inner(after)
                .into_iter()
                .chain(inner(before))
                .min_by_key(|gap| gap.len())
                .or_else(|| self.usual_gap(below?)),
        });
        let chosen = lines(chosen.unwrap_or_default());
        let skipped = if above.is_none() { self.outside.0 } else { 0 }
            + if below.is_none() { self.outside.1 } else { 0 };
        chosen.get(skipped..).unwrap_or_default().concat()
    }
}
