//! Which files differ between two trees.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::git::{Git, fields};
use super::{ObjectId, Repo, TreeEntry};
use crate::error::Result;
use crate::path::RepoPath;

/// One path's difference between two trees.
#[derive(Clone, Debug)]
pub struct TreeChange {
    pub path: RepoPath,
    /// Set only by [`Repo::renames`].
    pub renamed_from: Option<RepoPath>,
    /// `None` for a file that was added.
    pub before: Option<TreeEntry>,
    /// `None` for a file that was deleted.
    pub after: Option<TreeEntry>,
}

impl TreeChange {
    pub fn reversed(self) -> Self {
        Self {
            before: self.after,
            after: self.before,
            ..self
        }
    }
}

impl Repo {
    /// Every file that differs, in path order. A rename is a deletion and an addition.
    pub fn changes(&self, before: &ObjectId, after: &ObjectId) -> Result<Vec<TreeChange>> {
        diff_trees(&self.git, before, after)
    }

    /// The [`changes`](Self::changes) from `base` to each of `tips`, asked for at the same time.
    pub fn changes_of_both(
        &self,
        base: &ObjectId,
        tips: [&ObjectId; 2],
    ) -> Result<[Vec<TreeChange>; 2]> {
        let git = &self.git;
        let (ours, theirs) = rayon::join(
            || diff_trees(git, base, tips[0]),
            || diff_trees(git, base, tips[1]),
        );
        Ok([ours?, theirs?])
    }

    /// From `HEAD` to the tracked files of the work tree. Their new ids are not known.
    pub fn uncommitted_changes(&self) -> Result<Vec<TreeChange>> {
        let call = self.git.call([
            "diff-index",
            "-z",
            "--no-renames",
            "--ignore-submodules",
            "HEAD",
            "--",
        ]);
        Ok(parse_raw_diff(&call.output()?))
    }

    /// The paths at which the index differs from `commit`, unmerged ones included.
    pub fn paths_staged_since(&self, commit: &ObjectId) -> Result<BTreeSet<RepoPath>> {
        let call = self.git.call([
            "diff-index",
            "--cached",
            "--name-only",
            "--no-renames",
            "-z",
        ]);
        let listing = call.args([commit.as_str(), "--"]).output()?;
        Ok(fields(&listing).map(RepoPath::new).collect())
    }

    /// The files that the commits after `base`, up to `tip`, add, even if a later one removes them.
    pub fn additions(&self, base: &ObjectId, tip: &ObjectId) -> Result<Vec<TreeChange>> {
        let commits = self
            .git
            .call(["rev-list", &format!("{base}..{tip}"), "--"])
            .output()?;
        let call = self.git.call([
            "diff-tree",
            "--stdin",
            "-r",
            "-z",
            "--no-renames",
            "--no-commit-id",
            "--diff-filter=A",
        ]);
        Ok(parse_raw_diff(&call.input(commits).output()?))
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

fn diff_trees(git: &Git, before: &ObjectId, after: &ObjectId) -> Result<Vec<TreeChange>> {
    let call = git.call(["diff-tree", "-r", "-z", "--no-renames"]);
    Ok(parse_raw_diff(
        &call.args([before.as_str(), after.as_str()]).output()?,
    ))
}

fn parse_raw_diff(listing: &[u8]) -> Vec<TreeChange> {
    parse_changes(fields(listing))
}

/// Reads ":MODE MODE ID ID STATUS", then one path or, for a rename, two.
pub(super) fn parse_changes<'a>(mut fields: impl Iterator<Item = &'a [u8]>) -> Vec<TreeChange> {
    std::iter::from_fn(|| {
        let details: Vec<&[u8]> = fields
            .next()?
            .trim_start()
            .strip_prefix(b":")?
            .fields()
            .collect();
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
            before: TreeEntry::parse(old_mode, old_id),
            after: TreeEntry::parse(new_mode, new_id),
        })
    })
    .collect()
}
