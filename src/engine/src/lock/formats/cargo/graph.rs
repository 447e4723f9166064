//! The three-way merge of Cargo's dependency graphs.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::file::{File, Package};
use crate::lock::precedence;
use crate::version::Version;
use crate::{Side, Sides};

/// What stays the same when a package is updated. Cargo locks one version from each range of
/// compatible ones, so those who depend on a slot follow it to its new version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot<'a> {
    name: &'a str,
    origin: &'a str,
    series: &'a str,
}

impl<'a> Slot<'a> {
    fn of(package: &Package<'a>) -> Self {
        let version = package.version;
        let fixed = Version::parse_locked(version).map_or(3, |version| {
            (0..2).take_while(|&at| version.number(at) == 0).count()
        });
        let end = version
            .match_indices('.')
            .nth(fixed)
            .map_or(version.len(), |(at, _)| at);
        let has_series = !package.is_local() && !package.source.starts_with("git+");
        Self {
            name: package.name,
            origin: package.origin(),
            series: if has_series { &version[..end] } else { "" },
        }
    }
}

#[derive(Clone)]
pub struct Node<'f, 'a> {
    pub package: &'f Package<'a>,
    /// Positions in the list of all slots, in order.
    pub edges: Vec<usize>,
}

/// Each slot of any side, with what each side has in it.
type Graphs<'f, 'a> = Vec<(Slot<'a>, Sides<Option<Node<'f, 'a>>>)>;

/// `None` if a dependency leads nowhere.
pub fn graphs<'f, 'a>(files: &'f Sides<File<'a>>) -> Option<Graphs<'f, 'a>> {
    let mut slots = files
        .as_ref()
        .map(|file| file.packages.iter().map(Slot::of).collect::<Vec<_>>());
    let mut crowded = HashSet::new();
    for slots in slots.as_ref().into_array() {
        let mut seen = HashSet::new();
        crowded.extend(slots.iter().copied().filter(|slot| !seen.insert(*slot)));
    }
    let (mut graphs, mut positions) = (Graphs::new(), HashMap::new());
    let all = [
        (&files.base, &mut slots.base, None),
        (&files.ours, &mut slots.ours, Some(Side::Ours)),
        (&files.theirs, &mut slots.theirs, Some(Side::Theirs)),
    ];
    for (file, slots, side) in all {
        let places = slots.iter_mut().zip(&file.packages).map(|(slot, package)| {
            if crowded.contains(slot) {
                slot.series = package.version;
            }
            *positions.entry(*slot).or_insert_with(|| {
                graphs.push((*slot, Sides::new(None, None, None)));
                graphs.len() - 1
            })
        });
        let places: Vec<usize> = places.collect();
        for (package, &place) in file.packages.iter().zip(&places) {
            let edges = package
                .dependencies
                .iter()
                .map(|name| Some(places[file.position(name)?]));
            let mut edges: Vec<usize> = edges.collect::<Option<_>>()?;
            edges.sort_unstable();
            let nodes = &mut graphs[place].1;
            *match side {
                None => &mut nodes.base,
                Some(Side::Ours) => &mut nodes.ours,
                Some(Side::Theirs) => &mut nodes.theirs,
            } = Some(Node { package, edges });
        }
    }
    Some(graphs)
}

/// Whatever the surviving local packages lead to. So a package that one side removed stays if the
/// other has come to need it, and one that has lost its last dependent goes.
pub fn merge_graphs<'f, 'a>(
    graphs: &Graphs<'f, 'a>,
    doubts: &mut Vec<String>,
) -> BTreeMap<usize, Node<'f, 'a>> {
    let is_root = |&at: &usize| {
        let (slot, nodes) = &graphs[at];
        slot.origin.is_empty() && nodes.as_ref().map(Option::is_some).trivial() == Some(true)
    };
    let mut pending: Vec<usize> = (0..graphs.len()).filter(is_root).collect();
    let mut merged = BTreeMap::new();
    while let Some(at) = pending.pop() {
        if !merged.contains_key(&at)
            && let Some(node) = merge_slot(graphs, at, doubts)
        {
            pending.extend(&node.edges);
            merged.insert(at, node);
        }
    }
    merged
}

fn merge_slot<'f, 'a>(
    graphs: &Graphs<'f, 'a>,
    at: usize,
    doubts: &mut Vec<String>,
) -> Option<Node<'f, 'a>> {
    let (Slot { name, .. }, nodes) = &graphs[at];
    let (Some(ours), Some(theirs)) = (&nodes.ours, &nodes.theirs) else {
        return nodes.ours.clone().or_else(|| nodes.theirs.clone());
    };
    let releases = nodes
        .as_ref()
        .map(|node| Some(node.as_ref()?.package.release()));
    let side = match releases.trivial() {
        Some(release) if release == releases.ours => Side::Ours,
        Some(_) => Side::Theirs,
        None => precedence::choose(releases.map(|release| Some(release?.0))).unwrap_or_else(|| {
            doubts.push(format!(
                "the sides lock different contents as {name} {}",
                ours.package.version
            ));
            Side::Ours
        }),
    };
    let (winner, loser) = if side == Side::Ours {
        (ours, theirs)
    } else {
        (theirs, ours)
    };
    let base = nodes.base.as_ref().map_or(&[][..], |node| &node.edges);
    let mut edges = winner.edges.clone();
    if winner.package.is_local() || releases.ours == releases.theirs {
        edges = merge_edges(graphs, Sides::new(base, &ours.edges, &theirs.edges));
    }
    // Features switch dependencies on, and the lock file does not say who asks for which.
    let is_in_doubt = |side: Side, own: &Node| {
        let is_served = |edge: &usize| {
            edges
                .iter()
                .any(|&kept| graphs[kept].0.name == graphs[*edge].0.name)
        };
        let mut lost = own.edges.iter().filter(|edge| !is_served(edge));
        let is_same_release = own.package.release() == winner.package.release();
        lost.any(|edge| {
            if is_same_release {
                gains_dependent(graphs, at, side)
            } else {
                !base.contains(edge)
            }
        })
    };
    if !winner.package.is_local() && (is_in_doubt(side, winner) || is_in_doubt(side.other(), loser))
    {
        doubts.push(format!(
            "which dependencies {name} has depends on its features"
        ));
    }
    Some(Node {
        package: winner.package,
        edges,
    })
}

fn gains_dependent(graphs: &Graphs, at: usize, side: Side) -> bool {
    let leads_here =
        |node: &Option<Node>| node.as_ref().is_some_and(|node| node.edges.contains(&at));
    graphs
        .iter()
        .any(|(_, nodes)| leads_here(nodes.side(side)) && !leads_here(&nodes.base))
}

/// Where each side moved a dependency to a series of its own, the higher one stands.
fn merge_edges(graphs: &Graphs, edges: Sides<&[usize]>) -> Vec<usize> {
    if let Some(edges) = edges.trivial() {
        return edges.to_vec();
    }
    let holders = |edge: usize| edges.map(|edges| edges.contains(&edge));
    let all: BTreeSet<usize> = edges.ours.iter().chain(edges.theirs).copied().collect();
    let is_outdone = |edge: usize| {
        let (slot, own) = (graphs[edge].0, holders(edge));
        all.iter().any(|&rival| {
            graphs[rival].0.name == slot.name
                && !own.base
                && holders(rival) == own.swapped()
                && own.ours != own.theirs
                && precedence::is_below(slot.series, graphs[rival].0.series)
        })
    };
    let stands = |&edge: &usize| holders(edge).trivial() == Some(true) && !is_outdone(edge);
    all.iter().copied().filter(stands).collect()
}
