//! Checks that a package-lock.json holds exactly what the package.json files ask for.

use serde_json::{Map, Value};

use super::flags;
use super::tree::{NODE_MODULES, installed_name, read_nested_tree};
use crate::lock::formats::name_and_version;
use crate::lock::hoisted::{DEPENDENCY_FIELDS, DependencyKind, ROOT, TreeDependency};
use crate::lock::manifests::{Manifests, path_in};
use crate::lock::npm_range;
use crate::lock::outline::{Block, LockEntry, first_value};
use crate::lock::problems::ManifestMismatch;

pub fn check(lock: &Block, manifests: &Manifests) -> Result<(), ManifestMismatch> {
    let root = read_manifest(manifests, ROOT)?;
    let Some(packages) = lock.get("packages").map(LockEntry::block) else {
        return check_version_1(lock, &root);
    };
    // The repair has made sure that the tree meets what the project's own entries ask for. So it is
    // enough to compare those entries with the manifests.
    for entry in &packages.entries {
        let is_project_folder = !entry.key.contains(NODE_MODULES);
        if is_project_folder && !entry.text.contains("\"extraneous\": true") {
            check_folder(*entry, &read_manifest(manifests, entry.key)?)?;
        }
    }
    check_workspaces_are_locked(&packages, &root, manifests)?;
    check_overrides(&packages, &root)
}

fn manifest_path(folder: &str) -> String {
    path_in(folder, "package.json")
}

fn read_manifest(manifests: &Manifests, folder: &str) -> Result<Value, ManifestMismatch> {
    let text = manifests.text_in(folder).unwrap_or_default();
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|_| {
        ManifestMismatch::UnreadablePackageJson {
            manifest: manifest_path(folder),
        }
    })
}

/// Compares the entry for a folder of the project with the `manifest` that npm copied it from.
fn check_folder(entry: LockEntry, manifest: &Value) -> Result<(), ManifestMismatch> {
    let as_object: Value = serde_json::from_str(&format!("{{{}}}", entry.text)).unwrap_or_default();
    let locked = &as_object[entry.key];
    for field in ["version", "workspaces"] {
        if locked[field] != manifest[field] {
            return Err(ManifestMismatch::DifferentField {
                manifest: manifest_path(entry.key),
                field,
            });
        }
    }
    for (field, _) in DEPENDENCY_FIELDS {
        let in_lock = dependency_list(locked, field);
        let in_manifest = dependency_list(manifest, field);
        for name in in_lock.keys().chain(in_manifest.keys()) {
            if in_lock.get(name) != in_manifest.get(name) {
                return Err(ManifestMismatch::DifferentDependency {
                    manifest: manifest_path(entry.key),
                    name: name.clone(),
                });
            }
        }
    }
    Ok(())
}

/// The ranges by name in one `field`. An optional dependency hides a normal one of the same name.
fn dependency_list(package: &Value, field: &str) -> Map<String, Value> {
    let mut list = package[field].as_object().cloned().unwrap_or_default();
    if field == "dependencies" {
        list.retain(|name, _| package["optionalDependencies"].get(name).is_none());
    }
    list
}

fn check_workspaces_are_locked(
    packages: &Block,
    root: &Value,
    manifests: &Manifests,
) -> Result<(), ManifestMismatch> {
    // This is a list of globs, or an object that has the list under `packages`.
    let workspaces = &root["workspaces"];
    let globs = workspaces.get("packages").unwrap_or(workspaces).as_array();
    let mut folders = manifests.matching(globs.into_iter().flatten().filter_map(Value::as_str));
    folders.push(ROOT);
    for folder in folders {
        if !folder.contains(NODE_MODULES) && packages.get(folder).is_none() {
            return Err(ManifestMismatch::WorkspaceNotLocked {
                manifest: manifest_path(folder),
            });
        }
    }
    Ok(())
}

/// An override that one side added also applies to the packages that the other side added.
fn check_overrides(packages: &Block, root: &Value) -> Result<(), ManifestMismatch> {
    for (name, value) in root["overrides"].as_object().into_iter().flatten() {
        // Only `"name": "range"` is checked, and not `name@version` or nested overrides.
        let names_a_version = name_and_version(name).is_some();
        let range = match value.as_str() {
            Some(range) if !names_a_version => range,
            _ => return Err(ManifestMismatch::UnsupportedOverride { name: name.clone() }),
        };
        let is_violated = packages
            .entries
            .iter()
            .filter(|entry| installed_name(entry.key) == Some(name))
            .filter_map(|entry| first_value(entry.text, "version"))
            .any(|version| npm_range::allows(range, version) == Some(false));
        if is_violated {
            return Err(ManifestMismatch::OverrideNotMet {
                name: name.clone(),
                range: range.to_owned(),
            });
        }
    }
    Ok(())
}

/// Version 1 is merged without repairs, so its whole tree has to be checked.
fn check_version_1(lock: &Block, root: &Value) -> Result<(), ManifestMismatch> {
    let mut project_dependencies = Vec::new();
    for (field, kind) in DEPENDENCY_FIELDS {
        // The npm that writes version 1 does not install peer dependencies.
        if kind == DependencyKind::Peer {
            continue;
        }
        for (name, range) in &dependency_list(root, field) {
            project_dependencies.push(TreeDependency::from_json(name, range, kind));
        }
    }

    let tree = read_nested_tree(lock, project_dependencies);
    if let Some((dependent, dependency)) = tree.unmet().first() {
        return Err(ManifestMismatch::Unmet(dependency.unmet_for(dependent)));
    }
    if let Some(path) = tree.unneeded().into_iter().min() {
        return Err(ManifestMismatch::UnneededPackage {
            path: path.to_owned(),
        });
    }
    if let Some(path) = flags::wrongly_flagged(&tree, flags::DEV).into_iter().min() {
        return Err(ManifestMismatch::WrongDevFlag {
            path: path.to_owned(),
        });
    }
    Ok(())
}
