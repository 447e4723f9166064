//! package-lock.json and npm-shrinkwrap.json.
//!
//! Version 3 lists the packages by their paths, as on the left. Version 1 nests them, as on the
//! right. Version 2 has both.
//!
//! ```text
//! "packages": {                          "dependencies": {
//!   "": {                                  "a": {
//!     "dependencies": { "a": "^1" }          "version": "1.0.0",
//!   },                                       "requires": { "x": "^2" },
//!   "node_modules/a": {                      "dependencies": {
//!     "version": "1.0.0",                      "x": { "version": "2.0.0" }
//!     "dependencies": { "x": "^2" }          }
//!   },                                     }
//!   "node_modules/a/node_modules/x": {   }
//!     "version": "2.0.0"
//!   }
//! }
//! ```
//!
//! The packages are merged by path, and then the tree and its flags are repaired.

mod agreement;
mod flags;
mod tree;

use std::cmp::Ordering;

use super::{is_json, is_multiline_json};
use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::LockFormat;
use crate::lock::hoisted::{self, ROOT};
use crate::lock::manifests::Manifests;
use crate::lock::outline::{Block, LockEntry, first_value};
use crate::lock::problems::{ManifestMismatch, SeedDoubt};
use tree::{NODE_MODULES, installed_name, nested_packages, read_nested_tree, read_tree};

/// npm sorts by English collation, in which these come before all else, in this order.
const PUNCTUATION: &str = "_-.@/";

/// The format of package-lock.json.
#[derive(Debug)]
pub struct Npm;

impl LockFormat for Npm {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let version = first_value(text, "lockfileVersion")?;
        is_multiline_json(text).then_some(version)
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let file = Block::of_file(text);
        match file.get("packages") {
            Some(packages) => packages
                .block()
                .entries
                .into_iter()
                .filter_map(pin_of)
                .collect(),
            None => nested_packages(&file)
                .into_iter()
                .filter_map(|(_, entry)| Some((entry.key, self.version(entry.text)?)))
                .collect(),
        }
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let merged = entries::merge(self, texts, doubts);
        let file = Block::of_file(&merged);
        let Some(packages) = file.get("packages").map(LockEntry::block) else {
            // This is version 1, which has no list of paths that could be repaired.
            if read_nested_tree(&file, Vec::new()).unmet().is_empty() {
                return merged;
            }
            return entries::merge(&KeepingRemovedPackages, texts, &mut Vec::new());
        };

        let repaired = hoisted::repaired(&merged, texts, read_tree, doubts);
        let mut entries = repaired.tree.entries(&packages, npm_order);
        flags::remove_wrong(&mut entries, &repaired.tree, &repaired.parents);
        let entries: Vec<_> = entries.into_iter().map(|entry| entry.text).collect();

        let entries_before = packages.entries.iter().map(|entry| entry.text);
        let has_changed = !entries.iter().eq(entries_before);
        if has_changed && file.get("dependencies").is_some() {
            doubts.push(SeedDoubt::StaleNpm6Tree);
        }
        file.replacing("packages", &packages.filled_with(&entries))
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), ManifestMismatch> {
        if !is_json(text) {
            return Err(ManifestMismatch::InvalidJson);
        }
        agreement::check(&Block::of_file(text), manifests)
    }
}

impl LockLayout for Npm {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            ["packages", folder] if folder.contains(NODE_MODULES) => MergeAs::Package,
            _ if is_nested_package(path) => MergeAs::Package,
            _ => MergeAs::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        first_value(package, "version").or_else(|| first_value(package, "resolved"))
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        npm_order(one, other)
    }
}

/// The layout for version 1 when one side has come to need a package that the other removed. It
/// keeps all the removed packages, and npm then drops those that nothing needs.
struct KeepingRemovedPackages;

impl LockLayout for KeepingRemovedPackages {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            [] | ["dependencies"] => MergeAs::HolderOfKeptPackages,
            ["dependencies", _] => MergeAs::KeptPackage,
            _ => Npm.merge_as(path),
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        Npm.version(package)
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        npm_order(one, other)
    }
}

/// Whether `path` has the form `dependencies`, a name, `dependencies`, a name, and so on.
fn is_nested_package(path: &[&str]) -> bool {
    !path.is_empty()
        && path
            .chunks(2)
            .all(|pair| matches!(pair, ["dependencies", _]))
}

/// The name and the version of an entry under `packages`. `None` for the project itself.
fn pin_of(package: LockEntry<'_>) -> Option<(&str, &str)> {
    if package.key == ROOT {
        return None;
    }
    let name = match installed_name(package.key) {
        Some(name) => name,
        // A workspace states its name only if that differs from the name of its folder.
        None => first_value(package.text, "name").or(package.key.rsplit('/').next())?,
    };
    Some((name, first_value(package.text, "version")?))
}

/// The order in which npm lists names and paths.
fn npm_order(one: &str, other: &str) -> Ordering {
    one.chars().map(sort_rank).cmp(other.chars().map(sort_rank))
}

fn sort_rank(character: char) -> usize {
    match PUNCTUATION.find(character) {
        Some(rank) => rank,
        None => PUNCTUATION.len() + character.to_ascii_lowercase() as usize,
    }
}
