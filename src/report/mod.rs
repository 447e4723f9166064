//! Values as text, Markdown and JSON. Whatever comes from files, commits or branch names passes
//! through [`style`] or [`markdown`], so that it stays text.

pub mod diff;
pub mod explain;
mod finding;
mod fixed;
pub mod fixme;
pub mod invocation;
pub mod json;
mod markdown;
pub mod merge_file;
mod next_steps;
pub mod plan_markdown;
pub mod plan_text;
pub mod policy_file;
pub mod predict;
pub mod reason;
pub mod record;
pub mod replay;
pub mod resolution;
pub mod resolve_text;
pub mod review;
mod style;
pub mod sync;
mod table;
pub mod verify;

use crate::path::RepoPath;
use crate::repo::{Operation, OperationKind};
use invocation::Invocation;

/// Where text is being read.
#[derive(Clone, Default)]
pub struct Screen {
    /// Paths are shown from here, so that they can be typed as they stand.
    pub folder: RepoPath,
    /// `None` if it is no terminal: lines are then never wrapped.
    pub width: Option<usize>,
    pub has_colour: bool,
    /// The options that advised commands must repeat.
    pub invocation: Invocation,
}

impl Screen {
    fn path(&self, path: &RepoPath) -> RepoPath {
        path.relative_to(&self.folder)
    }
}

/// "Merging topic into main".
fn headline(operation: &Operation) -> String {
    let (ours, theirs) = (&operation.ours.name, &operation.theirs.name);
    match operation.kind {
        OperationKind::Merge => format!("Merging {theirs} into {ours}"),
        OperationKind::Squash => format!("Squashing {theirs} into {ours}"),
        OperationKind::Rebase => format!("Rebasing {theirs} onto {ours}"),
        OperationKind::CherryPick => format!("Cherry-picking {theirs} onto {ours}"),
        OperationKind::Revert | OperationKind::Am => format!("Applying {theirs} to {ours}"),
        OperationKind::StashPop => format!("Popping {theirs} onto {ours}"),
        OperationKind::Checkout => format!("Carrying {theirs} over to {ours}"),
        OperationKind::Unknown => {
            format!("Conflicts on {ours}, from an operation that git did not record")
        }
        OperationKind::None => format!("On {ours}"),
    }
}

/// "ours = main (branch), theirs = topic (upstream)".
fn legend(operation: &Operation) -> String {
    let sides = mergefix_engine::Side::BOTH.map(|side| {
        let role = operation.own_side.map_or("", |own| {
            if own == side {
                " (branch)"
            } else {
                " (upstream)"
            }
        });
        format!("{} = {}{role}", side.name(), operation.party(side).name)
    });
    sides.join(", ")
}
