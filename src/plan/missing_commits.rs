//! Names the commits that a cherry-pick builds on, and that its target lacks.
//!
//! The engine says which line a hunk needs. This looks for the commit that added the line, between
//! the true merge base and the picked commit.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;
use mergefix_engine::{Merge, Verdict};

use super::file_plan::{FilePlan, MissingCommit};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, Commit, FileCommit, ObjectId, Repo};

/// Only the newest commits before the picked one are searched. That is years of most projects.
const MAX_COMMITS: usize = 10_000;
/// The versions of a file are read this many at a time, newest first, until the lines are found.
const VERSIONS_PER_ROUND: usize = 16;
/// With that, a line is looked for in the last 256 versions of its file.
const MAX_ROUNDS: usize = 16;
/// The versions of these files are held in memory together.
const MAX_FILES: usize = 32;

/// Something in one file whose commit is still to be found.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Missing<'a> {
    WholeFile,
    Line(&'a [u8]),
}

/// Sets `missing_commits` in each of `files`. `parent` is the parent of the picked commit.
pub fn name(
    files: &mut [FilePlan],
    repo: &Repo,
    parent: &ObjectId,
    fork: &ObjectId,
    target: &ObjectId,
) -> Result<()> {
    let wanted = files.iter().map(|file| (file.path(), missing_in(file)));
    let wanted = wanted.filter(|(_, missing)| !missing.is_empty());
    let found = find_commits(repo, wanted.take(MAX_FILES).collect(), parent, fork)?;
    if found.is_empty() {
        return Ok(());
    }
    let mut arguments = vec!["--no-walk=unsorted"];
    arguments.extend(found.iter().map(|(_, commit)| commit.as_str()));
    let commits = repo.log(&arguments)?;
    let paths: Vec<&RepoPath> = found.iter().map(|(path, _)| path).collect();
    let on_target = repo.commits_touching(fork, target, &paths)?;
    for file in files {
        // The oldest comes first, as it would be picked.
        let own = found.iter().rev().filter(|(path, _)| path == file.path());
        let own = own.filter_map(|(_, id)| commits.iter().find(|commit| commit.id == *id));
        file.missing_commits = own.map(|commit| describe(commit, &on_target)).collect();
    }
    Ok(())
}

fn describe(commit: &Commit, on_target: &[Commit]) -> MissingCommit {
    // A cherry-pick keeps all three, however much its change was adapted.
    let backport = on_target.iter().find(|other| {
        other.subject == commit.subject
            && other.author == commit.author
            && other.date == commit.date
    });
    MissingCommit {
        id: commit.id.clone(),
        subject: commit.subject.clone(),
        backport: backport.map(|other| other.id.clone()),
    }
}

fn missing_in(file: &FilePlan) -> BTreeSet<Missing<'_>> {
    if file.resolves() {
        return BTreeSet::new();
    }
    if file.is_missing_from_target {
        return BTreeSet::from([Missing::WholeFile]);
    }
    let hunks = file.open_to_choice().into_iter().flat_map(Merge::hunks);
    let lines = hunks.filter_map(|hunk| match &hunk.verdict {
        Verdict::Left { reason } => reason.missing_line(),
        Verdict::Suggested(solution) => solution.reason.missing_line(),
        Verdict::Settled(_) => None,
    });
    lines.map(Missing::Line).collect()
}

/// The commits that added what is `wanted`, each with its file. A file's newest comes first.
fn find_commits(
    repo: &Repo,
    mut wanted: BTreeMap<&RepoPath, BTreeSet<Missing>>,
    parent: &ObjectId,
    fork: &ObjectId,
) -> Result<Vec<(RepoPath, ObjectId)>> {
    let mut found = Vec::new();
    if wanted.is_empty() {
        return Ok(found);
    }
    let [commits, _] = repo.commits_apart(parent, fork)?;
    let ids = commits.iter().take(MAX_COMMITS).map(|commit| &commit.id);
    let changes = repo.file_commits(ids, &wanted.keys().copied().collect::<Vec<_>>())?;

    for round in 0..MAX_ROUNDS {
        wanted.retain(|_, missing| !missing.is_empty());
        let mut batch: Vec<&FileCommit> = Vec::new();
        for &path in wanted.keys() {
            let own = changes.iter().filter(|change| change.path == *path);
            batch.extend(
                own.skip(round * VERSIONS_PER_ROUND)
                    .take(VERSIONS_PER_ROUND),
            );
        }
        let mut blobs = Blobs::default();
        let ids = batch
            .iter()
            .flat_map(|change| change.before.iter().chain(&change.after));
        repo.read_more_if_local(&mut blobs, ids)?;
        for change in batch {
            let Some(missing) = wanted.get_mut(&change.path) else {
                continue;
            };
            let count_before = missing.len();
            missing.retain(|missing| !is_added_by(change, missing, &blobs));
            if missing.len() < count_before {
                found.push((change.path.clone(), change.commit.clone()));
            }
        }
    }
    Ok(found)
}

fn is_added_by(change: &FileCommit, missing: &Missing, blobs: &Blobs) -> bool {
    let Missing::Line(line) = missing else {
        return change.before.is_empty();
    };
    let copies_in = |id: &ObjectId| {
        let lines = blobs.get(id)?.lines();
        Some(lines.filter(|own| own.trim_ascii() == *line).count())
    };
    let after = change
        .after
        .as_ref()
        .and_then(copies_in)
        .unwrap_or_default();
    let has_fewer = |id: &ObjectId| copies_in(id).is_some_and(|before| before < after);
    after > 0 && change.before.iter().all(has_fewer)
}
