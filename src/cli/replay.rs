//! `mergefix replay`.

use super::Status;
use super::context::{Context, Format, Workspace};
use crate::error::Result;
use crate::history::{MergeRange, replay};
use crate::plan::Request;
use crate::repo::Repo;
use crate::report;

/// Redo past merges in memory, and score the policy against what was committed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix replay -n 500
  mergefix replay --config draft.yml --diff")]
pub struct Args {
    /// Start from this commit
    #[arg(value_name = "REV", default_value = "HEAD")]
    revision: String,
    #[command(flatten)]
    span: SpanArgs,
    /// Show each disagreement as a diff
    #[arg(long)]
    diff: bool,
    /// Score the suggestions too
    #[arg(long)]
    accept_suggestions: bool,
}

#[derive(clap::Args)]
pub struct SpanArgs {
    /// How many merges to redo, newest first
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    max_count: usize,
    /// Pass over the newest N merges
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: u32,
}

impl SpanArgs {
    pub fn from(&self, repo: &Repo, revision: &str) -> Result<MergeRange> {
        Ok(MergeRange {
            tip: repo.commit(revision)?,
            skip: self.skip.min(i32::MAX.cast_unsigned()) as usize,
            limit: self.max_count,
        })
    }
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let Workspace { repo, policy, .. } = context.workspace(Repo::discover_any()?)?;
    let repo = repo.with_scratch_objects()?;
    let request = Request {
        accept_suggestions: args.accept_suggestions,
        ..Request::default()
    };
    let replay = replay(
        &repo,
        &args.span.from(&repo, &args.revision)?,
        &policy,
        &request,
        args.diff,
    )?;
    context.print(
        &if format == Format::Json {
            report::replay::json(&replay)
        } else {
            report::replay::text(&replay)
        },
        false,
    )?;
    Ok(Status::Done)
}
