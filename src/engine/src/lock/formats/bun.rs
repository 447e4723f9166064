//! bun.lock, which is JSON with trailing commas.
//!
//! ```text
//! {
//!   "lockfileVersion": 1,
//!   "workspaces": {
//!     "": {
//!       "dependencies": {
//!         "a": "^1.0.0",
//!       },
//!     },
//!   },
//!   "packages": {
//!     "a": ["a@1.0.0", "", { "dependencies": { "x": "^2" } }, "sha512-…"],
//!
//!     "a/x": ["x@2.0.0", "", {}, "sha512-…"],
//!   }
//! }
//! ```
//!
//! Each package takes one line, and its key is its path in the `node_modules` tree. The packages
//! are merged by path, and then the tree is repaired.

use std::cmp::Ordering;

use serde_json::Value;

use super::name_and_version;
use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::{LockFormat, ONLY_DIALECT};
use crate::lock::hoisted::{
    self, DEPENDENCY_FIELDS, DependencyKind, InstalledPackage, PackageTree, PathSyntax, ROOT,
    TreeDependency, self_and_parents,
};
use crate::lock::manifests::path_in;
use crate::lock::outline::{Block, LockEntry, first_value};
use crate::lock::problems::SeedDoubt;

const PATH_SYNTAX: PathSyntax = PathSyntax {
    nested: path_in,
    parent: parent_path,
};

/// The format of bun.lock.
#[derive(Debug)]
pub struct Bun;

impl LockFormat for Bun {
    /// The versions so far differ in no way that matters to the merge.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_object = text.starts_with("{\n") && text.trim_end().ends_with("\n}");
        let is_bun_lock = is_object && self.format_version(text).is_some();
        is_bun_lock.then_some(ONLY_DIALECT)
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(text, "lockfileVersion")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let packages = Block::of_file(text).under("packages");
        packages
            .iter()
            .filter_map(|entry| pin_of(entry.text))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let merged = entries::merge(self, texts, doubts);
        let file = Block::of_file(&merged);
        let Some(packages) = file.get("packages").map(LockEntry::block) else {
            return merged;
        };
        let tree = hoisted::repaired(&merged, texts, read_tree, doubts).tree;
        let entries = tree.entries(&packages, shallow_paths_first);
        let entries: Vec<_> = entries.into_iter().map(|entry| entry.text).collect();
        file.replacing("packages", &packages.filled_with(&entries))
    }
}

impl LockLayout for Bun {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            ["packages", _] => MergeAs::Package,
            _ => MergeAs::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        pin_of(package).map(|(_, version)| version)
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        shallow_paths_first(one, other)
    }
}

/// The name and the version in `"path": ["name@version", …]`.
fn pin_of(package: &str) -> Option<(&str, &str)> {
    let second_string = package.split('"').nth(3)?;
    name_and_version(second_string)
}

/// `path` without its last package, whose name is either `name` or `@scope/name`.
fn parent_path(path: &str) -> &str {
    let (parent, _name) = path.rsplit_once('/').unwrap_or((ROOT, path));
    let (above, last) = parent.rsplit_once('/').unwrap_or((ROOT, parent));
    if last.starts_with('@') { above } else { parent }
}

/// The order in which bun lists packages.
fn shallow_paths_first(one: &str, other: &str) -> Ordering {
    let depth = |path| self_and_parents(path, parent_path).count();
    depth(one).cmp(&depth(other)).then(one.cmp(other))
}

fn read_tree<'a>(file: &Block<'a>) -> PackageTree<'a> {
    let workspaces = file
        .get("workspaces")
        .map(LockEntry::block)
        .unwrap_or_default();
    let mut packages = Vec::new();
    for entry in file.under("packages") {
        let version = Bun.version(entry.text).unwrap_or_default();
        match version.strip_prefix("workspace:") {
            Some(folder) => packages.extend(workspace_package(entry, &workspaces, folder)),
            None => packages.push(InstalledPackage {
                entry,
                version,
                dependencies: inline_dependencies(entry),
                is_local: false,
            }),
        }
    }
    // The project itself has no entry among the packages.
    packages.extend(workspace_package(LockEntry::default(), &workspaces, ROOT));
    PackageTree {
        syntax: PATH_SYNTAX,
        packages: packages
            .into_iter()
            .map(|package| (package.entry.key.into(), package))
            .collect(),
    }
}

/// A folder of the project, whose version and dependencies are listed under `workspaces`.
fn workspace_package<'a>(
    entry: LockEntry<'a>,
    workspaces: &Block<'a>,
    folder: &str,
) -> Option<InstalledPackage<'a>> {
    let fields = workspaces.get(folder)?.block();
    Some(InstalledPackage {
        entry,
        version: fields.value("version").unwrap_or_default(),
        dependencies: hoisted::dependencies_in(&fields),
        is_local: true,
    })
}

/// The dependencies in the object on a package's line.
fn inline_dependencies(package: LockEntry) -> Vec<TreeDependency<'static>> {
    let parts: Vec<Value> = serde_json::from_str(package.value()).unwrap_or_default();
    let Some(fields) = parts.iter().find(|part| part.is_object()) else {
        return Vec::new();
    };
    let optional_peers = fields["optionalPeers"].as_array();
    let mut dependencies = Vec::new();
    for (field, kind_of_field) in DEPENDENCY_FIELDS {
        for (name, range) in fields[field].as_object().into_iter().flatten() {
            let is_optional =
                optional_peers.is_some_and(|peers| peers.iter().any(|peer| peer == name));
            let kind = match kind_of_field {
                DependencyKind::Peer if is_optional => DependencyKind::OptionalPeer,
                kind => kind,
            };
            dependencies.push(TreeDependency::from_json(name, range, kind));
        }
    }
    dependencies
}
