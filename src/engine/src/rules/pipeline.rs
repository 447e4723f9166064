//! Runs the rules over a file.
//!
//! 1. The file is merged by lines, and each conflict is offered to the rules.
//! 2. A conflict that has no sure proposal is widened to a whole indented block, or to whole
//!    entries such as functions, and offered to the rules for those again.
//! 3. The rules that look at the whole file run.
//! 4. Each conflict that stays is narrowed to the lines that both sides changed.

use bstr::ByteSlice;

use super::segment::{covering_span, replace_segments};
use super::{
    FILE_RULES, LineConflict, MergeInput, Proposal, Replacement, RuleResult, Segment, entries,
    neighbours, stale_uses, wrapped_code,
};
use crate::RuleId;
use crate::diff3::{RegionKind, Span};
use crate::syntax::has_words;

/// Widening a conflict can take in a part of another entry, which calls for widening it again.
/// After this many rounds, the versions are taken to have no entries in common.
const MAX_WIDENINGS: usize = 8;
/// How many unchanged lines with words in a row are taken to end an indented block. The second
/// attempt allows for lines such as `return`, which also match by chance.
const FIRM_MATCH_LINES: [usize; 2] = [1, 3];

impl MergeInput<'_> {
    /// Cuts the file into segments, and gives each conflict the answer of the rules.
    pub fn apply_rules(&self) -> Vec<Segment> {
        let mut segments = LineConflict::new(self, self.texts.whole()).solved_segments();
        self.apply_file_rules(&mut segments);
        let mut segments: Vec<Segment> = segments
            .into_iter()
            .flat_map(|segment| self.narrowed(&segment).unwrap_or_else(|| vec![segment]))
            .collect();
        stale_uses::add_doubts(self, &mut segments);
        segments
    }

    fn apply_file_rules(&self, segments: &mut Vec<Segment>) {
        for &(rule, apply) in FILE_RULES {
            if !self.settings.allows(rule) {
                continue;
            }
            for replacement in apply(self, segments) {
                // An earlier replacement may have taken some of the same lines.
                let still_fits = covering_span(segments, &replacement.span) == replacement.span;
                let conflict = LineConflict::new(self, replacement.span.clone());
                if still_fits && conflict.check_mergeable().is_ok() {
                    replace_segments(segments, replacement);
                }
            }
        }
    }

    /// Cuts up a conflict that stays, so that its markers leave out the lines that only one side
    /// changed. `None` if the segment is to stay as it is.
    fn narrowed(&self, segment: &Segment) -> Option<Vec<Segment>> {
        if segment.kind != RegionKind::Conflict || !self.settings.allows(RuleId::Neighbours) {
            return None;
        }
        let declined = segment.result.as_ref().err()?;
        let conflict = LineConflict::new(self, segment.span.clone());
        conflict.check_mergeable().ok()?;
        neighbours::narrow(&conflict, declined)
    }
}

impl LineConflict<'_> {
    /// Merges these lines as if they were a file of their own. It fails unless every conflict in
    /// them gets a proposal.
    pub fn merge_again(&self) -> RuleResult {
        let mut merged = Proposal::without_rule("");
        for segment in self.solved_segments() {
            match self.file.clean_text(&segment) {
                Some(text) => merged.text.extend_from_slice(text),
                None => merged.append(segment.result?),
            }
        }
        Ok(merged)
    }

    /// Does steps 1 and 2 for these lines.
    fn solved_segments(&self) -> Vec<Segment> {
        let mut segments = Vec::new();
        for region in self.file.texts.regions(&self.span) {
            segments.push(match region.kind {
                RegionKind::Conflict => {
                    let result = self.part(region.lines.clone()).solve();
                    Segment::conflict(region.lines, result)
                }
                kind => Segment::clean(kind, region.lines),
            });
        }
        for min_lines in FIRM_MATCH_LINES {
            self.retry_as_wrapped_code(&mut segments, min_lines);
        }
        self.retry_as_whole_entries(&mut segments);
        segments
    }

    /// When a side indents a block, the line merge matches its blank lines and closing brackets by
    /// chance, and cuts it into pieces. This offers such pieces to `wrapped-code` together.
    fn retry_as_wrapped_code(&self, segments: &mut Vec<Segment>, min_lines: usize) {
        if !self.file.settings.allows(RuleId::WrappedCode) {
            return;
        }
        let is_firm_match = |segment: &Segment| {
            let text = self.file.texts.base.slice(segment.span.base.clone());
            let with_words = text.lines().filter(|line| has_words(line));
            segment.kind == RegionKind::Unchanged && with_words.take(min_lines).count() == min_lines
        };
        let mut replacements = Vec::new();
        for pieces in segments.split(is_firm_match) {
            if let [first, .., last] = pieces
                && pieces.iter().any(Segment::lacks_sure_proposal)
            {
                let whole = self.part(Span::between(first.span.starts(), last.span.ends()));
                if whole.check_mergeable().is_ok()
                    && let Ok(proposal) = wrapped_code::apply(&whole)
                {
                    let span = whole.span;
                    replacements.push(Replacement { span, proposal });
                }
            }
        }
        for replacement in replacements {
            replace_segments(segments, replacement);
        }
    }

    fn retry_as_whole_entries(&self, segments: &mut Vec<Segment>) {
        // Several conflicts in one entry widen to the same span, which is tried only once.
        let mut last_tried = None;
        let mut next = 0;
        while let Some(segment) = segments.get(next) {
            next += 1;
            if !segment.lacks_sure_proposal() {
                continue;
            }
            let Some(span) = self.widen_to_entries(segments, &segment.span) else {
                continue;
            };
            if span == segment.span || last_tried.as_ref() == Some(&span) {
                continue;
            }
            last_tried = Some(span.clone());
            let Ok(proposal) = entries::any_enabled_rule(&self.part(span.clone())) else {
                continue;
            };
            // A suggestion for more lines is no better than the suggestion that there is.
            if proposal.is_sure() || segment.result.is_err() {
                next = replace_segments(segments, Replacement { span, proposal }) + 1;
            }
        }
    }

    /// The smallest span around `span` that holds whole sibling entries in every version.
    fn widen_to_entries(&self, segments: &[Segment], span: &Span) -> Option<Span> {
        let mut span = span.clone();
        for _ in 0..MAX_WIDENINGS {
            let wanted = entries::towards_whole_entries(&self.part(span.clone()))?;
            if wanted == span {
                return Some(span);
            }
            let wider = covering_span(segments, &wanted);
            if wider == span {
                return None;
            }
            span = wider;
        }
        None
    }
}
