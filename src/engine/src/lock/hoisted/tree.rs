//! A `node_modules` tree in memory, and how its packages find their dependencies in it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::dependency::{DependencyKind, TreeDependency};
use crate::lock::npm_range;
use crate::lock::outline::{Block, LockEntry};

/// The path of the project itself.
pub const ROOT: &str = "";

/// How a lock file writes the path of a package. Where npm writes `node_modules/a/node_modules/b`,
/// bun writes `a/b`.
#[derive(Clone, Copy)]
pub struct PathSyntax {
    /// The path at which the package at `path` keeps its own copy of the package `name`.
    pub nested: fn(path: &str, name: &str) -> String,
    /// The path of the package that holds the one at `path`.
    pub parent: fn(path: &str) -> &str,
}

/// A package at one place in the tree.
#[derive(Clone, Debug)]
pub struct InstalledPackage<'a> {
    /// Its entry in the file that it was read from. If a repair has moved it, the key is still the
    /// old path.
    pub entry: LockEntry<'a>,
    pub version: &'a str,
    pub dependencies: Vec<TreeDependency<'a>>,
    /// Whether it is a folder of the project, or a link to one. These stay even if nothing needs them.
    pub is_local: bool,
}

/// All the packages of one lock file.
pub struct PackageTree<'a> {
    pub syntax: PathSyntax,
    /// The packages by their paths.
    pub packages: HashMap<Cow<'a, str>, InstalledPackage<'a>>,
}

/// The text of a package's entry, ready to be written, with the path that it is for.
pub struct PlacedEntry<'t> {
    pub path: &'t str,
    pub text: Cow<'t, str>,
}

impl<'a> PackageTree<'a> {
    /// The paths at which the package at `from` looks for `name`, nearest first.
    pub(super) fn search_paths(&self, from: &str, name: &str) -> impl Iterator<Item = String> {
        let PathSyntax { nested, parent } = self.syntax;
        self_and_parents(from, parent).map(move |folder| nested(folder, name))
    }

    /// The path and the package that the package at `from` gets when it asks for `name`.
    pub(super) fn find(&self, from: &str, name: &str) -> Option<(&str, &InstalledPackage<'a>)> {
        let (path, package) = self
            .search_paths(from, name)
            .find_map(|path| self.packages.get_key_value(path.as_str()))?;
        Some((path, package))
    }

    /// Whether the package at `from` finds a version that fits `dependency`.
    pub(super) fn meets(&self, from: &str, dependency: &TreeDependency) -> bool {
        let Some((_, found)) = self.find(from, &dependency.name) else {
            return dependency.kind == DependencyKind::OptionalPeer;
        };
        match npm_range::allows(&dependency.range, found.version) {
            Some(is_allowed) => is_allowed,
            None => found.is_local || found.version == dependency.range,
        }
    }

    /// The dependencies that are not certainly met, each with the path of its dependent, sorted.
    pub fn unmet(&self) -> Vec<(String, TreeDependency<'a>)> {
        let mut unmet = Vec::new();
        for (path, package) in &self.packages {
            for dependency in &package.dependencies {
                if !self.meets(path, dependency) {
                    unmet.push((path.to_string(), dependency.clone()));
                }
            }
        }
        unmet.sort_by(|(path, dependency), (other_path, other)| {
            (path, &dependency.name).cmp(&(other_path, &other.name))
        });
        unmet
    }

    /// The paths of the packages that `is_start` accepts, and of all that these lead to through the
    /// kinds of dependency that `follows` accepts.
    pub fn reachable(
        &self,
        is_start: impl Fn(&InstalledPackage) -> bool,
        follows: impl Fn(DependencyKind) -> bool,
    ) -> HashSet<&str> {
        let mut pending: Vec<(&str, &InstalledPackage)> = self
            .packages
            .iter()
            .filter(|(_, package)| is_start(package))
            .map(|(path, package)| (path.as_ref(), package))
            .collect();
        let mut reached: HashSet<&str> = pending.iter().map(|(path, _)| *path).collect();
        while let Some((from, package)) = pending.pop() {
            for dependency in &package.dependencies {
                if follows(dependency.kind)
                    && let Some((path, found)) = self.find(from, &dependency.name)
                    && reached.insert(path)
                {
                    pending.push((path, found));
                }
            }
        }
        reached
    }

    /// The paths of the packages that the project does not depend on, even indirectly.
    pub fn unneeded(&self) -> HashSet<&str> {
        let needed = self.reachable(|package| package.is_local, |_| true);
        self.paths().filter(|path| !needed.contains(path)).collect()
    }

    fn paths(&self) -> impl Iterator<Item = &str> {
        self.packages.keys().map(Cow::as_ref)
    }

    /// The entries of this tree, to be written in place of those in `list`. Paths that are in the
    /// list keep their order, and new ones go where `order` puts them.
    pub fn entries(
        &self,
        list: &Block<'a>,
        order: fn(&str, &str) -> Ordering,
    ) -> Vec<PlacedEntry<'_>> {
        let listed: HashSet<&str> = list.keys().collect();
        let new_paths: BTreeSet<&str> = self
            .paths()
            .filter(|path| *path != ROOT && !listed.contains(path))
            .collect();
        let mut paths: Vec<&str> = list.keys().collect();
        for path in new_paths {
            let position = paths.partition_point(|other| order(other, path).is_lt());
            paths.insert(position, path);
        }
        paths
            .into_iter()
            .filter_map(|path| self.entry_at(path))
            .collect()
    }

    fn entry_at(&self, path: &str) -> Option<PlacedEntry<'_>> {
        let (path, InstalledPackage { entry, .. }) = self.packages.get_key_value(path)?;
        let text = if entry.key == path {
            Cow::Borrowed(entry.text)
        } else {
            Cow::Owned(entry.text.replacen(entry.key, path, 1))
        };
        Some(PlacedEntry { path, text })
    }
}

/// `path`, and then each path above it, up to and including [`ROOT`].
pub fn self_and_parents(path: &str, parent: fn(&str) -> &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), move |&path| match path {
        ROOT => None,
        _ => Some(parent(path)),
    })
}
