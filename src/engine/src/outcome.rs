//! The result of a merge: the text that merged cleanly, and the hunks in which the sides conflict,
//! each with a verdict.

use std::ops::Range;

use crate::diff3::{Region, RegionKind, Span};
use crate::form::Encoding;
use crate::reason::{RuleAction, RuleStep, Unsolved};
use crate::text::{LineEnd, Text};
use crate::{Reason, RuleId, Side, Sides};

/// A merged file. [`Self::hunks`] tells what became of each conflict, and [`Self::render`] gives
/// the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    /// The whole file, in order.
    pub(super) pieces: Vec<Piece>,
    /// The encoding to write the pieces in.
    pub(super) encoding: Encoding,
    /// The line end to write after conflict markers.
    pub(super) line_end: LineEnd,
    /// A line end was added to the last line for merging, and must be taken off again.
    pub(super) reopens_last_line: bool,
    pub(super) note: Option<Reason>,
}

/// A stretch of a merged file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// Lines that neither side touched. Two conflicts with only a few of these between them are
    /// written as one.
    Unchanged(Vec<u8>),
    /// Lines that merged without a conflict.
    Merged(Vec<u8>),
    /// Lines in which the sides conflict, whether or not that is settled.
    Hunk {
        hunk: Box<Hunk>,
        /// What to write while the hunk is not settled. `None` means markers around all of it.
        shown_as: Option<Vec<Piece>>,
    },
}

/// A place where the two sides conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hunk {
    /// The lines of each version. If the file is in UTF-16, these are in UTF-8, and so is the text
    /// of a [`Solution`].
    pub text: Sides<Vec<u8>>,
    /// Where those lines are in each version, counted from 0.
    pub lines: Sides<Range<usize>>,
    /// The innermost function, key or heading that has all of the hunk, if the file was parsed.
    #[doc(hidden)]
    pub within: Option<String>,
    /// What becomes of the hunk.
    pub verdict: Verdict,
}

/// What becomes of a hunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The solution replaces the hunk.
    Settled(Solution),
    /// The hunk stays a conflict, but there is a solution that a person may want to accept.
    Suggested(Solution),
    /// The hunk stays a conflict, and there is no solution to offer.
    Left {
        /// Why there is none.
        reason: Reason,
    },
}

/// A text for a hunk, and where it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// What made the text. If several rules had a part in it, this is the first that has a doubt,
    /// or else the one that was given the whole hunk.
    pub rule: RuleId,
    /// What was done, and for a suggestion, why it may be wrong.
    pub reason: Reason,
    /// The text that replaces the whole hunk.
    pub text: Vec<u8>,
}

impl Solution {
    /// A solution that the `mergefix` command made itself, to replace the engine's verdict.
    #[doc(hidden)]
    pub fn new(rule: RuleId, reason: Reason, text: Vec<u8>) -> Self {
        Self { rule, reason, text }
    }
}

impl Merge {
    pub(super) fn new(pieces: Vec<Piece>, line_end: LineEnd) -> Self {
        Self {
            pieces,
            encoding: Encoding::Bytes,
            line_end,
            reopens_last_line: false,
            note: None,
        }
    }

    /// Merges by lines, as git does, and asks `judge` for the verdict on each conflict.
    pub(super) fn judged(texts: &Sides<Text>, judge: impl Fn(Sides<&[u8]>) -> Verdict) -> Self {
        let pieces = Piece::of_span(texts, &texts.whole(), judge);
        Self::new(pieces, texts.line_end())
    }

    /// Whether every hunk is settled, so that the text has no conflict markers.
    pub fn is_settled(&self) -> bool {
        self.hunks()
            .all(|hunk| matches!(hunk.verdict, Verdict::Settled(_)))
    }

    /// Every conflicting hunk, settled or not, in file order.
    pub fn hunks(&self) -> impl Iterator<Item = &Hunk> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hunk { hunk, .. } => Some(&**hunk),
            Piece::Unchanged(_) | Piece::Merged(_) => None,
        })
    }

    /// The same hunks, for a caller that wants to replace their verdicts.
    #[doc(hidden)]
    pub fn hunks_mut(&mut self) -> impl Iterator<Item = &mut Hunk> {
        self.pieces.iter_mut().filter_map(|piece| match piece {
            Piece::Hunk { hunk, .. } => Some(&mut **hunk),
            Piece::Unchanged(_) | Piece::Merged(_) => None,
        })
    }

    /// Anything unusual about the merge as a whole: a limit that was reached, a syntax error, a
    /// failed audit or converted line ends.
    pub fn note(&self) -> Option<&Reason> {
        self.note.as_ref()
    }
}

impl Piece {
    /// Merges `span` by lines, and asks `judge` for the verdict on each conflict.
    pub(super) fn of_span(
        texts: &Sides<Text>,
        span: &Span,
        judge: impl Fn(Sides<&[u8]>) -> Verdict,
    ) -> Vec<Self> {
        let regions = texts.regions(span).into_iter();
        regions
            .map(|region| Self::of_region(texts, region, &judge))
            .collect()
    }

    fn of_region(
        texts: &Sides<Text>,
        region: Region,
        judge: impl Fn(Sides<&[u8]>) -> Verdict,
    ) -> Self {
        match texts.clean_text(&region) {
            Some(text) if region.kind == RegionKind::Unchanged => Self::Unchanged(text.to_vec()),
            Some(text) => Self::Merged(text.to_vec()),
            None => {
                let verdict = judge(texts.slices(&region.lines));
                Self::Hunk {
                    hunk: Box::new(Hunk::new(texts, region.lines, verdict)),
                    shown_as: None,
                }
            }
        }
    }
}

impl Hunk {
    pub(super) fn new(texts: &Sides<Text>, lines: Span, verdict: Verdict) -> Self {
        Self {
            text: texts.slices(&lines).map(<[u8]>::to_vec),
            lines,
            within: None,
            verdict,
        }
    }
}

impl Verdict {
    /// Settles a hunk in a single step, of which there is no doubt.
    pub(super) fn settled(action: RuleAction, text: Vec<u8>) -> Self {
        Self::Settled(Solution {
            rule: action.rule(),
            reason: Reason::solved_by(vec![RuleStep::sure(action)]),
            text,
        })
    }

    /// Settles a hunk with the text of one side.
    pub(super) fn take_side(side: Side, hunk: Sides<&[u8]>) -> Self {
        Self::settled(RuleAction::TookSide(side), hunk.side(side).to_vec())
    }

    pub(super) fn left(why: Unsolved) -> Self {
        Self::Left { reason: why.into() }
    }
}
