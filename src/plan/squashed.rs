//! Corrects the files that git merged without a conflict, but wrongly, because it does not know that
//! one side has the other's commits as a squash.
//!
//! Say a branch adds a file and is squashed into main. A second branch, built on the first, deletes
//! the file. Git sees only that main added it, and so keeps it.

use mergefix_engine::Sides;
use mergefix_engine::internal::{is_binary, merge_cleanly};

use super::content::Content;
use super::decide::Decider;
use super::edits::{EditTargets, RelatedEdits};
use super::evidence::context::MergeContext;
use super::evidence::history::{Squash, SquashedFile, texts_of};
use super::file_plan::FilePlan;
use super::reason::{EditReason, Note, SquashSummary};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::{PathFacts, Strategy};
use crate::repo::{Blobs, Operation, TreeEntry};

/// What knowing of the squash changes about a file that git merged cleanly.
enum Correction {
    /// Git's result is right, or someone has changed the file since.
    None,
    Replace(Content),
    /// The sides' later changes conflict with each other.
    NeedsPerson,
}

/// Adds the corrections to `edits`, and returns what the user should know about the squash.
pub fn plan(
    files: &[FilePlan],
    edits: &mut RelatedEdits,
    context: &MergeContext,
    decider: &Decider,
) -> Result<Vec<Note>> {
    let history = &decider.evidence.history;
    let Some(squash) = &history.squash else {
        return Ok(Vec::new());
    };
    let is_overruled = decider
        .request
        .strategy
        .is_some_and(|named| named != Strategy::Auto);
    let may_change = |path: &RepoPath| {
        let route = decider.policy.route(path, &PathFacts::default());
        !is_overruled && decider.may_use_later_state(path, &route)
    };

    let mut notes = Vec::new();
    let corrections = corrections(context, decider)?;
    let targets = EditTargets::read(context, corrections.iter().map(|(path, _)| *path))?;
    let mut has_effect = files.iter().any(FilePlan::uses_later_state);
    for (path, correction) in corrections {
        match (correction, targets.edit(path, edits)) {
            (Correction::Replace(content), Ok(mut edit))
                if may_change(path) && decider.request.covers(path) =>
            {
                edit.content = content;
                edit.reasons.push(EditReason::UndoesSquashedChange);
                edits.insert(path.clone(), edit);
                has_effect = true;
            }
            _ => notes.push(Note::SquashMayReturn(path.clone())),
        }
    }
    if has_effect {
        notes.insert(0, note_on(squash, context.operation));
    }
    Ok(notes)
}

/// The files without a conflict whose result is not what git made of them.
fn corrections<'a>(
    context: &MergeContext,
    decider: &Decider<'a>,
) -> Result<Vec<(&'a RepoPath, Correction)>> {
    let merged = context.merged()?;
    let mut suspects: Vec<(&RepoPath, &SquashedFile)> = Vec::new();
    for (path, file) in &decider.evidence.history.squashed_files {
        let later = file
            .later_side()
            .map(|side| file.versions.side(side).as_ref());
        if !context.is_unmerged(path) && later != Some(merged.get(path)) {
            suspects.push((path, file));
        }
    }
    let mut blobs = Blobs::default();
    let ids = suspects.iter().flat_map(|&(path, file)| {
        let current = merged.get(path).and_then(TreeEntry::blob);
        file.blob_ids().chain(current)
    });
    context.repo.read_more_if_local(&mut blobs, ids)?;

    let mut corrections = Vec::new();
    for (path, file) in suspects {
        match correction_of(file, &Content::of(merged.get(path)), &blobs) {
            Correction::None => {}
            correction => corrections.push((path, correction)),
        }
    }
    Ok(corrections)
}

fn correction_of(file: &SquashedFile, current: &Content, blobs: &Blobs) -> Correction {
    if !is_as_git_left_it(file, current, blobs) {
        return Correction::None;
    }
    if let Some(side) = file.later_side() {
        return replacement_with(file.versions.side(side).as_ref(), blobs);
    }
    let versions = &file.versions;
    if versions.ours == versions.theirs {
        return Correction::None;
    }
    let has_both_sides = versions.ours.is_some() && versions.theirs.is_some();
    let merged = merged_after_squash(file, blobs).filter(|_| has_both_sides);
    match (merged, current.mode()) {
        (Some(bytes), _) if current.bytes(blobs) == Some(&bytes) => Correction::None,
        (Some(bytes), Some(mode)) => Correction::Replace(Content::Text { bytes, mode }),
        _ => Correction::NeedsPerson,
    }
}

/// An edit carries its bytes, since the plan holds only the blobs of conflicted files.
fn replacement_with(version: Option<&TreeEntry>, blobs: &Blobs) -> Correction {
    let Some(entry) = version else {
        return Correction::Replace(Content::Absent);
    };
    match blobs.get(&entry.id) {
        Some(bytes) if entry.mode.is_regular() => Correction::Replace(Content::Text {
            bytes: bytes.to_vec(),
            mode: entry.mode,
        }),
        _ => Correction::NeedsPerson,
    }
}

fn merged_after_squash(file: &SquashedFile, blobs: &Blobs) -> Option<Vec<u8>> {
    let texts = texts_of(file.versions.as_ref(), blobs)?;
    if texts.into_array().into_iter().any(is_binary) {
        return None;
    }
    merge_cleanly(Sides {
        base: &file.base_text(blobs)?,
        ..texts
    })
}

/// A file that is anything else was changed by a person, or git has followed a rename into it.
fn is_as_git_left_it(file: &SquashedFile, current: &Content, blobs: &Blobs) -> bool {
    if let Some(version) = file.versions.as_ref().trivial() {
        return *current == Content::of(version.as_ref());
    }
    let by_git = texts_of(file.versions.as_ref(), blobs).and_then(merge_cleanly);
    by_git.is_some_and(|text| current.bytes(blobs) == Some(&text))
}

fn note_on(squash: &Squash, operation: &Operation) -> Note {
    let summary = SquashSummary {
        commit: squash.commit.clone(),
        side_name: operation.party(squash.original_side.other()).name.clone(),
        original_side_name: operation.party(squash.original_side).name.clone(),
        original_count: squash.originals.len(),
    };
    match &operation.theirs.commit {
        Some(commit) if operation.is_pick() => Note::CommitInSquash {
            commit: commit.clone(),
            squash: summary,
        },
        _ => Note::Squashed(summary),
    }
}
