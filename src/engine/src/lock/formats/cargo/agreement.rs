//! Whether a Cargo.lock holds just what the Cargo.toml files ask for.

use std::collections::{BTreeMap, HashSet};

use semver::{Version, VersionReq};
use toml::{Table, Value};

use super::file::{File, Package};
use crate::lock::Manifests;
use crate::lock::manifests::path_of;

pub fn check(lock: &File, manifests: &Manifests) -> Result<(), String> {
    // One that does not parse may be a template. If it matters, its package is missed below.
    let parsed = manifests
        .0
        .iter()
        .filter_map(|(folder, text)| Some((&**folder, text.parse().ok()?)));
    let projects = Projects(parsed.collect());
    let root = projects.0.get("").ok_or("Cargo.toml is not valid TOML")?;
    let listed = |key| strings(at(root, &["workspace", key]));
    let is_excluded = |folder: &str| listed("exclude").any(|excluded| is_within(folder, excluded));
    let mut members = manifests.matching(listed("members"));
    members
        .retain(|folder| !is_excluded(folder) || listed("members").any(|named| named == *folder));
    members.extend(root.contains_key("package").then_some(""));

    let mut pending: Vec<(String, bool)> = members
        .iter()
        .map(|&folder| (folder.to_owned(), true))
        .collect();
    let patches = tables(root.get("patch")).flat_map(|registry| registry.values());
    let patches = patches.filter_map(|patch| Some(joined("", patch.get("path")?.as_str()?)));
    let used_patches = patches.filter(|folder| projects.locked(folder, lock).is_some());
    pending.splice(..0, used_patches.map(|folder| (folder, false)));
    let (mut visited, mut accounted) = (HashSet::new(), HashSet::new());
    while let Some((folder, is_member)) = pending.pop() {
        if !visited.insert(folder.clone()) {
            continue;
        }
        let manifest = path_of(&folder, "Cargo.toml");
        let package = projects.locked(&folder, lock).ok_or(format!(
            "the package of {manifest} is not locked as it is there"
        ))?;
        accounted.insert((package.name, package.version));
        let is_member = is_member || members.contains(&&*folder);
        let wishes = projects.wishes(&folder, is_member);
        let edges = package
            .dependencies
            .iter()
            .filter_map(|name| lock.position(name));
        let edges: Vec<&Package> = edges.map(|position| &lock.packages[position]).collect();
        if let Some(extra) = edges
            .iter()
            .find(|edge| !wishes.iter().any(|wish| wish.admits(edge)))
        {
            return Err(format!(
                "{manifest} does not ask for {} {}",
                extra.name, extra.version
            ));
        }
        for wish in wishes {
            if edges.iter().any(|edge| wish.admits(edge)) {
                // A path dependency inside a workspace is a member without being listed.
                pending.extend(wish.folder.map(|folder| {
                    let is_inside = root.contains_key("workspace") && !folder.starts_with("..");
                    let joins = is_member && is_inside && !is_excluded(&folder);
                    (folder, joins)
                }));
            } else if is_member || !wish.is_optional {
                return Err(format!(
                    "{manifest} asks for a {} that is not locked",
                    wish.name
                ));
            }
        }
    }
    let mut locals = lock.packages.iter().filter(|package| package.is_local());
    match locals.find(|package| !accounted.contains(&(package.name, package.version))) {
        Some(stray) => Err(format!("no Cargo.toml asks for {}", stray.name)),
        None => Ok(()),
    }
}

/// Parsed manifests by folder.
struct Projects<'a>(BTreeMap<&'a str, Table>);

/// A dependency as a manifest states it.
struct Wish<'a> {
    name: &'a str,
    /// A requirement, or a table.
    spec: &'a Value,
    folder: Option<String>,
    is_optional: bool,
    /// The workspace puts another source in the place of the one that is stated.
    is_patched: bool,
}

impl Projects<'_> {
    /// The nearest workspace at or above `folder`, with its own folder.
    fn workspace(&self, folder: &str) -> Option<(&str, &Value)> {
        let workspaces = self
            .0
            .iter()
            .filter_map(|(root, table)| Some((*root, table.get("workspace")?)));
        let is_above =
            |root: &str| is_within(folder, root) || root.split('/').all(|name| name == "..");
        workspaces
            .filter(|(root, _)| is_above(root))
            .max_by_key(|(root, _)| (is_within(folder, root), root.len()))
    }

    fn locked<'l, 'a>(&self, folder: &str, lock: &'l File<'a>) -> Option<&'l Package<'a>> {
        let package = self.0.get(folder)?.get("package")?;
        let version = match package.get("version") {
            None => "0.0.0",
            Some(Value::String(version)) => version,
            Some(_) => self
                .workspace(folder)?
                .1
                .get("package")?
                .get("version")?
                .as_str()?,
        };
        let spelled = format!("{} {version}", package.get("name")?.as_str()?);
        Some(&lock.packages[lock.position(&spelled)?]).filter(|package| package.is_local())
    }

    /// Only a member's development dependencies are locked.
    fn wishes<'s>(&'s self, folder: &'s str, is_member: bool) -> Vec<Wish<'s>> {
        let manifest = self.0.get(folder);
        let sections = manifest
            .into_iter()
            .chain(tables(manifest.and_then(|table| table.get("target"))));
        let lists = sections
            .flatten()
            .filter(|(key, _)| match &*key.replace('_', "-") {
                "dependencies" | "build-dependencies" => true,
                key => is_member && key == "dev-dependencies",
            });
        let stated = lists.filter_map(|(_, list)| list.as_table()).flatten();
        let wishes = stated.map(|(key, own)| {
            let inherited = || {
                let (root, workspace) = self.workspace(folder)?;
                Some((root, workspace.get("dependencies")?.get(key)?))
            };
            let (origin, spec) = own
                .get("workspace")
                .and_then(|_| inherited())
                .unwrap_or((folder, own));
            let text = |key: &str| spec.get(key).and_then(Value::as_str);
            let name = text("package").unwrap_or(key);
            let mut patches = tables(self.0.get("").and_then(|root| root.get("patch")));
            Wish {
                name,
                is_patched: patches.any(|source| source.contains_key(name)),
                spec,
                folder: text("path").map(|path| joined(origin, path)),
                is_optional: own.get("optional").and_then(Value::as_bool) == Some(true),
            }
        });
        wishes.collect()
    }
}

impl Wish<'_> {
    fn admits(&self, package: &Package) -> bool {
        let text = |key: &str| self.spec.get(key).and_then(Value::as_str);
        let fits_version = || {
            self.spec
                .as_str()
                .or(text("version"))
                .is_none_or(|requirement| {
                    let both = VersionReq::parse(requirement)
                        .ok()
                        .zip(Version::parse(package.version).ok());
                    both.is_some_and(|(requirement, version)| requirement.matches(&version))
                })
        };
        let fits_source = || match (text("git"), package.origin().strip_prefix("git+")) {
            (Some(url), Some(origin)) => {
                let (address, locked) = origin.split_once('?').unwrap_or((origin, ""));
                let wanted = ["rev", "tag", "branch"]
                    .into_iter()
                    .find_map(|key| Some(format!("{key}={}", text(key)?)));
                let bare = |url: &str| {
                    url.trim_end_matches('/')
                        .trim_end_matches(".git")
                        .to_lowercase()
                };
                bare(address) == bare(url)
                    && locked.replace("%2F", "/") == wanted.unwrap_or_default()
            }
            (None, None) => self.folder.is_some() == package.is_local(),
            _ => false,
        };
        package.name == self.name && fits_version() && (self.is_patched || fits_source())
    }
}

fn at<'a>(table: &'a Table, [outer, inner]: &[&str; 2]) -> Option<&'a Value> {
    table.get(*outer)?.get(inner)
}

fn strings(list: Option<&Value>) -> impl Iterator<Item = &str> {
    list.and_then(Value::as_array)
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
}

fn tables(table: Option<&Value>) -> impl Iterator<Item = &Table> {
    table
        .and_then(Value::as_table)
        .into_iter()
        .flat_map(Table::values)
        .filter_map(Value::as_table)
}

fn is_within(folder: &str, outer: &str) -> bool {
    let outer = joined("", outer);
    !folder.starts_with("..") && outer.is_empty()
        || format!("{folder}/").starts_with(&format!("{outer}/"))
}

fn joined(folder: &str, relative: &str) -> String {
    let mut names = Vec::new();
    for name in folder.split('/').chain(relative.split('/')) {
        match name {
            "" | "." => {}
            ".." if names.last().is_some_and(|last| *last != "..") => drop(names.pop()),
            name => names.push(name),
        }
    }
    names.join("/")
}
