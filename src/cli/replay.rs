//! `mergefix replay`: scores the policy on the repository's past merges.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::error::Result;
use crate::history::{MergeRange, replay};
use crate::plan::Request;
use crate::repo::Repo;
use crate::report;
use crate::workflow::OpenedRepo;

/// Redo past merges in memory, and score the policy against what was committed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix replay -n 500
  mergefix replay --config draft.yml --diff")]
pub struct ReplayArgs {
    /// Start from this commit
    #[arg(value_name = "REV", default_value = "HEAD")]
    revision: String,
    #[command(flatten)]
    range: MergeRangeArgs,
    /// Show each disagreement as a diff
    #[arg(long)]
    diff: bool,
    /// Score the suggestions too
    #[arg(long)]
    accept_suggestions: bool,
}

/// Which past merges are looked at. `init --learn` takes these too.
#[derive(clap::Args)]
pub struct MergeRangeArgs {
    /// How many merges to redo, newest first
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    max_count: usize,
    /// Pass over the newest N merges
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: u32,
}

impl MergeRangeArgs {
    /// The merges in the history of `revision`.
    pub fn below(&self, repo: &Repo, revision: &str) -> Result<MergeRange> {
        // Git reads `--skip` as a signed 32-bit number.
        let skip = self.skip.min(i32::MAX.cast_unsigned());
        Ok(MergeRange {
            tip: repo.commit(revision)?,
            skip: skip as usize,
            limit: self.max_count,
        })
    }
}

pub fn run(env: &CommandEnv, args: ReplayArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let OpenedRepo { repo, policy, .. } = env.open(Repo::discover_any()?)?;
    let repo = repo.with_scratch_objects()?;
    let range = args.range.below(&repo, &args.revision)?;
    let request = Request {
        accept_suggestions: args.accept_suggestions,
        ..Request::default()
    };
    let replay = replay(&repo, &range, &policy, &request, args.diff)?;
    let text = match format {
        OutputFormat::Json => report::replay::json(&replay),
        _ => report::replay::text(&replay),
    };
    env.print(&text, Importance::Needed)?;
    Ok(Completion::Done)
}
