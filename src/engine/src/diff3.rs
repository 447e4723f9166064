//! The three-way line merge: cuts three texts into regions that correspond.

use std::ops::Range;

use imara_diff::Interner;

use super::diff::{Change, token_changes};
use super::text::{LineEnd, Text};
use super::{Side, Sides};

/// Places that correspond in the three versions.
pub type Span = Sides<Range<usize>>;

impl Span {
    pub fn starts(&self) -> Sides<usize> {
        self.as_ref().map(|range| range.start)
    }

    pub fn ends(&self) -> Sides<usize> {
        self.as_ref().map(|range| range.end)
    }

    pub fn between(starts: Sides<usize>, ends: Sides<usize>) -> Self {
        starts.zip(ends).map(|(start, end)| start..end)
    }

    /// The same places, for a span that was counted from the start of `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        self.clone()
            .zip(outer.starts())
            .map(|(range, by)| range.start + by..range.end + by)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Unchanged,
    ChangedBy(Side),
    SameChange,
    Conflict,
}

impl RegionKind {
    /// The side that holds the merged text, unless it is a conflict.
    pub fn source(self) -> Option<Side> {
        match self {
            Self::Conflict => None,
            Self::ChangedBy(side) => Some(side),
            Self::Unchanged | Self::SameChange => Some(Side::Ours),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub kind: RegionKind,
    pub lines: Span,
}

impl<'a> Sides<Text<'a>> {
    pub fn whole(&self) -> Span {
        self.as_ref().map(|text| 0..text.line_count())
    }

    pub fn slices(&self, lines: &Span) -> Sides<&'a [u8]> {
        self.as_ref()
            .zip(lines.clone())
            .map(|(text, lines)| text.slice(lines))
    }

    /// Line-merges a span, into regions that cover it from start to end.
    pub fn regions(&self, span: &Span) -> Vec<Region> {
        let mut interner = Interner::new(span.base.len());
        let tokens = self.as_ref().zip(span.clone()).map(|(text, lines)| {
            lines
                .map(|line| interner.intern(text.line(line)))
                .collect::<Vec<_>>()
        });
        let distinct = interner.num_tokens();
        drop(interner);
        let changes =
            Side::BOTH.map(|side| token_changes(&tokens.base, tokens.side(side), distinct));
        let mut regions = regions(tokens.as_slices(), &changes, Touching::Conflicts);
        regions
            .iter_mut()
            .for_each(|region| region.lines = region.lines.within(span));
        regions
    }

    /// The merged text of a region that is no conflict.
    pub fn clean_text(&self, region: &Region) -> Option<&'a [u8]> {
        Some(self.slices(&region.lines).side(region.kind.source()?))
    }

    pub fn line_end(&self) -> LineEnd {
        LineEnd::merged(self.as_ref().map(|text| text.bytes))
    }
}

/// The line merge of three texts, if it has no conflict.
pub fn merge_cleanly(texts: Sides<&[u8]>) -> Option<Vec<u8>> {
    let texts = texts.map(Text::new);
    let clean = texts
        .regions(&texts.whole())
        .iter()
        .map(|region| texts.clean_text(region))
        .collect::<Option<Vec<_>>>();
    Some(clean?.concat())
}

/// How many changes `side` made that conflict with nothing: what taking the other side whole drops.
pub fn clean_changes(texts: Sides<&[u8]>, side: Side) -> usize {
    let texts = texts.map(Text::new);
    let regions = texts.regions(&texts.whole());
    regions
        .iter()
        .filter(|region| region.kind == RegionKind::ChangedBy(side))
        .count()
}

/// What becomes of two changes that touch but do not overlap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Touching {
    /// As in git.
    Conflicts,
    /// Only two insertions at one place conflict, since nothing gives their order.
    StaysApart,
}

/// Groups the changes of ours and theirs into regions.
pub fn regions<T: PartialEq>(
    items: Sides<&[T]>,
    changes: &[Vec<Change>; 2],
    touching: Touching,
) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut pending = changes.each_ref().map(|changes| changes.iter().peekable());
    let mut at = Sides::new(0, 0, 0);
    loop {
        let upcoming = pending.iter_mut().filter_map(|changes| changes.peek());
        let first = upcoming
            .map(|change| (change.before.start, change.before.end))
            .min();
        let unchanged = first.map_or(items.base.len(), |(start, _)| start) - at.base;
        if unchanged > 0 {
            let lines = at.map(|start| start..start + unchanged);
            at = lines.ends();
            regions.push(Region {
                kind: RegionKind::Unchanged,
                lines,
            });
        }
        let Some((_, mut end)) = first else {
            return regions;
        };

        let mut last: [Option<&Change>; 2] = [None, None];
        while let Some((side, change)) = (0..2).find_map(|side| {
            let joins = |next: &&Change| match touching {
                Touching::Conflicts => next.before.start <= end,
                Touching::StaysApart => {
                    next.before.start < end || (end == at.base && next.before.end == end)
                }
            };
            Some((side, pending[side].next_if(joins)?))
        }) {
            end = end.max(change.before.end);
            last[side] = Some(change);
        }
        let end_of = |last: Option<&Change>, start: usize| match last {
            Some(change) => change.after.end + (end - change.before.end),
            None => start + (end - at.base),
        };
        let lines = Span::between(
            at,
            Sides::new(end, end_of(last[0], at.ours), end_of(last[1], at.theirs)),
        );
        let kind = match last {
            [_, None] => RegionKind::ChangedBy(Side::Ours),
            [None, _] => RegionKind::ChangedBy(Side::Theirs),
            _ if items.ours[lines.ours.clone()] == items.theirs[lines.theirs.clone()] => {
                RegionKind::SameChange
            }
            _ => RegionKind::Conflict,
        };
        at = lines.ends();
        regions.push(Region { kind, lines });
    }
}
