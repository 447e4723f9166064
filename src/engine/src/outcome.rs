//! What a merge gives: text that is merged, and hunks with a verdict each.

use std::ops::Range;

use super::diff3::{RegionKind, Span};
use super::form::Encoding;
use super::text::{LineEnd, Text};
use super::{Reason, RuleId, Side, Sides};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    pub(super) pieces: Vec<Piece>,
    pub(super) encoding: Encoding,
    pub(super) line_end: LineEnd,
    /// The pieces end in a line end that the file must not have.
    pub(super) reopens_last_line: bool,
    pub(super) note: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// Lines that neither side touched. A few of them do not keep two conflicts apart.
    Unchanged(Vec<u8>),
    Merged(Vec<u8>),
    Hunk {
        hunk: Box<Hunk>,
        /// What is written while it is not settled, if not markers around all of it.
        shown_as: Option<Vec<Piece>>,
    },
}

impl Piece {
    /// The line merge of a span, with the verdict of `judge` on each of its conflicts.
    pub(super) fn of_span(
        texts: &Sides<Text>,
        span: &Span,
        judge: impl Fn(Sides<&[u8]>) -> Verdict,
    ) -> Vec<Self> {
        let pieces =
            texts
                .regions(span)
                .into_iter()
                .map(|region| match texts.clean_text(&region) {
                    Some(text) if region.kind == RegionKind::Unchanged => {
                        Self::Unchanged(text.to_vec())
                    }
                    Some(text) => Self::Merged(text.to_vec()),
                    None => {
                        let text = texts.slices(&region.lines);
                        let hunk = Hunk {
                            text: text.map(<[u8]>::to_vec),
                            lines: region.lines,
                            verdict: judge(text),
                        };
                        Self::Hunk {
                            hunk: Box::new(hunk),
                            shown_as: None,
                        }
                    }
                });
        pieces.collect()
    }
}

/// A place where the two sides conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    /// In UTF-8 if the file is UTF-16, and so is any text for the hunk.
    pub text: Sides<Vec<u8>>,
    /// Where the text stands in each input, counted from 0.
    pub lines: Sides<Range<usize>>,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Settled(Solution),
    /// Shown to a person, and applied only on request.
    Suggested(Solution),
    Left {
        reason: Reason,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub rule: RuleId,
    /// One line.
    pub reason: Reason,
    /// What stands in place of the whole hunk.
    pub text: Vec<u8>,
}

impl Verdict {
    /// Settles a hunk with the text of one side.
    pub(super) fn take_side(side: Side, hunk: Sides<&[u8]>) -> Self {
        Self::Settled(Solution {
            rule: RuleId::Prefer(side),
            reason: format!("took {} where the sides conflict", side.name()).into(),
            text: hunk.side(side).to_vec(),
        })
    }

    pub(super) fn left(reason: impl Into<Reason>) -> Self {
        Self::Left {
            reason: reason.into(),
        }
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

    /// The line merge, with the verdict of `judge` on each of its conflicts.
    pub(super) fn judged(texts: &Sides<Text>, judge: impl Fn(Sides<&[u8]>) -> Verdict) -> Self {
        Self::new(
            Piece::of_span(texts, &texts.whole(), judge),
            texts.line_end(),
        )
    }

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

    /// Why the engine fell back to something simpler: a limit, a syntax error, a failed audit.
    pub fn note(&self) -> Option<&Reason> {
        self.note.as_ref()
    }
}
