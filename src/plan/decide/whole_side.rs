//! The strategies that take one side: `ours`, `theirs`, and those that name a side by its role.

use mergefix_engine::internal::clean_changes;
use mergefix_engine::{Method, Side};

use super::{Decider, OrManual};
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Outcome};
use crate::plan::reason::{FileEffect, ManualReason, TakenVersion};
use crate::policy::{Authority, Route, Scope};
use crate::repo::{Conflict, ConflictKind, Mode};

impl Decider<'_> {
    pub(super) fn take_side(&self, file: &mut FilePlan, route: &Route, side: Side) -> OrManual<()> {
        let conflict = &file.conflict;
        if takes_only_hunks(conflict, route.scope) {
            return self.merge_versions(file, route, Method::Prefer(side));
        }
        require_authority(conflict, route.authority, side)?;

        let dropped_changes = self.dropped_changes(conflict, side);
        let effect = FileEffect::TakesSide {
            side,
            version: taken_version(conflict, side),
            dropped_changes,
        };
        file.set_outcome(
            Outcome::Resolve(Content::of(conflict.version(side))),
            effect,
        );
        file.dropped_changes = dropped_changes.unwrap_or_default();
        Ok(())
    }

    /// How many clean changes of the other side are lost if `side` is taken whole. Returns `None` if
    /// the file is not text.
    fn dropped_changes(&self, conflict: &Conflict, side: Side) -> Option<usize> {
        let texts = self.plain_texts(conflict).ok()?;
        let taken_mode = conflict.version(side).map(|entry| entry.mode);
        let drops_mode = conflict
            .merged_mode()
            .is_some_and(|mode| Some(mode) != taken_mode);
        Some(clean_changes(texts, side.other()) + usize::from(drops_mode))
    }
}

/// Whether the side is taken only where the two conflict, and not for the whole file.
fn takes_only_hunks(conflict: &Conflict, scope: Scope) -> bool {
    match conflict.kind {
        // The markers are all that is known of such a file's sides.
        ConflictKind::Markers => true,
        // These have no hunks, and `git merge -X ours` takes them whole too.
        ConflictKind::Binary | ConflictKind::Symlink | ConflictKind::Mode => false,
        _ => scope == Scope::Hunks,
    }
}

/// Fails if taking `side` is too big a decision for whatever chose the strategy.
fn require_authority(conflict: &Conflict, authority: Authority, side: Side) -> OrManual<()> {
    // A policy's default is meant for conflicts of lines, and not for deletions or renames.
    if authority == Authority::Default && !conflict.kind.is_textual() {
        return Err(ManualReason::KindOfConflict);
    }
    // Keeping a file under the name `NAME~BRANCH` that git gave it is hardly ever what is wanted.
    if let Some(original) = &conflict.displaced_from
        && conflict.version(side).is_some()
        && authority != Authority::NamedByUser
    {
        return Err(ManualReason::NameTaken {
            path: original.clone(),
            by: side.other(),
        });
    }
    Ok(())
}

fn taken_version(conflict: &Conflict, side: Side) -> TakenVersion {
    match conflict.version(side) {
        None if conflict.related.is_empty() => TakenVersion::Deletion,
        None => TakenVersion::OtherName,
        Some(entry) if entry.mode == Mode::Submodule => TakenVersion::Submodule(entry.id.clone()),
        Some(_) => TakenVersion::File,
    }
}
