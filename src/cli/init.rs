//! `mergefix init`: runs the steps of `setup` that were asked for. With none, it writes a policy.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use super::replay::MergeRangeArgs;
use crate::error::Result;
use crate::repo::Repo;
use crate::report;
use crate::setup::{self, ExistingFile, PolicyFile, ProjectSurvey, SetupAction, SetupChange};

/// Write a policy for this project, or set git up to use mergefix
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("setup").multiple(true).conflicts_with("dry_run"), after_help = "\
Examples:
  mergefix init
  mergefix init --learn --dry-run    see what your history supports
  mergefix init --driver --hooks     set git up, and write no policy")]
pub struct InitArgs {
    /// Add the rules that past merges support, each with its evidence
    #[arg(long)]
    learn: bool,
    #[command(flatten)]
    range: MergeRangeArgs,
    /// Register mergefix as git's merge driver in this repository
    #[arg(long, group = "setup")]
    driver: bool,
    /// Verify each commit, merge and push, beside any hooks that are there
    #[arg(long, group = "setup")]
    hooks: bool,
    /// Write a Spec Kit extension that predicts before implementation, and verifies after it
    #[arg(long, group = "setup")]
    speckit: bool,
    /// Take --driver, --hooks or --speckit back
    #[arg(long, requires = "setup", conflicts_with = "learn")]
    remove: bool,
    /// Print the policy, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Replace a policy that exists, after keeping a copy in the git directory
    #[arg(long)]
    force: bool,
}

pub fn run(env: &CommandEnv, args: InitArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let repo = if args.dry_run {
        Repo::discover_any()?
    } else {
        Repo::discover()?
    };
    let mut changes = set_up_tools(env, &repo, &args)?;
    let mut policy = None;
    if args.learn || changes.is_empty() {
        let repo = repo.with_scratch_objects()?;
        if args.dry_run {
            policy = Some(draft_policy(&repo, &args)?);
        } else {
            // Chosen first, so that a policy in the way is found before the slow look at the
            // history.
            let file = PolicyFile::choose(&repo, args.existing_file())?;
            let text = draft_policy(&repo, &args)?;
            changes.push(file.write(&repo, &text)?);
            policy = Some(text);
        }
    }
    let text = match format {
        OutputFormat::Json => report::setup::json(&changes, policy.as_deref()),
        _ if args.dry_run => policy.unwrap_or_default(),
        _ => report::setup::text(&changes),
    };
    env.print(&text, Importance::routine_if(!args.dry_run))?;
    Ok(Completion::Done)
}

fn set_up_tools(env: &CommandEnv, repo: &Repo, args: &InitArgs) -> Result<Vec<SetupChange>> {
    let action = if args.remove {
        SetupAction::Remove
    } else {
        SetupAction::Install
    };
    let mut changes = Vec::new();
    if args.speckit {
        changes.push(setup::set_up_speckit(
            repo,
            action,
            args.existing_file(),
            &env.warnings,
        )?);
    }
    if args.hooks {
        changes.push(setup::set_up_hooks(repo, action)?);
    }
    if args.driver {
        changes.push(setup::set_up_driver(repo, action)?);
    }
    Ok(changes)
}

fn draft_policy(repo: &Repo, args: &InitArgs) -> Result<String> {
    let history = if args.learn {
        Some(args.range.below(repo, "HEAD")?)
    } else {
        None
    };
    let survey = ProjectSurvey::of(repo, history.as_ref())?;
    for note in survey.lessons.iter().flat_map(|lessons| &lessons.notes) {
        tracing::warn!("{note}");
    }
    Ok(report::policy_file::render(&survey))
}

impl InitArgs {
    fn existing_file(&self) -> ExistingFile {
        if self.force {
            ExistingFile::Replace
        } else {
            ExistingFile::Refuse
        }
    }
}
