//! Finds the route of each conflict: its strategy, with the settings that go with it.
//!
//! The policy decides, from the path and the facts that are collected here. A saved plan overrides
//! the policy, and a side that a person chose for the whole file overrides both.

use mergefix_engine::Side;

use super::evidence::generated;
use super::evidence::work_file::{ConflictedFile, WorkFile};
use super::input::choices::Recall;
use super::input::request::Request;
use super::input::saved::SavedPlan;
use super::lock_files::managers;
use crate::policy::{
    Authority, PathFacts, Pick, Policy, RequestedStrategy, Route, Scope, Strategy, StrategySource,
};
use crate::repo::{Blobs, Conflict, ConflictKind, MergeAttribute, Operation};

/// A conflict with all that is needed to decide it.
pub struct RoutedConflict<'p> {
    pub conflict: Conflict,
    pub work_file: WorkFile,
    pub route: Route<'p>,
}

/// Routes `files`, which are sorted by path.
pub fn route_all<'p>(
    files: Vec<ConflictedFile>,
    policy: &'p Policy,
    request: &Request,
    operation: &Operation,
    blobs: &Blobs,
) -> Vec<RoutedConflict<'p>> {
    let mut routed: Vec<RoutedConflict> = files
        .into_iter()
        .map(|file| RoutedConflict {
            route: route(&file.conflict, policy, request, blobs),
            conflict: file.conflict,
            work_file: file.work_file,
        })
        .collect();
    let shared: Vec<Route> = routed
        .iter()
        .map(|own| shared_route(own, &routed, operation))
        .collect();
    for (conflict, route) in routed.iter_mut().zip(shared) {
        conflict.route = route;
    }
    routed
}

/// The route with the highest authority among the paths of one conflict, such as the names of a
/// file that was renamed two ways. With a route each, the file could be kept under both of its
/// names, or under neither.
fn shared_route<'p>(
    own: &RoutedConflict<'p>,
    all: &[RoutedConflict<'p>],
    operation: &Operation,
) -> Route<'p> {
    let mut routes = Vec::new();
    for path in &own.conflict.related {
        if let Ok(position) = all.binary_search_by(|other| other.conflict.path.cmp(path)) {
            routes.push(&all[position].route);
        }
    }
    routes.push(&own.route);

    let strongest = routes.iter().copied().min_by_key(|route| route.authority);
    let strongest = strongest.unwrap_or(&own.route);
    let disagreeing = routes.iter().find(|route| {
        route.authority == strongest.authority
            && side_taken(route, operation) != side_taken(strongest, operation)
    });
    match disagreeing {
        None => strongest.clone(),
        Some(other) => {
            let sources = Box::new([strongest.source.clone(), other.source.clone()]);
            let source = StrategySource::Disagreement(sources);
            Route::new(Strategy::Manual, strongest.authority, source)
        }
    }
}

fn side_taken(route: &Route, operation: &Operation) -> Option<Side> {
    side_of(route.strategy.pick()?, operation)
}

/// The side that `pick` stands for. Returns `None` if the operation does not show which side is
/// the user's branch.
pub fn side_of(pick: Pick, operation: &Operation) -> Option<Side> {
    match pick {
        Pick::Ours => Some(Side::Ours),
        Pick::Theirs => Some(Side::Theirs),
        Pick::Branch => operation.own_side,
        Pick::Upstream => operation.own_side.map(Side::other),
    }
}

/// The route of one path, without regard to the other paths of its conflict.
pub fn route<'p>(
    conflict: &Conflict,
    policy: &'p Policy,
    request: &Request,
    blobs: &Blobs,
) -> Route<'p> {
    let path = conflict.displaced_from.as_ref().unwrap_or(&conflict.path);
    let mut route = policy.route(path, &facts_about(conflict, request, blobs));
    if let Some(saved) = &request.saved {
        route = by_saved_plan(conflict, saved, route);
    }
    if request.reopened.contains(&conflict.path) {
        route = Route::new(
            Strategy::Manual,
            Authority::RequireManual,
            StrategySource::Reopened,
        );
    }
    by_choice(conflict, request, request.recall_on(&route)).unwrap_or(route)
}

fn by_saved_plan<'p>(conflict: &Conflict, plan: &SavedPlan, by_policy: Route<'p>) -> Route<'p> {
    let Some(saved) = plan.files.get(&conflict.path) else {
        let source = StrategySource::NotInSavedPlan;
        return Route::new(Strategy::Manual, Authority::RequireManual, source);
    };
    if saved.strategy == by_policy.strategy && saved.scope == by_policy.scope {
        return by_policy;
    }
    Route {
        strategy: saved.strategy,
        scope: saved.scope,
        authority: Authority::NamedByUser,
        source: StrategySource::SavedPlan,
        otherwise: None,
        ..by_policy
    }
}

/// The route that takes the side that a person chose for the whole file, if they chose one.
fn by_choice<'p>(conflict: &Conflict, request: &Request, recall: Recall) -> Option<Route<'p>> {
    let found = request.choices.for_file(conflict, recall)?;
    let side = found.choice.side()?;
    let source = StrategySource::Chosen {
        chooser: found.by,
        is_remembered: found.is_remembered,
    };
    Some(Route::new(
        strategy_taking(side),
        Authority::NamedByUser,
        source,
    ))
}

fn strategy_taking(side: Side) -> Strategy {
    match side {
        Side::Ours => Strategy::Ours,
        Side::Theirs => Strategy::Theirs,
    }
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
            ConflictKind::ModifyDelete => conflict.absent_side().map(strategy_taking),
            _ => None,
        },
        is_lock_file: managers::has_manager(&conflict.path),
        is_not_text: !conflict.kind.is_textual() && conflict.kind != ConflictKind::Number,
        generated_sign: generated::sign_of(conflict, blobs),
    }
}

/// The strategy that the `merge` attribute stands for, and that attribute.
fn strategy_of_attribute(conflict: &Conflict) -> Option<(Strategy, StrategySource)> {
    let driver = match &conflict.attributes.merge {
        MergeAttribute::Text => return None,
        MergeAttribute::Binary => return Some((Strategy::Manual, StrategySource::BinaryAttribute)),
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
    Some((strategy, StrategySource::DriverAttribute(driver.clone())))
}
