//! The names of repositories and pull requests, as they are typed and as they appear in URLs.

use std::fmt;
use std::str::FromStr;

const PUBLIC_HOST: &str = "github.com";

/// The host that `gh` uses when nothing names another.
pub fn default_host() -> String {
    match std::env::var("GH_HOST") {
        Ok(host) if !host.is_empty() => host.to_lowercase(),
        _ => PUBLIC_HOST.to_owned(),
    }
}

/// A repository on a server, such as `acme/app` on `github.com`.
#[derive(Clone, Debug)]
pub struct RepositoryName {
    pub host: String,
    pub owner: String,
    pub name: String,
}

impl RepositoryName {
    /// Reads `full_name` as `OWNER/NAME`.
    pub fn on_host(host: &str, full_name: &str) -> Option<Self> {
        let (owner, name) = full_name.split_once('/')?;
        if !is_plain(owner) || !is_plain(name) {
            return None;
        }
        let host = match host.to_lowercase().as_str() {
            "ssh.github.com" | "www.github.com" => PUBLIC_HOST.to_owned(),
            other => other.to_owned(),
        };
        Some(Self {
            host,
            owner: owner.to_owned(),
            name: name.to_owned(),
        })
    }

    /// Reads a URL that git can clone. A path on this machine names no repository.
    pub fn from_url(url: &str) -> Option<Self> {
        let (host, path) = host_and_path(url)?;
        let path = path.trim_matches('/');
        Self::on_host(host, path.strip_suffix(".git").unwrap_or(path))
    }

    /// The repository that `GH_REPO` tells `gh` to use, whatever the remotes are.
    pub fn from_environment() -> Option<Self> {
        let value = std::env::var("GH_REPO").ok()?;
        Self::from_url(&value)
            .or_else(|| Self::on_host(&default_host(), &value))
            .or_else(|| Self::from_url(&format!("https://{value}")))
    }

    /// Whether owner and name are the same. GitHub ignores their case.
    pub fn has_same_path(&self, other: &Self) -> bool {
        self.owner.eq_ignore_ascii_case(&other.owner) && self.name.eq_ignore_ascii_case(&other.name)
    }
}

impl fmt::Display for RepositoryName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.owner, self.name)
    }
}

/// A name becomes part of a request's path, so it must not be able to change that path.
fn is_plain(name: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
    !matches!(name, "" | "." | "..") && name.bytes().all(is_allowed)
}

/// The host and the path of `SCHEME://[USER@]HOST[:PORT]/PATH` or `[USER@]HOST:PATH`.
pub fn host_and_path(url: &str) -> Option<(&str, &str)> {
    let (authority, path) = match url.split_once("://") {
        Some((_, rest)) => rest.split_once('/')?,
        None => url.split_once(':')?,
    };
    let host = authority.rsplit('@').next()?.split(':').next()?;
    is_plain(host).then_some((host, path))
}

pub fn is_ssh(url: &str) -> bool {
    match url.split_once("://") {
        Some((scheme, _)) => scheme.contains("ssh"),
        None => host_and_path(url).is_some(),
    }
}

/// What `--pr` was given: `123`, `#123` or a URL.
#[derive(Clone, Debug)]
pub struct PullRequestName {
    /// `None` leaves the choice of repository to `gh`.
    pub repository: Option<RepositoryName>,
    pub number: u64,
}

impl PullRequestName {
    /// Whatever follows the number, such as `/files` or the anchor of a comment, is ignored.
    fn from_url(url: &str) -> Option<Self> {
        let (host, path) = host_and_path(url)?;
        let parts: Vec<&str> = path.split(['/', '?', '#']).collect();
        let [owner, name, "pull", number, ..] = parts[..] else {
            return None;
        };
        Some(Self {
            repository: Some(RepositoryName::on_host(host, &format!("{owner}/{name}"))?),
            number: number.parse().ok()?,
        })
    }
}

impl FromStr for PullRequestName {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Self, Self::Err> {
        if let Ok(number) = typed.strip_prefix('#').unwrap_or(typed).parse() {
            return Ok(Self {
                repository: None,
                number,
            });
        }
        Self::from_url(typed).ok_or("give a number, as in 123 or '#123', or a pull request's URL")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_clone_url_gives_the_same_name() {
        for url in [
            "https://github.com/acme/app",
            "https://user:token@GitHub.com/acme/app.git/",
            "git@github.com:acme/app.git",
            "github.com:/acme/app",
            "ssh://git@ssh.github.com:443/acme/app.git",
        ] {
            let found = RepositoryName::from_url(url).unwrap();
            assert_eq!(format!("{}/{found}", found.host), "github.com/acme/app");
        }
        for url in ["acme/app", "/acme/app", "file:///acme/app", "./a:acme/app"] {
            assert!(RepositoryName::from_url(url).is_none(), "{url}");
        }
    }

    #[test]
    fn a_pull_request_is_named_by_number_or_url() {
        for typed in [
            "12",
            "#12",
            "https://github.com/acme/app/pull/12",
            "https://github.com/acme/app/pull/12/files?w=1",
            "https://github.com/acme/pull/pull/12#issuecomment-3",
        ] {
            assert_eq!(typed.parse::<PullRequestName>().unwrap().number, 12);
        }
        for typed in [
            "",
            "#",
            "topic",
            "https://github.com/acme/app/issues/12",
            "https://github.com/../app/pull/12",
        ] {
            assert!(typed.parse::<PullRequestName>().is_err(), "{typed}");
        }
    }
}
