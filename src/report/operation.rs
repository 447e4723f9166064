//! The words for a git operation and its two sides.

use mergefix_engine::Side;

use super::screen::Screen;
use super::style::{PLAIN, STRONG};
use super::table::paragraph;
use crate::repo::{Operation, OperationKind, PickedCommit};
use crate::words::count;

/// The start of a report on the terminal: "Merging topic into main: 3 conflicted files".
pub fn heading(operation: &Operation, conflicted_files: usize, screen: &Screen) -> String {
    let conflicts = match conflicted_files {
        0 => "no conflicts".to_owned(),
        files => count(files, "conflicted file"),
    };
    let mut text = paragraph(
        STRONG,
        &format!("{}: {conflicts}", activity(operation)),
        screen,
    );
    if let Some(commit) = &operation.picked {
        text += &paragraph(PLAIN, &commit_line(commit), screen);
    }
    if screen.is_long {
        text += &paragraph(PLAIN, &legend(operation), screen);
    }
    text
}

/// "commit 3/48: Fix the build", or with its id in place of "1/1".
pub fn commit_line(commit: &PickedCommit) -> String {
    let PickedCommit {
        id,
        subject,
        number,
        total,
    } = commit;
    match (id, total) {
        (Some(id), 1) => format!("commit {}: {subject}", id.short()),
        (Some(_), _) => format!("commit {number}/{total}: {subject}"),
        (None, _) => format!("patch {number}/{total}: {subject}"),
    }
}

/// The operation in one line, with the commit at which it has stopped.
pub fn headline(operation: &Operation) -> String {
    match &operation.picked {
        Some(commit) => format!("{}, {}", activity(operation), commit_line(commit)),
        None => activity(operation),
    }
}

/// "Merging topic into main".
pub fn activity(operation: &Operation) -> String {
    let (ours, theirs) = (&operation.ours.name, &operation.theirs.name);
    match operation.kind {
        OperationKind::Merge => format!("Merging {theirs} into {ours}"),
        OperationKind::Squash => format!("Squashing {theirs} into {ours}"),
        OperationKind::Rebase => format!("Rebasing {theirs} onto {ours}"),
        OperationKind::CherryPick => format!("Cherry-picking {theirs} onto {ours}"),
        OperationKind::Revert => format!("Applying {theirs} to {ours}"),
        OperationKind::Am => format!("Applying a patch to {ours}"),
        OperationKind::StashPop => format!("Popping {theirs} onto {ours}"),
        OperationKind::Checkout => format!("Carrying {theirs} over to {ours}"),
        OperationKind::Unknown => {
            format!("Conflicts on {ours}, from an operation that git did not record")
        }
        OperationKind::None => format!("On {ours}"),
    }
}

/// "ours = main, theirs = topic", for a reader who has to type one of those words.
pub fn legend(operation: &Operation) -> String {
    let sides = Side::BOTH.map(|side| format!("{} = {}", side.name(), operation.party(side).name));
    sides.join(", ")
}
