//! Repairs a `node_modules` tree after it was merged path by path.
//!
//! Say that one side adds `a`, which needs `x` 1, and the other adds `b`, which needs `x` 2. Each
//! hoists its `x` to the top, and the merge can keep only one there. The package manager would then
//! choose a version for the loser afresh, or not notice at all. The repair instead gives the loser
//! the very package that it had before the merge, nested in its own folder.
//!
//! What was already amiss in a parent, for example because of an override, is left as it is.

use std::collections::HashSet;

use super::dependency::TreeDependency;
use super::tree::{InstalledPackage, PackageTree};
use crate::Sides;
use crate::lock::outline::Block;
use crate::lock::parallel::in_parallel;
use crate::lock::problems::{SeedDoubt, UnmetDependency};

/// A cycle of dependencies among several versions could nest without end. This stops it.
const MAX_PATH_BYTES: usize = 1024;
/// Placing one package can hide another, which takes a further pass. Real trees need very few.
const MAX_PASSES: usize = 8;

/// A merged tree after its repair, with the trees that it was merged from.
pub struct RepairedTree<'a> {
    pub tree: PackageTree<'a>,
    /// The trees of ours and theirs.
    pub parents: [PackageTree<'a>; 2],
}

/// What to do about a dependency that was found to be unmet.
enum TreeRepair<'a> {
    /// It is met by now, or it was no better in a parent.
    NotNeeded,
    /// Put this package at this path.
    Place(String, InstalledPackage<'a>),
    Impossible,
}

/// Reads the tree of `merged`, which is the merge of `texts`, and repairs it. Each dependency that
/// remains unmet is added to `doubts`.
pub fn repaired<'a>(
    merged: &'a str,
    texts: Sides<&'a str>,
    read_tree: fn(&Block<'a>) -> PackageTree<'a>,
    doubts: &mut Vec<SeedDoubt>,
) -> RepairedTree<'a> {
    // The repair has no use for the base, so the merged text takes its place.
    let texts = Sides {
        base: merged,
        ..texts
    };
    let trees = in_parallel(texts, |text| read_tree(&Block::of_file(text)));
    let mut tree = trees.base;
    let parents = [trees.ours, trees.theirs];

    let mut unmet = place_missing_packages(&mut tree, &parents);
    drop_orphans(&mut tree, &parents);
    unmet.retain(|unmet| tree.packages.contains_key(unmet.dependent.as_str()));
    doubts.extend(unmet.into_iter().map(SeedDoubt::Unmet));
    RepairedTree { tree, parents }
}

/// Copies packages from the parents to meet dependencies. Returns those that it could not meet.
fn place_missing_packages<'a>(
    tree: &mut PackageTree<'a>,
    parents: &[PackageTree<'a>],
) -> Vec<UnmetDependency> {
    // Each path is filled only once, so that two dependents cannot take turns at it for ever.
    let mut filled_paths = HashSet::new();
    let mut unmet = Vec::new();
    for _ in 0..MAX_PASSES {
        let filled_before = filled_paths.len();
        unmet = repair_pass(tree, parents, &mut filled_paths);
        if filled_paths.len() == filled_before {
            break;
        }
    }
    unmet
}

/// Goes through the unmet dependencies once, and through those of each package that it places.
fn repair_pass<'a>(
    tree: &mut PackageTree<'a>,
    parents: &[PackageTree<'a>],
    filled_paths: &mut HashSet<String>,
) -> Vec<UnmetDependency> {
    let mut unmet = Vec::new();
    let mut pending = tree.unmet();
    pending.reverse();
    while let Some((from, dependency)) = pending.pop() {
        match choose_repair(tree, &from, &dependency, parents) {
            TreeRepair::NotNeeded => {}
            TreeRepair::Place(path, package)
                if path.len() < MAX_PATH_BYTES && !filled_paths.contains(&path) =>
            {
                for dependency in &package.dependencies {
                    pending.push((path.clone(), dependency.clone()));
                }
                filled_paths.insert(path.clone());
                tree.packages.insert(path.into(), package);
            }
            TreeRepair::Place(..) | TreeRepair::Impossible => {
                unmet.push(dependency.unmet_for(&from));
            }
        }
    }
    unmet
}

/// Decides how the package at `from` can get back what it had for `dependency` in a parent.
fn choose_repair<'a>(
    tree: &PackageTree<'a>,
    from: &str,
    dependency: &TreeDependency,
    parents: &[PackageTree<'a>],
) -> TreeRepair<'a> {
    // An earlier repair may have replaced the dependent, or met the dependency.
    let Some(dependent) = dependent_at(tree, from, dependency) else {
        return TreeRepair::NotNeeded;
    };
    if tree.meets(from, dependency) {
        return TreeRepair::NotNeeded;
    }

    let name = &dependency.name;
    let path_in_parent = dependent.entry.key;
    let found_in_parents: Vec<_> = parents
        .iter()
        .filter(|parent| dependent_at(parent, path_in_parent, dependency).is_some())
        .map(|parent| parent.find(path_in_parent, name))
        .collect();
    let version_now = tree.find(from, name).map(|(_, package)| package.version);
    let was_no_better = found_in_parents
        .iter()
        .any(|found| found.map(|(_, package)| package.version) == version_now);
    if was_no_better {
        return TreeRepair::NotNeeded;
    }

    let Some((old_path, package)) = found_in_parents.into_iter().flatten().next() else {
        return TreeRepair::Impossible;
    };
    let can_return_to_old_path =
        version_now.is_none() && tree.search_paths(from, name).any(|path| path == old_path);
    if can_return_to_old_path {
        TreeRepair::Place(old_path.to_owned(), package.clone())
    } else if dependency.is_peer() || package.is_local {
        // These are shared with other packages, so a private copy would not do.
        TreeRepair::Impossible
    } else {
        TreeRepair::Place((tree.syntax.nested)(from, name), package.clone())
    }
}

/// The package at `path`, if it has this very dependency.
fn dependent_at<'t, 'a>(
    tree: &'t PackageTree<'a>,
    path: &str,
    wanted: &TreeDependency,
) -> Option<&'t InstalledPackage<'a>> {
    tree.packages.get(path).filter(|package| {
        let mut dependencies = package.dependencies.iter();
        dependencies.any(|own| own.name == wanted.name && own.range == wanted.range)
    })
}

/// Removes the packages that nothing needs, except those that were already unneeded in a parent.
fn drop_orphans(tree: &mut PackageTree, parents: &[PackageTree]) {
    let mut orphans: HashSet<String> = tree.unneeded().into_iter().map(str::to_owned).collect();
    for parent in parents {
        if orphans.is_empty() {
            return;
        }
        let unneeded_before = parent.unneeded();
        orphans.retain(|path| !unneeded_before.contains(path.as_str()));
    }
    tree.packages
        .retain(|path, _| !orphans.contains(path.as_ref()));
}
