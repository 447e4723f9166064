//! Finding the files to which the code of a deleted file went.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use mergefix_engine::Side;
use mergefix_engine::internal::carry::telling_lines;
use mergefix_engine::internal::is_binary;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::repo::TreeChange;

const MOST_CANDIDATES: usize = 8;

pub struct Candidate {
    pub path: RepoPath,
    /// What it held in the base.
    pub before: Vec<u8>,
    /// The percentage of the deleted file's lines that arrived in it.
    pub share: usize,
}

/// For each line of the deleted files, the positions of those that had it.
type Owners<'a> = HashMap<&'a [u8], Vec<usize>>;

/// For each of `old_texts`, the files in which the deleting side added its lines, likeliest first.
pub fn find(
    context: &MergeContext,
    deleter: Side,
    old_texts: &[&[u8]],
) -> Result<Vec<Vec<Candidate>>> {
    let telling: Vec<_> = old_texts.iter().map(|text| telling_lines(text)).collect();
    let mut owners = Owners::new();
    for (number, lines) in telling.iter().enumerate() {
        for line in lines {
            owners.entry(line).or_default().push(number);
        }
    }
    // Reading a changed file's old version is needed only if the new one holds any of the lines.
    let holders = holders(context, deleter, &owners)?;
    let earlier = holders
        .iter()
        .filter_map(|holder| holder.change.before.as_ref()?.blob());
    let earlier = context.repo.blobs(earlier)?;

    let mut found: Vec<Vec<(usize, &RepoPath, &[u8])>> = vec![Vec::new(); old_texts.len()];
    for Holder { change, lines } in &holders {
        let before = change
            .before
            .as_ref()
            .and_then(|entry| earlier.get(&entry.id));
        let before = before.unwrap_or_default();
        let mut counts = HashMap::<usize, usize>::new();
        for &number in lines
            .difference(&telling_lines(before))
            .flat_map(|line| &owners[line])
        {
            *counts.entry(number).or_default() += 1;
        }
        for (number, count) in counts {
            // A line or two in common is chance: an import, a licence.
            if count >= 3 || count * 4 >= telling[number].len() {
                found[number].push((count, &change.path, before));
            }
        }
    }
    let ranked = found.into_iter().zip(&telling).map(|(mut found, lines)| {
        found.sort_by_key(|&(count, path, _)| (Reverse(count), path));
        let best = found.into_iter().take(MOST_CANDIDATES);
        best.map(|(count, path, before)| Candidate {
            path: path.clone(),
            before: before.to_vec(),
            share: (count * 100).div_ceil(lines.len()),
        })
        .collect()
    });
    Ok(ranked.collect())
}

/// A file that the deleting side changed, and the lines of deleted files that it holds now.
struct Holder<'a> {
    change: &'a TreeChange,
    lines: HashSet<&'a [u8]>,
}

fn holders<'a>(
    context: &'a MergeContext,
    deleter: Side,
    owners: &Owners<'a>,
) -> Result<Vec<Holder<'a>>> {
    let (changes, ids): (Vec<_>, Vec<_>) = context
        .changes(deleter)?
        .iter()
        .filter_map(|change| {
            let entry = change.after.as_ref()?;
            entry.mode.is_regular().then_some((change, &entry.id))
        })
        .unzip();
    let found = context.repo.scan_blobs(&ids, |_, text| -> HashSet<&[u8]> {
        let lines = telling_lines(if is_binary(text) { b"" } else { text });
        lines
            .into_iter()
            .filter_map(|line| Some(*owners.get_key_value(line)?.0))
            .collect()
    })?;
    let holders = changes
        .into_iter()
        .zip(found)
        .filter_map(|(change, lines)| {
            let lines = lines.filter(|lines| !lines.is_empty())?;
            Some(Holder { change, lines })
        });
    Ok(holders.collect())
}
