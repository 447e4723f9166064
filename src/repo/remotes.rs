//! Remotes, and the branches on them.

use super::porcelain::Attempt;
use super::{ObjectId, Repo};
use crate::error::{Error, Result};

/// A branch of a remote, or with no remote a local one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    pub remote: Option<String>,
    pub name: String,
}

/// A remote, and where it leads.
pub struct Remote {
    pub name: String,
    fetch: RemoteUrl,
    push: RemoteUrl,
}

/// One URL of a remote.
pub struct RemoteUrl {
    /// As it stands in the configuration.
    pub written: String,
    /// After `insteadOf` and `pushInsteadOf`.
    pub rewritten: String,
}

/// A remote can fetch from one repository and push to another.
#[derive(Clone, Copy)]
pub enum Transfer {
    Fetch,
    Push,
}

impl Remote {
    pub fn url(&self, transfer: Transfer) -> &RemoteUrl {
        match transfer {
            Transfer::Fetch => &self.fetch,
            Transfer::Push => &self.push,
        }
    }
}

impl Repo {
    /// All remotes, in the order of their names.
    pub fn remotes(&self) -> Result<Vec<Remote>> {
        let listing = self.git.call(["remote", "--verbose"]).text()?;
        let mut names = self.config.remotes();
        names.sort_unstable();
        let remote = |name: &str| {
            let url = |written: &str, label: &str| {
                let rewritten = listing.lines().find_map(|line| {
                    let rest = line.strip_prefix(name)?.strip_prefix('\t')?;
                    Some(rest.rsplit_once(label)?.0)
                });
                RemoteUrl {
                    written: written.to_owned(),
                    rewritten: rewritten.unwrap_or(written).to_owned(),
                }
            };
            let fetch = self
                .config
                .get(&format!("remote.{name}.url"))
                .unwrap_or_default();
            let push = self
                .config
                .get(&format!("remote.{name}.pushurl"))
                .unwrap_or(fetch);
            Remote {
                name: name.to_owned(),
                fetch: url(fetch, " (fetch)"),
                push: url(push, " (push)"),
            }
        };
        Ok(names.into_iter().map(remote).collect())
    }

    /// The remote that `branch.NAME.pushRemote` or `remote.pushDefault` names.
    pub fn configured_push_remote(&self, branch: &str) -> Option<&str> {
        self.config
            .get(&format!("branch.{branch}.pushremote"))
            .or(self.config.get("remote.pushdefault"))
    }

    /// The remote that a plain `git push` would use on `branch`.
    pub fn push_remote_of(&self, branch: &str) -> &str {
        self.configured_push_remote(branch)
            .or(self.config.get(&format!("branch.{branch}.remote")))
            .unwrap_or("origin")
    }

    pub fn current_branch(&self) -> Result<Option<String>> {
        Ok(self
            .git
            .call(["symbolic-ref", "--quiet", "HEAD"])
            .text_if_any()?
            .and_then(|name| Some(name.strip_prefix("refs/heads/")?.to_owned())))
    }

    /// The current branch's remote, or else `origin`, or else the only one.
    pub fn main_remote(&self) -> Result<Option<String>> {
        let remotes = self.config.remotes();
        let tracked = self
            .current_branch()?
            .and_then(|branch| self.config.get(&format!("branch.{branch}.remote")));
        let named = tracked
            .into_iter()
            .chain(["origin"])
            .find(|name| remotes.contains(name));
        Ok(named
            .or(remotes.first().copied().filter(|_| remotes.len() == 1))
            .map(str::to_owned))
    }

    /// The remote's default branch, or else whichever of `main` and `master` there is.
    pub fn default_branch(&self) -> Result<Option<Branch>> {
        let remote = self.main_remote()?;
        if let Some(remote) = &remote {
            let prefix = format!("refs/remotes/{remote}/");
            let target = self
                .git
                .call(["symbolic-ref", "--quiet", &format!("{prefix}HEAD")])
                .text_if_any()?;
            if let Some(name) = target
                .as_deref()
                .and_then(|target| target.strip_prefix(&prefix))
            {
                return Ok(Some(Branch {
                    remote: Some(remote.clone()),
                    name: name.to_owned(),
                }));
            }
        }
        for name in ["main", "master"] {
            let tracking = format!(
                "refs/remotes/{}/{name}",
                remote.as_deref().unwrap_or_default()
            );
            match self.lookup([&tracking, &format!("refs/heads/{name}")])? {
                [None, None] => {}
                [tracked, _] => {
                    return Ok(Some(Branch {
                        remote: remote.filter(|_| tracked.is_some()),
                        name: name.to_owned(),
                    }));
                }
            }
        }
        Ok(None)
    }

    /// Fetches `reference` from `remote`, into the ref `tracking` or into none, and returns its commit.
    pub fn fetch(&self, remote: &str, reference: &str, tracking: Option<&str>) -> Result<ObjectId> {
        tracing::info!("fetching {reference} from {remote}");
        let unreachable = |said: String| {
            Error::new(format!("cannot fetch {reference} from {remote}: {said}")).with_hint(
                "check the name with `git ls-remote`, and that the remote can be reached",
            )
        };
        let (refspec, result) = match tracking {
            Some(tracking) => (format!("+{reference}:{tracking}"), tracking.to_owned()),
            None => {
                let listing = self
                    .git
                    .call(["ls-remote", "--end-of-options", remote, reference])
                    .text()
                    .map_err(|error| unreachable(error.to_string()))?;
                let id = listing
                    .lines()
                    .find_map(|line| line.strip_suffix(reference)?.strip_suffix('\t'));
                (
                    reference.to_owned(),
                    id.ok_or_else(|| unreachable("it has no such ref".to_owned()))?
                        .to_owned(),
                )
            }
        };
        let options = [
            "fetch",
            "--quiet",
            "--no-tags",
            "--no-write-fetch-head",
            "--no-auto-maintenance",
            "--no-recurse-submodules",
            "--refmap=",
            "--end-of-options",
        ];
        self.attempt(&[&options[..], &[remote, &refspec]].concat(), "")?
            .map_err(unreachable)?;
        self.commit(&result)
    }

    /// Whether the current branch has held `commit` at some time, as far as its reflog tells.
    pub fn was_on_this_branch(&self, commit: &ObjectId) -> Result<bool> {
        let Some(branch) = self.current_branch()? else {
            return Ok(false);
        };
        let tips = self
            .git
            .call([
                "rev-list",
                "--walk-reflogs",
                &format!("refs/heads/{branch}"),
                "--",
            ])
            .text()?;
        let excluded: String = tips.lines().map(|tip| format!("^{tip}\n")).collect();
        let beyond = self
            .git
            .call(["rev-list", "--max-count=1", "--stdin", commit.as_str()]);
        Ok(beyond.input(excluded).text()?.is_empty())
    }

    /// Pushes `commit` to each of `branches`, all or none. With a `lease` it may replace that very
    /// commit; otherwise only a fast-forward is accepted.
    pub fn push(
        &self,
        remote: &str,
        commit: &ObjectId,
        branches: &[&str],
        lease: Option<&ObjectId>,
    ) -> Result<Attempt> {
        tracing::info!("pushing to {}", branches.join(", "));
        let mut arguments = vec![
            "push".to_owned(),
            "--quiet".to_owned(),
            "--no-follow-tags".to_owned(),
        ];
        arguments.extend((branches.len() > 1).then(|| "--atomic".to_owned()));
        arguments.extend(lease.iter().flat_map(|lease| {
            branches
                .iter()
                .map(move |branch| format!("--force-with-lease=refs/heads/{branch}:{lease}"))
        }));
        arguments.extend(["--end-of-options".to_owned(), remote.to_owned()]);
        arguments.extend(
            branches
                .iter()
                .map(|branch| format!("{commit}:refs/heads/{branch}")),
        );
        self.attempt(
            &arguments.iter().map(String::as_str).collect::<Vec<_>>(),
            "",
        )
    }
}
