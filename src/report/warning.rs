//! The words for a workflow's warnings.

use super::sync::sentences;
use crate::apply::{ApplyWarning, Backup};
use crate::record::Warning;

pub fn text(warning: &Warning) -> String {
    match warning {
        Warning::Policy(text) => text.clone(),
        Warning::RecordIncomplete(error) => {
            format!("`mergefix report` may not know of every conflicted file: {error}")
        }
        Warning::RecordNotSaved(error) => {
            format!("`mergefix report` will not know of this run: {error}")
        }
        Warning::SyncNotResumable(error) => {
            format!("`mergefix continue` will not check or push for this sync: {error}")
        }
        Warning::FileReplaced(backup) => format!(
            "your version of {} is kept in {}",
            backup.path, backup.place
        ),
        Warning::Apply(warning) => apply_warning(warning),
        Warning::RolledBack(note) => sentences::note(note),
    }
}

fn apply_warning(warning: &ApplyWarning) -> String {
    match warning {
        ApplyWarning::RecoveringKilledRun => {
            "the last run was cut short; putting its changes back first".to_owned()
        }
        ApplyWarning::RolledBackFile(Backup { path, place }) => {
            format!("what was in {path} is kept in {place}")
        }
        ApplyWarning::FixSideEffect { command, note } => {
            format!("`{command}`: {}", note.lines().join("; "))
        }
        ApplyWarning::FixPutBack(Backup { path, place }) => {
            format!("{path} was put back; the changed version is in {place}")
        }
    }
}
