//! The words for damage to a merged file, and for notes on a merge as a whole.

use super::SideLabels;
use crate::reason::{FileFault, MergeNote};
use crate::syntax::{MAX_OUTLINED_BYTES, NoOutline};
use crate::text::MINIFIED_LINE_BYTES;

impl SideLabels<'_> {
    /// What is wrong with a file that has been merged.
    pub(super) fn damage(self, fault: &FileFault) -> String {
        use FileFault::*;
        match fault {
            NewSyntaxError => "the result has a syntax error that neither side has".into(),
            Doubled(name) => format!("{name} appears more often than on either side"),
            ImportedAndDeclared(name) => format!("{name} is both imported and declared"),
            Misplaced(line) => format!("{line} is not in the block or section it was added to"),
            ReleasedBullet(line) => {
                format!("{line} was not released, but is in a released section")
            }
            RemovedName { remover, name } => self.removed_name(*remover, name),
            LostAddition { side, line } => format!(
                "{} added {line} without a conflict, and the result lacks it",
                self.of(*side)
            ),
            LostRemoval { side, line } => format!(
                "{} removed {line} without a conflict, and the result still has it",
                self.of(*side)
            ),
        }
    }

    /// What would be wrong with the file if a hunk were merged.
    pub(super) fn foreseen_damage(self, fault: &FileFault) -> String {
        use FileFault::*;
        match fault {
            NewSyntaxError => "the two changes together would make a syntax error".into(),
            Doubled(name) => format!("keeping both sides' changes would repeat {name}"),
            ImportedAndDeclared(name) => {
                format!("one side imports {name}, and the other declares it")
            }
            Misplaced(line) => format!("{line} would end up in another block or section"),
            ReleasedBullet(line) => format!("{line} is unreleased, but would end up in a release"),
            RemovedName { .. } | LostAddition { .. } | LostRemoval { .. } => self.damage(fault),
        }
    }
}

pub(super) fn merge_note(note: &MergeNote) -> String {
    match note {
        MergeNote::LineEndsConverted => {
            "one side converted the line ends, so the other's lines are converted too".into()
        }
        MergeNote::NoOutline(why) => {
            format!(
                "the file {}, so it is merged as plain text",
                no_outline(*why)
            )
        }
        MergeNote::SyntaxError { line } => {
            format!("the code near line {line} cannot be parsed, so it is merged as plain text")
        }
    }
}

/// Each of these follows the words "the file".
fn no_outline(why: NoOutline) -> String {
    match why {
        NoOutline::UnknownFormat => "is in an unknown format".into(),
        NoOutline::GrammarDisabled => "needs a grammar that this build does not have".into(),
        NoOutline::TooLarge => format!("is larger than {} MiB", MAX_OUTLINED_BYTES >> 20),
        NoOutline::Minified => format!("has a line of more than {} KiB", MINIFIED_LINE_BYTES >> 10),
        NoOutline::TooDeep => "is nested too deeply".into(),
        NoOutline::TooMuchWork => "takes too many steps to parse".into(),
    }
}
