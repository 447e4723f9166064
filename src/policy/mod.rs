//! `ci-config.yml`, validated.

mod command;
mod encoding;
mod glob;
mod indentation;
mod load;
mod records;
mod route;
mod rule_switches;
mod schema;
mod strategy;
mod strategy_source;
#[cfg(test)]
mod tests;
mod values;
mod yaml;

use std::sync::OnceLock;
use std::time::Duration;

pub use command::{CommandLine, DEFAULT_TIMEOUT, Folder, PolicyCommand};
pub use glob::{Globs, literal_glob};
pub use load::LARGEST_POLICY;
pub use route::{Authority, PathFacts, RequestedStrategy, Route};
pub use schema::json_schema;
pub use strategy::{CheckKind, Pick, Scope, Strategy};
pub use strategy_source::{GeneratedSign, PolicyEntry, StrategySource};

/// The names that a policy may have, at the root of the repository.
pub const FILE_NAMES: [&str; 2] = ["ci-config.yml", "ci-config.yaml"];

/// What a repository says about resolving its conflicts and checking the result.
#[derive(Debug)]
pub struct Policy {
    pub checks: Checks,
    pub auto_fix: AutoFix,
    pub deploy_targets: Vec<String>,
    pub resolves_lock_files: bool,
    pub resolves_generated: bool,
    pub require_manual: Globs,
    pub default: Strategy,
    pub rules: Vec<Rule>,
    pub on_change: Vec<OnChange>,
    pub engine: Vec<EngineSwitches>,
    pub accept_deletions: Globs,
    pub allow_markers: Globs,
    pub warnings: Vec<String>,
    source: Option<Source>,
}

/// What applies when there is no policy file.
impl Default for Policy {
    fn default() -> Self {
        Self {
            checks: Checks::default(),
            auto_fix: AutoFix::default(),
            deploy_targets: Vec::new(),
            resolves_lock_files: true,
            resolves_generated: true,
            require_manual: Globs::default(),
            default: Strategy::Auto,
            rules: Vec::new(),
            on_change: Vec::new(),
            engine: Vec::new(),
            accept_deletions: Globs::default(),
            allow_markers: Globs::default(),
            warnings: Vec::new(),
            source: None,
        }
    }
}

impl Policy {
    /// The file that this was read from.
    pub fn name(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.name.as_str())
    }

    /// "ci-config.yml:12".
    pub fn cite(&self, origin: &Origin) -> String {
        let Some(source) = &self.source else {
            return "built in".to_owned();
        };
        format!(
            "{}:{}",
            source.name,
            origin
                .line
                .get_or_init(|| source.locate(&origin.place).line)
        )
    }
}

/// The file that a policy was read from.
#[derive(Debug)]
struct Source {
    name: String,
    text: String,
    moved: Vec<indentation::MovedKey>,
}

/// Where an entry is written. Finding its line takes a reading of the file, so that waits until
/// the entry is cited.
#[derive(Debug)]
pub struct Origin {
    place: Vec<yaml::Step>,
    line: OnceLock<usize>,
}

#[derive(Debug)]
pub struct Rule {
    pub paths: Globs,
    pub strategy: Strategy,
    pub scope: Scope,
    /// Only with `auto`.
    pub otherwise: Option<Pick>,
    pub reason: Option<String>,
    /// Only with `regenerate`.
    pub command: Option<PolicyCommand>,
    pub start_from: Pick,
    pub origin: Origin,
}

/// A command that runs when the merge touches its sources.
#[derive(Debug)]
pub struct OnChange {
    pub command: PolicyCommand,
    pub reason: Option<String>,
    pub origin: Origin,
}

#[derive(Debug)]
pub struct EngineSwitches {
    /// `None` for every file.
    pub paths: Option<Globs>,
    pub disable: Vec<String>,
    pub promote: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Checks {
    pub typecheck: Option<Check>,
    pub lint: Option<Check>,
    pub test: Option<Check>,
    pub build: Option<Check>,
    pub timeout: Option<Duration>,
}

impl Checks {
    /// The checks that are switched on, quickest first.
    pub fn enabled(&self) -> impl Iterator<Item = (CheckKind, &Check)> {
        CheckKind::ALL
            .into_iter()
            .zip([&self.typecheck, &self.lint, &self.build, &self.test])
            .filter_map(|(kind, check)| Some((kind, check.as_ref()?)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// The project's usual command.
    Detect,
    Run(CommandLine),
}

#[derive(Debug, Default)]
pub struct AutoFix {
    pub ts2540_readonly_env: bool,
    pub eslint_autofix: bool,
}
