//! When a renumbering would do harm, though the numbers work out.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::Side;
use mergefix_engine::internal::records::RecordName;

use super::moves::Move;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::repo::{Branch, Entry, ObjectId};

/// Whether the remote's default branch has one of these records, as when a feature is merged into
/// that branch. A migration there may have run already.
pub fn is_any_published(moves: &[Move], context: &MergeContext) -> Result<bool> {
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

/// Why a person should give the numbers, if there is a reason.
pub fn obstacle(moves: &[Move], context: &MergeContext, branch: Side) -> Result<Option<String>> {
    // Where only a log is renumbered, three trees would be listed for nothing.
    if moves.is_empty() {
        return Ok(None);
    }
    let operation = context.operation;
    let files = |commit: Option<&ObjectId>| -> Result<BTreeMap<RepoPath, Entry>> {
        let tree = commit.map(|commit| context.repo.tree(commit)).transpose()?;
        Ok(tree.into_iter().flatten().collect())
    };
    let upstream = files(operation.party(branch.other()).commit.as_ref())?;
    let twin = upstream.iter().find(|(path, entry)| {
        moves.iter().any(|moved| {
            moved.entry == **entry
                && is_beside(path, moved)
                && same_but_for_digits(path, &moved.from)
        })
    });
    if let Some((twin, _)) = twin {
        return Ok(Some(format!("{twin} is the same record already")));
    }
    // In a rebase, the commits that are still to come count too.
    let tip = operation
        .own_commit
        .as_ref()
        .filter(|_| operation.own_side == Some(branch));
    let own = files(tip.or(operation.party(branch).commit.as_ref()))?;
    let base = files(context.base()?)?;
    let added = own
        .iter()
        .filter(|(path, entry)| !base.contains_key(path) && upstream.get(path) != Some(entry));
    let mut staying = added
        .map(|(path, _)| path)
        .filter(|path| moves.iter().all(|moved| moved.from != **path));
    let is_involved = |path: &&RepoPath| {
        let mut beside = moves.iter().filter(|moved| is_beside(path, moved));
        beside.any(|moved| {
            [moved.renumbering.from, moved.renumbering.to]
                .map(Some)
                .contains(&number_in(path, moved))
        })
    };
    Ok(staying
        .find(is_involved)
        .map(|path| format!("the branch's {path} has one of these numbers too")))
}

fn is_beside(path: &RepoPath, moved: &Move) -> bool {
    path.is_within(&RepoPath::new(&*moved.renumbering.home))
}

fn same_but_for_digits(one: &RepoPath, other: &RepoPath) -> bool {
    let [one, other] =
        [one, other].map(|path| path.as_bytes().iter().filter(|byte| !byte.is_ascii_digit()));
    one.eq(other)
}

/// The number of a file beside the record that is `moved`, even if the file is no record itself.
fn number_in(path: &RepoPath, moved: &Move) -> Option<u64> {
    match RecordName::parse(&path.to_lossy()) {
        Some(name) if name.is_dated() => {
            (name.label() == moved.renumbering.label).then_some(name.number)
        }
        _ => first_number(path),
    }
}

fn first_number(path: &RepoPath) -> Option<u64> {
    let mut runs = path.file_name().split(|byte| !byte.is_ascii_digit());
    runs.find(|run| !run.is_empty())?
        .to_str()
        .ok()?
        .parse()
        .ok()
}
