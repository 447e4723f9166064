//! Finds the files to which deleted code may have gone: those in which the deleting side added its
//! lines. Only lines with enough text to be recognised count, so a closing brace does not.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use mergefix_engine::Side;
use mergefix_engine::internal::carry::telling_lines;
use mergefix_engine::internal::is_binary;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::plan::reason::NewHome;
use crate::repo::{TreeChange, TreeEntry};

/// Each candidate is read and searched for the edited lines, so their number is bounded.
const MOST_CANDIDATES: usize = 8;
/// Fewer lines in common are often chance, such as an import or a licence.
const FEWEST_LINES: usize = 3;
/// Of a very short text even fewer lines count, if they make up this much of it.
const SMALLEST_PERCENTAGE: usize = 25;

/// A file to which deleted code may have gone.
pub struct Candidate {
    pub path: RepoPath,
    /// What it held in the base.
    pub before: Vec<u8>,
    /// How much of the deleted code arrived in it.
    pub percentage: usize,
}

impl Candidate {
    pub fn as_new_home(&self) -> NewHome {
        NewHome {
            path: self.path.clone(),
            percentage: self.percentage,
        }
    }
}

/// For each deleted line, the positions of the deleted texts that have it.
type DeletedLines<'a> = HashMap<&'a [u8], Vec<usize>>;

/// A file that the deleting side changed, and the deleted lines that it holds now.
struct FileWithLines<'a> {
    change: &'a TreeChange,
    lines: HashSet<&'a [u8]>,
}

/// A file in which some lines of one deleted text are new.
#[derive(Clone)]
struct Arrival<'a> {
    path: &'a RepoPath,
    before: &'a [u8],
    line_count: usize,
}

/// The candidates for each of `deleted_texts`, likeliest first. All texts are looked for at once,
/// since that reads every file that `deleter` changed.
pub fn find(
    context: &MergeContext,
    deleter: Side,
    deleted_texts: &[&[u8]],
) -> Result<Vec<Vec<Candidate>>> {
    let lines_of_texts: Vec<_> = deleted_texts
        .iter()
        .map(|text| telling_lines(text))
        .collect();
    let mut deleted_lines = DeletedLines::new();
    for (position, lines) in lines_of_texts.iter().enumerate() {
        for line in lines {
            deleted_lines.entry(line).or_default().push(position);
        }
    }

    // A file's old version is needed only if its new version holds any of the lines.
    let files = files_with_lines(context, deleter, &deleted_lines)?;
    let old_entries = files.iter().filter_map(|file| file.change.before.as_ref());
    let old_blobs = context
        .repo
        .blobs(old_entries.filter_map(TreeEntry::blob))?;

    let mut arrivals = vec![Vec::new(); deleted_texts.len()];
    for file in &files {
        let old_entry = file.change.before.as_ref();
        let before = old_entry
            .and_then(|entry| old_blobs.get(&entry.id))
            .unwrap_or_default();
        for (position, line_count) in count_new_lines(file, before, &deleted_lines) {
            arrivals[position].push(Arrival {
                path: &file.change.path,
                before,
                line_count,
            });
        }
    }
    let by_text = arrivals.into_iter().zip(&lines_of_texts);
    Ok(by_text
        .map(|(arrivals, lines)| likeliest(arrivals, lines.len()))
        .collect())
}

fn files_with_lines<'a>(
    context: &'a MergeContext,
    deleter: Side,
    deleted_lines: &DeletedLines<'a>,
) -> Result<Vec<FileWithLines<'a>>> {
    let mut changes = Vec::new();
    let mut blob_ids = Vec::new();
    for change in context.changes(deleter)? {
        if let Some(entry) = &change.after
            && entry.mode.is_regular()
        {
            changes.push(change);
            blob_ids.push(&entry.id);
        }
    }
    let found = context
        .repo
        .scan_blobs(&blob_ids, |_, text| lines_held(text, deleted_lines))?;
    let files = changes
        .into_iter()
        .zip(found)
        .map(|(change, lines)| FileWithLines {
            change,
            lines: lines.unwrap_or_default(),
        });
    Ok(files.filter(|file| !file.lines.is_empty()).collect())
}

/// The deleted lines that `text` holds.
fn lines_held<'a>(text: &[u8], deleted_lines: &DeletedLines<'a>) -> HashSet<&'a [u8]> {
    if is_binary(text) {
        return HashSet::new();
    }
    telling_lines(text)
        .into_iter()
        .filter_map(|line| deleted_lines.get_key_value(line))
        .map(|(&line, _)| line)
        .collect()
}

/// For the position of each deleted text, how many of its lines `file` holds now and did not
/// hold `before`.
fn count_new_lines(
    file: &FileWithLines,
    before: &[u8],
    deleted_lines: &DeletedLines,
) -> HashMap<usize, usize> {
    let mut counts = HashMap::new();
    for line in file.lines.difference(&telling_lines(before)) {
        for &position in &deleted_lines[line] {
            *counts.entry(position).or_default() += 1;
        }
    }
    counts
}

/// The best of the `arrivals` of a deleted text that has `total` lines.
fn likeliest(mut arrivals: Vec<Arrival>, total: usize) -> Vec<Candidate> {
    arrivals.retain(|arrival| {
        arrival.line_count >= FEWEST_LINES
            || arrival.line_count * 100 >= SMALLEST_PERCENTAGE * total
    });
    arrivals.sort_by_key(|arrival| (Reverse(arrival.line_count), arrival.path));
    arrivals.truncate(MOST_CANDIDATES);
    let candidates = arrivals.into_iter().map(|arrival| Candidate {
        path: arrival.path.clone(),
        before: arrival.before.to_vec(),
        percentage: (arrival.line_count * 100).div_ceil(total),
    });
    candidates.collect()
}
