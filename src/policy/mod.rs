//! The policy: what a repository's `ci-config.yml` says about resolving its conflicts.
//!
//! ```yaml
//! checks:
//!   test: cargo test
//! conflict_resolution:
//!   require_manual: src/auth/**
//!   rules:
//!     - paths: AUTHORS
//!       strategy: union
//! ```
//!
//! [`Policy::load`] reads and validates the file. [`Policy::route`] says which strategy a path gets.

mod checks;
mod command;
mod encoding;
mod entries;
mod glob;
mod indentation;
mod load;
mod records;
mod route;
mod rule_switches;
mod schema;
mod shape_error;
mod source;
mod strategy;
mod strategy_source;
#[cfg(test)]
mod tests;
mod values;
mod yaml;

pub use checks::{AutoFix, Check, Checks};
pub use command::{CommandLine, DEFAULT_TIMEOUT, Folder, PolicyCommand};
pub use entries::{EngineSwitches, OnChange, PolicyRule};
pub use glob::{Globs, literal_glob};
pub use load::LARGEST_POLICY;
pub use route::{Authority, PathFacts, RequestedStrategy, Route};
pub use schema::json_schema;
pub use source::Origin;
pub use strategy::{CheckKind, Pick, Scope, Strategy};
pub use strategy_source::{GeneratedSign, PolicyEntry, StrategySource};

use source::PolicySource;

/// The names that a policy may have, at the root of the repository.
pub const FILE_NAMES: [&str; 2] = ["ci-config.yml", "ci-config.yaml"];

/// A validated policy, with a default in place of each setting that the file leaves out.
#[derive(Debug)]
pub struct Policy {
    pub checks: Checks,
    pub auto_fix: AutoFix,
    /// The branches that `predict` compares with and `sync --to-targets` updates.
    pub deploy_targets: Vec<String>,
    /// Whether lock files are given to their package managers.
    pub resolves_lock_files: bool,
    /// Whether generated files are generated again.
    pub resolves_generated: bool,
    /// The paths that always go to a person, whatever the rules say.
    pub require_manual: Globs,
    /// The strategy for a text file that no rule applies to.
    pub default: Strategy,
    /// The first rule that matches a path decides its strategy.
    pub rules: Vec<PolicyRule>,
    pub on_change: Vec<OnChange>,
    pub engine: Vec<EngineSwitches>,
    /// The paths at which a deletion wins over the other side's changes.
    pub accept_deletions: Globs,
    /// The paths that show conflict markers on purpose.
    pub allow_markers: Globs,
    /// A message for each key that was ignored, or was read as if it were indented.
    pub warnings: Vec<String>,
    /// `None` if there is no policy file.
    source: Option<PolicySource>,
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
    /// The name of the file that this was read from.
    pub fn name(&self) -> Option<&str> {
        self.source.as_ref().map(PolicySource::name)
    }

    /// Where an entry is written, such as "ci-config.yml:12".
    pub fn cite(&self, origin: &Origin) -> String {
        match &self.source {
            Some(source) => source.cite(origin),
            None => "built in".to_owned(),
        }
    }
}
