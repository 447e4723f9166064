//! Runs the audit on a draft and rejects what fails it. What passes but is in doubt becomes a
//! suggestion.

use super::blame::blame;
use super::draft::{Acceptance, DraftMerge};
use super::trial::TrialFile;
use crate::Sides;
use crate::audit::{AuditFinding, OutlinedText, check_edits, check_file};
use crate::doubts::{doubts, needed_imports};
use crate::reason::{FileFault, Unsolved};
use crate::syntax::{Outline, Outliner, words};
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
    let file = draft.file;
    let trial = TrialFile::assemble(draft, applied);
    // Every check compares the result with the two sides, so a copy of either always passes. Our
    // lines stand in for open hunks, though, so with one of those the copy is not the result.
    let has_open_hunk = draft
        .segments
        .iter()
        .any(|segment| draft.merged_text(segment, applied).is_none());
    let may_doubt = applied == Acceptance::Settled
        && draft
            .segments
            .iter()
            .any(|segment| draft.acceptance(segment) == Some(applied));
    if file.is_one_side(&trial.bytes) && !(has_open_hunk && may_doubt) {
        return;
    }

    // Outlines are compared only if all four texts have one.
    let text = Text::new(&trial.bytes);
    let none = (Sides::default(), Outline::default());
    let outline = file
        .outlines
        .and_then(|outlines| outliner.outline(&text, Some(&outlines.ours)).ok());
    let (of_inputs, of_result) = file
        .outlines
        .zip(outline.as_ref())
        .unwrap_or((&none.0, &none.1));
    let inputs = OutlinedText::all(file.texts, of_inputs);
    let result = OutlinedText::new(&text, of_result);

    // All findings are blamed before anything is rejected, since they are about the same text.
    let mut rejections = Vec::new();
    for finding in check_file(file.language, inputs, result) {
        if may_be_declared_in_open_hunk(draft, &finding, applied) {
            continue;
        }
        let involved = trial.segments_at(&finding.lines, &text);
        for index in blame(draft, finding.kind(), &involved, applied) {
            rejections.push((index, finding.fault.clone()));
        }
    }
    if may_doubt {
        let mut merged = trial.with_origins(draft, inputs, result);
        let mut found = doubts(&merged);
        let doubted = found.iter().map(|doubt| doubt.segment);
        merged.reopen(
            doubted
                .chain(rejections.iter().map(|(index, _)| *index))
                .collect(),
        );
        found.extend(needed_imports(&merged));
        for doubt in found {
            draft.doubt(doubt.segment, doubt.doubt);
        }
    }
    for (index, fault) in rejections {
        draft.reject(index, Unsolved::FileFailedAudit(fault));
    }
}

/// The trial has only our lines of an open hunk, so it lacks whatever their lines declare.
fn may_be_declared_in_open_hunk(
    draft: &DraftMerge,
    finding: &AuditFinding,
    applied: Acceptance,
) -> bool {
    let FileFault::RemovedName { remover: _, name } = &finding.fault else {
        return false;
    };
    let open = draft
        .segments
        .iter()
        .filter(|segment| draft.merged_text(segment, applied).is_none());
    let mut their_words =
        open.flat_map(|segment| words(draft.file.texts.slices(&segment.span).theirs));
    their_words.any(|word| name.is_of_name(word))
}
