//! `mergefix explain`: plans, and shows each open hunk of the plan with its history.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::folding::FoldingArgs;
use super::output::{Importance, OutputFormat};
use super::request::RequestArgs;
use crate::error::Result;
use crate::history::explain;
use crate::repo::Repo;
use crate::report;
use crate::report::explain::ExplainOptions;
use crate::workflow::{OpenedRepo, resolve, unfinished};

/// Show each hunk that needs you: what each side changed, in which commits, and any suggestion
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix explain src/app.py
  mergefix explain --open --format json    the ids for `mergefix resolve --choose`")]
pub struct ExplainArgs {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Also show the hunks that mergefix resolves [default in JSON]
    #[arg(long, conflicts_with = "open")]
    all: bool,
    /// Show only the hunks that need you [default in text]
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    folding: FoldingArgs,
}

pub fn run(env: &CommandEnv, args: ExplainArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let opened = env.open(Repo::discover()?)?;
    let request_args = RequestArgs {
        paths: args.paths,
        ..RequestArgs::default()
    };
    let request = request_args.to_request(&opened)?;
    let OpenedRepo {
        repo,
        situation,
        policy,
    } = opened;
    let plan = resolve::plan_to_explain(&repo, situation, &policy, &request)?;
    if let Some(note) = unfinished::note(&repo, &plan.operation, None) {
        tracing::warn!("{note}");
    }

    let folding = args.folding.to_folding();
    let mut explanation = explain(&repo, &plan, folding.context)?;
    if args.open || (format == OutputFormat::Text && !args.all) {
        explanation.keep_only_open();
    }
    let options = ExplainOptions {
        folding,
        paths: &request_args.as_typed(),
    };
    let text = match format {
        OutputFormat::Json => report::explain::json(&explanation),
        _ => report::explain::text(&explanation, &options, &env.screen(&repo)),
    };
    env.page(&repo, &text, Importance::routine_if(plan.is_empty()))?;
    Ok(Completion::Done)
}
