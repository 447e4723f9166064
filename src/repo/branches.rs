//! Moving `HEAD` and local branches, and adding and removing worktrees.

use std::path::Path;

use super::{ObjectId, Repo};
use crate::error::Result;

impl Repo {
    /// `None` on a detached `HEAD`.
    pub fn current_branch(&self) -> Result<Option<String>> {
        let target = self
            .git
            .call(["symbolic-ref", "--quiet", "HEAD"])
            .text_if_any()?;
        Ok(target.and_then(|name| Some(name.strip_prefix("refs/heads/")?.to_owned())))
    }

    /// Ends any merge or rebase, and puts `HEAD` on `commit`, as `branch` if there is one. The
    /// index must hold that commit already; no file is written.
    pub fn end_operation_at(&self, branch: Option<&str>, commit: &ObjectId) -> Result<()> {
        if self.git_dir.join("rebase-merge").exists() {
            self.insist(&["rebase", "--quit"])?;
        }
        let reason = "mergefix: back to the start";
        if let Some(branch) = branch {
            self.require_branch_unused(branch)?;
            let name = format!("refs/heads/{branch}");
            self.insist(&["update-ref", "-m", reason, &name, commit.as_str()])?;
            self.insist(&["symbolic-ref", "-m", reason, "HEAD", &name])?;
        } else {
            self.insist(&[
                "update-ref",
                "-m",
                reason,
                "--no-deref",
                "HEAD",
                commit.as_str(),
            ])?;
        }
        self.insist(&["update-ref", "--no-deref", "-d", "REBASE_HEAD"])?;
        // With the index at `HEAD` already, this only forgets the merge.
        self.insist(&["reset", "--quiet"])
    }

    /// Whether `branch` has a commit that no other branch, tag or remote has.
    pub fn has_commits_of_its_own(&self, branch: &str) -> Result<bool> {
        let name = format!("refs/heads/{branch}");
        let own = self.git.call(["rev-list", "-1", &name, "--not"]);
        let own = own.args([&format!("--exclude={name}"), "--glob=refs/*", "--"]);
        Ok(own.text_if_any()?.is_some())
    }

    /// Checks out `commit`, as `branch` if there is one, which is created or moved.
    pub fn check_out(&self, branch: Option<&str>, commit: &ObjectId) -> Result<()> {
        let how = match branch {
            Some(branch) => {
                self.require_branch_unused(branch)?;
                format!("--force-create={branch}")
            }
            None => "--detach".to_owned(),
        };
        self.insist(&[
            "switch",
            "--quiet",
            "--no-overwrite-ignore",
            &how,
            commit.as_str(),
        ])
    }

    /// Moves a branch that is not checked out, or with no `tip` deletes it.
    pub fn set_branch(&self, branch: &str, tip: Option<&ObjectId>) -> Result<()> {
        self.require_branch_unused(branch)?;
        let name = format!("refs/heads/{branch}");
        match tip {
            Some(tip) => self.insist(&["update-ref", &name, tip.as_str()]),
            None => self.insist(&["update-ref", "-d", &name]),
        }
    }

    /// Checks out `commit` in `folder` as `branch`, which is created or moved.
    pub fn add_worktree(&self, folder: &Path, branch: &str, commit: &ObjectId) -> Result<()> {
        self.require_branch_unused(branch)?;
        let call = self
            .git
            .call(["worktree", "add", "--quiet", "-B", branch])
            .arg(folder)
            .arg(commit.as_str());
        call.output().map(drop)
    }

    /// Its uncommitted files are deleted with it.
    pub fn remove_worktree(&self, folder: &Path) -> Result<()> {
        self.git
            .call(["worktree", "remove", "--force"])
            .arg(folder)
            .output()
            .map(drop)
    }
}
