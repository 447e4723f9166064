//! A merge between the rules and the audit, while proposals can still be rejected.

use crate::diff3::RegionKind;
use crate::reason::{Doubt, Unsolved};
use crate::rules::{Declined, MergeInput, Segment};

/// Whether a proposal is applied or only offered.
///
/// The file is audited once for each of these. For `Settled` it holds the settled proposals, and
/// for `Suggested` it holds the suggestions as well.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Acceptance {
    Settled,
    Suggested,
}

/// The segments of a file with what the rules proposed for them.
pub struct DraftMerge<'a> {
    pub file: &'a MergeInput<'a>,
    pub segments: Vec<Segment>,
    /// Why the audit first rejected something, if it did.
    pub first_failure: Option<Unsolved>,
}

impl<'a> DraftMerge<'a> {
    pub fn new(file: &'a MergeInput<'a>, segments: Vec<Segment>) -> Self {
        Self {
            file,
            segments,
            first_failure: None,
        }
    }

    /// Makes the segment at `index` a conflict with no proposal.
    pub fn reject(&mut self, index: usize, why: Unsolved) {
        self.first_failure.get_or_insert_with(|| why.clone());
        let segment = &mut self.segments[index];
        segment.kind = RegionKind::Conflict;
        segment.result = Err(Declined::Unsafe(why));
    }

    /// Makes the proposal for the segment at `index` a suggestion.
    pub fn doubt(&mut self, index: usize, doubt: Doubt) {
        if let Ok(proposal) = &mut self.segments[index].result {
            proposal.add_doubt(doubt);
        }
    }

    /// `None` if the segment has no proposal.
    pub fn acceptance(&self, segment: &Segment) -> Option<Acceptance> {
        let proposal = segment.result.as_ref().ok()?;
        if proposal.is_accepted(self.file.settings) {
            Some(Acceptance::Settled)
        } else {
            Some(Acceptance::Suggested)
        }
    }

    /// The text of a segment when the proposals up to `applied` are used. `None` if it is then
    /// still a conflict.
    pub fn merged_text<'s>(
        &'s self,
        segment: &'s Segment,
        applied: Acceptance,
    ) -> Option<&'s [u8]> {
        if let Some(text) = self.file.clean_text(segment) {
            return Some(text);
        }
        let proposal = segment.result.as_ref().ok()?;
        (self.acceptance(segment)? <= applied).then_some(&proposal.text)
    }

    /// Whether every conflict is settled, and the result is one side's file byte for byte.
    pub fn settles_as_one_side(&self) -> bool {
        let texts: Option<Vec<_>> = self
            .segments
            .iter()
            .map(|segment| self.merged_text(segment, Acceptance::Settled))
            .collect();
        texts.is_some_and(|texts| self.file.is_one_side(&texts.concat()))
    }
}
