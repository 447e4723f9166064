//! Reading the files of a tree.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::git::fields;
use super::{Mode, ObjectId, Repo, TreeEntry};
use crate::error::Result;
use crate::path::RepoPath;

/// Reads "MODE TYPE ID\tPATH".
fn parse_tree_record(record: &[u8]) -> Option<(RepoPath, TreeEntry)> {
    let (details, path) = record.split_once_str("\t")?;
    let mut details = details.fields();
    Some((
        RepoPath::new(path),
        TreeEntry::parse(details.next()?, details.nth(1)?)?,
    ))
}

/// `None` if libgit2 cannot tell, as when a partial clone lacks a tree.
fn native_entries(
    native: &git2::Repository,
    tree: &ObjectId,
    paths: &[&RepoPath],
) -> Option<BTreeMap<RepoPath, TreeEntry>> {
    let tree = native
        .find_object(tree.as_str().parse().ok()?, None)
        .ok()?
        .peel_to_tree()
        .ok()?;
    let mut found = BTreeMap::new();
    for &path in paths {
        match tree.get_path(&path.to_path()) {
            Ok(entry) => {
                // A folder has no mode of ours, and is left out.
                if let Some(mode) = Mode::from_bits(entry.filemode().cast_unsigned())
                    && let Some(id) = ObjectId::parse(entry.id().to_string())
                {
                    found.insert(path.clone(), TreeEntry { mode, id });
                }
            }
            Err(cause) if is_missing_path(&cause) => {}
            Err(_) => return None,
        }
    }
    Some(found)
}

/// As opposed to a missing object, of which git may know more.
fn is_missing_path(cause: &git2::Error) -> bool {
    cause.class() == git2::ErrorClass::Tree && cause.code() == git2::ErrorCode::NotFound
}

impl Repo {
    /// Every file of a tree or commit.
    pub fn tree(&self, tree: &ObjectId) -> Result<Vec<(RepoPath, TreeEntry)>> {
        let listing = self
            .git
            .call(["ls-tree", "-r", "-z", tree.as_str()])
            .output()?;
        Ok(fields(&listing).filter_map(parse_tree_record).collect())
    }

    /// What a tree or commit holds at `paths`. Those that it lacks are left out.
    pub fn entries_in(
        &self,
        tree: &ObjectId,
        paths: &[&RepoPath],
    ) -> Result<BTreeMap<RepoPath, TreeEntry>> {
        if paths.is_empty() {
            return Ok(BTreeMap::new());
        }
        if let Some(found) = self
            .native
            .as_ref()
            .and_then(|native| native_entries(native, tree, paths))
        {
            return Ok(found);
        }
        let wanted: BTreeSet<&[u8]> = paths.iter().map(|path| path.as_bytes()).collect();
        let listing = self
            .git
            .call(["ls-tree", "-r", "-z", tree.as_str()])
            .narrowed_to(paths)
            .output()?;
        let is_wanted = |record: &&[u8]| {
            record
                .split_once_str("\t")
                .is_some_and(|(_, path)| wanted.contains(path))
        };
        Ok(fields(&listing)
            .filter(is_wanted)
            .filter_map(parse_tree_record)
            .collect())
    }

    pub fn entry_in(&self, tree: &ObjectId, path: &RepoPath) -> Result<Option<TreeEntry>> {
        Ok(self.entries_in(tree, &[path])?.remove(path))
    }
}
