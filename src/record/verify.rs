//! The result of `verify`, and of the automatic fixes that `verify` and `sync` can apply.

use super::command::CheckRecord;
use crate::path::RepoPath;
use crate::verify::Verification;

/// What `verify` fixed, ran and found.
pub struct VerifyResult {
    /// Its findings include those of the failed checks.
    pub verification: Verification,
    pub checks: Vec<CheckRecord>,
    pub fixes: Fixes,
}

/// What `--fix` did.
#[derive(Default)]
pub struct Fixes {
    pub files: Vec<FixedFile>,
    /// What could not be fixed, and why.
    pub notes: Vec<String>,
}

/// A file that an automatic fix changed.
pub struct FixedFile {
    pub path: RepoPath,
    pub fix: AutoFixKind,
}

/// One of the switches under `auto_fix` in the policy.
#[derive(Clone, Copy)]
pub enum AutoFixKind {
    /// Rewrites the assignments to `process.env` that tsc rejects as read-only.
    ReadonlyEnv,
    /// Runs `eslint --fix`.
    Eslint,
}

impl AutoFixKind {
    /// The switch's key in the policy.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReadonlyEnv => "ts2540_readonly_env",
            Self::Eslint => "eslint_autofix",
        }
    }
}
