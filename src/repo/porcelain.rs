//! The git commands that a person would type: merge, rebase, commit, stash, switch.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Output;

use bstr::ByteSlice;

use super::{ObjectId, OperationKind, Repo};
use crate::error::{Context, Error, Result};
use crate::path::RepoPath;

/// `Err` holds what git said when it stopped short.
pub type Attempt = std::result::Result<(), String>;

pub(super) fn attempt_of(output: Output) -> Attempt {
    if output.status.success() {
        return Ok(());
    }
    let said = [output.stdout, output.stderr].concat();
    let said = said.to_str_lossy();
    // It becomes part of one error of ours, which has its own prefix and hint.
    let lines = said
        .lines()
        .filter(|line| !line.starts_with("hint:"))
        .map(|line| {
            line.trim_start_matches("error: ")
                .trim_start_matches("fatal: ")
        });
    Err(lines.collect::<Vec<_>>().join("\n  "))
}

/// Rerere may replay a resolution, but `sync` stages it itself, so that it can tell of it.
const NO_RERERE_STAGING: [&str; 2] = ["-c", "rerere.autoUpdate=false"];
/// A rebase applies `commit.cleanup` to the messages of the commits that it copies.
const KEEP_MESSAGES: [&str; 2] = ["-c", "commit.cleanup=verbatim"];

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
        Ok(attempt_of(output))
    }

    fn insist(&self, arguments: &[&str]) -> Result<()> {
        self.attempt(arguments, "")?
            .map_err(|said| Error::new(format!("git {} failed: {said}", arguments[0])))
    }

    /// Stops before the commit, unless it is a fast-forward.
    pub fn start_merge(&self, revision: &str) -> Result<Attempt> {
        let merge = [
            "merge",
            self.fast_forward_option()?,
            "--no-commit",
            "--no-squash",
            "--no-autostash",
            "--no-overwrite-ignore",
            "--end-of-options",
            revision,
        ];
        self.attempt(&[&NO_RERERE_STAGING[..], &merge].concat(), "")
    }

    /// Follows a setting that always wants a merge commit, but not one that forbids them: whoever
    /// types `sync` asks for a merge.
    fn fast_forward_option(&self) -> Result<&'static str> {
        let branch_options = self
            .current_branch()?
            .and_then(|branch| self.config.get(&format!("branch.{branch}.mergeoptions")));
        let of_branch = branch_options
            .unwrap_or_default()
            .split_whitespace()
            .rfind(|option| matches!(*option, "--ff" | "--no-ff" | "--ff-only"));
        let allows_fast_forward = match of_branch {
            Some(option) => option != "--no-ff",
            None => self.config.is_on("merge.ff", true),
        };
        Ok(if allows_fast_forward {
            "--ff"
        } else {
            "--no-ff"
        })
    }

    pub fn start_rebase(&self, onto: &ObjectId) -> Result<Attempt> {
        self.rebase(&[
            "--merge",
            "--no-autostash",
            "--no-autosquash",
            "--no-update-refs",
            onto.as_str(),
        ])
    }

    /// Commits what is staged in place of the commit that the rebase stopped at, and goes on.
    pub fn continue_rebase(&self) -> Result<Attempt> {
        // Left to `git rebase --continue`, the message would lose each line that starts with `#`.
        let commit = [
            "commit",
            "--quiet",
            "--no-verify",
            "--cleanup=verbatim",
            "--allow-empty-message",
            "--reuse-message=REBASE_HEAD",
        ];
        if !self.staged_paths()?.is_empty()
            && let Err(said) = self.attempt(&commit, "")?
        {
            return Ok(Err(said));
        }
        self.rebase(&["--continue"])
    }

    fn rebase(&self, options: &[&str]) -> Result<Attempt> {
        let rebase = [&NO_RERERE_STAGING[..], &KEEP_MESSAGES, &["rebase"], options];
        self.attempt(&rebase.concat(), "")
    }

    /// Whether `git rebase --continue` would take lines of the commit's message for comments.
    pub fn has_comment_lines(&self, commit: &ObjectId) -> Result<bool> {
        let message = self
            .git
            .call(["log", "-1", "--no-show-signature", "--format=%B"]);
        let message = message.arg(commit.as_str()).text()?;
        let sign = ["core.commentstring", "core.commentchar"]
            .into_iter()
            .find_map(|key| self.config.get(key))
            .unwrap_or("#");
        Ok(sign != "auto" && message.lines().any(|line| line.starts_with(sign)))
    }

    /// Those of `unmerged` in which rerere has just replayed an earlier resolution.
    pub fn replayed_by_rerere<'a>(
        &self,
        unmerged: impl Iterator<Item = &'a RepoPath>,
    ) -> Result<BTreeSet<RepoPath>> {
        if !self.git_dir.join("MERGE_RR").exists() {
            return Ok(BTreeSet::new());
        }
        let remaining = self.git.call(["rerere", "remaining"]).output()?;
        let remaining: BTreeSet<&[u8]> = remaining.lines().collect();
        let replayed = unmerged.filter(|path| !remaining.contains(path.as_bytes()));
        Ok(replayed.cloned().collect())
    }

    /// The user's hooks run.
    pub fn make_commit(&self, message: &str) -> Result<Attempt> {
        let commit = ["commit", "--quiet", "--cleanup=whitespace", "--file=-"];
        self.attempt(&commit, message)
    }

    /// Ends any merge or rebase, and puts `HEAD` on `commit`, as `branch` if there is one. The
    /// index must hold that commit already; no file is written.
    pub fn end_operation_at(&self, branch: Option<&str>, commit: &ObjectId) -> Result<()> {
        if self.git_dir.join("rebase-merge").exists() {
            self.insist(&["rebase", "--quit"])?;
        }
        if let Some(branch) = branch {
            self.require_branch_unused(branch)?;
        }
        let reason = ["-m", "mergefix: back to the start"];
        match branch {
            Some(branch) => {
                let name = format!("refs/heads/{branch}");
                self.insist(&[&["update-ref"], &reason[..], &[&name, commit.as_str()]].concat())?;
                self.insist(&[&["symbolic-ref"], &reason[..], &["HEAD", &name]].concat())?;
            }
            None => {
                let detach = ["--no-deref", "HEAD", commit.as_str()];
                self.insist(&[&["update-ref"], &reason[..], &detach].concat())?;
            }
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
        if let Some(branch) = branch {
            self.require_branch_unused(branch)?;
        }
        let how = branch.map_or("--detach".to_owned(), |branch| {
            format!("--force-create={branch}")
        });
        let switch = ["switch", "--quiet", "--no-overwrite-ignore"];
        self.insist(&[&switch[..], &[&how, commit.as_str()]].concat())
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
