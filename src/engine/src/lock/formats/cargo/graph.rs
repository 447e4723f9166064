//! Lines up the crates of three versions of Cargo.lock, so that they can be merged.
//!
//! Cargo locks one version from each series of compatible versions, such as `log 0.4` or `serde 1`.
//! Such a series is called a slot here. An update replaces the crate in a slot, and all that depend
//! on the slot then use the new version. So the merge matches crates by their slots.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::file::{CargoLock, GIT_SOURCE, LockedCrate};
use crate::Sides;
use crate::version::Version;

/// A position in the list that [`slots_of`] returns.
pub type SlotId = usize;

/// A dependency graph, as the crate in each of its slots.
pub type CrateGraph<'a> = BTreeMap<SlotId, CrateNode<'a>>;

/// What stays the same when a crate is updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotKey<'a> {
    pub name: &'a str,
    /// See [`LockedCrate::origin`].
    pub origin: &'a str,
    /// See [`series_of`].
    pub series: &'a str,
}

/// A crate with the slots that it depends on.
#[derive(Clone)]
pub struct CrateNode<'a> {
    pub package: &'a LockedCrate<'a>,
    /// Sorted, so that two lists can be compared.
    pub dependencies: Vec<SlotId>,
}

/// One slot, with the crate that each version of the file has in it.
pub struct CrateSlot<'a> {
    pub key: SlotKey<'a>,
    pub nodes: Sides<Option<CrateNode<'a>>>,
}

/// Every slot of the three files. `None` if a file names a dependency that it does not lock.
pub fn slots_of<'a>(files: &'a Sides<CargoLock<'a>>) -> Option<Vec<CrateSlot<'a>>> {
    let mut slots = Vec::new();
    let mut ids_by_key = HashMap::new();
    let ids = slot_keys(files).map(|keys| {
        let ids = keys.into_iter().map(|key| {
            *ids_by_key.entry(key).or_insert_with(|| {
                slots.push(CrateSlot {
                    key,
                    nodes: Sides::default(),
                });
                slots.len() - 1
            })
        });
        ids.collect::<Vec<SlotId>>()
    });

    let mut graphs = files
        .as_ref()
        .zip(ids)
        .try_map(|(file, ids)| graph_of(file, &ids))?;
    for (id, slot) in slots.iter_mut().enumerate() {
        slot.nodes = Sides::new(
            graphs.base.remove(&id),
            graphs.ours.remove(&id),
            graphs.theirs.remove(&id),
        );
    }
    Some(slots)
}

/// The key of each crate of each file.
fn slot_keys<'a>(files: &Sides<CargoLock<'a>>) -> Sides<Vec<SlotKey<'a>>> {
    let usual_keys = files
        .as_ref()
        .map(|file| file.crates.iter().map(usual_key).collect::<Vec<_>>());

    // Where a file has two crates in one series after all, each exact version gets its own slot.
    let mut shared_keys = HashSet::new();
    for keys in usual_keys.as_ref().into_array() {
        let mut seen = HashSet::new();
        shared_keys.extend(keys.iter().copied().filter(|key| !seen.insert(*key)));
    }
    usual_keys.zip(files.as_ref()).map(|(mut keys, file)| {
        for (key, package) in keys.iter_mut().zip(&file.crates) {
            if shared_keys.contains(key) {
                key.series = package.version;
            }
        }
        keys
    })
}

fn usual_key<'a>(package: &LockedCrate<'a>) -> SlotKey<'a> {
    SlotKey {
        name: package.name,
        origin: package.origin(),
        series: series_of(package),
    }
}

/// The version up to its first number that is not zero: `1` for 1.2.3, and `0.4` for 0.4.22. It is
/// empty for a folder or a git repository, which has only one version at a time.
fn series_of<'a>(package: &LockedCrate<'a>) -> &'a str {
    if package.is_local() || package.source.starts_with(GIT_SOURCE) {
        return "";
    }
    let Some(version) = Version::parse_locked(package.version) else {
        return package.version;
    };
    let leading_zeros = (0..2).take_while(|&at| version.number(at) == 0).count();
    match package.version.match_indices('.').nth(leading_zeros) {
        Some((dot, _)) => &package.version[..dot],
        None => package.version,
    }
}

/// The graph of one file, whose crates are in the slots `ids`.
fn graph_of<'a>(file: &'a CargoLock<'a>, ids: &[SlotId]) -> Option<CrateGraph<'a>> {
    let mut graph = CrateGraph::new();
    for (package, &id) in file.crates.iter().zip(ids) {
        let mut dependencies = Vec::with_capacity(package.dependencies.len());
        for dependency in &package.dependencies {
            dependencies.push(ids[file.position(dependency)?]);
        }
        dependencies.sort_unstable();
        graph.insert(
            id,
            CrateNode {
                package,
                dependencies,
            },
        );
    }
    Some(graph)
}
