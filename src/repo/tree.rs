//! Commits and their trees.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::git::{Git, fields};
use super::{Entry, Mode, ObjectId, Repo};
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

impl TreeChange {
    pub fn reversed(self) -> Self {
        Self {
            before: self.after,
            after: self.before,
            ..self
        }
    }
}

fn parse_tree_record(record: &[u8]) -> Option<(RepoPath, Entry)> {
    let (details, path) = record.split_once_str("\t")?;
    let mut details = details.fields();
    Some((
        RepoPath::new(path),
        Entry::parse(details.next()?, details.nth(1)?)?,
    ))
}

/// `None` if libgit2 cannot tell, as when a partial clone lacks a tree.
fn native_entries(
    native: &git2::Repository,
    tree: &ObjectId,
    paths: &[&RepoPath],
) -> Option<BTreeMap<RepoPath, Entry>> {
    let tree = native
        .find_object(tree.as_str().parse().ok()?, None)
        .ok()?
        .peel_to_tree()
        .ok()?;
    let mut found = BTreeMap::new();
    for &path in paths {
        match tree.get_path(&path.to_path()) {
            Ok(entry) => {
                let mode = Mode::from_bits(entry.filemode().cast_unsigned());
                found.extend(
                    mode.zip(ObjectId::parse(entry.id().to_string()))
                        .map(|(mode, id)| (path.clone(), Entry { mode, id })),
                );
            }
            Err(cause)
                if cause.class() == git2::ErrorClass::Tree
                    && cause.code() == git2::ErrorCode::NotFound => {}
            Err(_) => return None,
        }
    }
    Some(found)
}

impl Repo {
    /// The object that each of `revisions` names, if any.
    pub fn lookup<const N: usize>(&self, revisions: [&str; N]) -> Result<[Option<ObjectId>; N]> {
        let mut ids = self.lookup_all(&revisions)?.into_iter();
        Ok(std::array::from_fn(|_| ids.next().flatten()))
    }

    pub fn lookup_all(&self, revisions: &[impl AsRef<str>]) -> Result<Vec<Option<ObjectId>>> {
        // Standard input keeps a name from being read as an option.
        let question: String = revisions
            .iter()
            .map(|revision| revision.as_ref().replace('\n', " ") + "\n")
            .collect();
        let answer = self
            .git
            .call(["cat-file", "--batch-check=%(objectname)"])
            .input(question)
            .finish()?
            .stdout;
        Ok(answer
            .lines()
            .map(ObjectId::parse)
            .chain(std::iter::repeat(None))
            .take(revisions.len())
            .collect())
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
        Ok(self.merge_bases(one, other)?.into_iter().next())
    }

    /// There are several after merges in both directions.
    pub fn merge_bases(&self, one: &ObjectId, other: &ObjectId) -> Result<Vec<ObjectId>> {
        let answer = self
            .git
            .call(["merge-base", "--all", one.as_str(), other.as_str()])
            .text_if_any()?;
        Ok(answer
            .unwrap_or_default()
            .lines()
            .filter_map(ObjectId::parse)
            .collect())
    }

    /// In a shallow clone, two commits can seem unrelated, and every file added by both.
    pub fn require_shared_history(&self, one: &ObjectId, other: &ObjectId) -> Result<()> {
        if self.is_shallow()? && self.merge_base(one, other)?.is_none() {
            return Err(Error::new("this shallow clone lacks the commit where the branches parted")
                .with_hint("`git fetch --unshallow` brings it; in GitHub Actions, check out with `fetch-depth: 0`"));
        }
        Ok(())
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

    pub fn entry_in(&self, tree: &ObjectId, path: &RepoPath) -> Result<Option<Entry>> {
        Ok(self.entries_in(tree, &[path])?.remove(path))
    }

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
            before: Entry::parse(old_mode, old_id),
            after: Entry::parse(new_mode, new_id),
        })
    })
    .collect()
}
