//! Recognises a commit that holds all the changes of some commits of the other side.
//!
//! That is what a squash merge leaves, and git has no record of it. A branch that was built on the
//! squashed one still has the original commits, so git sees their changes on both sides.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Side;

use super::candidates::{self, MAX_FILES_SEARCHED, SquashCandidate};
use super::copies::first_copy;
use super::log::{SidesLog, WantedFile};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, ObjectId, Repo, TreeChange};

/// Each squash of a stack costs a git process. The rest of a higher stack is resolved hunk by hunk.
const MAX_STACKED: usize = 6;

/// A commit of one side, and the commits of the other side whose changes it holds.
#[derive(Clone, Debug)]
pub struct Squash {
    pub commit: ObjectId,
    /// The side that has the original commits.
    pub original_side: Side,
    /// Those commits, newest first. There is at least one.
    pub originals: Vec<ObjectId>,
    /// What they changed together.
    pub changes: BTreeMap<RepoPath, TreeChange>,
}

impl Squash {
    /// Looks for a squash between `tips`, which are ours and theirs, by the files that both changed.
    pub fn between(
        repo: &Repo,
        tips: [&ObjectId; 2],
        original_sides: &[Side],
    ) -> Result<Option<Self>> {
        let [ours, theirs] = tips;
        let base = repo.merge_base(ours, theirs)?;
        let Some(base) = base.filter(|_| !repo.config().may_lack_trees()) else {
            return Ok(None);
        };
        let [our_changes, their_changes] = repo.changes_of_both(&base, tips)?;
        let their_paths: BTreeSet<&RepoPath> = their_changes.iter().map(|own| &own.path).collect();
        let mut of_both: Vec<&TreeChange> = our_changes.iter().collect();
        of_both.retain(|change| their_paths.contains(&change.path));
        of_both.truncate(MAX_FILES_SEARCHED);
        if of_both.is_empty() {
            return Ok(None);
        }

        let mut blobs = Blobs::default();
        let current = of_both
            .iter()
            .filter_map(|change| change.after.as_ref()?.blob());
        repo.read_more_if_local(&mut blobs, current)?;
        let wanted = of_both.iter().map(|change| WantedFile {
            path: &change.path,
            has_base: false,
            size: change
                .after
                .as_ref()
                .and_then(|entry| Some(blobs.get(&entry.id)?.len())),
        });
        let commits = repo.commits_apart(ours, theirs)?;
        let log = SidesLog::read(repo, commits, &wanted.collect::<Vec<_>>())?;
        find(repo, &log, original_sides)
    }
}

/// The squash that holds the most commits of one of `original_sides`, unless it was reverted. If a
/// stack of branches was squashed one by one, this is the last, and it stands for them all.
pub fn find(repo: &Repo, log: &SidesLog, original_sides: &[Side]) -> Result<Option<Squash>> {
    let candidates = candidates::find(log, original_sides);
    let mut forks = BTreeMap::new();
    for candidate in &candidates {
        if let Entry::Vacant(unknown) = forks.entry(candidate.starting_points()) {
            unknown.insert(fork_of(repo, candidate)?);
        }
    }
    let with_forks = candidates.iter().filter_map(|candidate| {
        let fork = forks.get(&candidate.starting_points())?.as_ref()?;
        Some((candidate, fork))
    });
    let Some((mut last, fork)) = first_copy(repo, with_forks.collect())? else {
        return Ok(None);
    };
    for _ in 1..MAX_STACKED {
        let above = candidates.iter().filter(|other| other.builds_on(last));
        match first_copy(repo, above.map(|other| (other, &last.tip.id)).collect())? {
            Some((next, _)) => last = next,
            None => break,
        }
    }

    let changes = repo.changes(fork, &last.tip.id)?.into_iter();
    Ok(Some(Squash {
        commit: last.squash.id.clone(),
        original_side: last.original_side,
        originals: last
            .originals
            .iter()
            .map(|commit| commit.id.clone())
            .collect(),
        changes: changes
            .map(|change| (change.path.clone(), change))
            .collect(),
    }))
}

/// The newest commit that both sides have among the ancestors of the originals.
fn fork_of(repo: &Repo, candidate: &SquashCandidate) -> Result<Option<ObjectId>> {
    let starting_points = candidate.starting_points();
    if starting_points.len() > 1 {
        return repo.merge_base(&candidate.tip.id, &candidate.squash.id);
    }
    Ok(starting_points.first().copied().cloned())
}
