//! `mergefix report`: shows the stored record of the last resolution.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::error::Result;

use crate::repo::Repo;
use crate::report::{self, ReportRenderer};
use crate::workflow::{Renderer, review};

/// Describe the last resolution: what conflicted, how each file was resolved, and why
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
    let record = review::load_record(&repo, &ReportRenderer)?;
    let text = match format {
        OutputFormat::Json => report::json::document(&record),
        OutputFormat::Commit => ReportRenderer.merge_commit_message(&record, None),
        OutputFormat::Review => {
            let items = review::items(&repo, &record, &[])?;
            report::json::unversioned(ReportRenderer.pull_request_review(&record, &items))
        }
        _ => report::resolution::markdown(&record),
    };
    env.print(&text, Importance::Needed)?;
    Ok(Completion::Done)
}
