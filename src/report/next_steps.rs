//! What to type next.

use super::Screen;
use super::style::{COMMAND, FAINT, PLAIN, STRONG, paint};
use super::table::table;
use crate::plan::{FilePlan, Obstacle, Outcome};
use crate::repo::{Operation, OperationKind};

/// A command, and what it is for.
pub type Step = (String, &'static str);

/// Adds `-C` and the like to each command, so that no caller has to.
pub fn render(steps: &[Step], screen: &Screen) -> String {
    let rows: Vec<_> = steps
        .iter()
        .map(|(command, purpose)| {
            vec![
                (PLAIN, String::new()),
                (COMMAND, screen.invocation.in_command(command)),
                (FAINT, screen.invocation.in_sentence(purpose)),
            ]
        })
        .collect();
    if steps.is_empty() {
        String::new()
    } else {
        format!(
            "\n{}\n{}",
            paint(STRONG, "Next:"),
            table(&rows, screen.width)
        )
    }
}

/// How the user goes on once nothing is unmerged.
pub fn finish(operation: &Operation) -> Option<Step> {
    let (command, purpose) = match operation.kind {
        OperationKind::Merge | OperationKind::Squash => ("git commit", "conclude the merge"),
        OperationKind::Rebase => ("git rebase --continue", "go on"),
        OperationKind::CherryPick => ("git cherry-pick --continue", "go on"),
        OperationKind::Revert => ("git revert --continue", "go on"),
        OperationKind::Am => ("git am --continue", "go on"),
        OperationKind::StashPop => (
            "git stash list",
            "git kept the stash; drop it when you are sure",
        ),
        OperationKind::Checkout | OperationKind::Unknown | OperationKind::None => return None,
    };
    Some((command.to_owned(), purpose))
}

/// The ways to settle what `resolve` leaves.
pub fn for_leftovers<'a>(files: impl Iterator<Item = &'a FilePlan> + Clone) -> Vec<Step> {
    let mut steps = Vec::new();
    if files.clone().any(|file| file.audit_error().is_some()) {
        steps.push((
            "mergefix resolve --no-audit".to_owned(),
            "stage the choices in spite of the findings",
        ));
    }
    if files.clone().any(FilePlan::has_suggestion) {
        steps.push((
            "mergefix resolve --accept-suggestions".to_owned(),
            "apply the suggestions too",
        ));
    }
    if files
        .clone()
        .any(|file| file.outcome != Outcome::Leave(Obstacle::EditedByHand))
    {
        steps.push((
            "mergefix explain".to_owned(),
            "see what is left, and who changed it",
        ));
        steps.push((
            "mergefix resolve --interactive".to_owned(),
            "decide it hunk by hunk",
        ));
        steps.push((
            "mergefix resolve --strategy ours PATH".to_owned(),
            "take one side of a file (or theirs)",
        ));
    }
    if files.into_iter().next().is_some() {
        steps.push(("git add PATH".to_owned(), "after settling a file by hand"));
    }
    steps
}

pub fn verify() -> Step {
    ("mergefix verify".to_owned(), "check that nothing is left")
}
