//! `mergefix init`.

use serde_json::json;

use super::Status;
use super::context::{Context, Format};
use super::replay::SpanArgs;
use crate::apply;
use crate::error::{Error, Result};
use crate::history::learn;
use crate::path::RepoPath;
use crate::policy::{Check, CheckKind, FILE_NAMES};
use crate::repo::Repo;
use crate::report::json;
use crate::report::policy_file::{self, Findings};
use crate::setup::{self, Direction};
use crate::verify::ProjectRoot;

/// Write a policy for this project, or set git up to use mergefix
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("setup").multiple(true).conflicts_with("dry_run"), after_help = "\
Examples:
  mergefix init
  mergefix init --learn --dry-run    see what your history supports
  mergefix init --driver --hooks     set git up, and write no policy")]
pub struct Args {
    /// Add the rules that past merges support, each with its evidence
    #[arg(long)]
    learn: bool,
    #[command(flatten)]
    span: SpanArgs,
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

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let repo = if args.dry_run {
        Repo::discover_any()?
    } else {
        Repo::discover()?
    };
    let mut messages = Vec::new();
    let direction = if args.remove {
        Direction::Remove
    } else {
        Direction::Install
    };
    messages.extend(
        args.speckit
            .then(|| setup::speckit(&repo, direction, args.force))
            .transpose()?,
    );
    messages.extend(
        args.hooks
            .then(|| setup::hooks(&repo, direction))
            .transpose()?,
    );
    messages.extend(
        args.driver
            .then(|| setup::driver(&repo, direction))
            .transpose()?,
    );
    let policy = (args.learn || messages.is_empty())
        .then(|| write_policy(repo, &args, &mut messages))
        .transpose()?;
    let text = match format {
        Format::Json => json::document(
            json!({ "success": true, "message": messages.join(" "), "policy": policy }),
        ),
        _ if args.dry_run => policy.unwrap_or_default(),
        _ => messages.join("\n") + "\n",
    };
    context.print(&text, !args.dry_run)?;
    Ok(Status::Done)
}

fn write_policy(repo: Repo, args: &Args, messages: &mut Vec<String>) -> Result<String> {
    let existing = FILE_NAMES
        .into_iter()
        .find(|name| repo.root().join(name).symlink_metadata().is_ok());
    let name = existing.unwrap_or(FILE_NAMES[0]);
    if existing.is_some() && !args.force && !args.dry_run {
        return Err(Error::new(format!("{name} exists already")).with_hint(
            "--dry-run prints the new policy, for you to copy from; --force replaces the file",
        ));
    }
    let repo = repo.with_scratch_objects()?;
    let project = ProjectRoot(repo.root());
    let findings = Findings {
        ecosystems: project.ecosystems().collect(),
        checks: CheckKind::ALL
            .map(|kind| {
                (
                    kind,
                    project
                        .command(kind, &Check::Detect)
                        .map(|line| line.to_string()),
                )
            })
            .to_vec(),
        default_branch: repo.default_branch()?.map(|found| found.name),
        lessons: args
            .learn
            .then(|| learn(&repo, &args.span.from(&repo, "HEAD")?))
            .transpose()?,
    };
    findings
        .lessons
        .iter()
        .flat_map(|lessons| &lessons.notes)
        .for_each(|note| tracing::warn!("{note}"));
    let policy = policy_file::render(&findings);
    if !args.dry_run {
        let old = apply::write_project_file(&repo, &RepoPath::new(name), Some(&policy), None)?;
        messages.extend(old.map(|old| format!("The old policy is kept in {}.", old.place)));
        messages.push(format!(
            "Wrote {name}. Read it, try it with `mergefix replay`, and commit it."
        ));
    }
    Ok(policy)
}
