//! `mergefix report`: shows the stored record of the last resolution.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::error::Result;
use crate::record::store;
use crate::repo::Repo;
use crate::report::{self, ReportRenderer};
use crate::workflow::{Renderer, review};

/// Describe the last resolution: what conflicted, how each file was settled, and why
#[derive(clap::Args)]
#[command(after_help = "\
Formats: markdown (also as text), commit, review, json.

Examples:
  mergefix report
  mergefix report --format commit | git commit -F -
  mergefix report --format review | gh api repos/{owner}/{repo}/pulls/12/reviews --input -")]
pub struct ReportArgs {}

pub fn run(env: &CommandEnv, ReportArgs {}: ReportArgs) -> Result<Completion> {
    let format = env.format([
        OutputFormat::Markdown,
        OutputFormat::Text,
        OutputFormat::Commit,
        OutputFormat::Review,
        OutputFormat::Json,
    ])?;
    let repo = Repo::discover()?;
    let record = store::load_current(&repo)?;
    let text = match format {
        OutputFormat::Json => report::json::document(&record),
        OutputFormat::Commit => ReportRenderer.merge_commit_message(&record, None),
        OutputFormat::Review => {
            let hunks = review::resolved_hunks(&repo, &record)?;
            report::json::unversioned(ReportRenderer.review(&record, &hunks))
        }
        _ => report::resolution::markdown(&record),
    };
    env.print(&text, Importance::Needed)?;
    Ok(Completion::Done)
}
