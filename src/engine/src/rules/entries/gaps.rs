//! Chooses the blank lines between merged entries.
//!
//! If two entries are neighbours in some version, the gap between them is kept. Otherwise they get
//! a gap that one of them has to another neighbour.

use std::ops::Range;

use super::members::{Member, MemberId, Members};
use crate::Sides;
use crate::rules::LineConflict;
use crate::syntax::{Family, Role};
use crate::text::{Text, is_blank, lines};

/// The index of a gap in each version that has it. Gap `n` is the one before member `n`.
type GapIndexes = Sides<Option<usize>>;

/// The blank lines around the members of each version.
pub struct Gaps<'a> {
    members: &'a Members<'a>,
    /// The gap before each member, and the one after the last. The first and the last gap include
    /// the blank lines just outside the conflict.
    gaps: Sides<Vec<&'a [u8]>>,
    /// How many blank lines the merged file has just above the conflict.
    blank_above: usize,
    /// How many blank lines the merged file has just below the conflict.
    blank_below: usize,
}

impl<'a> Gaps<'a> {
    pub fn new(conflict: &LineConflict, members: &'a Members<'a>) -> Self {
        let versions = members
            .lists
            .as_ref()
            .zip(members.texts.as_ref())
            .zip(conflict.span.as_ref());
        let texts = members.texts.as_ref();
        let above = texts.zip(conflict.span.starts());
        let below = texts.zip(conflict.span.ends());
        Self {
            members,
            gaps: versions.map(|((list, text), lines)| gaps_around(list, text, lines)),
            blank_above: merged_count(above.map(|(text, start)| count_blank_above(text, start))),
            blank_below: merged_count(below.map(|(text, end)| count_blank_below(text, end))),
        }
    }

    /// The blank lines to write between two entries. `None` stands for the text outside the conflict.
    pub fn between(&self, above: Option<MemberId>, below: Option<MemberId>) -> Vec<u8> {
        let gap = lines(self.choose(above, below).unwrap_or_default());
        let mut outside_conflict = 0;
        if above.is_none() {
            outside_conflict += self.blank_above;
        }
        if below.is_none() {
            outside_conflict += self.blank_below;
        }
        gap.get(outside_conflict..).unwrap_or_default().concat()
    }

    fn choose(&self, above: Option<MemberId>, below: Option<MemberId>) -> Option<&'a [u8]> {
        // A version with no entries here has one gap for both ends, which fits neither end alone.
        let is_result_empty = above.is_none() && below.is_none();
        let lists = self.members.lists.as_ref();
        let last_gap =
            lists.map(|list| (is_result_empty || !list.is_empty()).then_some(list.len()));
        let first_gap = last_gap.map(|last| last.and(Some(0)));

        let after_above = match above {
            Some(id) => self.members.places(id).map(|place| Some(place? + 1)),
            None => first_gap,
        };
        let before_below = match below {
            Some(id) => self.members.places(id),
            None => last_gap,
        };
        let where_neighbours = after_above
            .zip(before_below)
            .map(|(after, before)| if after == before { after } else { None });
        if let Some(gap) = self.merged_gap(where_neighbours) {
            return Some(gap);
        }
        match (above, below) {
            (None, _) => self.merged_gap(after_above),
            (_, None) => self.merged_gap(before_below),
            (Some(above), Some(below)) => {
                let are_imports = self.is_import(above) && self.is_import(below);
                let known = [after_above, before_below]
                    .into_iter()
                    .filter_map(|gap| self.gap_between_siblings(gap, are_imports));
                known
                    .min_by_key(|gap| gap.len())
                    .or_else(|| self.usual_gap_before(below))
            }
        }
    }

    fn is_import(&self, id: MemberId) -> bool {
        let versions = self.members.versions(id);
        versions
            .ours
            .or(versions.theirs)
            .is_some_and(|member| member.entry.role == Role::Import)
    }

    /// Merges the versions of a gap. Where both sides changed it, ours is kept.
    fn merged_gap(&self, indexes: GapIndexes) -> Option<&'a [u8]> {
        let gaps = self
            .gaps
            .as_ref()
            .zip(indexes)
            .map(|(gaps, index)| gaps.get(index?).copied());
        gaps.trivial().flatten().or(gaps.ours).or(gaps.theirs)
    }

    /// Like [`Self::merged_gap`], but without the gaps at either end of the container and under a
    /// comment, which say nothing about the gaps between its entries. Nor does the gap after the last
    /// import say anything about the gap between two imports.
    fn gap_between_siblings(&self, indexes: GapIndexes, only_imports: bool) -> Option<&'a [u8]> {
        let versions = self.members.runs.as_ref().zip(self.members.lists.as_ref());
        let inner = indexes.zip(versions).map(|(index, (run, list))| {
            let index = index?;
            let is_under_comment = list
                .get(index)
                .is_some_and(|below| below.lines != below.entry.lines);
            let above = run
                .siblings
                .get((run.range.start + index).checked_sub(1)?)?;
            let below = run.siblings.get(run.range.start + index)?;
            let are_imports = above.role == Role::Import && below.role == Role::Import;
            (!is_under_comment && (are_imports || !only_imports)).then_some(index)
        });
        self.merged_gap(inner)
    }

    /// The gap for when no version shows one: a blank line before a block, and none before a line
    /// of a list.
    fn usual_gap_before(&self, id: MemberId) -> Option<&'a [u8]> {
        let versions = self.members.versions(id);
        let entry = versions.ours.or(versions.theirs)?.entry;
        let is_block = match entry.role {
            Role::Section => true,
            Role::Declaration => entry.lines.len() > 1,
            Role::Ordered => self.members.language.family == Family::Prose,
            Role::Import | Role::Key | Role::Bullet | Role::Comment => false,
        };
        is_block.then(|| self.members.texts.line_end().bytes())
    }
}

fn gaps_around<'a>(members: &[Member], text: &Text<'a>, conflict: &Range<usize>) -> Vec<&'a [u8]> {
    let mut gaps = Vec::new();
    let mut start = conflict.start - count_blank_above(text, conflict.start);
    for member in members {
        gaps.push(text.slice(start..member.lines.start));
        start = member.lines.end;
    }
    gaps.push(text.slice(start..conflict.end + count_blank_below(text, conflict.end)));
    gaps
}

/// The blank lines outside the conflict can come from a clean change of either side.
fn merged_count(counts: Sides<usize>) -> usize {
    counts.trivial().unwrap_or(counts.ours.max(counts.theirs))
}

fn count_blank_above(text: &Text, start: usize) -> usize {
    (0..start)
        .rev()
        .take_while(|&line| is_blank(text.line(line)))
        .count()
}

fn count_blank_below(text: &Text, end: usize) -> usize {
    (end..text.line_count())
        .take_while(|&line| is_blank(text.line(line)))
        .count()
}
