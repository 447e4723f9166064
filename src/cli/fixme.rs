//! `mergefix fixme`: lists the FIXME comments of the work tree.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use super::request::repo_paths;
use crate::error::Result;
use crate::repo::Repo;
use crate::report;
use crate::verify::fixme;

/// List the FIXME comments that are left, whole, grouped by the identifiers that they name
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix fixme src/
  mergefix fixme --check")]
pub struct FixmeArgs {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Exit with status 1 while any remain
    #[arg(long)]
    check: bool,
}

pub fn run(env: &CommandEnv, args: FixmeArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let repo = Repo::discover()?;
    let groups = fixme::list(&repo, &repo_paths(&repo, &args.paths)?)?;
    let text = match format {
        OutputFormat::Json => report::fixme::json(&groups),
        _ => report::fixme::text(&groups, &env.screen(&repo)),
    };
    env.print(&text, Importance::routine_if(groups.is_empty()))?;
    Ok(Completion::done_if(groups.is_empty() || !args.check))
}
