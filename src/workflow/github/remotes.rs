//! Which of git's remotes stands for which repository on GitHub.
//!
//! In a clone of a fork, `gh` asks the upstream repository while git's default remote is the fork.
//! So no remote is assumed: each is recognised by its URL.

use std::path::Path;

use super::names::{RepositoryName, default_host, host_and_path, is_ssh};
use super::responses::Repository;
use crate::error::Result;
use crate::repo::{Remote, RemoteUrl, Repo, Transfer};

/// The remotes of a clone, the main one first.
pub struct Remotes<'a> {
    root: &'a Path,
    remotes: Vec<Remote>,
}

/// How git reaches a repository.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RemoteOrUrl {
    /// The name of a remote.
    Remote(String),
    /// No remote stands for the repository.
    Url(String),
}

impl RemoteOrUrl {
    /// What `git fetch` and `git push` take for it.
    pub fn as_str(&self) -> &str {
        match self {
            Self::Remote(text) | Self::Url(text) => text,
        }
    }
}

impl<'a> Remotes<'a> {
    pub fn of(repo: &'a Repo) -> Result<Self> {
        let main = repo.main_remote()?;
        let mut remotes = repo.remotes()?;
        remotes.sort_by_key(|remote| Some(&remote.name) != main.as_ref());
        Ok(Self {
            root: repo.root(),
            remotes,
        })
    }

    /// The remote for `repository`, or else its URL.
    pub fn locate(&self, repository: &Repository, transfer: Transfer) -> RemoteOrUrl {
        match self.find(repository, transfer) {
            Some(remote) => RemoteOrUrl::Remote(remote.to_owned()),
            None if self.prefers_ssh(transfer) => RemoteOrUrl::Url(repository.ssh_url()),
            None => RemoteOrUrl::Url(repository.https_url()),
        }
    }

    /// Like [`Self::locate`], for the repository that `gh` was asked about. A clone of a local
    /// mirror has no URL to tell by, so there `GH_REPO` is trusted to name what is mirrored.
    pub fn locate_base(&self, repository: &Repository, transfer: Transfer) -> RemoteOrUrl {
        let location = self.locate(repository, transfer);
        let is_on_server =
            matches!(&location, RemoteOrUrl::Url(url) if host_and_path(url).is_some());
        let has_only_local_remotes = self
            .remotes
            .iter()
            .all(|remote| host_and_path(&remote.url(transfer).written).is_none());
        match self.remotes.first() {
            Some(main) if is_on_server && has_only_local_remotes => {
                RemoteOrUrl::Remote(main.name.clone())
            }
            _ => location,
        }
    }

    /// The name of the remote that stands for `repository`.
    pub fn find(&self, repository: &Repository, transfer: Transfer) -> Option<&str> {
        let by_name = repository
            .name()
            .and_then(|name| self.find_named(&name, transfer));
        by_name.or_else(|| self.find_url(repository.known_clone_url()?, transfer))
    }

    pub fn find_named(&self, wanted: &RepositoryName, transfer: Transfer) -> Option<&str> {
        self.remotes
            .iter()
            .filter_map(|remote| Some((remote, name_on(&wanted.host, remote.url(transfer))?)))
            .filter(|(_, name)| name.has_same_path(wanted))
            // An alias is only a guess, so a remote that names the host itself comes first.
            .min_by_key(|(_, name)| name.host != wanted.host)
            .map(|(remote, _)| remote.name.as_str())
    }

    /// The remote with this very URL. Two paths to the same folder count as the same.
    fn find_url(&self, wanted: &str, transfer: Transfer) -> Option<&str> {
        let folder = |url: &str| self.root.join(url).canonicalize().ok();
        let wanted_folder = folder(wanted);
        let is_wanted =
            |url: &str| url == wanted || (wanted_folder.is_some() && folder(url) == wanted_folder);
        self.remotes
            .iter()
            .find(|remote| is_wanted(&remote.url(transfer).rewritten))
            .map(|remote| remote.name.as_str())
    }

    /// The repository on `host` that a push to `remote` goes to, if its URL tells.
    pub fn pushed_to(&self, remote: &str, host: &str) -> Option<RepositoryName> {
        let name = match self.remotes.iter().find(|known| known.name == remote) {
            Some(known) => name_on(host, known.url(Transfer::Push))?,
            // `remote.pushDefault` may hold a URL.
            None => RepositoryName::from_url(remote)?,
        };
        Some(RepositoryName {
            host: host.to_owned(),
            ..name
        })
    }

    /// Whether `gh` can have chosen no repository but `only`.
    pub fn is_only_choice_for_gh(&self, only: &RepositoryName) -> bool {
        if let Some(chosen) = RepositoryName::from_environment() {
            return chosen.has_same_path(only);
        }
        self.remotes
            .iter()
            .filter_map(|remote| name_on(&only.host, remote.url(Transfer::Fetch)))
            .all(|name| name.has_same_path(only))
    }

    /// Whether the user works with `host`. No other host may be sent their token.
    pub fn is_known_host(&self, host: &str) -> bool {
        let names_host =
            |url: &str| RepositoryName::from_url(url).is_some_and(|name| name.host == host);
        let mut urls = self
            .remotes
            .iter()
            .map(|remote| remote.url(Transfer::Fetch));
        host == default_host()
            || urls.any(|url| names_host(&url.written) || names_host(&url.rewritten))
    }

    /// Someone who reaches their own remote through SSH may have no login for HTTPS.
    fn prefers_ssh(&self, transfer: Transfer) -> bool {
        self.remotes
            .first()
            .is_some_and(|main| is_ssh(&main.url(transfer).rewritten))
    }
}

/// The repository on `host` that `url` stands for. `insteadOf` can turn a shorthand into GitHub's
/// URL, or GitHub's URL into a mirror's, so both forms count.
fn name_on(host: &str, url: &RemoteUrl) -> Option<RepositoryName> {
    [&url.rewritten, &url.written].into_iter().find_map(|url| {
        let name = RepositoryName::from_url(url)?;
        let is_on_host = name.host == host || (is_ssh(url) && may_be_alias(&name.host, host));
        is_on_host.then_some(name)
    })
}

/// People with two accounts give the host names such as `work` or `github.com-work` in
/// `~/.ssh/config`. Any other name is another server, which may well hold a copy under the same
/// path.
fn may_be_alias(name: &str, host: &str) -> bool {
    !name.contains('.') || name.contains(host)
}
