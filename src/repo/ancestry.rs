//! The commits that only one of two branches has, and what they did to some files.
//!
//! Nothing here fetches from the remote of a partial clone.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::changes::parse_changes;
use super::git::{Call, fields};
use super::{ObjectId, Repo, TreeChange, TreeEntry};
use crate::error::Result;
use crate::path::RepoPath;

/// A commit, and its place in history.
#[derive(Clone, Debug)]
pub struct CommitNode {
    pub id: ObjectId,
    /// There are none for the first commit, or at the end of a shallow clone's history.
    pub parents: Vec<ObjectId>,
}

/// What one commit did to one file. A merge counts only if its version is none of its parents'.
#[derive(Clone, Debug)]
pub struct FileCommit {
    pub commit: ObjectId,
    pub path: RepoPath,
    /// The file's blob in each parent that has the file.
    pub before: Vec<ObjectId>,
    /// `None` if the commit deleted the file.
    pub after: Option<ObjectId>,
}

/// A commit, and an ancestor of it.
type CommitPair<'a> = (&'a ObjectId, &'a ObjectId);

impl Repo {
    /// The commits that only `one` has, and those that only `other` has. Each commit comes before
    /// its parents.
    pub fn commits_apart(&self, one: &ObjectId, other: &ObjectId) -> Result<[Vec<CommitNode>; 2]> {
        let range = format!("{one}...{other}");
        let options = ["rev-list", "--left-right", "--topo-order", "--parents"];
        let listing = self.git.call(options).args([&range, "--"]).output()?;
        let mut sides = [Vec::new(), Vec::new()];
        for line in listing.lines() {
            let Some((&mark, ids)) = line.split_first() else {
                continue;
            };
            let mut ids = ids.fields().filter_map(ObjectId::parse);
            if let Some(id) = ids.next() {
                let parents = ids.collect();
                sides[usize::from(mark == b'>')].push(CommitNode { id, parents });
            }
        }
        Ok(sides)
    }

    /// What each of `commits` did to `paths`, and perhaps to other files too, in the same order.
    pub fn file_commits<'a>(
        &self,
        commits: impl IntoIterator<Item = &'a ObjectId>,
        paths: &[&RepoPath],
    ) -> Result<Vec<FileCommit>> {
        let question: String = commits.into_iter().map(|id| format!("{id}\n")).collect();
        if question.is_empty() || paths.is_empty() {
            return Ok(Vec::new());
        }
        let call = self.diff_each(question).args(["--no-renames", "-c"]);
        Ok(parse_file_commits(&call.narrowed_to(paths).output()?))
    }

    /// The files that `commits` renamed.
    pub fn renames_in<'a>(
        &self,
        commits: impl IntoIterator<Item = &'a ObjectId>,
    ) -> Result<Vec<TreeChange>> {
        let question: String = commits.into_iter().map(|id| format!("{id}\n")).collect();
        // Only a file that was renamed and not changed can be followed without reading it.
        let similarity = if self.config.is_partial_clone() {
            "--find-renames=100%"
        } else {
            "--find-renames"
        };
        let options = [similarity, "--diff-filter=R", "--no-commit-id"];
        let listing = self.diff_each(question).args(options).output()?;
        Ok(parse_changes(fields(&listing)))
    }

    /// For each pair of a commit and an ancestor of it, how the commit differs from that ancestor.
    pub fn changes_since<'a>(
        &self,
        pairs: &[CommitPair<'a>],
    ) -> Result<BTreeMap<CommitPair<'a>, Vec<TreeChange>>> {
        let mut changes: BTreeMap<_, _> = pairs.iter().map(|&pair| (pair, Vec::new())).collect();
        if changes.is_empty() {
            return Ok(changes);
        }
        let lines = changes
            .keys()
            .map(|(commit, since)| format!("{commit} {since}\n"));
        let call = self.diff_each(lines.collect());
        let listing = call.args(["--no-renames", "--always"]).output()?;
        for (own, (_, records)) in changes.values_mut().zip(records_by_commit(&listing)) {
            *own = parse_changes(records.into_iter().flatten());
        }
        Ok(changes)
    }

    /// A diff for each line of `question`.
    fn diff_each(&self, question: String) -> Call {
        self.git
            .call(["diff-tree", "--stdin", "-r", "-z", "--raw"])
            .env("GIT_NO_LAZY_FETCH", "1")
            .input(question)
    }
}

/// Each commit's id is followed by its records. A record is its details, which start with a colon,
/// and a path.
fn records_by_commit(listing: &[u8]) -> Vec<(ObjectId, Vec<[&[u8]; 2]>)> {
    let mut fields = fields(listing);
    let mut commits: Vec<(ObjectId, Vec<_>)> = Vec::new();
    while let Some(field) = fields.next() {
        if !field.starts_with(b":") {
            commits.extend(ObjectId::parse(field.trim()).map(|id| (id, Vec::new())));
        } else if let (Some((_, records)), Some(path)) = (commits.last_mut(), fields.next()) {
            records.push([field, path]);
        }
    }
    commits
}

/// The details are a mode for each parent and for the commit, then their ids, and then a status.
fn parse_file_commits(listing: &[u8]) -> Vec<FileCommit> {
    let mut found = Vec::new();
    for (commit, records) in records_by_commit(listing) {
        for [details, path] in records {
            let details = details.trim_start_with(|mark| mark == ':');
            let words: Vec<&[u8]> = details.fields().collect();
            let (modes, ids) = words.split_at(words.len() / 2);
            let entries = modes.iter().zip(ids);
            let mut blobs: Vec<Option<ObjectId>> = entries
                .map(|(mode, id)| Some(TreeEntry::parse(mode, id)?.id))
                .collect();
            found.push(FileCommit {
                commit: commit.clone(),
                path: RepoPath::new(path),
                after: blobs.pop().flatten(),
                before: blobs.into_iter().flatten().collect(),
            });
        }
    }
    found
}
