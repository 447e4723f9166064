//! One side deleted a file, and the other changed it. If the file's code went elsewhere, the change
//! can be carried there, and the deletion accepted.

use mergefix_engine::Side;
use mergefix_engine::internal::is_binary;

use super::candidates::{self, Candidate};
use super::carry::{self, CarryMode, StrandedEdit};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::content::Content;
use crate::plan::decide::Decider;
use crate::plan::edits::{EditTargets, RelatedEdits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::file_plan::{FilePlan, Obstacle, Outcome};
use crate::plan::input::choices::Choice;
use crate::plan::input::ids::file_id;
use crate::plan::reason::{CarryObstacle, CarryOutcome, FileEffect, MovedTo};
use crate::repo::{Blobs, Conflict, ConflictKind, TreeEntry};

/// Looks into each unresolved file that `deleter` deleted.
pub fn plan(
    files: &mut [FilePlan],
    edits: &mut RelatedEdits,
    deleter: Side,
    context: &MergeContext,
    decider: &Decider,
) -> Result<()> {
    let deleted: Vec<&mut FilePlan> = files
        .iter_mut()
        .filter(|file| is_open_deletion(file, deleter))
        .collect();
    if deleted.is_empty() {
        return Ok(());
    }
    let (Some(base), Some(tip)) = (context.base()?, &context.operation.party(deleter).commit)
    else {
        return Ok(());
    };
    let paths: Vec<&RepoPath> = deleted.iter().map(|file| file.path()).collect();
    let mut commits = context.repo.deleting_commits(base, tip, &paths)?;
    let old_texts: Vec<&[u8]> = deleted
        .iter()
        .map(|file| base_text(&file.conflict, decider.blobs).unwrap_or_default())
        .collect();
    let candidates = candidates::find(context, deleter, &old_texts)?;
    let targets = EditTargets::read(
        context,
        candidates.iter().flatten().map(|found| &found.path),
    )?;

    for (file, candidates) in deleted.into_iter().zip(&candidates) {
        let carry = carry_change(file, deleter, candidates, &targets, edits, decider);
        file.effect = FileEffect::DeletedAndChanged(Box::new(MovedTo {
            deleter,
            deleted_by: commits.remove(file.path()),
            candidates: candidates.iter().map(Candidate::as_new_home).collect(),
            carry,
        }));
    }
    Ok(())
}

fn is_open_deletion(file: &FilePlan, deleter: Side) -> bool {
    file.conflict.kind == ConflictKind::ModifyDelete
        && file.conflict.absent_side() == Some(deleter)
        && file.outcome == Outcome::Leave(Obstacle::NeedsPerson)
}

/// Carries the change and deletes the file, if that is both possible and accepted.
fn carry_change(
    file: &mut FilePlan,
    deleter: Side,
    candidates: &[Candidate],
    targets: &EditTargets,
    edits: &mut RelatedEdits,
    decider: &Decider,
) -> CarryOutcome {
    let mode = CarryMode::of(file, decider);
    if mode == CarryMode::Off || candidates.is_empty() {
        return CarryOutcome::NotOffered;
    }
    let change = change_of(&file.conflict, deleter.other(), decider.blobs);
    let carried = match change.and_then(|change| change.carry_to(candidates, targets, edits)) {
        Ok(carried) => carried,
        Err(obstacle) => return CarryOutcome::Impossible(obstacle),
    };
    let paths = carry::paths_of(&carried);

    let chosen = decider
        .request
        .choices
        .for_file(&file.conflict, file.recall);
    if let Some(found) = chosen.filter(|found| found.choice == Choice::Suggestion) {
        let recorded = found.recorded(file_id(&file.conflict), file.path());
        file.decisions.push(recorded);
    } else if mode == CarryMode::Suggest {
        return CarryOutcome::Suggested(paths);
    }
    file.outcome = Outcome::Resolve(Content::Absent);
    carry::add_to_plan(carried, file, edits);
    CarryOutcome::Carried(paths)
}

/// What `changer` did to the file, if it only changed lines.
fn change_of<'a>(
    conflict: &'a Conflict,
    changer: Side,
    blobs: &'a Blobs,
) -> std::result::Result<StrandedEdit<'a>, CarryObstacle> {
    let (Some(base), Some(changed)) = (&conflict.stages.base, conflict.stages.side(changer)) else {
        return Err(CarryObstacle::NotText);
    };
    let before = text_of(base, conflict, blobs).ok_or(CarryObstacle::NotText)?;
    let after = text_of(changed, conflict, blobs).ok_or(CarryObstacle::NotText)?;
    if changed.mode != base.mode {
        return Err(CarryObstacle::ChangesMode);
    }
    Ok(StrandedEdit {
        source: &conflict.path,
        before,
        after,
    })
}

fn base_text<'b>(conflict: &Conflict, blobs: &'b Blobs) -> Option<&'b [u8]> {
    text_of(conflict.stages.base.as_ref()?, conflict, blobs)
}

/// One version of the file, if it is plain text.
fn text_of<'b>(entry: &TreeEntry, conflict: &Conflict, blobs: &'b Blobs) -> Option<&'b [u8]> {
    if !entry.mode.is_regular() || conflict.attributes.filter.is_some() {
        return None;
    }
    blobs.get(&entry.id).filter(|text| !is_binary(text))
}
