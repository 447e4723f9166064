//! Things that the user must be told, whether or not the command goes on to succeed.

use std::cell::RefCell;

use super::sync::SyncNote;
use crate::apply::{ApplyWarning, Backup, WarningSink};
use crate::error::Error;

/// Something that went wrong, or was left behind, without being the command's result.
pub enum Warning {
    /// Something in the policy is doubtful.
    Policy(String),
    /// The conflicts that no run has seen could not be added to the stored record.
    RecordIncomplete(Error),
    /// The stored record could not be written.
    RecordNotSaved(Error),
    /// What a stopped sync has yet to do could not be written.
    SyncNotResumable(Error),
    /// A file that the user had edited was replaced, after a copy was kept.
    FileReplaced(Backup),
    /// Something happened to the user's files while they were changed or put back.
    Apply(ApplyWarning),
    /// A sync was rolled back, and this is not quite as it was before.
    RolledBack(SyncNote),
}

/// The warnings of one command. The front end owns the list, so that it still has them when the
/// workflow ends in an error.
#[derive(Default)]
pub struct Warnings(RefCell<Vec<Warning>>);

impl Warnings {
    pub fn add(&self, warning: Warning) {
        self.0.borrow_mut().push(warning);
    }

    /// How many warnings are in the list.
    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }

    /// Removes and returns the warnings so far, oldest first.
    pub fn take(&self) -> Vec<Warning> {
        self.0.take()
    }
}

impl WarningSink for Warnings {
    fn warn(&self, warning: ApplyWarning) {
        self.add(Warning::Apply(warning));
    }
}
