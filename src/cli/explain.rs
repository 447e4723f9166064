//! `mergefix explain`: plans, and shows each hunk of the plan with its history.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use super::request::RequestArgs;
use crate::error::Result;
use crate::history::explain;
use crate::plan::Plan;
use crate::repo::Repo;
use crate::report;
use crate::workflow::{OpenedRepo, unfinished};

/// Show each hunk: its three sides, who changed it and why, and the ways to settle it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix explain src/app.py
  mergefix explain --format json    the ids for `mergefix resolve --choose`")]
pub struct ExplainArgs {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
}

pub fn run(env: &CommandEnv, args: ExplainArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let opened = env.open(Repo::discover()?)?;
    let request_args = RequestArgs {
        paths: args.paths,
        ..RequestArgs::default()
    };
    let mut request = request_args.to_request(&opened)?;
    request.wants_hunks = true;
    request.names_missing_commits = true;

    let OpenedRepo {
        repo,
        situation,
        policy,
    } = opened;
    let plan = Plan::build(&repo, situation, &policy, &request)?;
    if let Some(note) = unfinished::note(&repo, &plan.operation, None) {
        tracing::warn!("{note}");
    }
    let explanation = explain(&repo, &plan)?;
    let text = match format {
        OutputFormat::Json => report::explain::json(&explanation),
        _ => report::explain::text(&explanation, &env.screen(&repo)),
    };
    env.print(&text, Importance::routine_if(plan.is_empty()))?;
    Ok(Completion::Done)
}
