//! The route of each conflict: what the policy says of its path, unless a saved plan or a person's
//! choice says otherwise.

use mergefix_engine::{RuleSettings, Side};

use super::Request;
use super::evidence::generated;
use super::input::choices::{self, file_id};
use super::lock_files::managers;
use crate::path::RepoPath;
pub use crate::policy::{Authority, Route, with_reason};
use crate::policy::{PathFacts, Pick, Policy, RequestedStrategy, Scope, Strategy};
use crate::repo::{Blobs, Conflict, ConflictKind, MergeAttribute, Operation};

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
    let usual = policy.route(path, &facts_about(conflict, request, blobs));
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
    by_choice(conflict, request, request.recalls_choices(&reviewed)).unwrap_or(reviewed)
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
            choices::describe(choice, is_remembered).to_string(),
        )
    })
}

fn facts_about(conflict: &Conflict, request: &Request, blobs: &Blobs) -> PathFacts {
    PathFacts {
        requested: request.strategy.map(|strategy| RequestedStrategy {
            strategy,
            scope: request.scope.unwrap_or(Scope::File),
            names_paths: !request.paths.is_empty(),
        }),
        attribute: strategy_of_attribute(conflict),
        deleting_side: match conflict.kind {
            ConflictKind::ModifyDelete => conflict.absent_side().map(strategy_of),
            _ => None,
        },
        is_lock_file: managers::has_manager(&conflict.path),
        is_not_text: !conflict.kind.is_textual() && conflict.kind != ConflictKind::Number,
        generated_sign: generated::sign_of(conflict, blobs),
    }
}

/// The strategy that the `merge` attribute stands for, and that attribute as it is written.
fn strategy_of_attribute(conflict: &Conflict) -> Option<(Strategy, String)> {
    let driver = match &conflict.attributes.merge {
        MergeAttribute::Text => return None,
        MergeAttribute::Binary => return Some((Strategy::Manual, "binary or -merge".to_owned())),
        MergeAttribute::Driver(driver) => driver,
    };
    // Git runs a driver only on two versions of a file, never on a deletion.
    if driver == "mergefix" || conflict.absent_side().is_some() {
        return None;
    }
    let strategy = match driver.parse() {
        Ok(known @ (Strategy::Ours | Strategy::Theirs | Strategy::Union)) => known,
        _ => Strategy::Manual,
    };
    Some((strategy, format!("merge={driver}")))
}
