//! Git's stash, where `sync` keeps the user's uncommitted work.

use super::{ObjectId, OperationKind, Repo};
use crate::error::{Context, Result};

impl Repo {
    /// A commit of the changes to tracked files, if there are any. They stay where they are.
    pub fn create_stash(&self) -> Result<Option<ObjectId>> {
        self.refresh_index()?;
        let answer = self.git.call(["stash", "create", "mergefix sync"]).text();
        Ok(ObjectId::parse(answer.map_err(|error| {
            error.with_hint("commit or stash your changes yourself, and run it again")
        })?))
    }

    /// Puts it on top of the list of stashes.
    pub fn store_stash(&self, stash: &ObjectId) -> Result<()> {
        self.insist(&["stash", "store", "--message=mergefix sync", stash.as_str()])
    }

    pub fn is_stash_listed(&self, stash: &ObjectId) -> Result<bool> {
        Ok(self.number_of_stash(stash)?.is_some())
    }

    fn number_of_stash(&self, stash: &ObjectId) -> Result<Option<usize>> {
        let listed = self.git.call(["stash", "list", "--format=%H"]).text()?;
        Ok(listed.lines().position(|id| id == stash.as_str()))
    }

    /// Removes it from the list of stashes, if it is there.
    pub fn drop_stash(&self, stash: &ObjectId) -> Result<()> {
        let Some(number) = self.number_of_stash(stash)? else {
            return Ok(());
        };
        self.insist(&["stash", "drop", "--quiet", &format!("stash@{{{number}}}")])
    }

    /// Has git apply `stash` when the operation is concluded or aborted, as `--autostash` does.
    pub fn leave_stash_to(&self, operation: OperationKind, stash: &ObjectId) -> Result<()> {
        match operation {
            OperationKind::Rebase => std::fs::write(
                self.git_dir.join("rebase-merge/autostash"),
                format!("{stash}\n"),
            )
            .cannot("hand the stash to the rebase"),
            _ => self.insist(&[
                "update-ref",
                "--no-deref",
                "MERGE_AUTOSTASH",
                stash.as_str(),
            ]),
        }
    }

    /// A commit of the index on top of `parent`, on no branch; `None` while paths are unmerged.
    pub fn commit_of_index(&self, parent: &ObjectId) -> Result<Option<ObjectId>> {
        let Some(tree) = self.git.call(["write-tree"]).text_if_any()? else {
            return Ok(None);
        };
        // Nobody sees this commit, so it must not depend on the user having an identity or a key.
        let commit = self
            .git
            .call([
                "-c",
                "user.name=mergefix",
                "-c",
                "user.email=mergefix@invalid",
            ])
            .args(["commit-tree", "--no-gpg-sign", "-m", "index"])
            .args(["-p", parent.as_str(), &tree])
            .text()?;
        Ok(ObjectId::parse(commit))
    }
}
