//! The facts for a pull request review: where each resolved hunk is now, and who wrote its sides.

use bstr::ByteSlice;
use mergefix_engine::internal::{changed_lines, is_binary};
use mergefix_engine::{Method, Side, Sides};
use serde::Serialize;

use crate::error::Result;
use crate::history::{Authorship, Provenance};
use crate::path::RepoPath;
use crate::record::{FileRecord, HunkRecord, OperationRecord, ResolutionRecord};
use crate::repo::{Repo, TreeEntry};

/// A hunk that was resolved, for a reviewer to look at.
pub struct ResolvedHunk<'a> {
    /// The merge, or the step of a rebase, in which it conflicted.
    pub operation: &'a OperationRecord,
    pub file: &'a FileRecord,
    pub hunk: HunkRecord,
    /// Where it is in the resolved file, counted from 1.
    pub line: usize,
    /// Who changed it on our side, and who on theirs.
    pub authors: [Authorship; 2],
}

/// A review in the form that GitHub's API takes.
#[derive(Serialize)]
pub struct PullRequestReview {
    /// Whether the review approves, requests changes or only comments.
    pub event: &'static str,
    pub body: String,
    pub comments: Vec<LineComment>,
    /// The body with the comments written into it, for when GitHub refuses them. It refuses a whole
    /// review if one comment is on a line outside the pull request's diff.
    #[serde(skip)]
    pub body_with_comments: String,
}

/// A comment of a review on one line.
#[derive(Serialize)]
pub struct LineComment {
    pub path: RepoPath,
    pub line: usize,
    /// The side of the diff: `RIGHT` is the new version.
    pub side: &'static str,
    pub body: String,
}

/// The resolved hunks of every step of `record`.
pub fn resolved_hunks<'a>(
    repo: &Repo,
    record: &'a ResolutionRecord,
) -> Result<Vec<ResolvedHunk<'a>>> {
    let mut hunks = Vec::new();
    for step in record.steps() {
        hunks.extend(resolved_hunks_of_step(repo, step)?);
    }
    Ok(hunks)
}

fn resolved_hunks_of_step<'a>(
    repo: &Repo,
    step: &'a ResolutionRecord,
) -> Result<Vec<ResolvedHunk<'a>>> {
    let files: Vec<&FileRecord> = step
        .files
        .iter()
        .filter(|file| file.is_resolved())
        .collect();
    let paths: Vec<&RepoPath> = files.iter().map(|file| &file.path).collect();
    let provenance = Provenance::read(repo, &step.operation.to_operation(), &paths)?;
    let index_now = repo.stages_of(&paths)?;
    let all_stages = files
        .iter()
        .map(|file| &file.stages)
        .chain(index_now.values());
    let entries = all_stages.flat_map(|stages| stages.entries());
    let blobs = repo.blobs(entries.filter_map(TreeEntry::blob))?;

    let mut resolved = Vec::new();
    for file in files {
        let entry_now = index_now
            .get(&file.path)
            .and_then(|stages| stages.merged.as_ref());
        let Some(result) = entry_now.and_then(|entry| blobs.get(&entry.id)) else {
            continue;
        };
        let Some(texts) = blobs.texts(&file.stages) else {
            continue;
        };
        if is_binary(texts.ours) {
            continue;
        }
        let lines = texts.map(|text| text.lines_with_terminator().collect::<Vec<_>>());
        for hunk in hunks_of(file, texts) {
            let hunk_lines = lines.as_ref().zip(hunk.lines());
            let hunk_text =
                hunk_lines.map(|(all, range)| all.get(range).unwrap_or_default().concat());
            let authors = Side::BOTH.map(|side| {
                provenance.authorship_of(&file.path, side, Some(hunk_text.as_slices()))
            });
            resolved.push(ResolvedHunk {
                operation: &step.operation,
                file,
                line: line_in_result(result, texts.ours, hunk.lines().ours.start),
                hunk,
                authors,
            });
        }
    }
    Ok(resolved)
}

/// A strategy that takes a file whole records no hunks. It has resolved all of git's in one way.
fn hunks_of(file: &FileRecord, texts: Sides<&[u8]>) -> Vec<HunkRecord> {
    if file.hunks.is_empty() {
        HunkRecord::all(
            &file.path,
            &mergefix_engine::merge(texts, "", Method::Lines),
        )
    } else {
        file.hunks.clone()
    }
}

/// Where line `line` of `ours`, counted from 0, has ended up in `result`, counted from 1.
fn line_in_result(result: &[u8], ours: &[u8], line: usize) -> usize {
    let nearest_change = changed_lines(ours, result)
        .into_iter()
        .take_while(|change| change.before.start <= line)
        .last();
    let index = match nearest_change {
        Some(change) if line < change.before.end || line == change.before.start => {
            change.after.start
        }
        Some(change) => line - change.before.end + change.after.end,
        None => line,
    };
    (index + 1).min(result.lines().count()).max(1)
}
