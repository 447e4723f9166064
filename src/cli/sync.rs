//! `mergefix sync`.

use std::time::Duration;

use clap::ArgGroup;

use super::Status;
use super::context::{Context, Format, Workspace};
use crate::error::Result;
use crate::repo::Repo;
use crate::report::resolution::Resolution;
use crate::report::{json, plan_text};
use crate::workflow::sync::{self, PullRequestName, SyncOptions};

/// Fetch, merge, resolve, verify and check in one step, with uncommitted work set aside meanwhile
#[derive(clap::Args)]
#[command(group = ArgGroup::new("concluding").args(["commit", "rebase"]).multiple(true), after_help = "\
Examples:
  mergefix sync                                 stops before the commit
  mergefix sync origin/main --rebase --push
  mergefix sync --pr 12 --commit --push --comment --abort-on-failure")]
pub struct Args {
    /// What to bring in [default: the first of deploy_targets, or else the default branch; with --into, the current branch]
    #[arg(value_name = "REF")]
    source: Option<String>,
    /// Check this pull request out, and bring its base branch in; takes 123, '#123' or a URL
    #[arg(long, value_name = "PR", conflicts_with_all = ["source", "into", "open_pr"])]
    pr: Option<PullRequestName>,
    /// Work on a new branch, merge/<source>-into-<base>, that starts from BASE
    #[arg(long, value_name = "BASE", conflicts_with = "rebase")]
    into: Option<String>,
    /// Work in a linked worktree on a branch of its own, and leave this checkout alone
    #[arg(long)]
    worktree: bool,
    /// Rebase instead of merging; this rewrites the branch commit by commit, so it implies --commit
    #[arg(long)]
    rebase: bool,
    /// Use remote branches as they were last fetched
    #[arg(long)]
    no_fetch: bool,
    /// Show what would conflict, and change nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Also apply what the riskier rules suggest
    #[arg(long)]
    accept_suggestions: bool,
    /// Apply the policy's auto_fix switches before the checks and the push
    #[arg(long)]
    fix: bool,
    /// Give up, and restore the starting state, if more than N files conflict
    #[arg(long, value_name = "N")]
    max_conflicts: Option<usize>,
    /// Restore the starting state if a conflict remains or a check fails
    #[arg(long)]
    abort_on_failure: bool,
    /// Commit the merge, with the report as its message
    #[arg(long)]
    commit: bool,
    /// Push the branch; never by force, and after --rebase with a lease
    #[arg(long, requires = "concluding")]
    push: bool,
    /// Also fast-forward the deploy_targets on the remote
    #[arg(long, requires = "push")]
    to_targets: bool,
    /// Open a pull request for the branch, unless it has one
    #[arg(long, requires = "push")]
    open_pr: bool,
    /// Post the review of `mergefix report` on the pull request
    #[arg(long, requires = "push")]
    comment: bool,
    /// Follow the Actions runs and the pull request's mergeability
    #[arg(long, requires = "push")]
    watch: bool,
    /// How long --watch waits
    #[arg(long, value_name = "TIME", default_value = "15m", value_parser = humantime::parse_duration)]
    watch_timeout: Duration,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    // Read before anything is checked out, so that it is the user's own.
    let Workspace { repo, policy, .. } = context.workspace(Repo::discover()?)?;
    let options = SyncOptions {
        source: args.source,
        pull_request: args.pr,
        into: args.into,
        in_worktree: args.worktree,
        rebases: args.rebase,
        fetches: !args.no_fetch,
        accepts_suggestions: args.accept_suggestions,
        fixes: args.fix,
        most_conflicts: args.max_conflicts,
        aborts_on_failure: args.abort_on_failure,
        commits: args.commit || args.rebase,
        pushes: args.push,
        pushes_targets: args.to_targets,
        opens_pull_request: args.open_pr,
        comments: args.comment,
        watches_for: args.watch.then_some(args.watch_timeout),
    };
    let screen = context.screen(&repo);
    if args.dry_run {
        let plan = sync::dry_run(repo, &policy, &options)?;
        let mut resolution = Resolution::new(&plan, None, true);
        if let Some(most) = options
            .most_conflicts
            .filter(|&most| plan.files.len() > most)
        {
            (resolution.success, resolution.message) = (
                false,
                format!("Would give up: --max-conflicts allows {most}."),
            );
        }
        context.print(
            &if format == Format::Json {
                json::document(&resolution)
            } else {
                plan_text::preview(&plan, &resolution.message, &screen)
            },
            false,
        )?;
        return Ok(Status::done_if(resolution.success));
    }
    let report = sync::sync(&repo, &policy, &options)?;
    context.print(
        &if format == Format::Json {
            report.json()
        } else {
            report.text(&screen)
        },
        report.success && report.notes.is_empty(),
    )?;
    Ok(Status::done_if(report.success))
}
