//! `mergefix undo`: takes back the last run.

use super::Completion;
use super::env::CommandEnv;
use super::output::{Importance, OutputFormat};
use crate::apply::{Interrupt, LaterEdits};
use crate::error::Result;
use crate::repo::Repo;
use crate::report;
use crate::workflow::undo::undo;

/// Put back the files and index entries that the last `resolve` changed; again for the one before
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mergefix resolve --strategy theirs && mergefix undo")]
pub struct UndoArgs {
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
    Interrupt::catch()?;
    let result = undo(&repo, later_edits, &env.warnings)?;
    let text = match format {
        OutputFormat::Json => report::undo::json(&result),
        _ => report::undo::text(&result, &env.screen(&repo)),
    };
    env.print(&text, Importance::routine_if(result.backups().is_empty()))?;
    Ok(Completion::Done)
}
