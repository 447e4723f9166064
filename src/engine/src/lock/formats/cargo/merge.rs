//! The three-way merge of Cargo's dependency graphs.
//!
//! It starts at the project's own crates, and merges each slot that they lead to. So a crate that
//! one side removed stays if the other side has come to need it, and a crate that has lost its last
//! dependent goes.

use std::collections::BTreeSet;

use super::graph::{CrateGraph, CrateNode, CrateSlot, SlotId};
use crate::lock::precedence;
use crate::lock::problems::SeedDoubt;
use crate::{Side, Sides};

/// Merges the graphs that `slots` hold. Each guess is added to `doubts`.
pub fn merge_graphs<'a>(slots: &[CrateSlot<'a>], doubts: &mut Vec<SeedDoubt>) -> CrateGraph<'a> {
    let mut pending: Vec<SlotId> = (0..slots.len())
        .filter(|&id| is_surviving_local_crate(&slots[id]))
        .collect();
    let mut merged = CrateGraph::new();
    while let Some(id) = pending.pop() {
        if !merged.contains_key(&id)
            && let Some(node) = merge_slot(slots, id, doubts)
        {
            pending.extend(&node.dependencies);
            merged.insert(id, node);
        }
    }
    merged
}

/// Whether this is a folder of the project that neither side removed.
fn is_surviving_local_crate(slot: &CrateSlot) -> bool {
    let is_present = slot.nodes.as_ref().map(Option::is_some);
    slot.key.origin.is_empty() && is_present.trivial() == Some(true)
}

/// The merged crate in one slot. `None` if neither side has one there.
fn merge_slot<'a>(
    slots: &[CrateSlot<'a>],
    id: SlotId,
    doubts: &mut Vec<SeedDoubt>,
) -> Option<CrateNode<'a>> {
    let CrateSlot { key, nodes } = &slots[id];
    let (Some(ours), Some(theirs)) = (&nodes.ours, &nodes.theirs) else {
        return nodes.ours.clone().or_else(|| nodes.theirs.clone());
    };
    let mut merged = match winning_side(&slots[id]) {
        Some(Side::Ours) => ours.clone(),
        Some(Side::Theirs) => theirs.clone(),
        None => {
            doubts.push(SeedDoubt::DifferentContents {
                name: key.name.to_owned(),
                version: ours.package.version.to_owned(),
            });
            ours.clone()
        }
    };

    // Two releases each have their own dependencies, so those are never mixed.
    let is_local = merged.package.is_local();
    if is_local || ours.package.release() == theirs.package.release() {
        let lists = nodes.as_ref().map(dependencies_of);
        merged.dependencies = merge_dependencies(slots, lists);
    }
    let may_lack_dependency = |side| may_lack_feature_dependency(slots, id, side, &merged);
    if !is_local && Side::BOTH.into_iter().any(may_lack_dependency) {
        doubts.push(SeedDoubt::DependsOnFeatures {
            name: key.name.to_owned(),
        });
    }
    Some(merged)
}

/// The side whose release is kept. `None` if both changed it, and neither version is the higher.
fn winning_side(slot: &CrateSlot) -> Option<Side> {
    let nodes = slot.nodes.as_ref();
    let releases = nodes.map(|node| Some(node.as_ref()?.package.release()));
    match releases.trivial() {
        Some(release) if release == releases.ours => Some(Side::Ours),
        Some(_) => Some(Side::Theirs),
        None => precedence::choose(releases.map(|release| Some(release?.version))),
    }
}

fn dependencies_of<'n>(node: &'n Option<CrateNode>) -> &'n [SlotId] {
    node.as_ref().map_or(&[], |node| &node.dependencies)
}

/// Whether the `merged` crate in slot `id` lost a dependency that `side` may still need.
///
/// Features switch dependencies on, and the lock file does not say who asks for which feature.
fn may_lack_feature_dependency(
    slots: &[CrateSlot],
    id: SlotId,
    side: Side,
    merged: &CrateNode,
) -> bool {
    let nodes = &slots[id].nodes;
    let Some(own) = nodes.side(side) else {
        return false;
    };
    let mut lost = own.dependencies.iter().filter(|&&dependency| {
        let mut kept = merged.dependencies.iter();
        !kept.any(|&kept| slots[kept].key.name == slots[dependency].key.name)
    });
    if own.package.release() == merged.package.release() {
        // The other side switched a feature off, which a new dependent on this side may need.
        lost.next().is_some() && gains_dependent(slots, id, side)
    } else {
        // This side switched a feature on, and the other side's release was locked without it.
        lost.any(|dependency| !dependencies_of(&nodes.base).contains(dependency))
    }
}

/// Whether some crate depends on slot `id` on `side`, and did not in the base.
fn gains_dependent(slots: &[CrateSlot], id: SlotId, side: Side) -> bool {
    slots.iter().any(|CrateSlot { nodes, .. }| {
        dependencies_of(nodes.side(side)).contains(&id)
            && !dependencies_of(&nodes.base).contains(&id)
    })
}

/// Keeps the dependencies that either side added, and drops those that either side removed.
fn merge_dependencies(slots: &[CrateSlot], lists: Sides<&[SlotId]>) -> Vec<SlotId> {
    if let Some(list) = lists.trivial() {
        return list.to_vec();
    }
    let candidates: BTreeSet<SlotId> = lists.ours.iter().chain(lists.theirs).copied().collect();
    candidates
        .into_iter()
        .filter(|id| lists.map(|list| list.contains(id)).trivial() == Some(true))
        .filter(|&id| !loses_to_higher_series(slots, lists, id))
        .collect()
}

/// Whether one side moved a dependency to slot `id`, and the other moved it to a higher series.
fn loses_to_higher_series(slots: &[CrateSlot], lists: Sides<&[SlotId]>, id: SlotId) -> bool {
    let Some(side) = only_added_by(lists, id) else {
        return false;
    };
    let own = slots[id].key;
    lists.side(side.other()).iter().any(|&rival| {
        slots[rival].key.name == own.name
            && only_added_by(lists, rival) == Some(side.other())
            && precedence::is_below(own.series, slots[rival].key.series)
    })
}

/// The side that added `id` to its list, if exactly one did.
fn only_added_by(lists: Sides<&[SlotId]>, id: SlotId) -> Option<Side> {
    if lists.base.contains(&id) {
        return None;
    }
    Side::BOTH
        .into_iter()
        .find(|&side| lists.side(side).contains(&id) && !lists.side(side.other()).contains(&id))
}
