//! Decides which strategy a path gets. Every command asks [`Policy::route`], so they all agree.
//!
//! The first of these that applies to the path decides:
//!
//! 1. `--strategy`, if the command line also names the path
//! 2. `require_manual` in the policy
//! 3. `--strategy` without paths
//! 4. the first matching rule of the policy, or else a command that has the path among its outputs
//! 5. the `merge` attribute in `.gitattributes`
//! 6. the built-in rules for accepted deletions, lock files, numbered records and generated files
//! 7. the policy's `default`
//!
//! If `--strategy`, a rule or an attribute asks for `auto`, the built-in rules still apply.

use super::Policy;
use super::command::PolicyCommand;
use super::entries::PolicyRule;
use super::records::is_usual_record;
use super::strategy::{Pick, Scope, Strategy};
use super::strategy_source::{GeneratedSign, StrategySource};
use crate::path::RepoPath;

/// The rank of what chose a strategy. The variants are in order, from the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Authority {
    /// `--strategy`, with this path on the command line.
    NamedByUser,
    RequireManual,
    /// `--strategy` with no paths.
    User,
    /// An entry of the policy.
    Rule,
    /// The `merge` attribute.
    Attribute,
    /// A built-in rule for a kind of file.
    BuiltIn,
    /// Nothing else applies.
    Default,
}

/// The strategy for one path, with its settings and where it came from.
#[derive(Clone)]
pub struct Route<'p> {
    pub strategy: Strategy,
    /// If the strategy is a side: how much of the file that side decides.
    pub scope: Scope,
    pub authority: Authority,
    /// What chose the strategy.
    pub source: StrategySource,
    /// The policy's glob that chose the strategy, if one did.
    pub glob: Option<&'p str>,
    /// With `regenerate`: the command, if the policy has one.
    pub command: Option<&'p PolicyCommand>,
    /// With `regenerate`: the side whose version is in the work tree when the command starts.
    pub start_from: Pick,
    /// With `auto`: the side to take in the hunks that the engine leaves.
    pub otherwise: Option<Pick>,
    /// Whether the built-in rule for lock files applies.
    pub is_lock_file: bool,
}

/// What the user asked for with `--strategy` and `--scope`.
#[derive(Clone, Copy)]
pub struct RequestedStrategy {
    pub strategy: Strategy,
    pub scope: Scope,
    /// Whether the command line names paths too. Only then does this overrule `require_manual`.
    pub names_paths: bool,
}

/// What the strategy depends on besides the path. The default describes an ordinary text file.
#[derive(Default)]
pub struct PathFacts {
    pub requested: Option<RequestedStrategy>,
    /// The strategy that its `merge` attribute stands for, and that attribute.
    pub attribute: Option<(Strategy, StrategySource)>,
    /// If one side deleted it and the other changed it: the strategy that takes the deletion.
    pub deleting_side: Option<Strategy>,
    pub is_lock_file: bool,
    /// Whether the conflict is about something other than lines, such as a rename or a mode.
    pub is_not_text: bool,
    /// What shows that it is generated, if anything does.
    pub generated_sign: Option<GeneratedSign>,
}

impl<'p> Route<'p> {
    /// A route with the default for every setting.
    pub fn new(strategy: Strategy, authority: Authority, source: StrategySource) -> Self {
        Self {
            strategy,
            scope: Scope::File,
            authority,
            source,
            glob: None,
            command: None,
            start_from: Pick::Ours,
            otherwise: None,
            is_lock_file: false,
        }
    }

    /// Whether the file is to be written by its package manager.
    pub fn runs_package_manager(&self) -> bool {
        self.is_lock_file && self.strategy == Strategy::Regenerate
    }
}

impl Policy {
    /// The strategy for `path`, by the order that the top of this file gives.
    pub fn route(&self, path: &RepoPath, facts: &PathFacts) -> Route<'_> {
        if let Some(requested) = facts.requested
            && requested.names_paths
        {
            return self.by_user(requested, Authority::NamedByUser, path, facts);
        }
        if let Some(route) = self.by_require_manual(path) {
            return route;
        }
        match facts.requested {
            Some(requested) => self.by_user(requested, Authority::User, path, facts),
            None => self.usual_route(path, facts),
        }
    }

    /// Whether one side's version of `path` is taken whole, dropping the other's changes on purpose.
    pub fn takes_whole_side_at(&self, path: &RepoPath) -> bool {
        let route = self.route(path, &PathFacts::default());
        route.strategy.pick().is_some() && route.scope == Scope::File
    }

    /// Whether two files like `path` must not share a number. `require_manual` does not change
    /// that: it only says who gives the new number.
    pub fn numbers_records_at(&self, path: &RepoPath) -> bool {
        self.usual_route(path, &PathFacts::default()).strategy == Strategy::Renumber
    }

    /// Whether one of the policy's commands writes `path`.
    pub fn has_command_for(&self, path: &RepoPath) -> bool {
        let route = self.usual_route(path, &PathFacts::default());
        // An `on_change` command writes its outputs whatever their strategy is.
        let mut hooks = self.on_change.iter();
        route.command.is_some() || hooks.any(|hook| hook.command.outputs.matches(path))
    }

    /// The route when neither `--strategy` nor `require_manual` applies.
    fn usual_route(&self, path: &RepoPath, facts: &PathFacts) -> Route<'_> {
        match self.by_rule(path).or_else(|| by_attribute(facts)) {
            Some(route) => self.refine_auto(route, path, facts),
            None => self
                .by_built_in_rule(path, facts)
                .unwrap_or_else(|| self.by_default()),
        }
    }

    /// Replaces `auto` with a built-in rule, if one applies. `auto` means the best that mergefix can
    /// do, and for a lock file, say, that is not a merge of its lines.
    fn refine_auto<'p>(
        &'p self,
        route: Route<'p>,
        path: &RepoPath,
        facts: &PathFacts,
    ) -> Route<'p> {
        if route.strategy == Strategy::Auto {
            self.by_built_in_rule(path, facts).unwrap_or(route)
        } else {
            route
        }
    }

    fn by_require_manual(&self, path: &RepoPath) -> Option<Route<'_>> {
        let glob = self.require_manual.matching(path)?;
        let source = StrategySource::RequireManual {
            glob: glob.to_owned(),
            policy: self.name().unwrap_or_default().to_owned(),
        };
        Some(Route {
            glob: Some(glob),
            ..Route::new(Strategy::Manual, Authority::RequireManual, source)
        })
    }

    fn by_user(
        &self,
        requested: RequestedStrategy,
        authority: Authority,
        path: &RepoPath,
        facts: &PathFacts,
    ) -> Route<'_> {
        let route = Route {
            strategy: requested.strategy,
            scope: requested.scope,
            authority,
            source: StrategySource::CommandLine,
            otherwise: None,
            // The command can only come from the policy.
            ..self.usual_route(path, facts)
        };
        self.refine_auto(route, path, facts)
    }

    /// The first rule whose `paths` match, or else the first command whose `outputs` match.
    fn by_rule(&self, path: &RepoPath) -> Option<Route<'_>> {
        for rule in &self.rules {
            if let Some(glob) = rule.paths.matching(path) {
                return Some(self.route_of(rule, glob));
            }
        }
        for rule in &self.rules {
            if let Some(command) = &rule.command
                && let Some(glob) = command.outputs.matching(path)
            {
                return Some(self.route_of(rule, glob));
            }
        }
        self.by_on_change(path)
    }

    fn route_of<'p>(&self, rule: &'p PolicyRule, glob: &'p str) -> Route<'p> {
        let source = StrategySource::Rule {
            glob: glob.to_owned(),
            entry: self.entry_at(&rule.origin, rule.reason.as_deref()),
        };
        Route {
            scope: rule.scope,
            glob: Some(glob),
            command: rule.command.as_ref(),
            start_from: rule.start_from,
            otherwise: rule.otherwise,
            ..Route::new(rule.strategy, Authority::Rule, source)
        }
    }

    fn by_on_change(&self, path: &RepoPath) -> Option<Route<'_>> {
        if !self.resolves_generated {
            return None;
        }
        self.on_change.iter().find_map(|hook| {
            let glob = hook.command.outputs.matching(path)?;
            let source = StrategySource::OnChangeOutput {
                glob: glob.to_owned(),
                entry: self.entry_at(&hook.origin, hook.reason.as_deref()),
            };
            Some(Route {
                glob: Some(glob),
                command: Some(&hook.command),
                ..Route::new(Strategy::Regenerate, Authority::Rule, source)
            })
        })
    }

    fn by_built_in_rule(&self, path: &RepoPath, facts: &PathFacts) -> Option<Route<'_>> {
        if let Some(side) = facts.deleting_side
            && let Some(glob) = self.accept_deletions.matching(path)
        {
            let source = StrategySource::AcceptDeletions {
                glob: glob.to_owned(),
                policy: self.name().unwrap_or_default().to_owned(),
            };
            return Some(Route::new(side, Authority::Rule, source));
        }
        if facts.is_lock_file {
            return Some(self.lock_file_route());
        }
        if !facts.is_not_text && is_usual_record(path) {
            return Some(built_in(
                Strategy::Renumber,
                StrategySource::NumberedRecords,
            ));
        }
        facts
            .generated_sign
            .map(|sign| self.generated_file_route(sign))
    }

    fn lock_file_route(&self) -> Route<'_> {
        let route = if self.resolves_lock_files {
            built_in(Strategy::Regenerate, StrategySource::LockFile)
        } else {
            built_in(Strategy::Manual, StrategySource::LockFilesOff)
        };
        Route {
            is_lock_file: true,
            ..route
        }
    }

    fn generated_file_route(&self, sign: GeneratedSign) -> Route<'_> {
        if self.resolves_generated {
            built_in(Strategy::Regenerate, StrategySource::Generated(sign))
        } else {
            built_in(Strategy::Manual, StrategySource::GeneratedOff)
        }
    }

    fn by_default(&self) -> Route<'_> {
        let source = match self.name() {
            Some(name) if self.default != Strategy::Auto => {
                StrategySource::PolicyDefault(name.to_owned())
            }
            _ => StrategySource::Default,
        };
        Route::new(self.default, Authority::Default, source)
    }
}

fn by_attribute<'p>(facts: &PathFacts) -> Option<Route<'p>> {
    let (strategy, source) = facts.attribute.clone()?;
    Some(Route::new(strategy, Authority::Attribute, source))
}

fn built_in<'p>(strategy: Strategy, source: StrategySource) -> Route<'p> {
    Route::new(strategy, Authority::BuiltIn, source)
}
