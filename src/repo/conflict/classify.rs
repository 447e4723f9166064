//! Naming the kind of each conflict.
//!
//! The stages alone give a first answer. Where a stage is missing, git may have spread one conflict
//! over several paths. Those are then named again and linked, so that they are resolved together.

use std::collections::BTreeMap;

use mergefix_engine::internal::is_text;

use super::{Conflict, ConflictKind, Conflicts, displaced, renames};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Attributes, Blobs, MergeAttribute, Mode, Operation, Repo, Stages, TreeEntry};

impl Repo {
    /// The conflicts behind `unmerged`, in path order, and the blobs of their stages.
    pub fn conflicts(
        &self,
        unmerged: BTreeMap<RepoPath, Stages>,
        operation: &Operation,
    ) -> Result<(Vec<Conflict>, Blobs)> {
        let attributes = self.attributes(&unmerged.keys().collect::<Vec<_>>())?;
        let entries = unmerged.values().flat_map(Stages::entries);
        let mut blobs = self.blobs(entries.filter_map(TreeEntry::blob))?;
        let mut conflicts = Conflicts::new();
        for ((path, stages), attributes) in unmerged.into_iter().zip(attributes) {
            let kind = kind_of(&stages, &attributes, &blobs);
            conflicts.insert(path.clone(), Conflict::new(path, kind, stages, attributes));
        }

        displaced::link(self, &mut conflicts, operation)?;
        // Finding renames takes a diff of each side, which most merges can do without.
        let lacks_a_stage = |conflict: &Conflict| conflict.stages.entries().count() < 3;
        if conflicts.values().any(lacks_a_stage) {
            renames::link(self, &mut conflicts, operation, &blobs)?;
            let versions = conflicts
                .values()
                .flat_map(|conflict| conflict.versions.entries());
            self.read_more(&mut blobs, versions.filter_map(TreeEntry::blob))?;
        }
        Ok((conflicts.into_values().collect(), blobs))
    }
}

fn kind_of(stages: &Stages, attributes: &Attributes, blobs: &Blobs) -> ConflictKind {
    match (&stages.base, &stages.ours, &stages.theirs) {
        (_, Some(ours), Some(theirs)) => kind_of_entries(ours, theirs)
            .unwrap_or_else(|| kind_of_files(stages, attributes, blobs)),
        // The old name of a file that both sides renamed.
        (Some(_), None, None) => ConflictKind::RenameRename,
        (None, ..) => ConflictKind::DirectoryRename,
        // An unchanged file conflicts with its deletion only if it was renamed.
        (base, kept, None) | (base, None, kept) if base == kept => ConflictKind::RenameDelete,
        _ => ConflictKind::ModifyDelete,
    }
}

/// `None` if both are regular files whose contents differ.
fn kind_of_entries(ours: &TreeEntry, theirs: &TreeEntry) -> Option<ConflictKind> {
    match (ours.mode, theirs.mode) {
        (Mode::Submodule, Mode::Submodule) => Some(ConflictKind::Submodule),
        (Mode::Symlink, Mode::Symlink) => Some(ConflictKind::Symlink),
        (one, other) if !one.is_regular() || !other.is_regular() => Some(ConflictKind::Type),
        (one, other) if one != other && ours.id == theirs.id => Some(ConflictKind::Mode),
        _ => None,
    }
}

fn kind_of_files(stages: &Stages, attributes: &Attributes, blobs: &Blobs) -> ConflictKind {
    let mut contents = stages.entries().filter_map(|entry| blobs.get(&entry.id));
    let was_a_file = stages
        .base
        .as_ref()
        .is_some_and(|base| base.mode.is_regular());
    if attributes.merge == MergeAttribute::Binary || !contents.all(is_text) {
        ConflictKind::Binary
    } else if was_a_file {
        ConflictKind::Content
    } else {
        ConflictKind::AddAdd
    }
}
