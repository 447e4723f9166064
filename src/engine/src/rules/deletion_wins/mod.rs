//! The rule `deletion-wins`: one side deleted lines that the other side edited. The deletion is
//! kept, and the edit is dropped.
//!
//! ```text
//! app.js: suggested by deletion-wins
//! base      | ours     | theirs    | result
//! start();  | start(); | start();  | start();
//! sleep(1); |          | sleep(5); |
//! ```
//!
//! That is right only if the code is gone for good. The three versions can show that it is not, but
//! only the two trees can show that it is. So without them, as here, the rule only suggests.

mod additions;
mod deletion;
mod file_changes;
mod moves;
mod names;
mod replacement;
#[cfg(test)]
mod tests;

pub use file_changes::FileChangesCache;

use bstr::ByteSlice;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Side;
use crate::audit::Waiver;
use crate::evidence::{BaseKind, FileHistory, TreeAdditions};
use crate::reason::{DeletionDoubt, Doubt, RuleAction};
use crate::text::{is_blank, without_space};
use deletion::Deletion;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let text = conflict.text();
    if is_blank(text.base) {
        return Err(Declined::NotApplicable);
    }
    let deleter = Side::BOTH
        .into_iter()
        .find(|&side| is_blank(text.side(side)))
        .ok_or(Declined::NotApplicable)?;
    let editor = deleter.other();

    let kept = *text.side(deleter);
    let proposal = match doubt(&Deletion::new(conflict, deleter)) {
        None => Proposal::new(RuleAction::DroppedEditOfGoneLines { deleter }, kept),
        Some(why) => Proposal::new(RuleAction::KeptDeletion { deleter }, kept)
            .with_doubt(Some(Doubt::DeletedLinesWereEdited { editor, why })),
    };
    Ok(proposal.with_waivers([Waiver::dropped_edit(text.base, text.side(editor))]))
}

/// The file itself is looked at first, so that the trees are read only where they can decide.
fn doubt(deletion: &Deletion) -> Option<DeletionDoubt> {
    if let Some(doubt) = doubt_from_file(deletion) {
        return Some(doubt);
    }
    match &deletion.file.evidence.trees.additions {
        Some(additions) => doubt_from_trees(deletion, additions),
        None => Some(DeletionDoubt::TreesUnknown),
    }
}

fn doubt_from_file(deletion: &Deletion) -> Option<DeletionDoubt> {
    replacement::of_whole_file(deletion)
        .or_else(|| additions::by_editor(deletion))
        .or_else(|| replacement::of_lines(deletion))
        .or_else(|| moves::within_file(deletion))
        .or_else(|| replacement::misaligned(deletion))
        .or_else(|| names::used_in_file(deletion))
}

fn doubt_from_trees(deletion: &Deletion, additions: &TreeAdditions) -> Option<DeletionDoubt> {
    let is_pick_edited =
        additions.base == BaseKind::OfPickedCommit && deletion.deleter == Side::Ours;
    if is_pick_edited && let Some(doubt) = doubt_about_pick(deletion) {
        return Some(doubt);
    }
    moves::to_other_file(deletion, additions.of(deletion.deleter))
        .or_else(|| names::used_in_other_files(deletion, additions))
}

/// A picked commit edits lines that its target lacks. Whoever picks a commit wants its change.
fn doubt_about_pick(deletion: &Deletion) -> Option<DeletionDoubt> {
    let FileHistory::Pick(history) = &deletion.file.evidence.history else {
        return Some(DeletionDoubt::MayNeverHaveHad);
    };
    let deleted = without_space(deletion.old.slice());
    let mut versions = history.fork.iter().chain(&history.target);
    if !versions.any(|version| without_space(version).contains_str(&deleted)) {
        Some(DeletionDoubt::MayNeverHaveHad)
    } else if deletion.changes.surviving_edits.is_empty() {
        Some(DeletionDoubt::WholePickDropped)
    } else {
        None
    }
}
