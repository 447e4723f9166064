//! Conflicts that come from a rename. The index does not record renames, so each side is compared
//! with the base to find them.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::Side;

use super::{Conflict, ConflictKind, Conflicts};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, Operation, Repo, TreeChange};

/// The paths of one file that the sides renamed in two ways: its old name and its new ones.
type RenameGroup = Vec<RepoPath>;

/// Gives these conflicts their proper kind, and links the paths of a file that was renamed twice.
pub fn link(
    repo: &Repo,
    conflicts: &mut Conflicts,
    operation: &Operation,
    blobs: &Blobs,
) -> Result<()> {
    let mut new_names = BTreeMap::<RepoPath, Vec<RepoPath>>::new();
    for (side, rename) in renames_of_both(repo, operation)? {
        if let Some(old_name) = rename.renamed_from.clone()
            && let Some(conflict) = conflicts.get_mut(&rename.path)
        {
            note_rename(conflict, side, &rename, blobs);
            new_names.entry(old_name).or_default().push(rename.path);
        }
    }
    let mut groups: Vec<RenameGroup> = Vec::new();
    for (old_name, new_names) in new_names {
        if conflicts.get(&old_name).is_some_and(is_old_name) {
            groups.push([vec![old_name], new_names].concat());
        }
    }
    groups.extend(group_of_the_rest(conflicts, &groups));
    for group in &groups {
        link_group(conflicts, group);
    }
    Ok(())
}

/// Empty if git did not record the commits.
fn renames_of_both(repo: &Repo, operation: &Operation) -> Result<Vec<(Side, TreeChange)>> {
    let mut renames = Vec::new();
    let Some(base) = repo.base_of(operation)? else {
        return Ok(renames);
    };
    for side in Side::BOTH {
        if let Some(commit) = &operation.party(side).commit {
            let of_side = repo.renames(&base, commit)?;
            renames.extend(of_side.into_iter().map(|rename| (side, rename)));
        }
    }
    Ok(renames)
}

/// `side` renamed a file to the path of `conflict`.
fn note_rename(conflict: &mut Conflict, side: Side, rename: &TreeChange, blobs: &Blobs) {
    conflict.kind = match conflict.kind {
        ConflictKind::ModifyDelete => ConflictKind::RenameDelete,
        ConflictKind::AddAdd => ConflictKind::RenameAdd,
        // The other side renamed a file to this name too.
        ConflictKind::RenameAdd => ConflictKind::RenameRename,
        kind => kind,
    };
    // Git puts an already merged text in the stage of a renamed file, with markers if need be.
    // Taking that side must not bring those markers in.
    if let Some(staged) = conflict.stages.side(side)
        && Some(staged) != rename.after.as_ref()
        && blobs
            .get(&staged.id)
            .is_some_and(|text| text.contains_str("<<<<<<<"))
    {
        conflict.set_version(side, rename.after.clone());
    }
}

/// Neither side has the path any longer.
fn is_old_name(conflict: &Conflict) -> bool {
    conflict.stages.ours.is_none() && conflict.stages.theirs.is_none()
}

/// Without the commits, it is unknown which new name belongs to which old one. So if an old name is
/// left over, all paths that could be part of a rename go together.
fn group_of_the_rest(conflicts: &Conflicts, groups: &[RenameGroup]) -> Option<RenameGroup> {
    let is_left_over = |conflict: &&Conflict| {
        conflict.stages.entries().count() == 1
            && conflict.related.is_empty()
            && conflict.displaced_from.is_none()
            && !groups.iter().any(|group| group.contains(&conflict.path))
    };
    let rest: Vec<&Conflict> = conflicts.values().filter(is_left_over).collect();
    if !rest.iter().any(|conflict| is_old_name(conflict)) {
        return None;
    }
    Some(rest.iter().map(|conflict| conflict.path.clone()).collect())
}

fn link_group(conflicts: &mut Conflicts, group: &RenameGroup) {
    for path in group {
        if let Some(conflict) = conflicts.get_mut(path) {
            conflict.kind = ConflictKind::RenameRename;
            conflict.related = group
                .iter()
                .filter(|other| *other != path)
                .cloned()
                .collect();
        }
    }
}
