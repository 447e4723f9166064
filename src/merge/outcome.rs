//! What a merge gives: text that is merged, and hunks with a verdict each.

use std::ops::Range;

use super::Sides;
use super::diff3::{LineMerge, RegionKind};
use super::text::LineEnd;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merge {
    pub(super) pieces: Vec<Piece>,
    pub(super) line_end: LineEnd,
    pub(super) note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// Lines that neither side touched. A few of them do not keep two conflicts apart.
    Unchanged(Vec<u8>),
    Merged(Vec<u8>),
    Hunk(Box<Hunk>),
}

/// A place where the two sides conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hunk {
    pub text: Sides<Vec<u8>>,
    /// Where the text stands in each input, counted from 0.
    pub lines: Sides<Range<usize>>,
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Settled(Resolution),
    /// Shown to a person, and applied only on request.
    Suggested(Resolution),
    Left {
        reason: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub rule: &'static str,
    /// One line.
    pub reason: String,
    /// What stands in place of the whole hunk.
    pub text: Vec<u8>,
}

impl Verdict {
    pub(super) fn left(reason: impl Into<String>) -> Self {
        Self::Left {
            reason: reason.into(),
        }
    }
}

impl Merge {
    /// The line merge, with the verdict of `judge` on each of its conflicts.
    pub(super) fn judged(lines: &LineMerge, judge: impl Fn(Sides<&[u8]>) -> Verdict) -> Self {
        let pieces = lines
            .regions
            .iter()
            .map(|region| match lines.clean_text(region) {
                Some(text) if region.kind == RegionKind::Unchanged => {
                    Piece::Unchanged(text.to_vec())
                }
                Some(text) => Piece::Merged(text.to_vec()),
                None => {
                    let text = lines.slices(&region.lines);
                    let (verdict, lines) = (judge(text), region.lines.clone());
                    Piece::Hunk(Box::new(Hunk {
                        text: text.map(<[u8]>::to_vec),
                        lines,
                        verdict,
                    }))
                }
            });
        Self {
            pieces: pieces.collect(),
            line_end: lines.line_end(),
            note: None,
        }
    }

    pub fn is_settled(&self) -> bool {
        self.hunks()
            .all(|hunk| matches!(hunk.verdict, Verdict::Settled(_)))
    }

    /// Every conflicting hunk, settled or not, in file order.
    pub fn hunks(&self) -> impl Iterator<Item = &Hunk> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hunk(hunk) => Some(&**hunk),
            Piece::Unchanged(_) | Piece::Merged(_) => None,
        })
    }

    /// Why the engine fell back to something simpler: a limit, a syntax error, a failed audit.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }
}
