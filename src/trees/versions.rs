//! Lists the files that the two sides of a merge changed.

use std::collections::BTreeMap;

use mergefix_engine::internal::trees::BaseKind;
use mergefix_engine::{Side, Sides};

use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{ObjectId, Operation, Repo, TreeEntry};

/// A file in the merge base and on each side. `None` means that the file does not exist there.
pub type FileVersions = Sides<Option<TreeEntry>>;

/// Each file that a side changed since `base`. `tips` are the commits of ours and theirs. A rename
/// is one file deleted and another added.
pub fn changed_files(
    repo: &Repo,
    base: &ObjectId,
    tips: [&ObjectId; 2],
) -> Result<BTreeMap<RepoPath, FileVersions>> {
    let changes_per_side = repo.changes_of_both(base, tips)?;
    let mut files = BTreeMap::new();
    for (side, changes) in Side::BOTH.into_iter().zip(changes_per_side) {
        for change in changes {
            let before = change.before;
            let versions = files
                .entry(change.path)
                .or_insert_with(|| Sides::new(before.clone(), before.clone(), before));
            *versions.side_mut(side) = change.after;
        }
    }
    Ok(files)
}

/// How the base of `operation` is related to its sides.
pub fn base_kind(operation: &Operation) -> BaseKind {
    match operation.fixed_base {
        Some(_) => BaseKind::OfPickedCommit,
        None => BaseKind::Ancestor,
    }
}
