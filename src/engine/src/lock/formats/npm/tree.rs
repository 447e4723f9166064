//! Reads the `node_modules` tree from either of the two forms that package-lock.json has for it.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::lock::hoisted::{
    self, DependencyKind, InstalledPackage, PackageTree, PathSyntax, ROOT, TreeDependency,
};
use crate::lock::outline::{Block, LockEntry};

pub const NODE_MODULES: &str = "node_modules/";

const PATH_SYNTAX: PathSyntax = PathSyntax {
    nested: nested_path,
    parent: parent_path,
};

fn nested_path(path: &str, name: &str) -> String {
    let separator = if path == ROOT { "" } else { "/" };
    [path, separator, NODE_MODULES, name].concat()
}

/// The package that holds the one at `path`, or the folder above if it is a workspace.
fn parent_path(path: &str) -> &str {
    match path
        .rsplit_once(NODE_MODULES)
        .or_else(|| path.rsplit_once('/'))
    {
        Some((parent, _)) => parent.trim_end_matches('/'),
        None => ROOT,
    }
}

/// The name of the package that is installed at `path`. `None` for a folder of the project.
pub fn installed_name(path: &str) -> Option<&str> {
    path.rsplit_once(NODE_MODULES).map(|(_, name)| name)
}

/// Reads the list of paths that versions 2 and 3 have under `packages`.
pub fn read_tree<'a>(file: &Block<'a>) -> PackageTree<'a> {
    let entries = file.under("packages");
    let mut packages = HashMap::with_capacity(entries.len());
    let mut links = Vec::new();
    for entry in entries {
        let fields = entry.block();
        let is_link = fields.get("link").is_some();
        if is_link && let Some(target) = fields.value("resolved") {
            links.push((entry.key, target));
        }
        let package = InstalledPackage {
            entry,
            version: fields.value("version").unwrap_or_default(),
            dependencies: hoisted::dependencies_in(&fields),
            is_local: is_link || !entry.key.contains(NODE_MODULES),
        };
        packages.insert(Cow::Borrowed(entry.key), package);
    }

    // A link has the version of the folder that it points to.
    for (link, target) in links {
        if let Some(version) = packages.get(target).map(|target| target.version)
            && let Some(link) = packages.get_mut(link)
        {
            link.version = version;
        }
    }
    PackageTree {
        syntax: PATH_SYNTAX,
        packages,
    }
}

/// Reads the nested form of version 1. That does not record the dependencies of the project itself,
/// so the caller supplies them.
pub fn read_nested_tree<'a>(
    file: &Block<'a>,
    project_dependencies: Vec<TreeDependency<'a>>,
) -> PackageTree<'a> {
    let mut packages = HashMap::new();
    for (path, entry) in nested_packages(file) {
        let fields = entry.block();
        let requirements = fields.under("requires").into_iter();
        let dependencies = requirements.map(|requirement| TreeDependency {
            name: requirement.key.into(),
            range: requirement.value().into(),
            kind: DependencyKind::Normal,
        });
        let package = InstalledPackage {
            entry,
            version: fields.value("version").unwrap_or_default(),
            dependencies: dependencies.collect(),
            is_local: false,
        };
        packages.insert(path.into(), package);
    }
    let project = InstalledPackage {
        entry: LockEntry::default(),
        version: "",
        dependencies: project_dependencies,
        is_local: true,
    };
    packages.insert(ROOT.into(), project);
    PackageTree {
        syntax: PATH_SYNTAX,
        packages,
    }
}

/// The entries of all packages in the nested form, each with its path.
pub fn nested_packages<'a>(file: &Block<'a>) -> Vec<(String, LockEntry<'a>)> {
    let mut packages = Vec::new();
    let mut pending = packages_inside(ROOT, file);
    while let Some((path, entry)) = pending.pop() {
        pending.extend(packages_inside(&path, &entry.block()));
        packages.push((path, entry));
    }
    packages
}

/// The packages that are nested directly in the one at `path`, which has these `fields`.
fn packages_inside<'a>(path: &str, fields: &Block<'a>) -> Vec<(String, LockEntry<'a>)> {
    let entries = fields.under("dependencies").into_iter();
    entries
        .map(|entry| (nested_path(path, entry.key), entry))
        .collect()
}
