//! The plain three-way merge, as git does it.
//!
//! It compares each side with the base, and then cuts the three versions into matching regions. A
//! region is unchanged, changed by one side, changed by both in the same way, or a conflict.

use std::ops::Range;

use imara_diff::{Interner, Token};

use crate::diff::{Change, token_changes};
use crate::text::{LineEnd, Text};
use crate::{Side, Sides};

/// Matching ranges of lines, or of other items, in the three versions.
pub type Span = Sides<Range<usize>>;

impl Span {
    pub(crate) fn between(starts: Sides<usize>, ends: Sides<usize>) -> Self {
        starts.zip(ends).map(|(start, end)| start..end)
    }

    pub(crate) fn starts(&self) -> Sides<usize> {
        self.as_ref().map(|range| range.start)
    }

    pub(crate) fn ends(&self) -> Sides<usize> {
        self.as_ref().map(|range| range.end)
    }

    /// Converts a span that is counted from the start of `outer` to one counted as `outer` is.
    pub(crate) fn within(&self, outer: &Self) -> Self {
        self.clone()
            .zip(outer.starts())
            .map(|(range, offset)| range.start + offset..range.end + offset)
    }
}

/// What the two sides did to a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Unchanged,
    /// Only this side changed it.
    ChangedBy(Side),
    /// Both changed it in the same way.
    SameChange,
    /// Both changed it in different ways.
    Conflict,
}

impl RegionKind {
    /// The side whose text is the merged text. A conflict has none.
    pub fn source(self) -> Option<Side> {
        match self {
            Self::Conflict => None,
            Self::ChangedBy(side) => Some(side),
            Self::Unchanged | Self::SameChange => Some(Side::Ours),
        }
    }
}

/// A part of the base, and what it became on each side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub kind: RegionKind,
    pub lines: Span,
}

impl<'a> Sides<Text<'a>> {
    /// The span of all lines.
    pub(crate) fn whole(&self) -> Span {
        self.as_ref().map(|text| 0..text.line_count())
    }

    /// The text of `lines` in each version.
    pub(crate) fn slices(&self, lines: &Span) -> Sides<&'a [u8]> {
        self.as_ref()
            .zip(lines.clone())
            .map(|(text, lines)| text.slice(lines))
    }

    /// Merges a span line by line. The regions cover it from start to end.
    pub(crate) fn regions(&self, span: &Span) -> Vec<Region> {
        let (lines, distinct) = self.numbered_lines(span);
        let changes = Side::BOTH.map(|side| token_changes(&lines.base, lines.side(side), distinct));
        let mut regions = regions(lines.as_slices(), &changes, Touching::Conflicts);
        for region in &mut regions {
            region.lines = region.lines.within(span);
        }
        regions
    }

    /// Replaces each line with a number, which is the same for equal lines. It also returns how
    /// many different lines there are.
    fn numbered_lines(&self, span: &Span) -> (Sides<Vec<Token>>, u32) {
        let mut interner = Interner::new(span.base.len());
        let numbers = self
            .as_ref()
            .zip(span.clone())
            .map(|(text, lines)| lines.map(|line| interner.intern(text.line(line))).collect());
        (numbers, interner.num_tokens())
    }

    /// The merged text of a region, unless it is a conflict.
    pub(crate) fn clean_text(&self, region: &Region) -> Option<&'a [u8]> {
        Some(self.slices(&region.lines).side(region.kind.source()?))
    }

    /// The line end for the lines that the merge adds itself.
    pub(crate) fn line_end(&self) -> LineEnd {
        LineEnd::merged(self.as_ref().map(|text| text.bytes))
    }
}

/// The result of merging three texts line by line, unless there is a conflict.
pub fn merge_cleanly(texts: Sides<&[u8]>) -> Option<Vec<u8>> {
    let texts = texts.map(Text::new);
    let mut merged = Vec::new();
    for region in texts.regions(&texts.whole()) {
        merged.extend_from_slice(texts.clean_text(&region)?);
    }
    Some(merged)
}

/// How many of the changes of `side` conflict with nothing. They are lost if the other side's whole
/// file is taken.
pub fn clean_changes(texts: Sides<&[u8]>, side: Side) -> usize {
    let texts = texts.map(Text::new);
    texts
        .regions(&texts.whole())
        .iter()
        .filter(|region| region.kind == RegionKind::ChangedBy(side))
        .count()
}

/// How to treat two changes that are next to each other but do not overlap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Touching {
    /// They conflict, as in git.
    Conflicts,
    /// They are separate regions. Two insertions at the same place still conflict, because nothing
    /// says which comes first.
    StaysApart,
}

impl Touching {
    /// Whether `change` belongs to the region that so far covers the items `base` of the base.
    fn joins(self, change: &Change, base: &Range<usize>) -> bool {
        match self {
            Self::Conflicts => change.before.start <= base.end,
            Self::StaysApart => {
                let is_insertion_at_same_place = base.is_empty() && change.before.end == base.end;
                change.before.start < base.end || is_insertion_at_same_place
            }
        }
    }
}

/// Cuts three sequences into regions. `changes` lead from the base to ours, and to theirs.
pub fn regions<T: PartialEq>(
    items: Sides<&[T]>,
    changes: &[Vec<Change>; 2],
    touching: Touching,
) -> Vec<Region> {
    let [ours, theirs] = changes;
    let mut pending = PendingChanges { ours, theirs };
    let mut regions = Vec::new();
    let mut position = Sides::new(0, 0, 0);
    loop {
        let next_change = pending.first_in_base();
        let unchanged_end = next_change
            .as_ref()
            .map_or(items.base.len(), |next| next.start);
        let unchanged_count = unchanged_end - position.base;
        if unchanged_count > 0 {
            let lines = position.map(|start| start..start + unchanged_count);
            position = lines.ends();
            regions.push(Region {
                kind: RegionKind::Unchanged,
                lines,
            });
        }
        let Some(next_change) = next_change else {
            return regions;
        };
        let region = pending
            .take_group(next_change, touching)
            .region(position, items);
        position = region.lines.ends();
        regions.push(region);
    }
}

/// The changes of each side that are not yet in a region.
struct PendingChanges<'a> {
    ours: &'a [Change],
    theirs: &'a [Change],
}

impl<'a> PendingChanges<'a> {
    /// The items of the base that the earliest change replaces.
    fn first_in_base(&self) -> Option<Range<usize>> {
        let candidates = self.ours.first().into_iter().chain(self.theirs.first());
        candidates
            .map(|change| change.before.clone())
            .min_by_key(|base| (base.start, base.end))
    }

    /// Removes the changes that join the items `base`, directly or through each other.
    fn take_group(&mut self, base: Range<usize>, touching: Touching) -> ChangeGroup<'a> {
        let mut group = ChangeGroup {
            base,
            last_of_ours: None,
            last_of_theirs: None,
        };
        loop {
            let change = if let [change, rest @ ..] = self.ours
                && touching.joins(change, &group.base)
            {
                self.ours = rest;
                group.last_of_ours.insert(change)
            } else if let [change, rest @ ..] = self.theirs
                && touching.joins(change, &group.base)
            {
                self.theirs = rest;
                group.last_of_theirs.insert(change)
            } else {
                return group;
            };
            group.base.end = group.base.end.max(change.before.end);
        }
    }
}

/// Changes that form one region.
struct ChangeGroup<'a> {
    /// The items of the base that they cover together.
    base: Range<usize>,
    last_of_ours: Option<&'a Change>,
    last_of_theirs: Option<&'a Change>,
}

impl ChangeGroup<'_> {
    /// The region for these changes, which begins at `starts`.
    fn region<T: PartialEq>(&self, starts: Sides<usize>, items: Sides<&[T]>) -> Region {
        let ends = Sides::new(
            self.base.end,
            self.end_in_side(starts.ours, self.last_of_ours),
            self.end_in_side(starts.theirs, self.last_of_theirs),
        );
        let lines = Span::between(starts, ends);
        let kind = if self.last_of_theirs.is_none() {
            RegionKind::ChangedBy(Side::Ours)
        } else if self.last_of_ours.is_none() {
            RegionKind::ChangedBy(Side::Theirs)
        } else if items.ours[lines.ours.clone()] == items.theirs[lines.theirs.clone()] {
            RegionKind::SameChange
        } else {
            RegionKind::Conflict
        };
        Region { kind, lines }
    }

    /// Where the region ends in one side. After its last change, that side has the base's items.
    fn end_in_side(&self, start: usize, last_change: Option<&Change>) -> usize {
        match last_change {
            Some(change) => change.after.end + (self.base.end - change.before.end),
            None => start + self.base.len(),
        }
    }
}
