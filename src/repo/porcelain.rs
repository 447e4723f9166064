//! The git commands that a person would type: merge, rebase, commit, stash, switch.

use std::path::Path;

use bstr::ByteSlice;

use super::{ObjectId, OperationKind, Repo};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

/// `Err` holds what git said when it stopped short.
pub type Attempt = std::result::Result<(), String>;

impl Repo {
    /// Runs a command that may check out other files, and with them other attributes.
    pub(super) fn attempt(&self, arguments: &[&str], input: &str) -> Result<Attempt> {
        self.attributes.borrow_mut().clear();
        let output = self
            .git
            .call(arguments)
            .env("GIT_EDITOR", "true")
            .input(input)
            .finish()?;
        let said = [output.stdout, output.stderr].concat();
        let lines = said.to_str_lossy();
        // It becomes part of one error of ours, which has its own prefix and hint.
        let lines = lines
            .lines()
            .filter(|line| !line.starts_with("hint:"))
            .map(|line| {
                line.trim_start_matches("error: ")
                    .trim_start_matches("fatal: ")
            });
        let said = lines.collect::<Vec<_>>().join("\n  ");
        Ok(if output.status.success() {
            Ok(())
        } else {
            Err(said)
        })
    }

    fn insist(&self, arguments: &[&str]) -> Result<()> {
        self.attempt(arguments, "")?
            .map_err(|said| Error::new(format!("git {} failed: {said}", arguments[0])))
    }

    /// Stops before the commit, unless it is a fast-forward.
    pub fn start_merge(&self, revision: &str) -> Result<Attempt> {
        self.attempt(
            &[
                "merge",
                "--no-commit",
                "--no-squash",
                "--no-autostash",
                "--end-of-options",
                revision,
            ],
            "",
        )
    }

    pub fn start_rebase(&self, onto: &ObjectId) -> Result<Attempt> {
        self.attempt(
            &[
                "rebase",
                "--merge",
                "--no-autostash",
                "--no-autosquash",
                "--no-update-refs",
                onto.as_str(),
            ],
            "",
        )
    }

    pub fn continue_rebase(&self) -> Result<Attempt> {
        self.attempt(&["rebase", "--continue"], "")
    }

    /// The user's hooks run.
    pub fn make_commit(&self, message: &str) -> Result<Attempt> {
        self.attempt(&["commit", "--quiet", "--file=-"], message)
    }

    /// Ends any merge or rebase, and makes the tracked files those of `HEAD`.
    pub fn discard_changes(&self) -> Result<()> {
        if self.git_dir.join("rebase-merge").exists()
            && self.attempt(&["rebase", "--abort"], "")?.is_err()
        {
            // A rebase that was killed while it started cannot be aborted.
            self.insist(&["rebase", "--quit"])?;
        }
        self.insist(&["reset", "--hard", "--quiet", "--no-recurse-submodules"])
    }

    /// Checks out `commit`, as `branch` if there is one, which is created or moved.
    pub fn check_out(&self, branch: Option<&str>, commit: &ObjectId) -> Result<()> {
        if let Some(branch) = branch {
            self.require_branch_unused(branch)?;
        }
        let how = branch.map_or("--detach".to_owned(), |branch| {
            format!("--force-create={branch}")
        });
        self.insist(&["switch", "--quiet", &how, commit.as_str()])
    }

    /// Moves a branch that is not checked out, or with no `tip` deletes it.
    pub fn set_branch(&self, branch: &str, tip: Option<&ObjectId>) -> Result<()> {
        self.require_branch_unused(branch)?;
        let name = format!("refs/heads/{branch}");
        self.insist(&tip.map_or(["update-ref", "-d", &name], |tip| {
            ["update-ref", &name, tip.as_str()]
        }))
    }

    pub fn add_worktree(&self, folder: &Path, branch: &str, commit: &ObjectId) -> Result<()> {
        self.require_branch_unused(branch)?;
        let call = self
            .git
            .call(["worktree", "add", "--quiet", "-B", branch])
            .arg(folder)
            .arg(commit.as_str());
        call.output().map(drop)
    }

    pub fn remove_worktree(&self, folder: &Path) -> Result<()> {
        self.git
            .call(["worktree", "remove", "--force"])
            .arg(folder)
            .output()
            .map(drop)
    }

    pub fn is_ancestor(&self, ancestor: &ObjectId, of: &ObjectId) -> Result<bool> {
        Ok(self
            .git
            .call([
                "merge-base",
                "--is-ancestor",
                ancestor.as_str(),
                of.as_str(),
            ])
            .finish()?
            .status
            .success())
    }

    /// A commit of the changes to tracked files, if there are any. They stay where they are.
    pub fn create_stash(&self) -> Result<Option<ObjectId>> {
        self.refresh_index()?;
        let answer = self.git.call(["stash", "create", "mergefix sync"]).text();
        Ok(ObjectId::parse(answer.map_err(|error| {
            error.with_hint("commit or stash your changes yourself, and run it again")
        })?))
    }

    pub fn store_stash(&self, stash: &ObjectId) -> Result<()> {
        self.insist(&["stash", "store", "--message=mergefix sync", stash.as_str()])
    }

    /// Removes it from the list of stashes, if it is there.
    pub fn drop_stash(&self, stash: &ObjectId) -> Result<()> {
        let listed = self.git.call(["stash", "list", "--format=%H"]).text()?;
        listed
            .lines()
            .position(|id| id == stash.as_str())
            .map_or(Ok(()), |number| {
                self.insist(&["stash", "drop", "--quiet", &format!("stash@{{{number}}}")])
            })
    }

    /// Applies a stash, with what was staged staged again. It changes nothing if that part fails.
    pub fn apply_stash(&self, stash: &ObjectId) -> Result<Attempt> {
        self.attempt(
            &["stash", "apply", "--quiet", "--index", stash.as_str()],
            "",
        )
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
        let identity = [
            "-c",
            "user.name=mergefix",
            "-c",
            "user.email=mergefix@invalid",
        ];
        Ok(ObjectId::parse(
            self.git
                .call(identity)
                .args([
                    "commit-tree",
                    "--no-gpg-sign",
                    "-m",
                    "index",
                    "-p",
                    parent.as_str(),
                    &tree,
                ])
                .text()?,
        ))
    }

    /// Makes `paths` in the work tree what they are in `tree`, and leaves the index alone.
    pub fn restore_files(&self, tree: &ObjectId, paths: &[&RepoPath]) -> Result<()> {
        if paths.is_empty() {
            return Ok(());
        }
        let call = self.git.call([
            "restore",
            "--worktree",
            &format!("--source={tree}"),
            "--pathspec-from-file=-",
            "--pathspec-file-nul",
        ]);
        call.env("GIT_LITERAL_PATHSPECS", "1")
            .input_paths(paths.iter().copied())
            .output()
            .map(drop)
    }

    /// Sets `key` in this repository's own configuration, or with `None` removes it.
    pub fn set_config(&self, key: &str, value: Option<&str>) -> Result<()> {
        match value {
            Some(value) => self.insist(&["config", "--local", key, value]),
            // It fails if the key is not there, which is as good.
            None => self
                .attempt(&["config", "--local", "--unset-all", key], "")
                .map(drop),
        }
    }

    /// Where git looks for hooks, by `core.hooksPath` if that is set.
    pub fn hooks_folder(&self) -> Result<std::path::PathBuf> {
        Ok(self
            .git
            .call(["rev-parse", "--path-format=absolute", "--git-path", "hooks"])
            .output()?
            .trim_end()
            .to_path_lossy()
            .into_owned())
    }
}
