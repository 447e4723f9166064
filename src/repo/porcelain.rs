//! Merging, rebasing and committing, for `sync`. The user's git settings apply, apart from those
//! that would hide or lose something.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::{GitOutcome, ObjectId, Repo};
use crate::error::Result;
use crate::path::RepoPath;

/// Rerere may replay a resolution, but `sync` stages it itself, so that it can tell of it.
const NO_RERERE_STAGING: [&str; 2] = ["-c", "rerere.autoUpdate=false"];
/// A rebase applies `commit.cleanup` to the messages of the commits that it copies.
const KEEP_MESSAGES: [&str; 2] = ["-c", "commit.cleanup=verbatim"];

impl Repo {
    /// Stops before the commit, unless it is a fast-forward.
    pub fn start_merge(&self, revision: &str) -> Result<GitOutcome> {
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

    /// Rebases the commits that come after `after`. That is usually `onto` itself.
    pub fn start_rebase(&self, onto: &ObjectId, after: &ObjectId) -> Result<GitOutcome> {
        let options = [
            "--merge",
            "--no-autostash",
            "--no-autosquash",
            "--no-update-refs",
        ];
        self.rebase(&[&options[..], &["--onto", onto.as_str(), after.as_str()]].concat())
    }

    /// Commits what is staged in place of the commit that the rebase stopped at, and goes on.
    pub fn continue_rebase(&self) -> Result<GitOutcome> {
        // Left to `git rebase --continue`, the message would lose each line that starts with `#`.
        let commit = [
            "commit",
            "--quiet",
            "--no-verify",
            // With `commit.verbose`, git would cut the message at a scissors line.
            "--no-verbose",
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

    fn rebase(&self, options: &[&str]) -> Result<GitOutcome> {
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
    pub fn make_commit(&self, message: &str) -> Result<GitOutcome> {
        let commit = ["commit", "--quiet", "--cleanup=whitespace", "--file=-"];
        self.attempt(&commit, message)
    }
}
