//! The three-way line merge: cuts three texts into regions that correspond.

use std::ops::Range;

use imara_diff::Interner;

use super::diff::{Change, token_changes};
use super::text::{LineEnd, Text};
use super::{Side, Sides};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    Unchanged,
    ChangedBy(Side),
    SameChange,
    Conflict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    pub kind: RegionKind,
    pub lines: Sides<Range<usize>>,
}

/// Three texts, and regions that cover each of them from start to end.
pub struct LineMerge<'a> {
    pub texts: Sides<Text<'a>>,
    pub regions: Vec<Region>,
}

impl<'a> LineMerge<'a> {
    pub fn new(texts: Sides<&'a [u8]>) -> Self {
        let texts = texts.map(Text::new);
        let mut interner = Interner::new(texts.base.line_count());
        let tokens = texts.as_ref().map(|text| {
            text.lines()
                .map(|line| interner.intern(line))
                .collect::<Vec<_>>()
        });
        let distinct = interner.num_tokens();
        drop(interner);
        let [ours, theirs] =
            Side::BOTH.map(|side| token_changes(&tokens.base, tokens.side(side), distinct));
        let regions = regions(tokens.as_slices(), &ours, &theirs);
        Self { texts, regions }
    }

    pub fn slices(&self, lines: &Sides<Range<usize>>) -> Sides<&'a [u8]> {
        self.texts
            .as_ref()
            .zip(lines.clone())
            .map(|(text, lines)| text.slice(lines))
    }

    /// The merged text of a region that is no conflict.
    pub fn clean_text(&self, region: &Region) -> Option<&'a [u8]> {
        let side = match region.kind {
            RegionKind::Conflict => return None,
            RegionKind::ChangedBy(side) => side,
            RegionKind::Unchanged | RegionKind::SameChange => Side::Ours,
        };
        Some(self.texts.side(side).slice(region.lines.side(side).clone()))
    }

    /// The line end for lines that the merge itself writes.
    pub fn line_end(&self) -> LineEnd {
        let ends = self.texts.as_ref().map(|text| LineEnd::of(text.bytes));
        ends.trivial()
            .flatten()
            .or(ends.ours)
            .or(ends.theirs)
            .unwrap_or_default()
    }
}

/// How many changes `side` made that conflict with nothing: what taking the other side whole drops.
pub fn clean_changes(texts: Sides<&[u8]>, side: Side) -> usize {
    let merge = LineMerge::new(texts);
    merge
        .regions
        .iter()
        .filter(|region| region.kind == RegionKind::ChangedBy(side))
        .count()
}

/// Groups the changes of two sides into regions. As in git, changes that merely touch conflict.
pub fn regions<T: PartialEq>(
    items: Sides<&[T]>,
    ours: &[Change],
    theirs: &[Change],
) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut pending = [ours, theirs];
    let mut at = Sides::new(0, 0, 0);
    loop {
        let next = pending
            .iter()
            .filter_map(|changes| changes.first())
            .map(|change| change.before.start)
            .min();
        let unchanged = next.unwrap_or(items.base.len()) - at.base;
        if unchanged > 0 {
            let lines = at.map(|start| start..start + unchanged);
            regions.push(Region {
                kind: RegionKind::Unchanged,
                lines,
            });
            at = at.map(|start| start + unchanged);
        }
        if next.is_none() {
            return regions;
        }

        let mut end = at.base;
        let mut last: [Option<&Change>; 2] = [None, None];
        while let Some(side) = (0..2).find(|&side| {
            pending[side]
                .first()
                .is_some_and(|next| next.before.start <= end)
        }) {
            let change = &pending[side][0];
            end = end.max(change.before.end);
            last[side] = Some(change);
            pending[side] = &pending[side][1..];
        }
        let end_of = |last: Option<&Change>, start: usize| match last {
            Some(change) => change.after.end + (end - change.before.end),
            None => start + (end - at.base),
        };
        let ends = Sides::new(end, end_of(last[0], at.ours), end_of(last[1], at.theirs));
        let lines = at.zip(ends).map(|(start, end)| start..end);
        let kind = match last {
            [_, None] => RegionKind::ChangedBy(Side::Ours),
            [None, _] => RegionKind::ChangedBy(Side::Theirs),
            _ if items.ours[lines.ours.clone()] == items.theirs[lines.theirs.clone()] => {
                RegionKind::SameChange
            }
            _ => RegionKind::Conflict,
        };
        regions.push(Region { kind, lines });
        at = ends;
    }
}
