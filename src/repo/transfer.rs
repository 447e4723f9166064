//! Fetching and pushing.

use std::fmt::Display;

use super::{GitOutcome, ObjectId, Repo};
use crate::error::{Error, Result};

/// A fetch brings the one ref that was asked for, and changes nothing else.
const FETCH: [&str; 8] = [
    "fetch",
    "--quiet",
    "--no-tags",
    "--no-write-fetch-head",
    "--no-auto-maintenance",
    "--no-recurse-submodules",
    "--refmap=",
    "--end-of-options",
];

impl Repo {
    /// Fetches `reference` from `remote`, into the ref `tracking` or into none, and returns its commit.
    pub fn fetch(&self, remote: &str, reference: &str, tracking: Option<&str>) -> Result<ObjectId> {
        tracing::info!("fetching {reference} from {remote}");
        let (refspec, fetched) = match tracking {
            Some(tracking) => (format!("+{reference}:{tracking}"), tracking.to_owned()),
            // With no ref to find it under afterwards, its id has to be asked for first.
            None => (reference.to_owned(), self.id_on_remote(remote, reference)?),
        };
        self.attempt(&[&FETCH[..], &[remote, &refspec]].concat(), "")?
            .map_err(|said| cannot_fetch(remote, reference, said))?;
        self.commit(&fetched)
    }

    fn id_on_remote(&self, remote: &str, reference: &str) -> Result<String> {
        let listing = self
            .git
            .call(["ls-remote", "--end-of-options", remote, reference])
            .text()
            .map_err(|error| cannot_fetch(remote, reference, error))?;
        listing
            .lines()
            .find_map(|line| line.strip_suffix(reference)?.strip_suffix('\t'))
            .map(str::to_owned)
            .ok_or_else(|| cannot_fetch(remote, reference, "it has no such ref"))
    }

    /// Whether the current branch has held `commit` at some time, as far as its reflog tells.
    pub fn was_on_this_branch(&self, commit: &ObjectId) -> Result<bool> {
        let Some(branch) = self.current_branch()? else {
            return Ok(false);
        };
        let name = format!("refs/heads/{branch}");
        let past_tips = self
            .git
            .call(["rev-list", "--walk-reflogs", &name, "--"])
            .text()?;
        let excluded: String = past_tips.lines().map(|tip| format!("^{tip}\n")).collect();
        let never_held = self
            .git
            .call(["rev-list", "--max-count=1", "--stdin", commit.as_str()])
            .input(excluded)
            .text()?;
        Ok(never_held.is_empty())
    }

    /// Pushes `commit` to each of `branches`, all or none. With a `lease` it may replace that very
    /// commit; otherwise only a fast-forward is accepted.
    pub fn push(
        &self,
        remote: &str,
        commit: &ObjectId,
        branches: &[&str],
        lease: Option<&ObjectId>,
    ) -> Result<GitOutcome> {
        tracing::info!("pushing to {}", branches.join(", "));
        let (mut leases, mut refspecs) = (Vec::new(), Vec::new());
        for branch in branches {
            refspecs.push(format!("{commit}:refs/heads/{branch}"));
            if let Some(lease) = lease {
                leases.push(format!("--force-with-lease=refs/heads/{branch}:{lease}"));
            }
        }
        let mut arguments = vec!["push", "--quiet", "--no-follow-tags"];
        if branches.len() > 1 {
            arguments.push("--atomic");
        }
        arguments.extend(leases.iter().map(String::as_str));
        arguments.extend(["--end-of-options", remote]);
        arguments.extend(refspecs.iter().map(String::as_str));
        self.attempt(&arguments, "")
    }
}

fn cannot_fetch(remote: &str, reference: &str, cause: impl Display) -> Error {
    Error::new(format!("cannot fetch {reference} from {remote}: {cause}"))
        .with_hint("check the name with `git ls-remote`, and that the remote can be reached")
}
