//! `mergefix verify`.

use std::ffi::OsString;

use super::Status;
use super::context::{Context, Format, Workplace, repo_paths};
use crate::error::Result;
use crate::repo::Repo;
use crate::report::{json, verify_text};
use crate::verify::{Subject, verify};

/// Look for unmerged paths and leftover conflict markers, during a merge or not
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix verify
  mergefix verify --staged
  mergefix verify --commit HEAD src/")]
pub struct Args {
    /// Only these files and folders
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Look at what is staged, not at the work tree
    #[arg(long, alias = "cached")]
    staged: bool,
    /// Look at a commit, not at the work tree
    #[arg(long, value_name = "REV", conflicts_with = "staged")]
    commit: Option<String>,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    let Workplace {
        repo,
        situation,
        policy,
    } = context.workplace(Repo::discover()?)?;
    let subject = match &args.commit {
        Some(revision) => Subject::Commit(repo.commit(revision)?),
        None if args.staged => Subject::Staged,
        None => Subject::WorkTree,
    };
    let verification = verify(
        &repo,
        &situation,
        &policy,
        subject,
        &repo_paths(&repo, &args.paths)?,
    )?;
    let text = match format {
        Format::Json => json::verification(&verification),
        _ => verify_text::render(&verification, &context.screen(&repo)),
    };
    context.print(&text, verification.findings.is_empty())?;
    Ok(Status::done_if(verification.findings.is_empty()))
}
