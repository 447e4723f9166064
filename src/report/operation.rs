//! The words for a git operation and its two sides.

use mergefix_engine::Side;

use super::style::{FAINT, STRONG, paint};
use crate::record::SideRole;
use crate::repo::{Operation, OperationKind};

/// The two lines that open a report on the terminal, and a blank one.
pub fn heading(operation: &Operation) -> String {
    format!(
        "{}\n{}\n\n",
        paint(STRONG, headline(operation)),
        paint(FAINT, legend(operation))
    )
}

/// "Merging topic into main".
pub fn headline(operation: &Operation) -> String {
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
pub fn legend(operation: &Operation) -> String {
    let sides = Side::BOTH.map(|side| {
        let label = format!("{} = {}", side.name(), operation.party(side).name);
        match SideRole::of(side, operation) {
            Some(role) => format!("{label} ({})", role.name()),
            None => label,
        }
    });
    sides.join(", ")
}
