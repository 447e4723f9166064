//! Runs the audit on a draft, and rejects what fails it.

use super::blame::blame;
use super::draft::{Acceptance, DraftMerge};
use crate::Sides;
use crate::audit::{AuditFinding, OutlinedText, check_edits, check_file};
use crate::reason::Unsolved;
use crate::rules::MergeInput;
use crate::syntax::{Outline, Outliner};
use crate::text::Text;

/// Audits each proposal by itself, then the file with the settled proposals, then the file with
/// the suggestions too.
pub fn audit(draft: &mut DraftMerge, outliner: &Outliner) {
    audit_proposals(draft);
    audit_file(draft, outliner, Acceptance::Settled);
    let has_suggestions = draft
        .segments
        .iter()
        .any(|segment| draft.acceptance(segment) == Some(Acceptance::Suggested));
    if has_suggestions {
        audit_file(draft, outliner, Acceptance::Suggested);
    }
}

fn audit_proposals(draft: &mut DraftMerge) {
    for index in 0..draft.segments.len() {
        let segment = &draft.segments[index];
        let Ok(proposal) = &segment.result else {
            continue;
        };
        let hunk = draft.file.texts.slices(&segment.span);
        if let Err(fault) = check_edits(hunk, &proposal.text, &proposal.waivers) {
            draft.reject(index, Unsolved::HunkFailedAudit(fault));
        }
    }
}

fn audit_file(draft: &mut DraftMerge, outliner: &Outliner, applied: Acceptance) {
    let trial = TrialFile::assemble(draft, applied);
    // Every check compares the result with the two sides, so a copy of either always passes.
    if draft.file.is_one_side(&trial.bytes) {
        return;
    }
    let text = Text::new(&trial.bytes);

    // All findings are blamed before anything is rejected, since they are about the same text.
    let mut rejections = Vec::new();
    for finding in findings_in(&text, draft.file, outliner) {
        let involved = trial.segments_at(&finding.lines, &text);
        for index in blame(draft, finding.kind(), &involved, applied) {
            rejections.push((index, finding.fault.clone()));
        }
    }
    for (index, fault) in rejections {
        draft.reject(index, Unsolved::FileFailedAudit(fault));
    }
}

/// Checks a merged file. Outlines are compared only if all four texts have one.
fn findings_in(result: &Text, file: &MergeInput, outliner: &Outliner) -> Vec<AuditFinding> {
    let check = |of_inputs: &Sides<Outline>, of_result: &Outline| {
        let inputs = OutlinedText::all(file.texts, of_inputs);
        check_file(file.language, inputs, OutlinedText::new(result, of_result))
    };
    if let Some(of_inputs) = file.outlines
        && let Ok(of_result) = outliner.outline(result, Some(&of_inputs.ours))
    {
        check(of_inputs, &of_result)
    } else {
        check(&Sides::default(), &Outline::default())
    }
}

/// The file as a draft would make it, with our lines in place of each conflict that stays.
struct TrialFile {
    bytes: Vec<u8>,
    /// The offset in `bytes` at which each segment ends.
    segment_ends: Vec<usize>,
}

impl TrialFile {
    fn assemble(draft: &DraftMerge, applied: Acceptance) -> Self {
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
    fn segments_at(&self, lines: &[usize], text: &Text) -> Vec<usize> {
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
}
