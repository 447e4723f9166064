//! Noticing a run that was killed. The user must be told, because the files may then be neither as
//! git left them nor as mergefix meant them to be.

use super::sync::checkpoint;
use crate::apply::{self, WorkTreeLock};
use crate::plan::Note;
use crate::repo::{Operation, Repo};

/// A note on the run that did not finish, if there is one. `lock` is the caller's own, if it has
/// one.
pub fn note(repo: &Repo, operation: &Operation, lock: Option<&WorkTreeLock>) -> Option<Note> {
    // A checkpoint that cannot be read is reported by the commands that need it.
    let note = if checkpoint::exists(repo).unwrap_or(false) {
        Note::SyncCutShort
    } else if apply::has_unfinished_run(repo, operation) {
        Note::RunCutShort
    } else {
        return None;
    };
    // A hook or a check can call mergefix in the middle of a run, which was then not killed.
    let is_still_running = lock.is_none() && WorkTreeLock::is_held(repo);
    if is_still_running {
        return None;
    }
    Some(note)
}
