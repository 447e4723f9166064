//! Merging, rebasing and committing, for `sync`. The user's git settings apply, apart from those
//! that would hide or lose something.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use super::{GitOutcome, ObjectId, Repo};
use crate::error::Result;
use crate::path::RepoPath;

/// Rerere may replay a resolution, but mergefix stages it itself, so that it can tell of it.
pub(super) const NO_RERERE_STAGING: [&str; 2] = ["-c", "rerere.autoUpdate=false"];
/// A rebase applies `commit.cleanup` to the messages of the commits that it copies.
pub(super) const KEEP_MESSAGES: [&str; 2] = ["-c", "commit.cleanup=verbatim"];

/// Where mergefix is git's merge driver, this setting lets the conflicts that it resolves show.
pub(super) const PLAIN_DRIVER: &str = "merge.mergefix.driver=git merge-file --marker-size=%L \
    -L ours -L base -L theirs %A %O %B || exit 1";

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
        let range = ["--onto", onto.as_str(), after.as_str()];
        let rebase = [
            &NO_RERERE_STAGING[..],
            &KEEP_MESSAGES,
            &["rebase"],
            &options,
            &range,
        ];
        self.attempt(&rebase.concat(), "")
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

    /// Stages these files as they are in the work tree, or their deletion.
    pub fn stage(&self, paths: &BTreeSet<RepoPath>) -> Result<()> {
        if paths.is_empty() {
            return Ok(());
        }
        let update = self
            .git
            .call(["update-index", "--add", "--remove", "-z", "--stdin"]);
        update.input_paths(paths).output().map(drop)
    }

    /// Writes the conflict markers for the stages of `path`, over whatever the file holds.
    pub fn check_out_conflict(&self, path: &RepoPath) -> Result<()> {
        let checkout = self
            .git
            .call(["-c", PLAIN_DRIVER, "checkout", "--quiet", "--merge"]);
        checkout.narrowed_to(&[path]).output().map(drop)
    }

    /// The user's hooks run.
    pub fn make_commit(&self, message: &str) -> Result<GitOutcome> {
        let commit = ["commit", "--quiet", "--cleanup=whitespace", "--file=-"];
        self.attempt(&commit, message)
    }
}
