//! The result of `continue`: the stops that it got past, and how it ended.

use super::resolve::ResolveResult;
use super::sync::SyncResult;
use crate::path::RepoPath;
use crate::plan::Plan;
use crate::repo::{ObjectId, Operation};
use crate::verify::Finding;

/// What one run of `continue` did.
#[derive(Default)]
pub struct ContinueResult {
    /// The operation as it was last seen. `None` if none was in progress.
    pub operation: Option<Operation>,
    pub passed: Vec<PassedStop>,
    /// The stop that it could not get past, with what it did there.
    pub last_stop: Option<(Plan, ResolveResult)>,
    /// `None` if the operation is finished.
    pub pause: Option<Pause>,
    /// What `verify` found at all the stops. Only the last can have errors.
    pub findings: Vec<Finding>,
    /// `HEAD`, once the operation is finished.
    pub commit: Option<ObjectId>,
    /// What was left to do of a `sync` that had stopped.
    pub sync: Option<SyncResult>,
}

/// A merge or a commit whose conflicts are resolved, and that git has gone on from.
pub struct PassedStop {
    pub resolution: ResolveResult,
    /// Whether the commit had no change left, and was dropped.
    pub was_dropped: bool,
}

/// Why the operation is still in progress.
pub enum Pause {
    /// A conflict needs a person, or a command or a check failed.
    Unresolved,
    /// `verify` found errors in the result.
    VerifyFailed,
    /// These files have changes that are not staged, and that git would refuse or leave out.
    UnstagedChanges(Vec<RepoPath>),
    /// The to-do list of the rebase says `edit`.
    Edit,
    /// It says `break`.
    Break,
    /// Git could not apply a patch or a commit at all, so that there is no conflict to resolve.
    NotApplied,
    /// Git stopped with this message, because of a hook or an `exec`, for example.
    GitStopped(String),
    /// The rest of a `sync` failed. [`ContinueResult::sync`] says why.
    SyncStopped,
    Interrupted,
}

impl ContinueResult {
    pub fn is_finished(&self) -> bool {
        self.pause.is_none()
    }

    /// What was done at each stop, oldest first.
    pub fn resolutions(&self) -> impl Iterator<Item = &ResolveResult> {
        let passed = self.passed.iter().map(|stop| &stop.resolution);
        passed.chain(self.last_stop.iter().map(|(_, resolution)| resolution))
    }
}
