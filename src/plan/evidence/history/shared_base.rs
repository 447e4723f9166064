//! The versions against which git would merge, if it knew about a squash.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::internal::merge_cleanly;
use mergefix_engine::{Side, Sides};

use super::patch::text_of;
use super::squash::Squash;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, ObjectId, Operation, Repo, TreeChange, TreeEntry};

/// What one path holds in a commit. `None` means that there is no such file.
type PathVersion = Option<TreeEntry>;

/// A file that the squashed commits changed.
pub struct SquashedFile {
    /// The versions that git merges.
    pub versions: Sides<PathVersion>,
    /// What the squashed commits did to it.
    change: TreeChange,
}

impl SquashedFile {
    /// The side whose version is the result, because the other side has only the squashed changes.
    pub fn later_side(&self) -> Option<Side> {
        if self.versions.base != self.change.before {
            return None;
        }
        // If both sides have only those changes, either will do.
        [Side::Theirs, Side::Ours]
            .into_iter()
            .find(|&side| *self.versions.side(side) == self.change.after)
            .map(Side::other)
    }

    /// Git's base with the squashed changes. That base can be newer than the squashed commits.
    pub fn base_text(&self, blobs: &Blobs) -> Option<Vec<u8>> {
        self.change.after.as_ref()?;
        let entries = Sides::new(&self.change.before, &self.versions.base, &self.change.after);
        merge_cleanly(texts_of(entries, blobs)?)
    }

    /// The blobs that [`Self::base_text`] and a merge against it need.
    pub fn blob_ids(&self) -> impl Iterator<Item = &ObjectId> {
        let changed = [&self.change.before, &self.change.after];
        let entries = self
            .versions
            .as_ref()
            .into_array()
            .into_iter()
            .chain(changed);
        entries.flatten().filter_map(TreeEntry::blob)
    }
}

/// The texts of three versions, if they have been read. A file that does not exist is empty.
pub fn texts_of<'b>(versions: Sides<&PathVersion>, blobs: &'b Blobs) -> Option<Sides<&'b [u8]>> {
    versions.try_map(|version| text_of(version.as_ref().map(|entry| &entry.id), blobs))
}

/// The files of `operation` whose changes `squash` holds.
pub fn squashed_files(
    repo: &Repo,
    operation: &Operation,
    squash: &Squash,
) -> Result<BTreeMap<RepoPath, SquashedFile>> {
    let base = repo.base_of(operation)?;
    let commits = Sides::new(&base, &operation.ours.commit, &operation.theirs.commit);
    let Some(commits) = commits.try_map(Option::as_ref) else {
        return Ok(BTreeMap::new());
    };
    let changes = match operation.rebase.as_ref().filter(|_| operation.is_pick()) {
        Some(rebase) => changes_to_drop(repo, commits, rebase.onto.as_ref())?,
        None => squash.changes.values().cloned().collect(),
    };
    let paths: Vec<&RepoPath> = changes.iter().map(|change| &change.path).collect();
    let entries = Sides::new(
        repo.entries_in(commits.base, &paths)?,
        repo.entries_in(commits.ours, &paths)?,
        repo.entries_in(commits.theirs, &paths)?,
    );
    let files = changes.into_iter().map(|change| {
        let versions = entries
            .as_ref()
            .map(|entries| entries.get(&change.path).cloned());
        (change.path.clone(), SquashedFile { versions, change })
    });
    Ok(files.collect())
}

/// The changes of a commit that is being rebased, and that the squash holds.
///
/// An earlier commit of the squash may have applied without a conflict, say by adding a file that
/// this one deletes again. This commit is then still needed in that file.
fn changes_to_drop(
    repo: &Repo,
    commits: Sides<&ObjectId>,
    onto: Option<&ObjectId>,
) -> Result<Vec<TreeChange>> {
    let mut changes = repo.changes(commits.base, commits.theirs)?;
    if let Some(onto) = onto.filter(|&onto| onto != commits.ours) {
        let rebased = repo.changes(onto, commits.ours)?.into_iter();
        let rebased: BTreeSet<RepoPath> = rebased.map(|change| change.path).collect();
        changes.retain(|change| !rebased.contains(&change.path));
    }
    Ok(changes)
}
