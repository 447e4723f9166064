//! The "Next:" list that ends a report, which tells the user what to type.

use super::screen::Screen;
use super::sections::titled_table;
use super::style::{COMMAND, FAINT};
use super::table::indented;
use crate::plan::{FilePlan, Plan};
use crate::record::FileStatus;
use crate::repo::{Operation, OperationKind};

/// A command to advise, and what it is for.
pub struct NextStep {
    pub command: String,
    purpose: &'static str,
}

impl NextStep {
    pub fn new(command: impl Into<String>, purpose: &'static str) -> Self {
        Self {
            command: command.into(),
            purpose,
        }
    }

    pub fn verify() -> Self {
        Self::new("mergefix verify", "check that nothing is left")
    }

    /// How the user goes on once nothing is unmerged. `None` if git has nothing left to conclude.
    pub fn conclude(plan: &Plan) -> Option<Self> {
        let operation = &plan.operation;
        if plan.leaves_pick_empty {
            return Some(Self::new(
                command_to_drop(operation),
                "the commit is now empty, so drop it and go on",
            ));
        }
        Some(match operation.kind {
            OperationKind::Merge | OperationKind::Squash => {
                Self::new("git commit", "conclude the merge")
            }
            OperationKind::Rebase => Self::new("git rebase --continue", "go on"),
            OperationKind::CherryPick => Self::new("git cherry-pick --continue", "go on"),
            OperationKind::Revert => Self::new("git revert --continue", "go on"),
            OperationKind::Am => Self::new("git am --continue", "go on"),
            OperationKind::StashPop => Self::new(
                "git stash list",
                "git kept the stash; drop it when you are sure",
            ),
            OperationKind::Checkout | OperationKind::Unknown | OperationKind::None => return None,
        })
    }
}

/// Where `--continue` drops an empty commit, it is the safer command: `git rebase --skip` also
/// discards any edits that are not staged.
fn command_to_drop(operation: &Operation) -> &'static str {
    match (operation.kind, &operation.rebase) {
        (OperationKind::CherryPick, _) => "git cherry-pick --skip",
        (OperationKind::Revert, _) => "git revert --skip",
        (OperationKind::Am, _) => "git am --skip",
        (_, Some(rebase)) if rebase.applies_patches => "git rebase --skip",
        _ => "git rebase --continue",
    }
}

/// Adds `-C` and the like to each command, so that no caller has to.
pub fn render(steps: &[NextStep], screen: &Screen) -> String {
    let rows = steps.iter().map(|step| {
        indented([
            (COMMAND, screen.invocation.in_command(&step.command)),
            (FAINT, screen.invocation.in_sentence(step.purpose)),
        ])
    });
    titled_table("Next:", rows.collect(), screen)
}

/// The ways to resolve `files`, which `resolve` leaves in conflict.
pub fn for_unresolved(files: &[&FilePlan]) -> Vec<NextStep> {
    let mut steps = Vec::new();
    if files.iter().any(|file| file.audit_error().is_some()) {
        steps.push(NextStep::new(
            "mergefix resolve --no-audit",
            "stage the choices in spite of the findings",
        ));
    }
    if files.iter().any(|file| file.has_suggestion()) {
        steps.push(NextStep::new(
            "mergefix resolve --accept-suggestions",
            "apply the suggestions too",
        ));
    }
    // mergefix does not overwrite a file that a person has edited, so it can offer nothing for one.
    if files
        .iter()
        .any(|file| FileStatus::planned_for(file) != FileStatus::EditedByHand)
    {
        steps.extend([
            NextStep::new("mergefix explain", "see what is left, and who changed it"),
            NextStep::new("mergefix resolve --interactive", "decide it hunk by hunk"),
            NextStep::new(
                "mergefix resolve --strategy ours PATH",
                "take one side of a file (or theirs)",
            ),
        ]);
    }
    if !files.is_empty() {
        steps.push(NextStep::new(
            "git add PATH",
            "after settling a file by hand",
        ));
    }
    steps
}
