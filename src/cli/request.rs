//! The arguments that shape a plan, shared by every command that makes one.

use std::ffi::OsString;

use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::Request;
use crate::policy::{Scope, Strategy};
use crate::repo::Repo;
use crate::workflow::{OpenedRepo, resolve};

/// Which conflicts are planned, and what overrides the policy for them.
#[derive(clap::Args, Default)]
pub struct RequestArgs {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    pub paths: Vec<OsString>,
    /// Use this strategy, whatever the rules say: ours, theirs, branch, upstream, union, auto, regenerate, manual.
    /// Only on named paths does it override require_manual
    #[arg(long, value_name = "S")]
    pub strategy: Option<String>,
    /// With a side as the strategy: take the whole `file` [default], or only the conflicting `hunks`
    #[arg(long, requires = "strategy")]
    pub scope: Option<String>,
    /// Also apply the suggestions, of which mergefix is not sure
    #[arg(long)]
    pub accept_suggestions: bool,
}

impl RequestArgs {
    pub fn to_request(&self, opened: &OpenedRepo) -> Result<Request> {
        let strategy: Option<Strategy> = self.strategy.as_deref().map(str::parse).transpose()?;
        let scope: Option<Scope> = self.scope.as_deref().map(str::parse).transpose()?;
        if let Some(strategy) = strategy
            && strategy.pick().is_none()
            && scope.is_some()
        {
            return Err(
                Error::new(format!("--scope does not go with strategy {strategy}"))
                    .with_hint("it is for ours, theirs, branch and upstream"),
            );
        }
        Ok(Request {
            paths: repo_paths(&opened.repo, &self.paths)?,
            strategy,
            scope,
            accept_suggestions: self.accept_suggestions,
            ..resolve::default_request(&opened.repo, &opened.situation.operation)?
        })
    }

    /// These arguments again, each after a space, for a command that mergefix advises.
    pub fn as_typed(&self) -> String {
        let mut typed = String::new();
        if let Some(strategy) = &self.strategy {
            typed += &format!(" --strategy {strategy}");
        }
        if let Some(scope) = &self.scope {
            typed += &format!(" --scope {scope}");
        }
        if self.accept_suggestions {
            typed += " --accept-suggestions";
        }
        if self
            .paths
            .iter()
            .any(|path| path.as_encoded_bytes().starts_with(b"-"))
        {
            typed += " --";
        }
        for path in &self.paths {
            typed += &format!(" {}", RepoPath::new(path.as_encoded_bytes()).shell_word());
        }
        typed
    }
}

/// The paths that the user typed, from the repository's root.
pub fn repo_paths(repo: &Repo, typed: &[OsString]) -> Result<Vec<RepoPath>> {
    typed.iter().map(|path| repo.path_from_user(path)).collect()
}
