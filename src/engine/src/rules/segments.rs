//! Decides a stretch of the file: line-merges it, and offers each conflict to the rules, if need
//! be with enough around it to hold whole entries.

use std::ops::Range;

use super::{Attempt, Conflict, FILE_RULES, File, Pass, Proposal, doubts, entries, neighbours};
use crate::Sides;
use crate::diff3::{RegionKind, Span};

/// How often a conflict is widened in search of whole entries.
const MAX_WIDENINGS: usize = 8;

/// A region of the line merge, or several that were decided as one.
#[derive(Clone, Debug)]
pub struct Segment {
    pub kind: RegionKind,
    pub span: Span,
    /// For a conflict, what the rules made of it.
    pub attempt: Attempt,
    /// Whether it holds more than a conflict of the line merge.
    pub is_wide: bool,
}

impl Segment {
    pub fn is_doubtful(&self) -> bool {
        self.kind == RegionKind::Conflict && !self.attempt.as_ref().is_ok_and(Proposal::is_sure)
    }
}

impl File<'_> {
    pub fn decide(&self) -> Vec<Segment> {
        let mut segments = self.conflict(self.texts.whole()).segments();
        doubts::raise(self, &mut segments);
        for rule in FILE_RULES
            .iter()
            .filter(|rule| self.settings.allows(rule.name))
        {
            for (span, proposal) in (rule.apply)(self, &segments) {
                if reach(&segments, &span) == span && self.conflict(span.clone()).ban().is_none() {
                    overlay(&mut segments, span, proposal);
                }
            }
        }
        segments
            .into_iter()
            .flat_map(|segment| self.narrow(segment))
            .collect()
    }

    /// Keeps the markers of a conflict that stays off the lines that only one side changed.
    fn narrow(&self, segment: Segment) -> Vec<Segment> {
        let conflict = self.conflict(segment.span.clone());
        let can_be_cut = segment.kind == RegionKind::Conflict
            && self.settings.allows(neighbours::RULE.name)
            && conflict.ban().is_none();
        let parts = segment
            .attempt
            .as_ref()
            .err()
            .filter(|_| can_be_cut)
            .and_then(|reason| neighbours::narrow(&conflict, reason));
        match parts {
            Some(parts) => parts
                .into_iter()
                .map(|(span, attempt)| Segment {
                    kind: RegionKind::Conflict,
                    span,
                    attempt,
                    is_wide: false,
                })
                .collect(),
            None => vec![segment],
        }
    }
}

impl Conflict<'_> {
    /// Merges the whole of it afresh. Every conflict in it must find a proposal.
    pub fn remerge(&self) -> Attempt {
        let mut merged = Proposal::default();
        for segment in self.segments() {
            match segment.kind.source() {
                Some(side) => merged
                    .text
                    .extend_from_slice(self.file.texts.slices(&segment.span).side(side)),
                None => merged.append(segment.attempt?),
            }
        }
        Ok(merged)
    }

    fn segments(&self) -> Vec<Segment> {
        let regions = self.file.texts.regions(&self.span).into_iter();
        let mut segments: Vec<_> = regions
            .map(|region| {
                let is_conflict = region.kind == RegionKind::Conflict;
                let attempt = if is_conflict {
                    self.part(region.lines.clone()).settle()
                } else {
                    Err(Pass::NotMine)
                };
                Segment {
                    kind: region.kind,
                    span: region.lines,
                    attempt,
                    is_wide: false,
                }
            })
            .collect();

        let mut tried = None;
        let mut next = 0;
        while let Some(segment) = segments.get(next) {
            next += 1;
            if !segment.is_doubtful() {
                continue;
            }
            let Some(wide) = self.widened(&segments, &segment.span) else {
                continue;
            };
            if wide == segment.span || tried.replace(wide.clone()).as_ref() == Some(&wide) {
                continue;
            }
            match self.part(wide.clone()).settle_entries() {
                Ok(proposal) if proposal.is_sure() || segment.attempt.is_err() => {
                    next = overlay(&mut segments, wide, proposal) + 1
                }
                _ => {}
            }
        }
        segments
    }

    /// The smallest span around `span` that is a run of whole siblings in every version.
    fn widened(&self, segments: &[Segment], span: &Span) -> Option<Span> {
        let mut span = span.clone();
        for _ in 0..MAX_WIDENINGS {
            let wanted = entries::whole_entries(&self.part(span.clone()))?;
            if wanted == span {
                return Some(span);
            }
            span = Some(reach(segments, &wanted)).filter(|wider| *wider != span)?;
        }
        None
    }
}

/// The smallest span that covers `wanted` in every version and cuts only through unchanged lines.
pub fn reach(segments: &[Segment], wanted: &Span) -> Span {
    let gaps = |from: Sides<usize>, to: Sides<usize>| {
        from.zip(to)
            .map(|(from, to)| to.checked_sub(from))
            .into_array()
    };
    let slack = |segment: &Segment, from, to| match segment.kind {
        RegionKind::Unchanged => gaps(from, to)
            .into_iter()
            .min()
            .flatten()
            .unwrap_or(0)
            .min(segment.span.base.len()),
        _ => 0,
    };
    let is_ordered = |from, to| gaps(from, to).iter().all(Option::is_some);
    let first = segments
        .partition_point(|segment| is_ordered(segment.span.starts(), wanted.starts()))
        .saturating_sub(1);
    let last = segments
        .partition_point(|segment| !is_ordered(wanted.ends(), segment.span.ends()))
        .max(first);
    let (Some(first), Some(last)) = (segments.get(first), segments.get(last).or(segments.last()))
    else {
        return wanted.clone();
    };
    let above = slack(first, first.span.starts(), wanted.starts());
    let below = slack(last, wanted.ends(), last.span.ends());
    Span::between(
        first.span.starts().map(|start| start + above),
        last.span.ends().map(|end| end - below),
    )
}

/// Puts one decided segment in place of those that `span` covers, and gives its index.
fn overlay(segments: &mut Vec<Segment>, span: Span, proposal: Proposal) -> usize {
    let order = |point: Sides<usize>| point.into_array().iter().sum::<usize>();
    let covered = Range {
        start: segments
            .partition_point(|segment| order(segment.span.ends()) <= order(span.starts())),
        end: segments.partition_point(|segment| order(segment.span.starts()) < order(span.ends())),
    };
    let (Some(first), Some(last)) = (
        segments.get(covered.clone()).and_then(<[_]>::first),
        segments.get(covered.clone()).and_then(<[_]>::last),
    ) else {
        return covered.start;
    };
    let unchanged = |starts, ends| {
        let span = Span::between(starts, ends);
        (starts != ends).then_some(Segment {
            kind: RegionKind::Unchanged,
            span,
            attempt: Err(Pass::NotMine),
            is_wide: false,
        })
    };
    let (above, below) = (
        unchanged(first.span.starts(), span.starts()),
        unchanged(span.ends(), last.span.ends()),
    );
    let index = covered.start + usize::from(above.is_some());
    let decided = Segment {
        kind: RegionKind::Conflict,
        span,
        attempt: Ok(proposal),
        is_wide: true,
    };
    segments.splice(covered, above.into_iter().chain([decided]).chain(below));
    index
}
