//! Whether a package-lock.json holds just what the package.json files ask for.

use serde_json::{Map, Value};

use super::{MODULES, flags, nested_tree};
use crate::lock::hoisted::{self, DEPENDENCY_FIELDS, Kind, Need};
use crate::lock::manifests::path_of;
use crate::lock::outline::{Block, Entry, first_value};
use crate::lock::{Manifests, npm_range};

pub fn check(lock: &Block, manifests: &Manifests) -> Result<(), String> {
    let root = read(manifests, "")?;
    let Some(packages) = lock.get("packages").map(Entry::block) else {
        return check_nested(lock, &root);
    };
    // The merge has seen to it that the tree meets what these entries ask for.
    for entry in packages
        .entries
        .iter()
        .filter(|entry| !entry.key.contains(MODULES))
    {
        if !entry.text.contains("\"extraneous\": true") {
            check_project(*entry, &read(manifests, entry.key)?)?;
        }
    }
    let patterns = root["workspaces"]
        .get("packages")
        .unwrap_or(&root["workspaces"]);
    let patterns = patterns
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let mut folders = manifests.matching(patterns).into_iter().chain([""]);
    if let Some(folder) =
        folders.find(|folder| !folder.contains(MODULES) && packages.get(folder).is_none())
    {
        return Err(format!("{} is not locked", path_of(folder, "package.json")));
    }
    check_overrides(&packages, &root)
}

fn read(manifests: &Manifests, folder: &str) -> Result<Value, String> {
    let text = manifests
        .text_in(folder)
        .map(|text| text.trim_start_matches('\u{feff}'));
    text.and_then(|text| serde_json::from_str(text).ok())
        .ok_or_else(|| {
            format!(
                "{} is missing or not valid JSON",
                path_of(folder, "package.json")
            )
        })
}

/// npm copies a project's dependencies into its entry.
fn check_project(entry: Entry, manifest: &Value) -> Result<(), String> {
    let name = path_of(entry.key, "package.json");
    let locked: Value = serde_json::from_str(&format!("{{{}}}", entry.text)).unwrap_or_default();
    let locked = &locked[entry.key];
    if let Some(field) = ["version", "workspaces"]
        .into_iter()
        .find(|field| locked[field] != manifest[field])
    {
        return Err(format!("\"{field}\" in {name} is not what is locked"));
    }
    for (field, _) in DEPENDENCY_FIELDS {
        let [locked, wanted] = [locked, manifest].map(|project| listed(project, field));
        let mut names = locked.keys().chain(wanted.keys());
        if let Some(package) = names.find(|package| locked.get(*package) != wanted.get(*package)) {
            return Err(format!("{name} and the merge disagree on {package}"));
        }
    }
    Ok(())
}

/// An optional dependency hides a normal one of its name.
fn listed(project: &Value, field: &str) -> Map<String, Value> {
    let mut list = project[field].as_object().cloned().unwrap_or_default();
    list.retain(|name, _| {
        field != "dependencies" || project["optionalDependencies"].get(name).is_none()
    });
    list
}

/// One side's override also binds the packages that the other side added.
fn check_overrides(packages: &Block, root: &Value) -> Result<(), String> {
    for (name, range) in root["overrides"].as_object().into_iter().flatten() {
        let range = range
            .as_str()
            .filter(|_| !name.get(1..).is_some_and(|rest| rest.contains('@')));
        let range = range.ok_or(format!("only npm can check the override of {name}"))?;
        let is_broken = |entry: &Entry| {
            entry
                .key
                .rsplit_once(MODULES)
                .is_some_and(|(_, found)| found == name)
                && first_value(entry.text, "version")
                    .and_then(|version| npm_range::allows(range, version))
                    == Some(false)
        };
        if packages.entries.iter().any(is_broken) {
            return Err(format!(
                "package.json overrides {name} with {range}, which is not what is locked"
            ));
        }
    }
    Ok(())
}

/// Version 1 is merged without repairs, so here the whole tree is checked.
fn check_nested(lock: &Block, root: &Value) -> Result<(), String> {
    let fields = DEPENDENCY_FIELDS
        .into_iter()
        .filter(|(_, kind)| *kind != Kind::Peer);
    let needs = fields.flat_map(|(field, kind)| {
        listed(root, field)
            .into_iter()
            .map(move |(name, range)| Need {
                name: name.into(),
                range: range.as_str().unwrap_or_default().to_owned().into(),
                kind,
            })
    });
    let tree = nested_tree(lock, needs.collect());
    if let Some((from, need)) = tree.unmet().first() {
        return Err(hoisted::describe(from, need));
    }
    if let Some(path) = tree.unneeded().into_iter().min() {
        return Err(format!("nothing needs {path}"));
    }
    match flags::wrongly_flagged(&tree, flags::DEVELOPMENT)
        .into_iter()
        .min()
    {
        Some(path) => Err(format!("{path} is no longer only for development")),
        None => Ok(()),
    }
}
