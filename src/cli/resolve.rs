//! `mergefix resolve`.

use super::Status;
use super::context::{Context, Format, Workplace};
use super::request::RequestArgs;
use crate::apply::{self, Interrupt, Lock, Options};
use crate::error::Result;
use crate::plan::Plan;
use crate::repo::Repo;
use crate::report::resolution::Resolution;
use crate::report::{json, resolve_text};

/// Apply the plan, and stage what is settled; never commits
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix resolve --dry-run
  mergefix resolve
  mergefix resolve --strategy theirs assets/logo.png")]
pub struct Args {
    #[command(flatten)]
    request: RequestArgs,
    /// Show the diffs and the commands, and change nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Write the files, but leave the index alone
    #[arg(long)]
    no_stage: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let repo = Repo::discover()?;
    repo.require_unlocked_index()?;
    let mut workplace = context.workplace(repo)?;
    let lock = (!args.dry_run)
        .then(|| Lock::take(&workplace.repo))
        .transpose()?;
    if lock
        .as_ref()
        .map(|lock| apply::recover(&workplace.repo, lock))
        .transpose()?
        == Some(true)
    {
        workplace = context.workplace(workplace.repo)?;
    }
    let request = args.request.validate(&workplace)?;
    let Workplace {
        repo,
        situation,
        policy,
    } = workplace;
    let plan = Plan::build(&repo, situation, &policy, &request)?;
    let applied = match &lock {
        Some(lock) => Some(apply::apply(
            &repo,
            lock,
            &plan,
            Options {
                stages: !args.no_stage,
                interrupt: &Interrupt::catch()?,
            },
        )?),
        None => None,
    };
    let resolution = Resolution::new(&plan, applied.as_ref(), !args.no_stage);
    let text = match format {
        Format::Json => json::document(&resolution),
        _ => resolve_text::render(
            &plan,
            &resolution,
            &context.screen(&repo),
            &args.request.repeated(context),
        ),
    };
    context.print(&text, resolution.success && !args.dry_run)?;
    Ok(Status::done_if(resolution.success))
}
