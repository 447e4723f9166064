//! Commits and their trees.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::git::fields;
use super::{Entry, ObjectId, Repo};
use crate::error::{Error, Result};
use crate::path::RepoPath;

/// One path's difference between two trees.
#[derive(Clone, Debug)]
pub struct TreeChange {
    pub path: RepoPath,
    pub renamed_from: Option<RepoPath>,
    pub before: Option<Entry>,
    pub after: Option<Entry>,
}

fn parse_tree_record(record: &[u8]) -> Option<(RepoPath, Entry)> {
    let (details, path) = record.split_once_str("\t")?;
    let mut details = details.fields();
    Some((
        RepoPath::new(path),
        Entry::parse(details.next()?, details.nth(1)?)?,
    ))
}

impl Repo {
    /// The object that each of `revisions` names, if any.
    pub fn lookup<const N: usize>(&self, revisions: [&str; N]) -> Result<[Option<ObjectId>; N]> {
        // Standard input keeps a name from being read as an option.
        let question: String = revisions
            .iter()
            .map(|revision| revision.replace('\n', " ") + "\n")
            .collect();
        let answer = self
            .git
            .call(["cat-file", "--batch-check=%(objectname)"])
            .input(question)
            .finish()?
            .stdout;
        let mut ids = answer.lines().map(ObjectId::parse);
        Ok(std::array::from_fn(|_| ids.next().flatten()))
    }

    /// The commit that the user means by `revision`.
    pub fn commit(&self, revision: &str) -> Result<ObjectId> {
        let [found] = self.lookup([&format!("{revision}^{{commit}}")])?;
        found.ok_or_else(|| {
            Error::new(format!("{revision:?} is not a commit of this repository"))
                .with_hint("check the spelling with `git branch --all`, or fetch it first")
        })
    }

    pub fn merge_base(&self, one: &ObjectId, other: &ObjectId) -> Result<Option<ObjectId>> {
        Ok(self
            .git
            .call(["merge-base", one.as_str(), other.as_str()])
            .text_if_any()?
            .and_then(ObjectId::parse))
    }

    /// Every file of a tree or commit.
    pub fn tree(&self, tree: &ObjectId) -> Result<Vec<(RepoPath, Entry)>> {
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
    ) -> Result<BTreeMap<RepoPath, Entry>> {
        if paths.is_empty() {
            return Ok(BTreeMap::new());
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

    pub fn entry_in(&self, tree: &ObjectId, path: &RepoPath) -> Result<Option<Entry>> {
        Ok(self.entries_in(tree, &[path])?.remove(path))
    }

    /// Every file that differs, in path order. A rename is a deletion and an addition.
    pub fn changes(&self, before: &ObjectId, after: &ObjectId) -> Result<Vec<TreeChange>> {
        Ok(parse_raw_diff(
            &self
                .git
                .call([
                    "diff-tree",
                    "-r",
                    "-z",
                    "--no-renames",
                    before.as_str(),
                    after.as_str(),
                ])
                .output()?,
        ))
    }

    /// The files that `after` has under another name than `before`.
    pub fn renames(&self, before: &ObjectId, after: &ObjectId) -> Result<Vec<TreeChange>> {
        let call = self.git.call([
            "diff-tree",
            "-r",
            "-z",
            "--find-renames",
            "--diff-filter=R",
            before.as_str(),
            after.as_str(),
        ]);
        Ok(parse_raw_diff(&call.output()?))
    }
}

/// Reads ":MODE MODE ID ID STATUS", then one path or, for a rename, two.
fn parse_raw_diff(listing: &[u8]) -> Vec<TreeChange> {
    let mut fields = fields(listing);
    std::iter::from_fn(|| {
        let details: Vec<&[u8]> = fields.next()?.strip_prefix(b":")?.fields().collect();
        let [old_mode, new_mode, old_id, new_id, status] = details[..] else {
            return None;
        };
        let renamed_from = if status.starts_with(b"R") {
            Some(RepoPath::new(fields.next()?))
        } else {
            None
        };
        Some(TreeChange {
            path: RepoPath::new(fields.next()?),
            renamed_from,
            before: Entry::parse(old_mode, old_id),
            after: Entry::parse(new_mode, new_id),
        })
    })
    .collect()
}
