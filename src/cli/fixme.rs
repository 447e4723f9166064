//! `mergefix fixme`.

use std::ffi::OsString;

use super::Status;
use super::context::{Context, Format, repo_paths};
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
pub struct Args {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Exit with status 1 while any remain
    #[arg(long)]
    check: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let repo = Repo::discover()?;
    let groups = fixme::list(&repo, &repo_paths(&repo, &args.paths)?)?;
    context.print(
        &if format == Format::Json {
            report::fixme::json(&groups)
        } else {
            report::fixme::text(&groups, &context.screen(&repo))
        },
        groups.is_empty(),
    )?;
    Ok(Status::done_if(groups.is_empty() || !args.check))
}
