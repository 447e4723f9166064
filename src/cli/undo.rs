//! `mergefix undo`.

use super::Status;
use super::context::{Context, Format};
use crate::apply::{self, Interrupt, LaterEdits, Lock, Undone};
use crate::error::Result;
use crate::repo::{Repo, Situation};
use crate::report::{json, resolve_text};

/// Put back the files and index entries that the last `resolve` changed; again for the one before
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mergefix resolve --strategy theirs && mergefix undo")]
pub struct Args {
    /// Undo files that were changed since, too, after keeping a copy of each in the git directory
    #[arg(long)]
    force: bool,
}

pub fn run(context: &Context, args: Args) -> Result<Status> {
    let format = context.format([Format::Text, Format::Json])?;
    // The policy is not read: a broken one must not stand in the way of going back.
    let repo = Repo::discover()?;
    let lock = Lock::take(&repo)?;
    let _finishes_despite_ctrl_c = Interrupt::catch()?;
    if let Some(notes) = crate::workflow::sync::undo_interrupted(&repo, &lock)? {
        notes.iter().for_each(|note| tracing::warn!("{note}"));
        let message = "Cleared up after a sync that was cut short.";
        context.print(
            &if format == Format::Json {
                json::undone(&Undone::default(), message)
            } else {
                format!("{message}\n")
            },
            true,
        )?;
        return Ok(Status::Done);
    }
    let later_edits = if args.force {
        LaterEdits::BackUp
    } else {
        LaterEdits::Refuse
    };
    let undone = apply::undo(
        &repo,
        &lock,
        &Situation::current(&repo)?.operation,
        later_edits,
    )?;
    let text = match format {
        Format::Json => json::undone(&undone, &resolve_text::undone_message(&undone)),
        _ => resolve_text::undone(&undone, &context.screen(&repo)),
    };
    context.print(&text, undone.backups.is_empty())?;
    Ok(Status::Done)
}
