//! Finds the cases in which renumbering would do harm, although the numbers work out.

use bstr::ByteSlice;
use mergefix_engine::Side;
use mergefix_engine::internal::records::RecordName;

use super::moves::RecordMove;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::{FileListing, MergeContext};
use crate::plan::reason::RenumberObstacle;
use crate::repo::Branch;

/// Whether the remote's default branch has one of these records, as when a feature is merged into
/// that branch. A migration there may have run already.
pub fn is_any_published(moves: &[RecordMove], context: &MergeContext) -> Result<bool> {
    let repo = context.repo;
    let Some(Branch {
        remote: Some(remote),
        name,
    }) = repo.default_branch()?
    else {
        return Ok(false);
    };
    let [Some(tip)] = repo.lookup([&format!("refs/remotes/{remote}/{name}")])? else {
        return Ok(false);
    };
    let paths: Vec<&RepoPath> = moves.iter().map(|moved| &moved.from).collect();
    let published = repo.entries_in(&tip, &paths)?;
    Ok(moves
        .iter()
        .any(|moved| published.get(&moved.from) == Some(&moved.entry)))
}

/// What the two sides' other files have against these moves, if anything.
pub fn obstacle(
    moves: &[RecordMove],
    context: &MergeContext,
    branch: Side,
) -> Result<Option<RenumberObstacle>> {
    // If only a log is renumbered, no tree needs to be listed.
    if moves.is_empty() {
        return Ok(None);
    }
    if let Some(copy) = copy_in_upstream(moves, context.files_of(branch.other())?) {
        return Ok(Some(RenumberObstacle::AlreadyUpstream(copy.clone())));
    }
    let sharing = staying_file_with_same_number(moves, context, branch)?;
    Ok(sharing.map(RenumberObstacle::NumberShared))
}

/// A file of upstream's that differs from one of the records only in the digits of its name. The
/// record would then exist twice.
fn copy_in_upstream<'a>(moves: &[RecordMove], upstream: &'a FileListing) -> Option<&'a RepoPath> {
    for (path, entry) in upstream {
        for moved in moves {
            if moved.entry == *entry
                && is_beside(path, moved)
                && without_digits(path).eq(without_digits(&moved.from))
            {
                return Some(path);
            }
        }
    }
    None
}

/// A file that the branch added, that does not move, and that has the old or the new number of a
/// record that does. It would be separated from its record, or clash with another.
fn staying_file_with_same_number(
    moves: &[RecordMove],
    context: &MergeContext,
    branch: Side,
) -> Result<Option<RepoPath>> {
    let operation = context.operation;
    let tip = match &operation.own_commit {
        // In a rebase this is the tip of the branch, so the commits that are still to come count.
        Some(own_commit) if operation.own_side == Some(branch) => Some(own_commit),
        _ => operation.party(branch).commit.as_ref(),
    };
    let base = context.base_files()?;
    let upstream = context.files_of(branch.other())?;
    for (path, entry) in context.list_files(tip)? {
        let is_added = !base.contains_key(&path) && upstream.get(&path) != Some(&entry);
        if is_added
            && moves.iter().all(|moved| moved.from != path)
            && moves
                .iter()
                .any(|moved| has_old_or_new_number(&path, moved))
        {
            return Ok(Some(path));
        }
    }
    Ok(None)
}

fn has_old_or_new_number(path: &RepoPath, moved: &RecordMove) -> bool {
    let numbers = [moved.renumbering.from, moved.renumbering.to];
    is_beside(path, moved) && number_in(path, moved).is_some_and(|number| numbers.contains(&number))
}

/// Whether `path` lies in or below the folder of the record that is `moved`.
fn is_beside(path: &RepoPath, moved: &RecordMove) -> bool {
    path.is_within(&RepoPath::new(&*moved.renumbering.home))
}

fn without_digits(path: &RepoPath) -> impl Iterator<Item = &u8> {
    path.as_bytes().iter().filter(|byte| !byte.is_ascii_digit())
}

/// The number of a file beside the record that is `moved`, even if the file is no record itself.
fn number_in(path: &RepoPath, moved: &RecordMove) -> Option<u64> {
    match RecordName::parse(&path.to_lossy()) {
        // The first number in such a name is its date, and another date means another series.
        Some(name) if name.is_dated() => {
            (name.label() == moved.renumbering.label).then_some(name.number)
        }
        _ => first_number(path),
    }
}

fn first_number(path: &RepoPath) -> Option<u64> {
    let mut runs_of_digits = path.file_name().split(|byte| !byte.is_ascii_digit());
    let first = runs_of_digits.find(|run| !run.is_empty())?;
    first.to_str().ok()?.parse().ok()
}
