//! `mergefix predict`.

use super::Status;
use super::context::{Context, Format, Workspace};
use crate::error::Result;
use crate::plan::{Plan, Request};
use crate::repo::Repo;
use crate::report;
use crate::workflow::predict::predict;

/// Tell which files would conflict with other branches, without merging; uncommitted work is not counted
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix predict --fetch
  mergefix predict origin/main origin/release")]
pub struct Args {
    /// What to compare HEAD with [default: the policy's deploy_targets, or else the default branch]
    #[arg(value_name = "REF")]
    refs: Vec<String>,
    /// Fetch remote branches first
    #[arg(long)]
    fetch: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let Workspace { repo, policy, .. } = context.workspace(Repo::discover_any()?)?;
    let (repo, plans) = predict(repo, &args.refs, args.fetch, &policy, &Request::default())?;
    let is_settled = plans.iter().all(Plan::settles_everything);
    context.print(
        &if format == Format::Json {
            report::predict::json(&plans)
        } else {
            report::predict::text(&plans, &context.screen(&repo))
        },
        is_settled,
    )?;
    Ok(Status::done_if(is_settled))
}
