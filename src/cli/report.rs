//! `mergefix report`.

use super::Status;
use super::context::{Context, Format};
use crate::error::Result;
use crate::repo::Repo;
use crate::report::json;
use crate::workflow::record;

/// Describe the last resolution: what conflicted, how each file was settled, and why
#[derive(clap::Args)]
#[command(after_help = "\
Formats: markdown (also as text), commit, review, json.

Examples:
  mergefix report
  mergefix report --format commit | git commit -F -
  mergefix report --format review | gh api repos/{owner}/{repo}/pulls/12/reviews --input -")]
pub struct Args {}

pub fn run(context: &Context, Args {}: Args) -> Result<Status> {
    let format = context.format([
        Format::Markdown,
        Format::Text,
        Format::Commit,
        Format::Review,
        Format::Json,
    ])?;
    let repo = Repo::discover()?;
    let record = record::load(&repo)?;
    let text = match format {
        Format::Json => json::document(&record),
        Format::Commit => record.commit_message(),
        Format::Review => json::bare(record::review(&repo, &record)?),
        _ => record.markdown(),
    };
    context.print(&text, false)?;
    Ok(Status::Done)
}
