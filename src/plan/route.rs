//! Choosing a strategy for each path, in the order of precedence: `--strategy` on named paths,
//! `require_manual`, the first matching rule, git attributes, built-in rules, the default.

use super::choices::{self, file_id};
use super::{Request, generated, lock_files};
use crate::merge::{RuleSettings, Side};
use crate::path::RepoPath;
use crate::policy::{Command, Pick, Policy, Rule, Scope, Strategy, is_usual_record};
use crate::repo::{Blobs, Conflict, ConflictKind, MergeAttribute, Operation};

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

#[derive(Clone)]
pub struct Route<'p> {
    pub strategy: Strategy,
    pub scope: Scope,
    pub authority: Authority,
    pub source: String,
    /// With `regenerate`, if the policy says how.
    pub command: Option<&'p Command>,
    pub start_from: Pick,
    pub otherwise: Option<Pick>,
    pub is_lock_file: bool,
    /// Whether a person chose this side for the whole file.
    pub is_chosen: bool,
}

impl<'p> Route<'p> {
    fn new(strategy: Strategy, authority: Authority, source: impl Into<String>) -> Self {
        Self {
            strategy,
            scope: Scope::File,
            authority,
            source: source.into(),
            command: None,
            start_from: Pick::Ours,
            otherwise: None,
            is_lock_file: false,
            is_chosen: false,
        }
    }

    /// A side, or a strategy that the user names now, outranks what was chosen earlier.
    pub fn recalls_choices(&self) -> bool {
        self.strategy == Strategy::Auto
            || (self.strategy.pick().is_none() && self.authority != Authority::NamedByUser)
    }

    fn of_rule(rule: &'p Rule, glob: &str, policy: &Policy) -> Self {
        let source = with_reason(
            format!("{glob} at {}", policy.cite(&rule.origin)),
            rule.reason.as_deref(),
        );
        Self {
            scope: rule.scope,
            command: rule.command.as_ref(),
            start_from: rule.start_from,
            otherwise: rule.otherwise,
            ..Self::new(rule.strategy, Authority::Rule, source)
        }
    }
}

pub fn with_reason(source: String, reason: Option<&str>) -> String {
    match reason {
        Some(reason) => format!(
            "{source}: {}",
            reason.split_whitespace().collect::<Vec<_>>().join(" ")
        ),
        None => source,
    }
}

/// The stage that `pick` stands for; `None` if the roles cannot be told.
pub fn side_of(pick: Pick, operation: &Operation) -> Option<Side> {
    match pick {
        Pick::Ours => Some(Side::Ours),
        Pick::Theirs => Some(Side::Theirs),
        Pick::Branch => operation.own_side,
        Pick::Upstream => operation.own_side.map(Side::other),
    }
}

/// The rules that the policy switches off or promotes for `path`.
pub fn rule_settings(policy: &Policy, path: &RepoPath) -> RuleSettings {
    let mut settings = RuleSettings::default();
    for switches in &policy.engine {
        let paths = switches.paths.as_ref();
        if paths.is_none_or(|paths| paths.matches(path)) {
            settings.disabled.extend_from_slice(&switches.disable);
            settings.promoted.extend_from_slice(&switches.promote);
        }
    }
    settings
}

fn strategy_of(side: Side) -> Strategy {
    if side == Side::Ours {
        Strategy::Ours
    } else {
        Strategy::Theirs
    }
}

/// A route for each conflict. Paths that are one conflict get one route, or a file could be kept
/// under both of its names, or under neither.
pub fn route_all<'p>(
    conflicts: &[Conflict],
    policy: &'p Policy,
    request: &Request,
    operation: &Operation,
    blobs: &Blobs,
) -> Vec<Route<'p>> {
    let routes: Vec<Route> = conflicts
        .iter()
        .map(|conflict| route(conflict, policy, request, blobs))
        .collect();
    let route_of = |path: &RepoPath| {
        conflicts
            .binary_search_by(|conflict| conflict.path.cmp(path))
            .ok()
            .map(|position| &routes[position])
    };
    let side = |route: &Route| {
        route
            .strategy
            .pick()
            .and_then(|pick| side_of(pick, operation))
    };
    let shared = conflicts.iter().zip(&routes).map(|(conflict, own)| {
        let family: Vec<&Route> = conflict
            .related
            .iter()
            .filter_map(route_of)
            .chain([own])
            .collect();
        let strongest = family
            .iter()
            .copied()
            .min_by_key(|route| route.authority)
            .unwrap_or(own);
        match family
            .iter()
            .find(|route| route.authority == strongest.authority && side(route) != side(strongest))
        {
            Some(other) => Route::new(
                Strategy::Manual,
                strongest.authority,
                format!(
                    "the rules for its names disagree: {}; {}",
                    strongest.source, other.source
                ),
            ),
            None => strongest.clone(),
        }
    });
    shared.collect()
}

pub fn route<'p>(
    conflict: &Conflict,
    policy: &'p Policy,
    request: &Request,
    blobs: &Blobs,
) -> Route<'p> {
    let path = conflict.displaced_from.as_ref().unwrap_or(&conflict.path);
    let built_in = || by_built_in_rule(conflict, policy, blobs);
    let by_policy = || {
        by_rule(path, policy)
            .or_else(|| by_attribute(conflict))
            .or_else(built_in)
            .unwrap_or_else(|| by_default(policy))
    };
    let by_user = |strategy, authority| Route {
        strategy,
        scope: request.scope.unwrap_or(Scope::File),
        authority,
        source: "--strategy".to_owned(),
        otherwise: None,
        // The command can only come from the policy.
        ..by_policy()
    };
    let chosen = match (request.strategy, policy.require_manual.matching(path)) {
        (Some(strategy), _) if !request.paths.is_empty() => {
            by_user(strategy, Authority::NamedByUser)
        }
        (_, Some(glob)) => Route::new(
            Strategy::Manual,
            Authority::RequireManual,
            format!(
                "require_manual {glob} in {}",
                policy.name().unwrap_or_default()
            ),
        ),
        (Some(strategy), None) => by_user(strategy, Authority::User),
        (None, None) => by_policy(),
    };
    // Whoever asks for `auto` asks for mergefix's best, which for these files is not the engine.
    let asks_for_auto = chosen.strategy == Strategy::Auto && chosen.authority < Authority::BuiltIn;
    let usual = asks_for_auto.then(built_in).flatten().unwrap_or(chosen);
    let reviewed = match request
        .saved
        .as_ref()
        .map(|saved| saved.files.get(&conflict.path))
    {
        Some(None) => Route::new(
            Strategy::Manual,
            Authority::RequireManual,
            "not in the saved plan",
        ),
        Some(Some(saved)) if (saved.strategy, saved.scope) != (usual.strategy, usual.scope) => {
            Route {
                strategy: saved.strategy,
                scope: saved.scope,
                authority: Authority::NamedByUser,
                source: "the saved plan".to_owned(),
                otherwise: None,
                ..usual
            }
        }
        _ => usual,
    };
    by_choice(conflict, request, reviewed.recalls_choices()).unwrap_or(reviewed)
}

fn by_choice<'p>(conflict: &Conflict, request: &Request, recalls: bool) -> Option<Route<'p>> {
    let id = request
        .choices
        .may_concern(&conflict.path, recalls)
        .then(|| file_id(conflict))?;
    let (choice, is_remembered) = request.choices.get(&id, recalls)?;
    let strategy = strategy_of(choice.side()?);
    Some(Route {
        is_chosen: true,
        ..Route::new(
            strategy,
            Authority::NamedByUser,
            choices::describe(choice, is_remembered),
        )
    })
}

fn by_built_in_rule<'p>(conflict: &Conflict, policy: &Policy, blobs: &Blobs) -> Option<Route<'p>> {
    let built_in = |strategy, source: &str| Route::new(strategy, Authority::BuiltIn, source);
    if let (ConflictKind::ModifyDelete, Some(deleter), Some(glob)) = (
        conflict.kind,
        conflict.absent_side(),
        policy.accept_deletions.matching(&conflict.path),
    ) {
        let source = format!(
            "accept_deletions {glob} in {}",
            policy.name().unwrap_or_default()
        );
        return Some(Route::new(strategy_of(deleter), Authority::Rule, source));
    }
    if lock_files::is_lock_file(&conflict.path) {
        let route = if policy.resolves_lock_files {
            built_in(Strategy::Regenerate, "built in: lock file")
        } else {
            built_in(Strategy::Manual, "auto_resolve_lock_files is off")
        };
        return Some(Route {
            is_lock_file: true,
            ..route
        });
    }
    if is_usual_record(&conflict.path)
        && (conflict.kind.is_textual() || conflict.kind == ConflictKind::Number)
    {
        return Some(built_in(Strategy::Renumber, "built in: numbered records"));
    }
    let sign = generated::sign_of(conflict, blobs)?;
    Some(if policy.resolves_generated {
        built_in(Strategy::Regenerate, sign)
    } else {
        built_in(
            Strategy::Manual,
            "generated, and auto_resolve_generated is off",
        )
    })
}

fn by_rule<'p>(path: &RepoPath, policy: &'p Policy) -> Option<Route<'p>> {
    let named = policy
        .rules
        .iter()
        .find_map(|rule| Some(Route::of_rule(rule, rule.paths.matching(path)?, policy)));
    // What a command writes is regenerated by that command.
    let output_of_rule = || {
        policy.rules.iter().find_map(|rule| {
            Some(Route::of_rule(
                rule,
                rule.command.as_ref()?.outputs.matching(path)?,
                policy,
            ))
        })
    };
    let output_of_hook = || {
        policy
            .on_change
            .iter()
            .filter(|_| policy.resolves_generated)
            .find_map(|hook| {
                let source = format!(
                    "output {} at {}",
                    hook.command.outputs.matching(path)?,
                    policy.cite(&hook.origin)
                );
                Some(Route {
                    command: Some(&hook.command),
                    ..Route::new(
                        Strategy::Regenerate,
                        Authority::Rule,
                        with_reason(source, hook.reason.as_deref()),
                    )
                })
            })
    };
    named.or_else(output_of_rule).or_else(output_of_hook)
}

fn by_attribute<'p>(conflict: &Conflict) -> Option<Route<'p>> {
    let (strategy, attribute) = match &conflict.attributes.merge {
        MergeAttribute::Text => return None,
        MergeAttribute::Binary => (Strategy::Manual, "binary or -merge".to_owned()),
        // Git runs a driver only on two versions of a file, never on a deletion.
        MergeAttribute::Driver(driver)
            if driver == "mergefix" || conflict.absent_side().is_some() =>
        {
            return None;
        }
        MergeAttribute::Driver(driver) => {
            let is_known = |strategy: &Strategy| {
                matches!(
                    strategy,
                    Strategy::Ours | Strategy::Theirs | Strategy::Union
                )
            };
            (
                driver
                    .parse()
                    .ok()
                    .filter(is_known)
                    .unwrap_or(Strategy::Manual),
                format!("merge={driver}"),
            )
        }
    };
    Some(Route::new(
        strategy,
        Authority::Attribute,
        format!("git attribute {attribute}"),
    ))
}

fn by_default<'p>(policy: &Policy) -> Route<'p> {
    let source = match policy.name() {
        Some(name) if policy.default != Strategy::Auto => format!("default in {name}"),
        _ => "default".to_owned(),
    };
    Route::new(policy.default, Authority::Default, source)
}
