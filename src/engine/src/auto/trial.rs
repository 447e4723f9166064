//! The file as a draft would make it, for the audit and the doubts to look at.

use super::draft::{Acceptance, DraftMerge};
use crate::Sides;
use crate::audit::OutlinedText;
use crate::diff3::RegionKind;
use crate::doubts::{MergedFile, Part, PartOrigin};
use crate::text::Text;

/// The merged file, with our lines in place of each conflict that stays.
pub struct TrialFile {
    pub bytes: Vec<u8>,
    /// The offset in `bytes` at which each segment ends.
    segment_ends: Vec<usize>,
}

impl TrialFile {
    pub fn assemble(draft: &DraftMerge, applied: Acceptance) -> Self {
        let mut bytes = Vec::new();
        let mut segment_ends = Vec::new();
        for segment in &draft.segments {
            let ours = draft.file.texts.slices(&segment.span).ours;
            bytes.extend_from_slice(draft.merged_text(segment, applied).unwrap_or(ours));
            segment_ends.push(bytes.len());
        }
        Self {
            bytes,
            segment_ends,
        }
    }

    /// The indexes of the segments that `lines` came from. `text` is this file, split into lines.
    pub fn segments_at(&self, lines: &[usize], text: &Text) -> Vec<usize> {
        let Some(last) = self.segment_ends.len().checked_sub(1) else {
            return Vec::new();
        };
        let mut indexes = Vec::new();
        for &line in lines {
            let index = self
                .segment_ends
                .partition_point(|&end| end <= text.offset(line));
            indexes.push(index.min(last));
        }
        indexes.dedup();
        indexes
    }

    /// This file, which is `result`, with the origin of each stretch that a side changed.
    pub fn with_origins<'a>(
        &self,
        draft: &DraftMerge,
        inputs: Sides<OutlinedText<'a>>,
        result: OutlinedText<'a>,
    ) -> MergedFile<'a> {
        let mut parts = Vec::new();
        let mut start = 0;
        for (index, (segment, &end)) in draft.segments.iter().zip(&self.segment_ends).enumerate() {
            let lines = start..result.text.line_at(end);
            start = lines.end;
            let origin = match (segment.kind, draft.acceptance(segment)) {
                (RegionKind::Unchanged, _) => continue,
                (RegionKind::Conflict, Some(Acceptance::Settled)) => PartOrigin::Resolved,
                (RegionKind::Conflict, _) => PartOrigin::Open,
                (RegionKind::ChangedBy(_) | RegionKind::SameChange, _) => PartOrigin::Clean,
            };
            parts.push(Part::new(index, origin, segment.span.clone(), lines));
        }
        let language = draft.file.language;
        MergedFile {
            language,
            inputs,
            result,
            scopes: result.scopes(language),
            parts,
        }
    }
}
