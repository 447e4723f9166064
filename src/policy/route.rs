//! Which strategy a path gets. [`Policy::route`] holds the order of precedence, and every command
//! asks it.

use super::records::is_usual_record;
use super::strategy_source::{GeneratedSign, StrategySource};
use super::{Pick, Policy, PolicyCommand, Rule, Scope, Strategy};
use crate::path::RepoPath;

/// Who chose a strategy, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Authority {
    NamedByUser,
    RequireManual,
    /// `--strategy` with no paths.
    User,
    Rule,
    Attribute,
    BuiltIn,
    Default,
}

/// The strategy for one path, with its settings and where it came from.
#[derive(Clone)]
pub struct Route<'p> {
    pub strategy: Strategy,
    pub scope: Scope,
    pub authority: Authority,
    /// What chose the strategy.
    pub source: StrategySource,
    /// The policy's glob that chose the strategy, if one did.
    pub glob: Option<&'p str>,
    /// With `regenerate`, if the policy says how.
    pub command: Option<&'p PolicyCommand>,
    pub start_from: Pick,
    pub otherwise: Option<Pick>,
    pub is_lock_file: bool,
}

/// `--strategy` and `--scope`.
#[derive(Clone, Copy)]
pub struct RequestedStrategy {
    pub strategy: Strategy,
    pub scope: Scope,
    pub names_paths: bool,
}

/// What bears on a path's strategy besides its name. The default is an ordinary text file.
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
    /// The first of these decides: `--strategy` on named paths, `require_manual`, `--strategy`,
    /// the first matching rule, git attributes, the built-in rules, the default.
    pub fn route(&self, path: &RepoPath, facts: &PathFacts) -> Route<'_> {
        match (facts.requested, self.require_manual.matching(path)) {
            (Some(requested), _) if requested.names_paths => {
                self.by_user(requested, Authority::NamedByUser, path, facts)
            }
            (_, Some(glob)) => Route {
                glob: Some(glob),
                ..Route::new(
                    Strategy::Manual,
                    Authority::RequireManual,
                    StrategySource::RequireManual {
                        glob: glob.to_owned(),
                        policy: self.name().unwrap_or_default().to_owned(),
                    },
                )
            },
            (Some(requested), None) => self.by_user(requested, Authority::User, path, facts),
            (None, None) => self.usual_route(path, facts),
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

    /// Whoever asks for `auto` asks for mergefix's best, which for some files is not the engine.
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

    /// The first rule for `path`; failing that, the command that writes it.
    fn by_rule(&self, path: &RepoPath) -> Option<Route<'_>> {
        let mut rules = self.rules.iter();
        rules
            .clone()
            .find_map(|rule| Some(self.route_of(rule, rule.paths.matching(path)?)))
            .or_else(|| {
                rules.find_map(|rule| {
                    Some(self.route_of(rule, rule.command.as_ref()?.outputs.matching(path)?))
                })
            })
            .or_else(|| self.by_on_change(path))
    }

    fn route_of<'p>(&self, rule: &'p Rule, glob: &'p str) -> Route<'p> {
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
        let built_in = |strategy, source| Route::new(strategy, Authority::BuiltIn, source);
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
            let route = if self.resolves_lock_files {
                built_in(Strategy::Regenerate, StrategySource::LockFile)
            } else {
                built_in(Strategy::Manual, StrategySource::LockFilesOff)
            };
            return Some(Route {
                is_lock_file: true,
                ..route
            });
        }
        if !facts.is_not_text && is_usual_record(path) {
            return Some(built_in(
                Strategy::Renumber,
                StrategySource::NumberedRecords,
            ));
        }
        let sign = facts.generated_sign?;
        Some(if self.resolves_generated {
            built_in(Strategy::Regenerate, StrategySource::Generated(sign))
        } else {
            built_in(Strategy::Manual, StrategySource::GeneratedOff)
        })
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
