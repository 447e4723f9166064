//! Finds the three versions of each file that a side of the merge changed, following renames.

use std::collections::BTreeMap;

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{ObjectId, Repo};
use crate::trees::{FileVersions, changed_files};

/// Each file that a side changed since `base`, under the path that it should have after the merge.
/// `tips` are the commits of ours and theirs.
pub fn of_changed_files(
    repo: &Repo,
    base: &ObjectId,
    tips: [&ObjectId; 2],
) -> Result<BTreeMap<RepoPath, FileVersions>> {
    let mut files = changed_files(repo, base, tips)?;
    for (side, tip) in Side::BOTH.into_iter().zip(tips) {
        follow_renames(repo, base, side, tip, &mut files)?;
    }
    Ok(files)
}

/// Where `side` renamed a file that the other side changed, lists all three versions under the new
/// path, so that the other side's change is looked for there.
fn follow_renames(
    repo: &Repo,
    base: &ObjectId,
    side: Side,
    tip: &ObjectId,
    files: &mut BTreeMap<RepoPath, FileVersions>,
) -> Result<()> {
    // Finding renames is slow, so it is skipped if none could matter.
    if !files.values().any(|file| needs_rename_lookup(file, side)) {
        return Ok(());
    }
    for rename in repo.renames(base, tip)? {
        if let Some(old_path) = &rename.renamed_from
            && let Some(old) = files.get(old_path)
            && needs_rename_lookup(old, side)
        {
            let mut versions = old.clone();
            *versions.side_mut(side) = rename.after;
            files.insert(rename.path, versions);
        }
    }
    Ok(())
}

/// Whether the file is gone on `side`, perhaps by a rename, while the other side changed it.
fn needs_rename_lookup(versions: &FileVersions, side: Side) -> bool {
    let is_gone = versions.base.is_some() && versions.side(side).is_none();
    let other_side_changed_it = *versions.side(side.other()) != versions.base;
    is_gone && other_side_changed_it
}
