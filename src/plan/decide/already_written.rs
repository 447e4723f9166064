//! Conflicts whose resolution stands in the work tree already, and only needs to be staged.

use mergefix_engine::internal::markers::leftovers;

use crate::plan::{Content, FilePlan, Outcome, Request};
use crate::repo::{Blobs, FileState, Mode};

/// Who wrote a resolution that mergefix takes as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrittenBy {
    /// `git rerere`, from an earlier resolution of the same conflict.
    Rerere,
    /// An earlier `mergefix resolve --no-stage`.
    EarlierRun,
}

/// Resolves `file` as it stands in the work tree, if it is such a conflict. A file that the policy
/// keeps for a person (`needs_person`) is not taken from rerere.
pub fn take(file: &mut FilePlan, request: &Request, blobs: &Blobs, needs_person: bool) {
    let writer = if file.conflict.stages.is_unstaged_result() && !file.work_file.is_edited {
        WrittenBy::EarlierRun
    } else if request.replayed_by_rerere.contains(file.path())
        && !needs_person
        && file.work_file.is_edited
        && !has_markers(file)
    {
        WrittenBy::Rerere
    } else {
        return;
    };
    let Some(content) = content_in_work_tree(file) else {
        return;
    };
    let differs_from_own = match &file.outcome {
        Outcome::Settle(own) => own.bytes(blobs) != content.bytes(blobs),
        _ => false,
    };
    let effect = match writer {
        WrittenBy::EarlierRun => "stages what an earlier `resolve --no-stage` wrote",
        WrittenBy::Rerere if differs_from_own => {
            "git rerere replayed an earlier resolution, which differs from the one that mergefix \
             would make; read it"
        }
        WrittenBy::Rerere => "git rerere replayed an earlier resolution",
    };
    file.settle(Outcome::Settle(content), effect.to_owned());
    file.source = match writer {
        WrittenBy::Rerere => "rerere.autoUpdate".to_owned(),
        WrittenBy::EarlierRun => "--no-stage".to_owned(),
    };
    file.merge = None;
    file.decisions.clear();
    file.work_file.is_edited = false;
    file.written_by = Some(writer);
}

fn has_markers(file: &FilePlan) -> bool {
    let text = file.work_file.stored_bytes().unwrap_or_default();
    let marker_size = file.conflict.attributes.marker_size;
    !leftovers(text, &file.path().to_lossy(), marker_size).is_empty()
}

fn content_in_work_tree(file: &FilePlan) -> Option<Content> {
    let state = file.work_file.state.as_ref().ok()?;
    let mode = match state {
        FileState::Absent => return Some(Content::Absent),
        FileState::Folder => return None,
        FileState::Symlink(_) => Mode::Symlink,
        FileState::File { .. } => file.conflict.merged_mode()?,
    };
    let bytes = file.work_file.stored_bytes()?.to_vec();
    Some(Content::Text { bytes, mode })
}
