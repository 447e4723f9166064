//! The strategy `renumber`, for numbered records such as migrations and decision records.
//!
//! If both sides took one number, upstream's record keeps it. The branch's records move to the next
//! free numbers, and the references that the branch added follow them. Git reports no conflict if
//! the two files have different names, so this looks at every file that the branch added.
//!
//! `one_file` decides each conflicted file by itself, which includes logs of numbered entries. The
//! steps here then span files: `moves`, `safety`, `records` and `references`.

mod moves;
mod one_file;
mod records;
mod references;
mod safety;
mod series;

use std::collections::BTreeSet;

use mergefix_engine::internal::records::Renumbering;

use super::decide::Decider;
use super::edits::RelatedEdits;
use super::evidence::context::MergeContext;
use super::file_plan::{self, FilePlan};
use super::reason::Note;
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Strategy;
use records::RecordMover;
use references::ReferenceUpdater;

/// Renumbers the records whose numbers clash. Returns notes on references that cannot follow.
pub fn plan(
    files: &mut Vec<FilePlan>,
    edits: &mut RelatedEdits,
    context: &MergeContext,
    decider: &Decider,
) -> Result<Vec<Note>> {
    let Some(mut branch) = context.operation.own_side else {
        return Ok(Vec::new());
    };
    if decider.request.has_no_records || files.iter().any(was_moved_by_earlier_run) {
        return Ok(Vec::new());
    }
    let mut moves = moves::find(files, context, decider, branch)?;
    let mut renumberings = renumberings_in_logs(files);
    if moves.is_empty() && renumberings.is_empty() {
        return Ok(Vec::new());
    }
    // Published records keep their numbers, so then the other side's records are the ones to move.
    if renumberings.is_empty() && safety::is_any_published(&moves, context)? {
        branch = branch.other();
        moves = moves::find(files, context, decider, branch)?;
    }

    let mut changed = BTreeSet::new();
    let mover = RecordMover::new(&moves, files, context, branch)?;
    mover.add_unreported_clashes(files);
    match mover.obstacle(files)? {
        Some(obstacle) => mover.leave_records(files, &obstacle),
        None => {
            renumberings.extend(moves.iter().map(|moved| moved.renumbering.clone()));
            mover.move_records(files, edits, &renumberings)?;
            changed = moves::paths_of(&moves);
        }
    }

    let updater = ReferenceUpdater {
        renumberings: &renumberings,
        context,
        branch,
    };
    updater.update_logs(files, &mut changed)?;
    let notes = updater.update_other_files(files, edits, &mut changed)?;
    tie_together(&changed, files, edits);
    Ok(notes)
}

/// Whether an earlier `resolve --no-stage` has moved this record, so that it only needs staging.
fn was_moved_by_earlier_run(file: &FilePlan) -> bool {
    file.strategy == Strategy::Renumber && file.conflict.stages.is_unstaged_result()
}

fn renumberings_in_logs(files: &[FilePlan]) -> Vec<Renumbering> {
    let written = files.iter().filter(|file| !file.is_left());
    written.flat_map(|file| file.renumbered.clone()).collect()
}

/// Makes each of `paths` need all the others, since half a renumbering is worse than none.
fn tie_together(paths: &BTreeSet<RepoPath>, files: &mut [FilePlan], edits: &mut RelatedEdits) {
    for path in paths {
        if let Some(file) = file_plan::find_mut(files, path) {
            file.needs.extend(paths.iter().cloned());
        } else if let Some(edit) = edits.get_mut(path) {
            edit.needs.extend(paths.iter().cloned());
        }
    }
}
