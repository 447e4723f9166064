//! `mergefix undo`: takes back the last run, or the resolution of single files.

use std::ffi::OsString;

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use super::request::repo_paths;
use crate::apply::{Interrupt, LaterEdits};
use crate::error::Result;
use crate::repo::Repo;
use crate::report;
use crate::workflow::undo::undo;

/// Put back the files and index entries that the last `resolve` changed; again for the one before
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mergefix resolve --strategy theirs && mergefix undo
  mergefix undo src/app.py")]
pub struct UndoArgs {
    /// Reopen only these files and folders, whoever resolved them
    #[arg(value_name = "PATH")]
    paths: Vec<OsString>,
    /// Undo files that were changed since, too, after keeping a copy of each in the git directory
    #[arg(long)]
    force: bool,
}

pub fn run(env: &CommandEnv, args: UndoArgs) -> Result<Completion> {
    let format = env.format([OutputFormat::Text, OutputFormat::Json])?;
    let repo = Repo::discover()?;
    let later_edits = if args.force {
        LaterEdits::BackUp
    } else {
        LaterEdits::Refuse
    };
    // Ctrl-C is caught and then ignored, since an undo that stops halfway helps nobody.
    let interrupt = Interrupt::catch()?;
    let paths = repo_paths(&repo, &args.paths)?;
    let result = undo(&repo, &paths, later_edits, env.front_end(&interrupt))?;
    let text = match format {
        OutputFormat::Json => report::undo::json(&result),
        _ => report::undo::text(&result, &env.screen(&repo)),
    };
    env.print(&text, Importance::routine_if(result.backups().is_empty()))?;
    Ok(Completion::Done)
}
