//! `mergefix verify`: looks for what a merge left behind or broke.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use super::request::repo_paths;
use crate::apply::Interrupt;
use crate::error::Result;
use crate::repo::Repo;
use crate::report;
use crate::verify::Subject;
use crate::workflow::verify::{VerifyOptions, verify};

/// Look for unmerged paths, leftover markers and damage from a merge, during one or not
#[derive(clap::Args)]
#[command(after_help = "\
Formats: text, json, github, sarif.

Examples:
  mergefix verify
  mergefix verify --checks --fix
  mergefix verify --commit HEAD --format github")]
pub struct VerifyArgs {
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

pub fn run(env: &CommandEnv, args: VerifyArgs) -> Result<Completion> {
    let format = env.format([
        OutputFormat::Text,
        OutputFormat::Json,
        OutputFormat::Github,
        OutputFormat::Sarif,
    ])?;
    let opened = env.open(Repo::discover()?)?;
    let options = args.to_options(&opened.repo)?;
    // If no command is run, there is nothing to clean up, and Ctrl-C may simply end the process.
    let interrupt = if args.checks || args.fix {
        Interrupt::catch()?
    } else {
        Interrupt::never()
    };
    let result = verify(&opened, options, env.front_end(&interrupt))?;

    let verification = &result.verification;
    let text = match format {
        OutputFormat::Json => report::verify::json(&result),
        OutputFormat::Github => report::verify::github_actions(verification),
        OutputFormat::Sarif => report::verify::sarif(verification),
        _ => report::verify::text(&result, &env.screen(&opened.repo)),
    };
    let has_nothing_to_show = verification.findings.is_empty() && result.fixes.files.is_empty();
    env.print(&text, Importance::routine_if(has_nothing_to_show))?;
    Ok(Completion::done_if(verification.is_clean()))
}

impl VerifyArgs {
    fn to_options(&self, repo: &Repo) -> Result<VerifyOptions> {
        Ok(VerifyOptions {
            paths: repo_paths(repo, &self.paths)?,
            subject: match &self.commit {
                Some(revision) => Subject::Commit(repo.commit(revision)?),
                None if self.staged => Subject::Staged,
                None => Subject::WorkTree,
            },
            applies_fixes: self.fix,
            runs_checks: self.checks,
        })
    }
}
