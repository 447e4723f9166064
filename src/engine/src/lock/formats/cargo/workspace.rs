//! Reads from the Cargo.toml files what Cargo.lock has to agree with: the members of the workspace,
//! their versions and their dependencies.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use toml::{Table, Value};

use super::file::{GIT_SOURCE, LockedCrate};
use crate::lock::manifests::{Manifests, is_outside};

/// The folder of the lock file, and of the root manifest.
const ROOT: &str = "";
/// The version that cargo gives a package that states none.
const DEFAULT_VERSION: &str = "0.0.0";

/// The parsed Cargo.toml files, by their folders.
pub struct CargoWorkspace<'a> {
    manifests: BTreeMap<&'a str, Table>,
}

/// Whether a local crate is a member of the workspace. Cargo locks the optional and the development
/// dependencies of members only.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Membership {
    Member,
    NotMember,
}

/// A dependency as a Cargo.toml states it.
pub struct StatedDependency<'a> {
    /// The name of the crate, even if the manifest renames it.
    pub name: &'a str,
    /// A requirement such as `"1.2"`, or a table.
    spec: &'a Value,
    /// The folder of a `path` dependency, from the folder of the lock file.
    pub folder: Option<String>,
    pub is_optional: bool,
    /// Whether a `[patch]` puts another source in the place of the one that is stated.
    is_patched: bool,
}

impl<'a> CargoWorkspace<'a> {
    /// Returns `None` if the root manifest cannot be parsed.
    ///
    /// Any other manifest that cannot be parsed is left out, since it may be a template. If the lock
    /// file does need it, the check will miss its package.
    pub fn read(texts: &'a Manifests) -> Option<Self> {
        let manifests: BTreeMap<&str, Table> = texts
            .0
            .iter()
            .filter_map(|(folder, text)| Some((folder.as_str(), text.parse().ok()?)))
            .collect();
        manifests.contains_key(ROOT).then_some(Self { manifests })
    }

    /// The folders that the root manifest lists as members, and its own if it is a package too.
    pub fn listed_members<'t>(&self, texts: &'t Manifests) -> Vec<&'t str> {
        let mut members = texts.matching(self.workspace_list("members"));
        // `exclude` overrules a glob, but not a member that is named exactly.
        members.retain(|folder| {
            let is_named = self.workspace_list("members").any(|named| named == *folder);
            is_named || !self.is_excluded(folder)
        });
        if self.in_root("package").is_some() {
            members.push(ROOT);
        }
        members
    }

    /// Whether `folder` is a member without being listed, once a member depends on it by its path.
    pub fn adopts(&self, folder: &str) -> bool {
        self.in_root("workspace").is_some() && !is_outside(folder) && !self.is_excluded(folder)
    }

    /// The folders that `[patch]` tables point to.
    pub fn patch_folders(&self) -> impl Iterator<Item = String> {
        subtables(self.in_root("patch"))
            .flat_map(Table::values)
            .filter_map(|patch| Some(resolve_path(ROOT, patch.get("path")?.as_str()?)))
    }

    /// The package in `folder`, as Cargo.lock refers to it: its name, a space and its version.
    pub fn package_reference(&self, folder: &str) -> Option<String> {
        let package = self.manifests.get(folder)?.get("package")?;
        let name = package.get("name")?.as_str()?;
        let version = match package.get("version") {
            None => DEFAULT_VERSION,
            Some(Value::String(version)) => version,
            // This is `version.workspace = true`.
            Some(_) => {
                let (_, workspace) = self.nearest_workspace(folder)?;
                workspace.get("package")?.get("version")?.as_str()?
            }
        };
        Some(format!("{name} {version}"))
    }

    /// The dependencies of the package in `folder`, for all targets.
    pub fn dependencies<'s>(
        &'s self,
        folder: &'s str,
        membership: Membership,
    ) -> Vec<StatedDependency<'s>> {
        let Some(manifest) = self.manifests.get(folder) else {
            return Vec::new();
        };
        let sections = std::iter::once(manifest).chain(subtables(manifest.get("target")));
        let mut dependencies = Vec::new();
        for (heading, list) in sections.flatten() {
            let is_locked = match heading.replace('_', "-").as_str() {
                "dependencies" | "build-dependencies" => true,
                "dev-dependencies" => membership == Membership::Member,
                _ => false,
            };
            if is_locked && let Some(list) = list.as_table() {
                for (key, written) in list {
                    dependencies.push(self.read_dependency(folder, key, written));
                }
            }
        }
        dependencies
    }

    /// Reads the line `key = written` of the manifest in `folder`.
    fn read_dependency<'s>(
        &'s self,
        folder: &'s str,
        key: &'s str,
        written: &'s Value,
    ) -> StatedDependency<'s> {
        let inherited = match written.get("workspace") {
            Some(_) => self.workspace_dependency(folder, key),
            None => None,
        };
        let (folder_of_spec, spec) = inherited.unwrap_or((folder, written));
        let name = string_field(spec, "package").unwrap_or(key);
        StatedDependency {
            name,
            spec,
            folder: string_field(spec, "path").map(|path| resolve_path(folder_of_spec, path)),
            is_optional: written.get("optional").and_then(Value::as_bool) == Some(true),
            is_patched: subtables(self.in_root("patch")).any(|source| source.contains_key(name)),
        }
    }

    /// What `key.workspace = true` means in `folder`, with the folder of the workspace that says so.
    fn workspace_dependency(&self, folder: &str, key: &str) -> Option<(&str, &Value)> {
        let (root, workspace) = self.nearest_workspace(folder)?;
        Some((root, workspace.get("dependencies")?.get(key)?))
    }

    /// The folder and the `[workspace]` table of the nearest workspace at or above `folder`.
    fn nearest_workspace(&self, folder: &str) -> Option<(&str, &Value)> {
        self.manifests
            .iter()
            .filter_map(|(root, manifest)| Some((*root, manifest.get("workspace")?)))
            .filter(|(root, _)| is_within(folder, root) || is_above_lock_file(root))
            .max_by_key(|(root, _)| (is_within(folder, root), root.len()))
    }

    fn is_excluded(&self, folder: &str) -> bool {
        self.workspace_list("exclude")
            .any(|excluded| is_within(folder, excluded))
    }

    /// The strings in the list `key` of the root's `[workspace]` table.
    fn workspace_list(&self, key: &str) -> impl Iterator<Item = &str> {
        let workspace = self.in_root("workspace");
        let list = workspace.and_then(|workspace| workspace.get(key)?.as_array());
        list.into_iter().flatten().filter_map(Value::as_str)
    }

    fn in_root(&self, key: &str) -> Option<&Value> {
        self.manifests.get(ROOT)?.get(key)
    }
}

impl StatedDependency<'_> {
    /// Whether cargo could have locked `package` for this dependency.
    pub fn is_met_by(&self, package: &LockedCrate) -> bool {
        package.name == self.name
            && self.allows_version(package.version)
            && (self.is_patched || self.allows_source(package))
    }

    fn allows_version(&self, version: &str) -> bool {
        let Some(requirement) = self.spec.as_str().or(string_field(self.spec, "version")) else {
            return true;
        };
        match (VersionReq::parse(requirement), Version::parse(version)) {
            (Ok(requirement), Ok(version)) => requirement.matches(&version),
            _ => false,
        }
    }

    fn allows_source(&self, package: &LockedCrate) -> bool {
        let locked_repository = package.origin().strip_prefix(GIT_SOURCE);
        match (string_field(self.spec, "git"), locked_repository) {
            (Some(url), Some(locked)) => {
                let (locked_url, locked_query) = locked.split_once('?').unwrap_or((locked, ""));
                canonical_url(locked_url) == canonical_url(url)
                    && locked_query.replace("%2F", "/") == self.git_query()
            }
            (None, None) => self.folder.is_some() == package.is_local(),
            _ => false,
        }
    }

    /// What follows the `?` in the source of a git dependency, such as `branch=main`.
    fn git_query(&self) -> String {
        ["rev", "tag", "branch"]
            .into_iter()
            .find_map(|key| Some(format!("{key}={}", string_field(self.spec, key)?)))
            .unwrap_or_default()
    }
}

fn canonical_url(url: &str) -> String {
    url.trim_end_matches('/')
        .trim_end_matches(".git")
        .to_lowercase()
}

fn string_field<'v>(table: &'v Value, key: &str) -> Option<&'v str> {
    table.get(key)?.as_str()
}

/// The tables that are directly inside `table`.
fn subtables(table: Option<&Value>) -> impl Iterator<Item = &Table> {
    table
        .and_then(Value::as_table)
        .into_iter()
        .flat_map(Table::values)
        .filter_map(Value::as_table)
}

/// Whether `folder` is `..`, `../..` and so on.
fn is_above_lock_file(folder: &str) -> bool {
    folder.split('/').all(|name| name == "..")
}

/// Whether `folder` is `outer` or lies inside it.
fn is_within(folder: &str, outer: &str) -> bool {
    let outer = resolve_path(ROOT, outer);
    if outer == ROOT {
        return !is_outside(folder);
    }
    format!("{folder}/").starts_with(&format!("{outer}/"))
}

/// Follows the path `relative` from `folder`. The result has no `.`, and `..` only at its start.
fn resolve_path(folder: &str, relative: &str) -> String {
    let mut names = Vec::new();
    for name in folder.split('/').chain(relative.split('/')) {
        match name {
            "" | "." => {}
            ".." if names.last().is_some_and(|last| *last != "..") => {
                names.pop();
            }
            name => names.push(name),
        }
    }
    names.join("/")
}
