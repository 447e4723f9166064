//! Remotes, and the branches on them.

use super::Repo;
use crate::error::Result;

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

impl RemoteUrl {
    /// `listing` is what `git remote --verbose` prints: "NAME\tURL" and a label on each line.
    fn listed(listing: &str, remote: &str, label: &str, written: &str) -> Self {
        let rewritten = listing.lines().find_map(|line| {
            let rest = line.strip_prefix(remote)?.strip_prefix('\t')?;
            Some(rest.rsplit_once(label)?.0)
        });
        Self {
            written: written.to_owned(),
            rewritten: rewritten.unwrap_or(written).to_owned(),
        }
    }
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
        let mut remotes = Vec::new();
        for name in names {
            let fetch_url = self
                .config
                .get(&format!("remote.{name}.url"))
                .unwrap_or_default();
            let push_url = self.config.get(&format!("remote.{name}.pushurl"));
            remotes.push(Remote {
                name: name.to_owned(),
                fetch: RemoteUrl::listed(&listing, name, " (fetch)", fetch_url),
                push: RemoteUrl::listed(&listing, name, " (push)", push_url.unwrap_or(fetch_url)),
            });
        }
        Ok(remotes)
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
        let chosen = match (named, &remotes[..]) {
            (Some(name), _) | (None, &[name]) => Some(name.to_owned()),
            (None, _) => None,
        };
        Ok(chosen)
    }

    /// The remote's default branch, or else whichever of `main` and `master` there is.
    pub fn default_branch(&self) -> Result<Option<Branch>> {
        let remote = self.main_remote()?;
        if let Some(name) = &remote
            && let Some(name) = self.head_of_remote(name)?
        {
            return Ok(Some(Branch { remote, name }));
        }
        for name in ["main", "master"] {
            let tracking = format!(
                "refs/remotes/{}/{name}",
                remote.as_deref().unwrap_or_default()
            );
            let remote = match self.lookup([&tracking, &format!("refs/heads/{name}")])? {
                [Some(_), _] => remote,
                [None, Some(_)] => None,
                [None, None] => continue,
            };
            let name = name.to_owned();
            return Ok(Some(Branch { remote, name }));
        }
        Ok(None)
    }

    /// The branch that the remote had checked out when it was cloned.
    fn head_of_remote(&self, remote: &str) -> Result<Option<String>> {
        let prefix = format!("refs/remotes/{remote}/");
        let call = self
            .git
            .call(["symbolic-ref", "--quiet", &format!("{prefix}HEAD")]);
        let target = call.text_if_any()?;
        Ok(target.and_then(|target| Some(target.strip_prefix(&prefix)?.to_owned())))
    }
}
