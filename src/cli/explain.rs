//! `mergefix explain`.

use std::ffi::OsString;

use super::Status;
use super::context::{Context, Format, Workspace};
use super::request::RequestArgs;
use crate::error::Result;
use crate::history::explain;
use crate::plan::{Plan, Request};
use crate::repo::Repo;
use crate::report;
use crate::workflow::unfinished;

/// Show each hunk: its three sides, who changed it and why, and the ways to settle it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix explain src/app.py
  mergefix explain --format json    the ids for `mergefix resolve --choose`")]
pub struct Args {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let workspace = context.workspace(Repo::discover()?)?;
    let request = Request {
        wants_hunks: true,
        ..RequestArgs {
            paths: args.paths,
            ..RequestArgs::default()
        }
        .validate(&workspace)?
    };
    let Workspace {
        repo,
        situation,
        policy,
    } = workspace;
    let plan = Plan::build(&repo, situation, &policy, &request)?;
    if let Some(note) = unfinished::note(&repo, &plan.operation, None) {
        tracing::warn!("{note}");
    }
    let explanation = explain(&repo, &plan)?;
    let text = match format {
        Format::Json => report::explain::json(&explanation),
        _ => report::explain::text(&explanation, &context.screen(&repo)),
    };
    context.print(&text, plan.is_empty())?;
    Ok(Status::Done)
}
