//! The words for a workflow's warnings.

use super::sync::sentences;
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
        Warning::FileReplaced(backup) => format!(
            "your version of {} is kept in {}",
            backup.path, backup.place
        ),
        Warning::RolledBack(note) => sentences::note(note),
    }
}
