//! Finds the commits that made each side of a conflict.
//!
//! `git blame` cannot show who deleted a line, and it takes a process for each file. So each side's
//! log is read once instead, and a commit counts for a hunk if it added or removed one of its lines.

use std::collections::{BTreeMap, HashMap, HashSet};

use bstr::ByteSlice;
use mergefix_engine::internal::changed_lines;
use mergefix_engine::{Side, Sides};
use serde::Serialize;

use super::intent::Intent;
use super::pull_requests;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{lines_only_in, signs};
use crate::repo::{Blobs, Commit, ObjectId, Operation, Repo, TreeChange, TreeEntry};

/// For each file and side, only this many of the newest commits are read, since each takes a diff.
const MOST_COMMITS: usize = 100;

const SHALLOW_CLONE: &str =
    "this is a shallow clone, so commits may be missing; `git fetch --unshallow` brings them";
const NO_BASE: &str =
    "git does not record which commits the sides come from, so authors and intent are unknown";

/// The commits that made one side of a hunk or a file.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Authorship {
    /// Newest first.
    pub commits: Vec<Contribution>,
    /// The most important intent of any of the commits.
    pub intent: Intent,
    /// Whether any of the commits changed a test.
    pub has_tests: bool,
}

/// What is shown about one commit of an [`Authorship`].
#[derive(Clone, Debug, Serialize)]
pub struct Contribution {
    pub id: ObjectId,
    pub author: String,
    pub date: String,
    pub subject: String,
    pub pull_request: Option<u64>,
    pub intent: Intent,
    /// Whether the commit changed a test.
    pub has_tests: bool,
}

/// What one commit did to one file. The lines are kept without the white space around them.
struct CommitDiff {
    commit: Contribution,
    added_lines: HashSet<Vec<u8>>,
    removed_lines: HashSet<Vec<u8>>,
}

/// What the commits of one side did to each file, newest first.
type DiffsByPath = BTreeMap<RepoPath, Vec<CommitDiff>>;

/// The history of some files on both sides of an operation, from the merge base on.
#[derive(Default)]
pub struct Provenance {
    /// Ours, then theirs.
    diffs: [DiffsByPath; 2],
    /// Why the history is incomplete, if it is.
    pub notes: Vec<String>,
}

impl Provenance {
    /// Each of `files` is a path, and whether it has only markers and no stages.
    pub fn read<'a>(
        repo: &Repo,
        operation: &Operation,
        files: impl Iterator<Item = (&'a RepoPath, bool)>,
    ) -> Result<Self> {
        let mut provenance = Self::default();
        let mut paths = Vec::new();
        for (path, has_only_markers) in files {
            let origin = match &operation.ours.commit {
                Some(head) if has_only_markers => repo.merge_that_left_markers(head, path)?,
                _ => None,
            };
            match origin {
                Some(merge) => provenance.add(repo, &merge, &[path])?,
                None => paths.push(path),
            }
        }
        if !paths.is_empty() {
            provenance.add(repo, operation, &paths)?;
        }
        Ok(provenance)
    }

    fn add(&mut self, repo: &Repo, operation: &Operation, paths: &[&RepoPath]) -> Result<()> {
        if repo.is_shallow()? {
            self.add_note(SHALLOW_CLONE);
        }
        let Some(base) = repo.base_of(operation)? else {
            self.add_note(NO_BASE);
            return Ok(());
        };
        for side in Side::BOTH {
            if let Some(tip) = &operation.party(side).commit {
                self.diffs[side as usize].extend(read_diffs(repo, &base, tip, paths)?);
            }
        }
        Ok(())
    }

    fn add_note(&mut self, note: &str) {
        if !self.notes.iter().any(|earlier| earlier == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// The commits of `side` that changed `hunk`. With no hunk, or if no commit has any of its
    /// lines, it gives all the commits of that side that changed the file.
    pub fn authorship_of(
        &self,
        path: &RepoPath,
        side: Side,
        hunk: Option<Sides<&[u8]>>,
    ) -> Authorship {
        let Some(diffs) = self.diffs[side as usize].get(path) else {
            return Authorship::default();
        };
        let of_hunk = hunk.map_or(Vec::new(), |hunk| diffs_of_hunk(diffs, hunk, side));
        if of_hunk.is_empty() {
            Authorship::of(diffs)
        } else {
            Authorship::of(of_hunk)
        }
    }
}

impl Authorship {
    fn of<'a>(diffs: impl IntoIterator<Item = &'a CommitDiff>) -> Self {
        let commits: Vec<Contribution> =
            diffs.into_iter().map(|diff| diff.commit.clone()).collect();
        let intents = commits.iter().map(|commit| commit.intent);
        Self {
            intent: intents.max().unwrap_or_default(),
            has_tests: commits.iter().any(|commit| commit.has_tests),
            commits,
        }
    }
}

/// The diffs that added or removed a line that `side` added or removed in `hunk`.
fn diffs_of_hunk<'a>(
    diffs: &'a [CommitDiff],
    hunk: Sides<&[u8]>,
    side: Side,
) -> Vec<&'a CommitDiff> {
    let text = *hunk.side(side);
    let added = distinctive_lines_only_in(text, hunk.base);
    let removed = distinctive_lines_only_in(hunk.base, text);
    let matching: Vec<&CommitDiff> = diffs
        .iter()
        .filter(|diff| diff.added_any_of(&added) || diff.removed_any_of(&removed))
        .collect();
    if !matching.is_empty() {
        return matching;
    }
    // The side may only have reordered or reindented lines. Any line of the hunk will do then.
    let all_lines: Vec<&[u8]> = text
        .lines()
        .map(|line| line.trim())
        .filter(|line| !line.is_empty())
        .collect();
    diffs
        .iter()
        .filter(|diff| diff.added_any_of(&all_lines))
        .collect()
}

/// The lines of `text` that `other` lacks. Lines such as a lone brace are left out, because most
/// commits add one.
fn distinctive_lines_only_in<'a>(text: &'a [u8], other: &'a [u8]) -> Vec<&'a [u8]> {
    let mut lines = lines_only_in(text, other);
    lines.retain(|line| line.iter().any(u8::is_ascii_alphanumeric));
    lines
}

/// What each commit after `base`, up to `tip`, did to `paths`.
fn read_diffs(
    repo: &Repo,
    base: &ObjectId,
    tip: &ObjectId,
    paths: &[&RepoPath],
) -> Result<DiffsByPath> {
    let commits = repo.commits_touching(base, tip, paths)?;
    let whole_log = repo.log(&[&format!("{base}..{tip}")])?;
    let pull_requests = pull_requests::numbers_by_commit(&whole_log, tip);
    let contributions: Vec<Contribution> = commits
        .iter()
        .map(|commit| Contribution::of(commit, &pull_requests))
        .collect();

    let mut changes_by_path: BTreeMap<&RepoPath, Vec<(&Contribution, &TreeChange)>> =
        paths.iter().map(|&path| (path, Vec::new())).collect();
    for (commit, contribution) in commits.iter().zip(&contributions) {
        for change in &commit.changes {
            if let Some(changes) = changes_by_path.get_mut(&change.path)
                && changes.len() < MOST_COMMITS
            {
                changes.push((contribution, change));
            }
        }
    }

    // The blobs are read for one file at a time, so that few are in memory at once.
    let mut diffs_by_path = DiffsByPath::new();
    for (path, changes) in changes_by_path {
        let entries = changes
            .iter()
            .flat_map(|(_, change)| [&change.before, &change.after]);
        let blobs = repo.blobs(entries.flatten().filter_map(TreeEntry::blob))?;
        let diffs = changes
            .into_iter()
            .map(|(commit, change)| CommitDiff::new(commit.clone(), change, &blobs));
        diffs_by_path.insert(path.clone(), diffs.collect());
    }
    Ok(diffs_by_path)
}

impl Contribution {
    fn of(commit: &Commit, pull_requests: &HashMap<ObjectId, u64>) -> Self {
        let mut paths = commit.changes.iter().map(|change| change.path.to_lossy());
        Self {
            id: commit.id.clone(),
            author: commit.author.clone(),
            date: commit.date.clone(),
            subject: commit.subject.clone(),
            pull_request: pull_requests.get(&commit.id).copied(),
            intent: Intent::of(&commit.subject, &commit.body),
            has_tests: paths.any(|path| signs::is_test(&path.to_lowercase())),
        }
    }
}

impl CommitDiff {
    fn new(commit: Contribution, change: &TreeChange, blobs: &Blobs) -> Self {
        let before = text_of(change.before.as_ref(), blobs);
        let after = text_of(change.after.as_ref(), blobs);
        let old_lines: Vec<&[u8]> = before.lines().map(|line| line.trim()).collect();
        let new_lines: Vec<&[u8]> = after.lines().map(|line| line.trim()).collect();
        let mut added_lines = HashSet::new();
        let mut removed_lines = HashSet::new();
        for changed in changed_lines(before, after) {
            added_lines.extend(new_lines[changed.after].iter().map(|line| line.to_vec()));
            removed_lines.extend(old_lines[changed.before].iter().map(|line| line.to_vec()));
        }
        Self {
            commit,
            added_lines,
            removed_lines,
        }
    }

    fn added_any_of(&self, lines: &[&[u8]]) -> bool {
        lines.iter().any(|line| self.added_lines.contains(*line))
    }

    fn removed_any_of(&self, lines: &[&[u8]]) -> bool {
        lines.iter().any(|line| self.removed_lines.contains(*line))
    }
}

/// Empty if there is no such file, or if its blob could not be read.
fn text_of<'a>(entry: Option<&TreeEntry>, blobs: &'a Blobs) -> &'a [u8] {
    entry
        .and_then(|entry| blobs.get(&entry.id))
        .unwrap_or_default()
}
