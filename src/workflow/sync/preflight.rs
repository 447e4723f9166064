//! Finding, before anything changes, what git would silently destroy during a `sync`.
//!
//! The stash holds only the edits that git can see in tracked files. A merge overwrites an ignored
//! file, and a reset overwrites any file that is in the way or marked as unchanged.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{Mode, ObjectId, Repo, TreeChange};

/// The commits whose files a sync is going to write into the work tree.
pub struct PlannedCheckouts<'a> {
    /// The commit that is checked out first, which is `HEAD` unless the work is on another branch.
    pub start: &'a ObjectId,
    /// The commit that is brought in.
    pub source: &'a ObjectId,
    pub rebases: bool,
}

pub fn require_nothing_at_risk(repo: &Repo, checkouts: &PlannedCheckouts) -> Result<()> {
    if let Some(path) = repo.announced_paths()?.first() {
        let typed = path.relative_to(repo.prefix()).shell_word();
        return Err(Error::new(format!(
            "{path} was added with `git add -N`, and git's stash cannot hold such a file"
        ))
        .with_hint(format!("stage it with `git add -- {typed}`")));
    }
    if let Some(path) = repo.edited_but_assumed_unchanged()?.first() {
        let typed = path.relative_to(repo.prefix()).shell_word();
        return Err(Error::new(format!(
            "{path} is edited but marked assume-unchanged, so git could discard the edit"
        ))
        .with_hint(format!(
            "`git update-index --no-assume-unchanged -- {typed}` lets it be set aside; \
             `--skip-worktree` then hides it safely"
        )));
    }
    if let Some(path) = untracked_file_in_the_way(repo, checkouts)? {
        return Err(Error::new(format!(
            "{path} is not tracked, and git would overwrite or remove it; nothing was changed"
        ))
        .with_hint("move it away or commit it, or use --worktree"));
    }
    Ok(())
}

fn untracked_file_in_the_way(
    repo: &Repo,
    checkouts: &PlannedCheckouts,
) -> Result<Option<RepoPath>> {
    let ignores_case = repo.config().is_on("core.ignorecase", false);
    let comparable = |path: &RepoPath| {
        if ignores_case {
            path.as_bytes().to_ascii_lowercase()
        } else {
            path.as_bytes().to_vec()
        }
    };
    let index = repo.index()?;
    let tracked: HashSet<_> = index.iter().map(|entry| comparable(&entry.path)).collect();
    let written = written_paths(repo, checkouts)?;
    let mut in_the_way = written.iter().flat_map(|path| repo.occupants(path));
    Ok(in_the_way.find(|path| !tracked.contains(&comparable(path))))
}

/// Every file that the sync may write.
fn written_paths(repo: &Repo, checkouts: &PlannedCheckouts) -> Result<Vec<RepoPath>> {
    let &PlannedCheckouts {
        start,
        source,
        rebases,
    } = checkouts;
    let head = repo.commit("HEAD")?;
    let merge_base = repo.merge_base(start, source)?;

    // A merge writes what the source has changed. A rebase checks all of the source out.
    let mut changes = match &merge_base {
        Some(merge_base) if !rebases => repo.changes(merge_base, source)?,
        _ => repo.changes(start, source)?,
    };
    // A new file follows a folder that the other side renamed, to a path that neither side has.
    if merge_base
        .as_ref()
        .is_some_and(|base| base != start && base != source)
        && let Some(Ok(merge)) = repo.merge_trees(&[[start.clone(), source.clone()]]).pop()
    {
        changes.extend(repo.changes(start, &merge.tree)?);
    }
    // Switching to the branch that the work happens on.
    changes.extend(repo.changes(&head, start)?);
    // Setting the uncommitted work aside, which brings back the files that it deleted.
    changes.extend(
        repo.uncommitted_changes()?
            .into_iter()
            .map(TreeChange::reversed),
    );
    // Replaying the branch's commits, one of which may add a file that a later one deletes.
    if rebases && merge_base.as_ref() != Some(source) {
        changes.extend(repo.additions(source, start)?);
    }

    changes.retain(|change| {
        change
            .after
            .as_ref()
            .is_some_and(|entry| entry.mode != Mode::Submodule)
    });
    Ok(changes.into_iter().map(|change| change.path).collect())
}
