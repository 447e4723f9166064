//! `mergefix resolve`: takes the steps of `workflow::resolve`, with the user's choices added.

use std::path::{Path, PathBuf};

use super::Completion;
use super::choose::parse_choices;
use super::env::CommandEnv;
use super::interactive::Interview;
use super::output::{Importance, OutputFormat};
use super::request::RequestArgs;
use crate::apply::Interrupt;
use crate::error::{Context as _, Result};
use crate::path::RepoPath;
use crate::plan::{Request, SavedPlan};
use crate::repo::{Repo, Situation};
use crate::report::{self, ReportRenderer};
use crate::words::shell_word;
use crate::workflow::resolve::{self, ResolveOptions, Resolver};
use crate::workflow::{OpenedRepo, checks};

/// Apply the plan, and stage what is resolved; never commits
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix resolve --dry-run
  mergefix resolve
  mergefix resolve --strategy theirs assets/logo.png
  mergefix resolve --choose 3f9c2a71b0de=ours --choose 81d0c4e6aa52=@fixed.txt")]
pub struct ResolveArgs {
    #[command(flatten)]
    request: RequestArgs,
    /// Show each change and each command, and change nothing
    #[arg(long, short = 'n')]
    dry_run: bool,
    /// Write the files, but leave them unmerged, for you to read and `git add`
    #[arg(long)]
    no_stage: bool,
    /// Then run the policy's checks; a resolution that a failure points to becomes a conflict again
    #[arg(long)]
    checks: bool,
    /// Decide what is left hunk by hunk, on the merge screen
    #[arg(long, short, conflicts_with_all = ["dry_run", "plan"])]
    interactive: bool,
    /// Decide one hunk: ID=ours, theirs, both, both-reversed, suggestion, @FILE, or @- for standard
    /// input. `mergefix explain` gives the ids
    #[arg(long, value_name = "ID=CHOICE")]
    choose: Vec<String>,
    /// Stage the result of a choice even if the audit finds an error in it
    #[arg(long)]
    no_audit: bool,
    /// Forget the choices of earlier runs
    #[arg(long)]
    forget: bool,
    /// Apply a plan that was saved as JSON, with any strategies that were changed in it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["paths", "strategy"])]
    plan: Option<PathBuf>,
}

pub fn run(env: &CommandEnv, args: ResolveArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;

    let repo = Repo::discover()?;
    repo.require_unlocked_index()?;
    let lock = if args.dry_run {
        None
    } else {
        Some(resolve::lock_and_recover(&repo, &env.warnings)?)
    };
    let opened = env.open(repo)?;
    let mut request = args.to_request(&opened)?;
    let OpenedRepo {
        repo,
        mut situation,
        policy,
    } = opened;
    if args.checks {
        checks::require_some(&repo, &policy)?;
    }
    let screen = env.screen(&repo);

    if args.interactive
        && let Some(lock) = &lock
    {
        let interview = Interview {
            repo: &repo,
            policy: &policy,
            screen: &screen,
            scratch: lock.scratch(),
            prints_json: format == OutputFormat::Json,
        };
        if !interview.conduct(&mut request)? {
            tracing::info!("Nothing was changed.");
            return Ok(Completion::Remaining);
        }
        // The user may have changed files while the questions were open.
        situation = Situation::current(&repo)?;
    }

    let plan = resolve::plan(&repo, situation, &policy, &request, lock.as_ref())?;
    let result = match &lock {
        Some(lock) => {
            // Up to here, Ctrl-C ends the process, which is quick and has changed nothing.
            let interrupt = Interrupt::catch()?;
            let resolver = Resolver {
                repo: &repo,
                lock,
                policy: &policy,
                front_end: env.front_end(&interrupt),
            };
            resolver.resolve(&plan, args.to_options())?
        }
        None => resolve::preview(&plan, args.to_options(), &ReportRenderer),
    };

    let text = match format {
        OutputFormat::Json => report::resolve::json(&plan, &result),
        _ => report::resolve::text(&plan, &result, &screen, &args.as_typed()),
    };
    if args.dry_run {
        env.page(&repo, &text, Importance::Needed)?;
    } else {
        env.print(&text, Importance::routine_if(result.is_success()))?;
    }
    Ok(Completion::done_if(result.is_success()))
}

impl ResolveArgs {
    fn to_request(&self, opened: &OpenedRepo) -> Result<Request> {
        let mut request = self.request.to_request(opened)?;
        request.choices.made = parse_choices(&self.choose)?;
        if self.no_audit {
            let root = RepoPath::default();
            request.unaudited.push(root);
        }
        if self.forget {
            request.choices.remembered.clear();
        }
        if let Some(file) = &self.plan {
            resolve::follow_saved_plan(&mut request, read_saved_plan(file)?);
        }
        Ok(request)
    }

    fn to_options(&self) -> ResolveOptions {
        ResolveOptions {
            stages: !self.no_stage,
            forgets_choices: self.forget,
            runs_checks: self.checks,
            ..ResolveOptions::default()
        }
    }

    /// These arguments again without `--dry-run`, each after a space, for the advice after a dry
    /// run.
    fn as_typed(&self) -> String {
        let mut typed = String::new();
        for choice in &self.choose {
            typed += &format!(" --choose {}", shell_word(choice));
        }
        if let Some(file) = &self.plan {
            typed += &format!(" --plan {}", shell_word(&file.to_string_lossy()));
        }
        let flags = [
            (" --no-stage", self.no_stage),
            (" --no-audit", self.no_audit),
            (" --forget", self.forget),
            (" --checks", self.checks),
        ];
        for (flag, is_given) in flags {
            if is_given {
                typed += flag;
            }
        }
        typed + &self.request.as_typed()
    }
}

fn read_saved_plan(file: &Path) -> Result<SavedPlan> {
    let json = std::fs::read(file).cannot(format_args!("read {}", file.display()))?;
    SavedPlan::parse(&json).map_err(|error| error.within(file.display()))
}
