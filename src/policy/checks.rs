//! The settings for checking a merged tree, and for fixing what the checks find.

use std::time::Duration;

use super::command::CommandLine;
use super::strategy::CheckKind;

/// The `checks` section. A check that is `None` is switched off.
#[derive(Debug, Default)]
pub struct Checks {
    pub typecheck: Option<Check>,
    pub lint: Option<Check>,
    pub test: Option<Check>,
    pub build: Option<Check>,
    /// How long each check may take, if the policy says.
    pub timeout: Option<Duration>,
}

impl Checks {
    /// The checks that are switched on, quickest first.
    pub fn enabled(&self) -> impl Iterator<Item = (CheckKind, &Check)> {
        CheckKind::ALL
            .into_iter()
            .filter_map(|kind| Some((kind, self.of_kind(kind)?)))
    }

    fn of_kind(&self, kind: CheckKind) -> Option<&Check> {
        match kind {
            CheckKind::Typecheck => self.typecheck.as_ref(),
            CheckKind::Lint => self.lint.as_ref(),
            CheckKind::Build => self.build.as_ref(),
            CheckKind::Test => self.test.as_ref(),
        }
    }
}

/// What one check runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// The usual command for this kind of project. The policy just says `true`.
    Detect,
    Run(CommandLine),
}

/// The `auto_fix` section, which says what `verify --fix` may fix.
#[derive(Debug, Default)]
pub struct AutoFix {
    /// Whether to rewrite the assignments to `process.env` that tsc reports as TS2540.
    pub ts2540_readonly_env: bool,
    /// Whether to run the project's eslint with `--fix`.
    pub eslint_autofix: bool,
}
