//! Checks that a commit makes the same changes as a run of other commits, in every file.
//!
//! It must make no other change either. Otherwise a later commit that only takes something back
//! would seem to be part of the run, and would be dropped with it.

use super::candidates::SquashCandidate;
use super::patch::Patch;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Blobs, ObjectId, Repo, TreeChange};

/// A candidate, and the commit after which its run starts.
type CommitRun<'a> = (&'a SquashCandidate<'a>, &'a ObjectId);

/// The first of `runs` whose squash is a copy of it, unless that was reverted.
pub fn first_copy<'a>(repo: &Repo, runs: Vec<CommitRun<'a>>) -> Result<Option<CommitRun<'a>>> {
    let mut pairs = Vec::new();
    for (candidate, start) in &runs {
        pairs.push((&candidate.tip.id, *start));
        let squash = candidate.squash;
        pairs.extend(squash.parents.first().map(|parent| (&squash.id, parent)));
    }
    let changes = repo.changes_since(&pairs)?;

    let mut blobs = Blobs::default();
    for (candidate, start) in runs {
        let squash = candidate.squash;
        let of_run = changes.get(&(&candidate.tip.id, start));
        let of_squash = squash
            .parents
            .first()
            .and_then(|parent| changes.get(&(&squash.id, parent)));
        if let (Some(of_run), Some(of_squash)) = (of_run, of_squash)
            && are_the_same(repo, of_run, of_squash, &mut blobs)?
        {
            let is_reverted = was_reverted(repo, candidate, of_run, &mut blobs)?;
            return Ok((!is_reverted).then_some((candidate, start)));
        }
    }
    Ok(None)
}

/// Both lists are in the order of their paths.
fn are_the_same(
    repo: &Repo,
    of_run: &[TreeChange],
    of_squash: &[TreeChange],
    blobs: &mut Blobs,
) -> Result<bool> {
    let [run_paths, squash_paths] = [of_run, of_squash].map(paths_of);
    if run_paths.is_empty() || run_paths != squash_paths {
        return Ok(false);
    }
    // An empty file has the same lines as none, and a mode is in no line.
    let mode_after = |change: &TreeChange| change.after.as_ref().map(|entry| entry.mode);
    let pairs = of_run.iter().zip(of_squash);
    if pairs
        .clone()
        .any(|(original, copy)| mode_after(original) != mode_after(copy))
    {
        return Ok(false);
    }
    // Most files are the same in both, and need not be read.
    let differing = pairs.filter(|(original, copy)| original.after != copy.after);
    let patches = differing.map(|(original, copy)| [original, copy].map(Patch::of_tree_change));
    all_match(repo, &patches.collect::<Vec<_>>(), blobs)
}

/// After a revert, whoever merges the commits again may want their changes back.
fn was_reverted(
    repo: &Repo,
    candidate: &SquashCandidate,
    changes: &[TreeChange],
    blobs: &mut Blobs,
) -> Result<bool> {
    let mut suspects = candidate.possible_reverts.clone();
    suspects.retain(|id| !candidate.has_original(id));
    let of_suspects = repo.file_commits(suspects, &paths_of(changes))?;

    for of_commit in of_suspects.chunk_by(|one, other| one.commit == other.commit) {
        let pairs = changes.iter().map(|change| {
            let own = of_commit.iter().find(|own| own.path == change.path)?;
            Some([Patch::of(own), Patch::of_tree_change(change).reversed()])
        });
        if let Some(pairs) = pairs.collect::<Option<Vec<_>>>()
            && all_match(repo, &pairs, blobs)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn paths_of(changes: &[TreeChange]) -> Vec<&RepoPath> {
    changes.iter().map(|change| &change.path).collect()
}

fn all_match(repo: &Repo, pairs: &[[Patch; 2]], blobs: &mut Blobs) -> Result<bool> {
    let patches = pairs.iter().flatten();
    let ids = patches.flat_map(|patch| [patch.before, patch.after]);
    repo.read_more_if_local(blobs, ids.flatten())?;
    Ok(pairs
        .iter()
        .all(|[one, other]| one.is_same_as(*other, blobs)))
}
