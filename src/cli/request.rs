//! The arguments that shape a plan, shared by every command that makes one.

use std::ffi::OsString;

use super::context::{Workspace, repo_paths};
use crate::apply;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::{Choices, Request};
use crate::policy::{Scope, Strategy};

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
    /// Also apply what the riskier rules suggest
    #[arg(long)]
    pub accept_suggestions: bool,
}

impl RequestArgs {
    pub fn validate(
        &self,
        Workspace {
            repo, situation, ..
        }: &Workspace,
    ) -> Result<Request> {
        let strategy: Option<Strategy> = self.strategy.as_deref().map(str::parse).transpose()?;
        let scope: Option<Scope> = self.scope.as_deref().map(str::parse).transpose()?;
        if let (Some(strategy), Some(_)) =
            (strategy.filter(|strategy| strategy.pick().is_none()), scope)
        {
            return Err(
                Error::new(format!("--scope does not go with strategy {strategy}"))
                    .with_hint("it is for ours, theirs, branch and upstream"),
            );
        }
        Ok(Request {
            paths: repo_paths(repo, &self.paths)?,
            strategy,
            scope,
            accept_suggestions: self.accept_suggestions,
            choices: Choices {
                remembered: apply::memory::remembered(repo)?,
                ..Choices::default()
            },
            own_writes: apply::own_writes(repo, &situation.operation),
            ..Request::default()
        })
    }

    /// These arguments again, for a follow-up command.
    pub fn repeated(&self) -> String {
        let mut arguments = String::new();
        for (flag, value) in [("--strategy", &self.strategy), ("--scope", &self.scope)] {
            arguments.extend(value.iter().map(|value| format!(" {flag} {value}")));
        }
        if self.accept_suggestions {
            arguments += " --accept-suggestions";
        }
        let paths: Vec<RepoPath> = self
            .paths
            .iter()
            .map(|path| RepoPath::new(path.as_encoded_bytes()))
            .collect();
        if paths.iter().any(|path| path.as_bytes().starts_with(b"-")) {
            arguments += " --";
        }
        arguments.extend(paths.iter().map(|path| format!(" {}", path.shell_word())));
        arguments
    }
}
