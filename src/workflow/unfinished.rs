//! Telling the user of a run that was killed, since the files are not as git or a person left them.

use super::sync::checkpoint;
use crate::apply::{self, Lock};
use crate::plan::Note;
use crate::repo::{Operation, Repo};

/// A note on the run that did not finish, if there is one. `lock` is the caller's own.
pub fn note(repo: &Repo, operation: &Operation, lock: Option<&Lock>) -> Option<Note> {
    // A checkpoint that cannot be read is reported by the commands that need it.
    let note = if checkpoint::exists(repo).unwrap_or(false) {
        Note::SyncCutShort
    } else if apply::has_unfinished_run(repo, operation) {
        Note::RunCutShort
    } else {
        return None;
    };
    // A hook or a check can call mergefix in the middle of a run.
    let is_still_running = lock.is_none() && Lock::is_held(repo);
    (!is_still_running).then_some(note)
}
