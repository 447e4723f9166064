//! A file as a list of segments, and how several of them are replaced by one.
//!
//! The segments of a file are in order, and cover every line of all three versions.

use super::{Declined, Proposal, RuleResult};
use crate::Sides;
use crate::diff3::{RegionKind, Span};

/// A region of the line merge, or several regions that were solved together.
#[derive(Clone, Debug)]
pub struct Segment {
    pub kind: RegionKind,
    pub span: Span,
    /// What the rules answered. For a segment that is not a conflict, no rule applies.
    pub result: RuleResult,
    /// Whether a rule chose the span, so that it can hold lines that merge cleanly.
    pub is_widened: bool,
}

/// A proposal for lines that need not be a single segment.
pub struct Replacement {
    pub span: Span,
    pub proposal: Proposal,
}

impl Segment {
    pub fn clean(kind: RegionKind, span: Span) -> Self {
        Self {
            kind,
            span,
            result: Err(Declined::NotApplicable),
            is_widened: false,
        }
    }

    pub fn conflict(span: Span, result: RuleResult) -> Self {
        Self {
            kind: RegionKind::Conflict,
            span,
            result,
            is_widened: false,
        }
    }

    /// The proposal, if there is one and no rule doubts it.
    pub fn sure_proposal(&self) -> Option<&Proposal> {
        self.result
            .as_ref()
            .ok()
            .filter(|proposal| proposal.is_sure())
    }

    /// Whether this is a conflict that has no proposal, or only a suggestion.
    pub fn lacks_sure_proposal(&self) -> bool {
        self.kind == RegionKind::Conflict && self.sure_proposal().is_none()
    }

    /// How many lines can be cut off this segment between `from` and `to`. Only unchanged lines
    /// correspond one to one in all versions, so no other segment can be cut.
    fn lines_to_spare(&self, from: Sides<usize>, to: Sides<usize>) -> usize {
        if self.kind != RegionKind::Unchanged {
            return 0;
        }
        let gaps = from.zip(to).map(|(from, to)| to.saturating_sub(from));
        gaps.into_array()
            .into_iter()
            .fold(self.span.base.len(), usize::min)
    }
}

/// The smallest span that covers `wanted` in every version, and cuts only through unchanged lines.
pub fn covering_span(segments: &[Segment], wanted: &Span) -> Span {
    let first = segments
        .partition_point(|segment| is_at_or_above(segment.span.starts(), wanted.starts()))
        .saturating_sub(1);
    let last = segments
        .partition_point(|segment| !is_at_or_above(wanted.ends(), segment.span.ends()))
        .max(first);
    let (Some(first), Some(last)) = (segments.get(first), segments.get(last).or(segments.last()))
    else {
        return wanted.clone();
    };
    let spare_above = first.lines_to_spare(first.span.starts(), wanted.starts());
    let spare_below = last.lines_to_spare(wanted.ends(), last.span.ends());
    Span::between(
        first.span.starts().map(|start| start + spare_above),
        last.span.ends().map(|end| end - spare_below),
    )
}

/// Whether `one` is at or above `other` in every version.
fn is_at_or_above(one: Sides<usize>, other: Sides<usize>) -> bool {
    one.base <= other.base && one.ours <= other.ours && one.theirs <= other.theirs
}

/// Puts one segment in place of those that the replacement covers, and returns its index. The span
/// must come from [`covering_span`].
pub fn replace_segments(segments: &mut Vec<Segment>, replacement: Replacement) -> usize {
    let Replacement { span, proposal } = replacement;
    // A segment can be empty in one or two versions, so only the sum of its line numbers always grows.
    let position = |lines: Sides<usize>| lines.base + lines.ours + lines.theirs;
    let start = segments
        .partition_point(|segment| position(segment.span.ends()) <= position(span.starts()));
    let end =
        segments.partition_point(|segment| position(segment.span.starts()) < position(span.ends()));
    if start >= end {
        return start;
    }

    let rest_above = unchanged_between(segments[start].span.starts(), span.starts());
    let rest_below = unchanged_between(span.ends(), segments[end - 1].span.ends());
    let index = start + usize::from(rest_above.is_some());
    let solved = Segment {
        is_widened: true,
        ..Segment::conflict(span, Ok(proposal))
    };
    segments.splice(
        start..end,
        [rest_above, Some(solved), rest_below].into_iter().flatten(),
    );
    index
}

fn unchanged_between(starts: Sides<usize>, ends: Sides<usize>) -> Option<Segment> {
    (starts != ends).then(|| Segment::clean(RegionKind::Unchanged, Span::between(starts, ends)))
}
