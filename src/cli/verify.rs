//! `mergefix verify`.

use std::ffi::OsString;

use super::Status;
use super::context::{Context, Format, Workspace, repo_paths};
use crate::apply::{self, Interrupt, Lock};
use crate::error::Result;
use crate::repo::{OperationKind, Repo};
use crate::report::verify::{Fixes, VerifyReport};
use crate::verify::Subject;
use crate::workflow::{checks, fixes, record, unfinished};

/// Look for unmerged paths, leftover markers and damage from a merge, during one or not
#[derive(clap::Args)]
#[command(after_help = "\
Formats: text, json, github, sarif.

Examples:
  mergefix verify
  mergefix verify --checks --fix
  mergefix verify --commit HEAD --format github")]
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
    /// Also run the policy's typecheck, lint, build and test, in the work tree
    #[arg(long)]
    checks: bool,
    /// First apply the policy's auto_fix switches; `mergefix undo` takes them back
    #[arg(long, conflicts_with = "commit")]
    fix: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json, Format::Github, Format::Sarif])?;
    let Workspace {
        repo,
        situation,
        policy,
    } = context.workspace(Repo::discover()?)?;
    let paths = repo_paths(&repo, &args.paths)?;
    let subject = match &args.commit {
        Some(revision) => Subject::Commit(repo.commit(revision)?),
        None if args.staged => Subject::Staged,
        None => Subject::WorkTree,
    };
    if args.checks {
        checks::require_some(&repo, &policy)?;
        checks::require_checked_out(&repo, &subject)?;
    }
    let interrupt = (args.checks || args.fix)
        .then(Interrupt::catch)
        .transpose()?;
    let fixes = match &interrupt {
        Some(interrupt) if args.fix => {
            let lock = Lock::take(&repo)?;
            apply::recover(&repo, &lock)?;
            let stages = situation.operation.kind != OperationKind::None;
            fixes::apply(&repo, &lock, &situation, &policy, stages, interrupt)?
        }
        _ => Fixes::default(),
    };
    let mut report = VerifyReport {
        verification: record::verify(&repo, &situation, &policy, subject, &paths)?,
        checks: Vec::new(),
        fixes,
    };
    let unfinished = unfinished::note(&repo, &situation.operation, None);
    report
        .verification
        .notes
        .extend(unfinished.map(|note| note.to_string()));
    if let Some(interrupt) = interrupt.filter(|_| args.checks) {
        let checked = checks::run(&repo, &situation, &policy, &interrupt)?;
        record::add_checks(&repo, &situation.operation, &checked.results);
        report.verification.findings.extend(checked.findings);
        report.verification.notes.extend(checked.notes);
        report.checks = checked.results;
    }
    let text = match format {
        Format::Json => report.json(),
        Format::Github => report.github(),
        Format::Sarif => report.sarif(),
        _ => report.text(&context.screen(&repo)),
    };
    context.print(
        &text,
        report.verification.findings.is_empty() && report.fixes.files.is_empty(),
    )?;
    Ok(Status::done_if(report.verification.is_clean()))
}
