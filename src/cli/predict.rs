//! `mergefix predict`: plans merges with other branches, without starting them.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::error::Result;
use crate::plan::Plan;
use crate::repo::Repo;
use crate::report;
use crate::workflow::OpenedRepo;
use crate::workflow::predict::{PredictOptions, predict};

/// Tell which files would conflict with other branches, without merging; uncommitted work is not counted
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix predict --fetch
  mergefix predict origin/main origin/release")]
pub struct PredictArgs {
    /// What to compare HEAD with [default: the policy's deploy_targets, or else the default branch]
    #[arg(value_name = "REF")]
    refs: Vec<String>,
    /// Fetch remote branches first
    #[arg(long)]
    fetch: bool,
}

pub fn run(env: &CommandEnv, args: PredictArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let OpenedRepo { repo, policy, .. } = env.open(Repo::discover_any()?)?;
    let screen = env.screen(&repo);
    let options = PredictOptions {
        refs: args.refs,
        fetches: args.fetch,
    };
    let plans = predict(repo, &policy, &options)?;
    let text = match format {
        OutputFormat::Json => report::predict::json(&plans),
        _ => report::predict::text(&plans, &screen),
    };
    let needs_nobody = plans.iter().all(Plan::settles_everything);
    env.print(&text, Importance::routine_if(needs_nobody))?;
    Ok(Completion::done_if(needs_nobody))
}
