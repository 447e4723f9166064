//! Which worktree is using a branch.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::Repo;
use super::git::fields;
use crate::error::{Error, Result};

/// A worktree that would be damaged if the branch moved.
struct BranchUse {
    worktree: PathBuf,
    activity: Activity,
}

/// What a worktree is doing with a branch.
enum Activity {
    CheckedOut,
    Rebasing,
    Bisecting,
}

impl Repo {
    /// Fails if moving `branch` would pull it from under another worktree. Git does not always
    /// check: `update-ref` never does, and `switch -C` and `worktree add -B` only since 2.44.
    pub fn require_branch_unused(&self, branch: &str) -> Result<()> {
        if self.current_branch()?.as_deref() == Some(branch) {
            return Ok(());
        }
        let Some(BranchUse { worktree, activity }) = self.use_of_branch(branch)? else {
            return Ok(());
        };
        let (state, remedy) = match activity {
            Activity::CheckedOut => (
                "checked out",
                "switch that worktree to another branch first",
            ),
            Activity::Rebasing => ("being rebased", "finish or abort that rebase first"),
            Activity::Bisecting => ("being bisected", "end that bisection first"),
        };
        let hint = if worktree.exists() {
            remedy
        } else {
            "that folder is gone; `git worktree prune` makes git forget it"
        };
        Err(Error::new(format!(
            "{branch} is {state} in the worktree at {}",
            worktree.display()
        ))
        .with_hint(hint))
    }

    fn use_of_branch(&self, branch: &str) -> Result<Option<BranchUse>> {
        let listing = self
            .git
            .call(["worktree", "list", "--porcelain", "-z"])
            .output()?;
        let checked_out = format!("branch refs/heads/{branch}");
        let mut worktrees = Vec::new();
        for field in fields(&listing) {
            if let Some(folder) = field.strip_prefix(b"worktree ") {
                worktrees.push(folder.to_path_lossy().into_owned());
            } else if field == checked_out.as_bytes() {
                return Ok(worktrees.pop().map(|worktree| BranchUse {
                    worktree,
                    activity: Activity::CheckedOut,
                }));
            }
        }

        // During a rebase or a bisection HEAD is detached, and only git's own files name the branch.
        let common = self
            .git
            .call(["rev-parse", "--path-format=absolute", "--git-common-dir"])
            .output()?;
        let common = common.trim_end().to_path_lossy().into_owned();
        let main = worktrees
            .into_iter()
            .next()
            .map(|folder| (folder, common.clone()));
        let mut all = main.into_iter().chain(linked_worktrees(&common));
        Ok(all.find_map(|(worktree, git_dir)| {
            let activity = detached_activity(&git_dir, branch)?;
            Some(BranchUse { worktree, activity })
        }))
    }
}

/// The folder and the git directory of each linked worktree.
fn linked_worktrees(common: &Path) -> impl Iterator<Item = (PathBuf, PathBuf)> {
    let entries = std::fs::read_dir(common.join("worktrees"))
        .into_iter()
        .flatten()
        .flatten();
    entries.filter_map(|entry| {
        let git_dir = entry.path();
        let link = std::fs::read(git_dir.join("gitdir")).ok()?;
        let folder = git_dir
            .join(link.trim_end().to_path_lossy())
            .parent()?
            .to_owned();
        Some((folder, git_dir))
    })
}

fn detached_activity(git_dir: &Path, branch: &str) -> Option<Activity> {
    let has_line = |file: &str, wanted: &str| {
        let text = std::fs::read(git_dir.join(file)).unwrap_or_default();
        text.lines().any(|line| line == wanted.as_bytes())
    };
    let reference = format!("refs/heads/{branch}");
    let rebase_files = [
        "rebase-merge/head-name",
        "rebase-merge/update-refs",
        "rebase-apply/head-name",
    ];
    if rebase_files.iter().any(|file| has_line(file, &reference)) {
        Some(Activity::Rebasing)
    } else if has_line("BISECT_START", branch) {
        Some(Activity::Bisecting)
    } else {
        None
    }
}
