//! Where a run differs from its plan, because applying it failed in part or a check failed after.

use std::collections::BTreeMap;

use crate::path::RepoPath;
use crate::policy::CheckKind;

/// The failures and notes of an [`ApplyOutcome`](crate::apply::ApplyOutcome), put into words.
pub struct DescribedOutcome {
    /// The new reason of each conflicted file that could not be changed.
    pub failed_files: BTreeMap<RepoPath, String>,
    /// One for each job of the plan, in the plan's order.
    pub jobs: Vec<DescribedJob>,
}

/// The failure and the notes of one job, put into words.
pub struct DescribedJob {
    pub failure: Option<String>,
    pub notes: Vec<String>,
}

/// Why the change to a file was taken back after the checks.
#[derive(Clone, Copy)]
pub enum ReopenCause {
    CheckFails(CheckKind),
    /// The change makes sense only together with that to a file in which a check fails.
    CompanionFailsCheck,
}

/// A remark on a run of `resolve` that its plan could not foresee.
pub enum ResolveNote {
    /// The checks were asked for, but conflicts remain.
    ChecksNotRun,
    /// The change to a file that had no conflict was taken back.
    EditPutBack { path: RepoPath, cause: ReopenCause },
}
