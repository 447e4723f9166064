//! What git would destroy without a word during a `sync`, found before anything changes.
//!
//! The stash holds only the edits that git can see in tracked files. A merge overwrites an ignored
//! file, and a reset overwrites any file that is in the way or marked as unchanged.

use std::collections::HashSet;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{Mode, ObjectId, Repo, TreeChange};

/// Where the sync takes the work tree.
pub struct Route<'a> {
    /// The commit that is checked out first, which is `HEAD` unless the work is on another branch.
    pub start: &'a ObjectId,
    pub source: &'a ObjectId,
    pub rebases: bool,
}

pub fn require_none(repo: &Repo, route: &Route) -> Result<()> {
    if let Some(path) = repo.announced_paths()?.first() {
        return Err(Error::new(format!(
            "{path} was added with `git add -N`, and git's stash cannot hold such a file"
        ))
        .with_hint(format!(
            "stage it with `git add -- {}`",
            path.relative_to(repo.prefix()).shell_word()
        )));
    }
    if let Some(path) = repo.edited_but_assumed_unchanged()?.first() {
        return Err(Error::new(format!(
            "{path} is edited but marked assume-unchanged, so git could discard the edit"
        ))
        .with_hint(format!(
            "`git update-index --no-assume-unchanged -- {}` lets it be set aside; `--skip-worktree` then hides it safely",
            path.relative_to(repo.prefix()).shell_word()
        )));
    }
    match untracked_in_the_way(repo, route)? {
        Some(path) => Err(Error::new(format!(
            "{path} is not tracked, and git would overwrite or remove it; nothing was changed"
        ))
        .with_hint("move it away or commit it, or use --worktree")),
        None => Ok(()),
    }
}

fn untracked_in_the_way(repo: &Repo, route: &Route) -> Result<Option<RepoPath>> {
    let ignores_case = repo.config().is_on("core.ignorecase", false);
    let folded = |path: &RepoPath| match ignores_case {
        true => path.as_bytes().to_ascii_lowercase(),
        false => path.as_bytes().to_vec(),
    };
    let index = repo.index()?;
    let tracked: HashSet<_> = index.iter().map(|entry| folded(&entry.path)).collect();
    let written = written_paths(repo, route)?;
    let mut occupants = written.iter().flat_map(|path| repo.occupants(path));
    Ok(occupants.find(|path| !tracked.contains(&folded(path))))
}

/// Every file that setting work aside, switching and merging or rebasing may write.
fn written_paths(repo: &Repo, route: &Route) -> Result<Vec<RepoPath>> {
    let head = repo.commit("HEAD")?;
    let base = repo.merge_base(route.start, route.source)?;
    let from = base.as_ref().filter(|_| !route.rebases);
    let mut changes = repo.changes(from.unwrap_or(route.start), route.source)?;
    changes.extend(repo.changes(&head, route.start)?);
    changes.extend(
        repo.uncommitted_changes()?
            .into_iter()
            .map(TreeChange::reversed),
    );
    if route.rebases && base.as_ref() != Some(route.source) {
        changes.extend(repo.additions(route.source, route.start)?);
    }
    let files = changes.into_iter().filter(|change| {
        change
            .after
            .as_ref()
            .is_some_and(|entry| entry.mode != Mode::Submodule)
    });
    Ok(files.map(|change| change.path).collect())
}
