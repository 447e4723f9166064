//! A merged file in which it is known which side wrote what.

use std::cell::OnceCell;
use std::ops::Range;

use super::edit::{Edit, TokenChange};
use crate::audit::OutlinedText;
use crate::diff::Change;
use crate::diff3::Span;
use crate::pairing::line_edits;
use crate::reason::Doubt;
use crate::syntax::Language;
use crate::syntax::scope::Scopes;
use crate::text::{Text, lines};
use crate::{Side, Sides};

/// The merged file with our lines in place of each open conflict, and the versions it came from.
pub struct MergedFile<'a> {
    pub language: &'static Language,
    pub inputs: Sides<OutlinedText<'a>>,
    pub result: OutlinedText<'a>,
    /// The names in the result, if it is code that was parsed.
    pub scopes: Option<Scopes<'a>>,
    /// The stretches that a side changed, in order.
    pub parts: Vec<Part<'a>>,
}

/// A stretch of the merged file that is not as the base has it.
pub struct Part<'a> {
    /// The index of the segment that it came from.
    pub segment: usize,
    pub origin: PartOrigin,
    /// Its lines in the three versions.
    pub span: Span,
    /// Its lines in the merged file.
    pub lines: Range<usize>,
    edits: OnceCell<Vec<Edit<'a>>>,
}

/// Where the text of a [`Part`] came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PartOrigin {
    /// One side changed it, or both changed it alike.
    Clean,
    /// It is a hunk that a rule resolved. Only these can be put in doubt.
    Resolved,
    /// It is a hunk that stays a conflict.
    Open,
}

/// A doubt about the proposal for one segment.
pub struct SegmentDoubt {
    pub segment: usize,
    pub doubt: Doubt,
}

impl Part<'_> {
    pub fn new(segment: usize, origin: PartOrigin, span: Span, lines: Range<usize>) -> Self {
        Self {
            segment,
            origin,
            span,
            lines,
            edits: OnceCell::new(),
        }
    }

    pub fn is_resolved(&self) -> bool {
        self.origin == PartOrigin::Resolved
    }

    /// The doubt about this part, if it is a resolved hunk.
    pub fn doubted(&self, doubt: Doubt) -> Option<SegmentDoubt> {
        self.is_resolved().then_some(SegmentDoubt {
            segment: self.segment,
            doubt,
        })
    }
}

impl<'a> MergedFile<'a> {
    pub fn text(&self) -> &'a Text<'a> {
        self.result.text
    }

    /// Records that the parts from these segments stay conflicts after all.
    pub fn reopen(&mut self, segments: foldhash::HashSet<usize>) {
        for part in self
            .parts
            .iter_mut()
            .filter(|part| segments.contains(&part.segment))
        {
            part.origin = PartOrigin::Open;
        }
    }

    pub fn resolved_hunks(&self) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(|part| part.is_resolved())
    }

    /// The text of `part` in the three versions.
    pub fn versions(&self, part: &Part) -> Sides<&'a [u8]> {
        self.inputs
            .zip(part.span.clone())
            .map(|(version, lines)| version.text.slice(lines))
    }

    pub fn merged_text(&self, part: &Part) -> &'a [u8] {
        self.text().slice(part.lines.clone())
    }

    /// The edits of both sides in `part`, in the order of their lines.
    pub fn edits<'p>(&self, part: &'p Part<'a>) -> &'p [Edit<'a>] {
        part.edits.get_or_init(|| {
            if part.origin == PartOrigin::Open {
                return Vec::new();
            }
            let merged = lines(self.merged_text(part));
            let old = Side::BOTH.map(|side| *self.versions(part).side(side.other()));
            let [mut ours, mut theirs] = old.map(|old| line_edits(&lines(old), &merged));
            slide_apart(&mut ours, &theirs, &merged);
            slide_apart(&mut theirs, &ours, &merged);

            let mut edits = Vec::new();
            for ((side, old), changes) in Side::BOTH.into_iter().zip(old).zip([ours, theirs]) {
                let old = Text::new(old);
                let edit = |change| {
                    Edit::new(
                        side,
                        self.language,
                        change,
                        &old,
                        self.text(),
                        part.lines.start,
                    )
                };
                edits.extend(changes.into_iter().map(edit));
            }
            edits.sort_by_key(|edit| (edit.lines.start, edit.lines.end));
            edits
        })
    }

    /// The edits that lead from the base to `side` in `part`. Their positions are in that side's
    /// file, and they are known for an open hunk too.
    pub fn own_edits(&self, side: Side, part: &Part) -> Vec<Edit<'a>> {
        let text = self.versions(part);
        let base = Text::new(text.base);
        let changes = line_edits(&lines(text.base), &lines(text.side(side))).into_iter();
        let own = self.inputs.side(side).text;
        changes
            .map(|change| {
                Edit::new(
                    side,
                    self.language,
                    change,
                    &base,
                    own,
                    part.span.side(side).start,
                )
            })
            .collect()
    }

    pub fn edits_by<'p>(
        &self,
        side: Side,
        part: &'p Part<'a>,
    ) -> impl Iterator<Item = &'p Edit<'a>> + Clone + use<'a, 'p> {
        self.edits(part)
            .iter()
            .filter(move |edit| edit.side == side)
    }

    /// Each change that touches `bytes` of the merged file, with the part and the edit that it is in.
    pub fn changes_in(&self, bytes: &Range<usize>) -> Vec<PlacedChange<'_, 'a>> {
        let first_line = self.text().line_at(bytes.start);
        let last_line = self.text().line_at(bytes.end);
        let start = self
            .parts
            .partition_point(|part| part.lines.end < first_line);
        let parts = self.parts[start..]
            .iter()
            .take_while(|part| part.lines.start <= last_line);

        let mut found = Vec::new();
        for part in parts {
            for edit in self.edits(part) {
                // Deleted lines right above the bytes were not a part of them.
                if edit.only_deletes() && edit.bytes.start <= bytes.start {
                    continue;
                }
                let touching = edit.changes.iter().filter(|change| change.touches(bytes));
                found.extend(touching.map(|change| PlacedChange { part, edit, change }));
            }
        }
        found
    }

    /// The edit that wrote the line which has the byte at `offset`, with the part that it is in.
    pub fn edits_at(&self, offset: usize) -> impl Iterator<Item = (&Part<'a>, &Edit<'a>)> {
        let line = self.text().line_at(offset);
        let part = self
            .parts
            .get(self.parts.partition_point(|part| part.lines.end <= line));
        let part = part.filter(|part| part.lines.contains(&line));
        part.into_iter().flat_map(move |part| {
            let edits = self
                .edits(part)
                .iter()
                .filter(move |edit| edit.lines.contains(&line));
            edits.map(move |edit| (part, edit))
        })
    }
}

/// A change of some tokens, and what it is a part of.
#[derive(Clone, Copy)]
pub struct PlacedChange<'f, 'a> {
    pub part: &'f Part<'a>,
    pub edit: &'f Edit<'a>,
    pub change: &'f TokenChange<'a>,
}

/// Moves an insertion up if it reaches into one of the other side's. Where both additions start
/// with the same lines, a diff can give the first lines of the second addition to both.
fn slide_apart(own: &mut [Change], others: &[Change], merged: &[&[u8]]) {
    for change in own.iter_mut().filter(|change| change.before.is_empty()) {
        let added = &mut change.after;
        let reaches_into = |added: &Range<usize>, other: &Change| {
            added.start < other.after.end && other.after.start < added.end
        };
        while others.iter().any(|other| reaches_into(added, other))
            && added.start > 0
            && merged[added.start - 1] == merged[added.end - 1]
        {
            *added = added.start - 1..added.end - 1;
        }
    }
}
