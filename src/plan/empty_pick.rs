//! Tells when a cherry-pick, a revert or a rebased commit is left with no change. Git then wants
//! another command than usual.

use super::content::Content;
use super::edits::RelatedEdits;
use super::evidence::context::MergeContext;
use super::file_plan::{self, FilePlan, Outcome};
use super::reason::EditReason;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, OperationKind};

/// Whether the index will be the same as `HEAD` once `files` and `edits` are applied.
pub fn leaves_nothing(
    files: &[FilePlan],
    edits: &RelatedEdits,
    context: &MergeContext,
    blobs: &Blobs,
) -> Result<bool> {
    let operation = context.operation;
    let makes_commit = match operation.kind {
        OperationKind::CherryPick | OperationKind::Revert | OperationKind::Am => true,
        _ => operation.is_pick(),
    };
    let Some(head) = operation.ours.commit.as_ref().filter(|_| makes_commit) else {
        return Ok(false);
    };
    // Most resolutions keep a change, which shows without asking git.
    if !context.has_work_tree() || !files.iter().all(|file| keeps_ours(file, blobs)) {
        return Ok(false);
    }
    // In a rebase, that reason means that the file goes back to what the target has.
    let restores_head = |path: &RepoPath| {
        let reasons = edits.get(path).map(|edit| &edit.reasons[..]);
        matches!(reasons, Some([EditReason::UndoesSquashedChange]))
    };
    let staged = context.repo.paths_staged_since(head)?;
    let mut changed = staged.iter().chain(edits.keys());
    Ok(changed.all(|path| file_plan::find(files, path).is_some() || restores_head(path)))
}

fn keeps_ours(file: &FilePlan, blobs: &Blobs) -> bool {
    let ours = Content::of(file.conflict.stages.ours.as_ref());
    match &file.outcome {
        Outcome::Resolve(content @ Content::Text { .. }) => {
            content.mode() == ours.mode() && content.bytes(blobs) == ours.bytes(blobs)
        }
        Outcome::Resolve(content) => *content == ours,
        _ => false,
    }
}
