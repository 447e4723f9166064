//! What to do about a conflicted file that is no longer as git left it.
//!
//! A resolution that rerere or an earlier `resolve --no-stage` wrote only needs to be staged.
//! Anything else is a person's work. It is staged if they ask for that, and is never overwritten.

use super::Decider;
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Obstacle, Outcome, WrittenBy};
use crate::plan::reason::{FileEffect, HandEdit};
use crate::policy::{Authority, Route, StrategySource};
use crate::repo::{FileState, Mode};

impl Decider<'_> {
    /// Resolves `file` as it stands in the work tree, if its resolution is written already.
    pub(super) fn take_written_resolution(&self, file: &mut FilePlan, route: &Route) {
        let Some(writer) = self.writer_of_resolution(file, route) else {
            return;
        };
        let Some(content) = content_in_work_tree(file) else {
            return;
        };
        let (effect, source) = match writer {
            WrittenBy::EarlierRun => (FileEffect::StagesEarlierResult, StrategySource::NoStage),
            WrittenBy::Person => (FileEffect::StagesHandEdit, StrategySource::HandEdit),
            WrittenBy::Rerere => {
                let differs_from_plan = match &file.outcome {
                    Outcome::Resolve(planned) => {
                        planned.bytes(self.blobs) != content.bytes(self.blobs)
                    }
                    _ => false,
                };
                (
                    FileEffect::ReplayedByRerere { differs_from_plan },
                    StrategySource::Rerere,
                )
            }
        };
        file.set_outcome(Outcome::Resolve(content), effect);
        file.source = source;
        file.written_by = Some(writer);
        // The hunks and choices that the strategy worked out are not what will be staged.
        file.merge = None;
        file.offered = None;
        file.decisions.clear();
        file.findings.clear();
        // The edit is accounted for now, so `protect_hand_edit` must not hold the file back.
        file.work_file.is_edited = false;
    }

    fn writer_of_resolution(&self, file: &FilePlan, route: &Route) -> Option<WrittenBy> {
        // What mergefix itself wrote does not count as an edit. What rerere wrote does, since the
        // file alone does not tell that from a person's work.
        if !file.work_file.is_edited {
            // `--no-stage` marks such a file in the index, by giving it three equal stages.
            let was_left_unstaged = file.conflict.stages.is_unstaged_result();
            return was_left_unstaged.then_some(WrittenBy::EarlierRun);
        }
        if file.first_marker_line().is_some() {
            return None;
        }
        // A file that the policy keeps for a person is not taken from rerere either.
        if self.request.replayed_by_rerere.contains(file.path())
            && route.authority != Authority::RequireManual
        {
            return Some(WrittenBy::Rerere);
        }
        self.request.stages_hand_edits.then_some(WrittenBy::Person)
    }

    /// Leaves a file unresolved if it was edited by hand, unless the edit is just what the plan would
    /// write. A file that cannot be read never gets here: it is left earlier, with that error.
    pub(super) fn protect_hand_edit(&self, file: &mut FilePlan) {
        // Only a result of its hunks keeps the edits. A strategy that takes a side whole would not.
        let builds_on_edits =
            file.is_partly_hand_resolved && file.merge.is_some() && !file.is_left();
        if !file.work_file.is_edited || builds_on_edits || self.holds_planned_result(file) {
            return;
        }
        let edit = if file.work_file.stored_bytes().is_none() {
            HandEdit::Deleted
        } else if file.first_marker_line().is_some() {
            HandEdit::MarkersLeft
        } else {
            HandEdit::NoMarkersLeft
        };
        file.leave(Obstacle::EditedByHand, FileEffect::EditedByHand(edit));
        // The findings are about a text that will not be written.
        file.findings.clear();
    }

    fn holds_planned_result(&self, file: &FilePlan) -> bool {
        let Outcome::Resolve(content) = &file.outcome else {
            return false;
        };
        let is_to_be_executable = content.mode() == Some(Mode::Executable);
        content.bytes(self.blobs) == file.work_file.stored_bytes()
            && is_to_be_executable == file.work_file.is_executable()
    }
}

fn content_in_work_tree(file: &FilePlan) -> Option<Content> {
    let mode = match file.work_file.state.as_ref().ok()? {
        FileState::Absent => return Some(Content::Absent),
        FileState::Folder => return None,
        FileState::Symlink(_) => Mode::Symlink,
        FileState::File { .. } => match file.conflict.merged_mode() {
            Some(mode) if mode.is_regular() => mode,
            _ if file.work_file.is_executable() => Mode::Executable,
            _ => Mode::File,
        },
    };
    let bytes = file.work_file.stored_bytes()?.to_vec();
    Some(Content::Text { bytes, mode })
}
