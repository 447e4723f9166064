//! Finds pairs of commits that may be a squash and the last commit that went into it.
//!
//! A squash does to each file what several commits of the other side did together. So a commit is
//! a candidate if it does that to one of the files whose history was read anyway.

use std::collections::{BTreeSet, HashSet};

use mergefix_engine::Side;

use super::log::{FileLog, SidesLog};
use super::patch::Patch;
use crate::repo::{CommitNode, FileCommit, ObjectId};

/// A branch that is squashed has fewer commits than this. Past it, the commits are a main line, and
/// comparing all their changes would be slow.
const MAX_SQUASHED_COMMITS: usize = 200;
/// Each candidate costs a diff of two trees.
const MAX_CANDIDATES: usize = 48;
/// A squash shows in every file that it changed, so a few files are enough to find it.
pub const MAX_FILES_SEARCHED: usize = 32;

/// A commit that may hold all the changes of some commits of the other side.
pub struct SquashCandidate<'a> {
    pub squash: &'a CommitNode,
    /// The side that has the commits themselves.
    pub original_side: Side,
    /// The last of those commits.
    pub tip: &'a CommitNode,
    /// That commit, and those of its ancestors that only its side has.
    pub originals: Vec<&'a CommitNode>,
    /// The commits that did the opposite of the squash to the file that led to it.
    pub possible_reverts: Vec<&'a ObjectId>,
}

impl SquashCandidate<'_> {
    pub fn has_original(&self, id: &ObjectId) -> bool {
        self.originals.iter().any(|commit| commit.id == *id)
    }

    /// Whether this could be the squash of a branch that was stacked on that of `lower`.
    pub fn builds_on(&self, lower: &Self) -> bool {
        self.tip.id != lower.tip.id
            && self.squash.id != lower.squash.id
            && self.has_original(&lower.tip.id)
    }

    /// The commits that both sides have, and from which the originals started.
    pub fn starting_points(&self) -> BTreeSet<&ObjectId> {
        let own: HashSet<&ObjectId> = self.originals.iter().map(|commit| &commit.id).collect();
        let parents = self.originals.iter().flat_map(|commit| &commit.parents);
        parents.filter(|id| !own.contains(id)).collect()
    }
}

/// The candidates whose originals are on one of `original_sides`. Those with the most come first.
pub fn find<'a>(log: &'a SidesLog, original_sides: &[Side]) -> Vec<SquashCandidate<'a>> {
    let mut candidates = Vec::new();
    let mut seen = HashSet::new();
    for &side in original_sides {
        for file in log.files.values().take(MAX_FILES_SEARCHED) {
            for copy in file.of(side.other()) {
                let Some(position) = position_of_original(copy, file.of(side), log) else {
                    continue;
                };
                let mut squashes = log.commits(side.other()).iter();
                let Some(squash) = squashes.find(|commit| commit.id == copy.commit) else {
                    continue;
                };
                for tip in commits_with_version(log.commits(side), file.of(side), position) {
                    if seen.insert((&squash.id, tip))
                        && let Some(originals) = with_ancestors(&log.commits(side)[tip..])
                    {
                        candidates.push(SquashCandidate {
                            squash,
                            original_side: side,
                            tip: &log.commits(side)[tip],
                            originals,
                            possible_reverts: reverting(copy, file, log),
                        });
                    }
                    if candidates.len() == MAX_CANDIDATES {
                        return by_size(candidates);
                    }
                }
            }
        }
    }
    by_size(candidates)
}

fn by_size(mut candidates: Vec<SquashCandidate>) -> Vec<SquashCandidate> {
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.originals.len()));
    candidates
}

/// The newest of `changes` that, together with some of those before it, does what `copy` does.
fn position_of_original(
    copy: &FileCommit,
    changes: &[FileCommit],
    log: &SidesLog,
) -> Option<usize> {
    (0..changes.len()).find(|&last| {
        changes[last..].iter().any(|first| {
            let together = Patch {
                before: first.before.first(),
                after: changes[last].after.as_ref(),
            };
            together.is_same_as(Patch::of(copy), &log.blobs)
        })
    })
}

/// The positions in `commits` of the commit that made `changes[position]`, and of those after it
/// that left the file alone. The oldest comes first.
fn commits_with_version(
    commits: &[CommitNode],
    changes: &[FileCommit],
    position: usize,
) -> impl Iterator<Item = usize> {
    let index_of = |change: &FileCommit| commits.iter().position(|node| node.id == change.commit);
    let end = index_of(&changes[position]).map_or(0, |index| index + 1);
    let next_change = changes[..position].last().and_then(index_of);
    (next_change.map_or(0, |index| index + 1)..end).rev()
}

/// The first of `commits`, and its ancestors among the others. `None` if they are too many.
fn with_ancestors(commits: &[CommitNode]) -> Option<Vec<&CommitNode>> {
    let mut wanted = HashSet::from([&commits.first()?.id]);
    let mut found = Vec::new();
    for commit in commits {
        if wanted.contains(&commit.id) {
            wanted.extend(&commit.parents);
            found.push(commit);
        }
    }
    (found.len() <= MAX_SQUASHED_COMMITS).then_some(found)
}

/// The commits of either side that undo what `copy` did to the file.
fn reverting<'a>(copy: &FileCommit, file: &'a FileLog, log: &SidesLog) -> Vec<&'a ObjectId> {
    let undo = Patch::of(copy).reversed();
    let changes = Side::BOTH.into_iter().flat_map(|side| file.of(side));
    changes
        .filter(|change| Patch::of(change).is_same_as(undo, &log.blobs))
        .map(|change| &change.commit)
        .collect()
}
