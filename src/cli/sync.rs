//! `mergefix sync`: brings the branch up to date, or with `--dry-run` shows what that would do.

use std::time::Duration;

use clap::ArgGroup;

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::apply::Interrupt;
use crate::error::Result;
use crate::repo::Repo;
use crate::report::{self, ReportRenderer};
use crate::workflow::sync::{self, PreparedSync, SyncOptions};
use crate::workflow::{OpenedRepo, PullRequestName};

/// Fetch, merge, resolve, verify and check in one step, with uncommitted work set aside meanwhile
#[derive(clap::Args)]
#[command(group = ArgGroup::new("concluding").args(["commit", "rebase"]).multiple(true), after_help = "\
Examples:
  mergefix sync                                 stops before the commit
  mergefix sync origin/main --rebase --push
  mergefix sync --pr 12 --commit --push --comment --abort-on-failure")]
pub struct SyncArgs {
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
    /// Also apply the suggestions, of which mergefix is not sure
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

pub fn run(env: &CommandEnv, args: SyncArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let OpenedRepo { repo, policy, .. } = env.open(Repo::discover()?)?;
    let screen = env.screen(&repo);
    let options = args.to_options();

    if args.dry_run {
        let preview = sync::dry_run(repo, &policy, &options, &ReportRenderer)?;
        let text = match format {
            OutputFormat::Json => report::sync::preview_json(&preview),
            _ => report::sync::preview_text(&preview, &screen),
        };
        env.print(&text, Importance::Needed)?;
        return Ok(Completion::done_if(preview.is_success()));
    }

    let prepared = PreparedSync::prepare(&repo, &policy, &options)?;
    let interrupt = Interrupt::catch()?;
    let result = prepared.run(env.front_end(&interrupt))?;
    let text = match format {
        OutputFormat::Json => report::sync::json(&result),
        _ => report::sync::text(&result, &screen),
    };
    env.print(
        &text,
        Importance::routine_if(result.is_success() && result.notes.is_empty()),
    )?;
    Ok(Completion::done_if(result.is_success()))
}

impl SyncArgs {
    fn to_options(&self) -> SyncOptions {
        SyncOptions {
            source: self.source.clone(),
            pull_request: self.pr.clone(),
            into: self.into.clone(),
            in_worktree: self.worktree,
            rebases: self.rebase,
            fetches: !self.no_fetch,
            accepts_suggestions: self.accept_suggestions,
            applies_fixes: self.fix,
            max_conflicts: self.max_conflicts,
            aborts_on_failure: self.abort_on_failure,
            commits: self.commit || self.rebase,
            pushes: self.push,
            pushes_targets: self.to_targets,
            opens_pull_request: self.open_pr,
            posts_review: self.comment,
            watches_for: self.watch.then_some(self.watch_timeout),
        }
    }
}
