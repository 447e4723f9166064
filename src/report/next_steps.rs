//! The "Next:" line that ends a report, which tells the user the one thing to type.

use unicode_width::UnicodeWidthStr;

use super::screen::Screen;
use super::sections::titled_table;
use super::style::{COMMAND, FAINT, STRONG, paint};
use super::table::{indented, table};
use crate::plan::reason::{FileEffect, HandEdit};
use crate::plan::{FilePlan, Obstacle, Outcome, Plan};
use crate::repo::OperationKind;

/// A command to advise, and what it is for.
pub struct NextStep {
    pub command: String,
    purpose: String,
}

impl NextStep {
    pub fn new(command: impl Into<String>, purpose: impl Into<String>) -> Self {
        Self {
            command: command.into(),
            purpose: purpose.into(),
        }
    }

    /// How the user goes on once nothing is unmerged. `None` if git has nothing left to conclude.
    pub fn conclude(plan: &Plan) -> Option<Self> {
        let purpose = match plan.operation.kind {
            OperationKind::Checkout | OperationKind::Unknown | OperationKind::None => return None,
            OperationKind::StashPop => {
                let purpose = "git kept the stash; drop it when you are sure";
                return Some(Self::new("git stash list", purpose));
            }
            _ if plan.leaves_pick_empty => "the commit is now empty, so this drops it".to_owned(),
            OperationKind::Merge | OperationKind::Squash => {
                "verifies and commits the merge".to_owned()
            }
            kind => format!("verifies, and goes on with the {}", kind.name()),
        };
        Some(Self::new("mergefix continue", purpose))
    }

    /// The way to deal with `files`, which are left in conflict. `command` is `resolve` or
    /// `continue`, whichever the user is working with.
    pub fn for_unresolved(
        plan: &Plan,
        files: &[&FilePlan],
        command: &str,
        screen: &Screen,
    ) -> Self {
        let mut to_decide = files.to_vec();
        to_decide.retain(|file| !is_waiting(file));
        if to_decide.is_empty() {
            return Self::new("mergefix plan", "shows what those files wait for");
        }
        if to_decide.iter().all(|file| is_finished_by_hand(file)) {
            return if plan.operation.kind.ends_in_commit() {
                Self::new(
                    "mergefix continue",
                    "stages your edits, verifies them, and goes on",
                )
            } else {
                Self::stage(&to_decide, screen)
            };
        }
        if to_decide.iter().all(|file| file.audit_error().is_some()) && !screen.is_terminal {
            let purpose = "keeps the choices anyway; `mergefix undo` takes them back";
            return Self::new(format!("mergefix {command} --no-audit"), purpose);
        }
        let by_hand = if plan.operation.kind.ends_in_commit() {
            "edit the files, then `mergefix continue`"
        } else {
            "edit the files, then `git add` them"
        };
        if screen.is_terminal {
            Self::new(
                format!("mergefix {command} --interactive"),
                format!("or {by_hand}"),
            )
        } else {
            Self::new(
                "mergefix explain",
                format!("shows each conflict; {by_hand}"),
            )
        }
    }

    /// Stages `files` as they are in the work tree.
    pub fn stage(files: &[&FilePlan], screen: &Screen) -> Self {
        let mut command = "git add --".to_owned();
        for file in files {
            command += &format!(" {}", screen.path(file.path()).shell_word());
        }
        Self::new(command, "once you have read the result")
    }

    /// Adds `-C` and the like to the command, so that no caller has to.
    pub fn render(&self, screen: &Screen) -> String {
        const GAP: &str = "    ";
        let command = screen.invocation.in_command(&self.command);
        let purpose = format!("({})", screen.invocation.in_sentence(&self.purpose));
        let start = format!("\n{} {}", paint(STRONG, "Next:"), paint(COMMAND, &command));
        let length = format!("Next: {command}{GAP}{purpose}").width();
        if screen.width.is_none_or(|width| length <= width) {
            format!("{start}{GAP}{}\n", paint(FAINT, purpose))
        } else {
            format!(
                "{start}\n{}",
                table([indented([(FAINT, purpose)])], screen.width)
            )
        }
    }
}

fn is_waiting(file: &FilePlan) -> bool {
    file.outcome == Outcome::Leave(Obstacle::Waiting)
}

fn is_finished_by_hand(file: &FilePlan) -> bool {
    matches!(
        file.effect,
        FileEffect::EditedByHand(HandEdit::Deleted | HandEdit::NoMarkersLeft)
    )
}

/// For steps that have to be taken one after the other. There may be none.
pub fn render_all(steps: &[NextStep], screen: &Screen) -> String {
    if let [only] = steps {
        return only.render(screen);
    }
    let rows = steps.iter().map(|step| {
        indented([
            (COMMAND, screen.invocation.in_command(&step.command)),
            (FAINT, screen.invocation.in_sentence(&step.purpose)),
        ])
    });
    titled_table("Next:", rows.collect(), screen)
}
