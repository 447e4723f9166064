//! package-lock.json. Versions 2 and 3 list packages by path under `packages`; versions 1 and 2
//! nest them under `dependencies`.

mod agreement;
mod flags;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

use super::is_json;
use crate::Sides;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::hoisted::{self, Kind, Need, Node, Paths, Tree};
use crate::lock::outline::{Block, Entry, first_value};
use crate::lock::{LockFormat, Manifests};

const MODULES: &str = "node_modules/";

#[derive(Debug)]
pub struct Npm;

impl LockFormat for Npm {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(text, "lockfileVersion").filter(|_| text.starts_with("{\n") && is_json(text))
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let file = Block::of_file(text);
        let Some(packages) = file.get("packages") else {
            let nested = nested_packages(&file).into_iter();
            return nested
                .filter_map(|(_, entry)| Some((entry.key, self.version(entry.text)?)))
                .collect();
        };
        let packages = packages
            .block()
            .entries
            .into_iter()
            .filter(|entry| !entry.key.is_empty());
        let pins = packages.filter_map(|Entry { key, text }| {
            let name = match key.rsplit_once(MODULES) {
                Some((_, name)) => name,
                None => first_value(text, "name").or(key.rsplit('/').next())?,
            };
            Some((name, first_value(text, "version")?))
        });
        pins.collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let merged = entries::merge(self, texts, doubts);
        let file = Block::of_file(&merged);
        let Some(packages) = file.get("packages").map(Entry::block) else {
            // Version 1 has no list of packages to repair.
            if nested_tree(&file, Vec::new()).unmet().is_empty() {
                return merged;
            }
            return entries::merge(&KeepingRemoved, texts, &mut Vec::new());
        };
        let (tree, parents) = hoisted::repaired(&merged, texts, tree, doubts);
        let mut entries = tree.entries(&packages.entries, order);
        flags::remove_wrong(&mut entries, &tree, &parents);
        let entries: Vec<Cow<str>> = entries.into_iter().map(|(_, text)| text).collect();
        let is_repaired = !entries
            .iter()
            .eq(packages.entries.iter().map(|entry| entry.text));
        if is_repaired && file.get("dependencies").is_some() {
            doubts.push("its copy of the tree for npm 6 is out of date".to_owned());
        }
        file.with("packages", &packages.filled_with(&entries))
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), String> {
        if !is_json(text) {
            return Err("the merge is not valid JSON".to_owned());
        }
        agreement::check(&Block::of_file(text), manifests)
    }
}

impl Layout for Npm {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            ["packages", place] if place.contains(MODULES) => Role::Package,
            ["dependencies", ..]
                if path
                    .chunks(2)
                    .all(|pair| matches!(pair, ["dependencies", _])) =>
            {
                Role::Package
            }
            _ => Role::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        first_value(package, "version").or_else(|| first_value(package, "resolved"))
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        order(one, other)
    }
}

/// Version 1, where one side came to need a package that the other removed. Its pin is kept, along
/// with the other removed ones, and npm drops those that nothing needs.
struct KeepingRemoved;

impl Layout for KeepingRemoved {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            [] | ["dependencies"] => Role::KeepingList,
            ["dependencies", _] => Role::KeptPackage,
            _ => Npm.role(path),
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        Npm.version(package)
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        order(one, other)
    }
}

/// npm sorts by English collation, which has an order of its own for punctuation.
fn order(one: &str, other: &str) -> Ordering {
    let rank = |character: char| match "_-.@/".find(character) {
        Some(rank) => rank,
        None => 8 + character.to_ascii_lowercase() as usize,
    };
    one.chars().map(rank).cmp(other.chars().map(rank))
}

const PATHS: Paths = Paths {
    inside: |folder, name| {
        [
            folder,
            if folder.is_empty() { "" } else { "/" },
            MODULES,
            name,
        ]
        .concat()
    },
    parent: |path| match path.rsplit_once(MODULES).or_else(|| path.rsplit_once('/')) {
        Some((parent, _)) => parent.trim_end_matches('/'),
        None => "",
    },
};

fn tree<'a>(file: &Block<'a>) -> Tree<'a> {
    let packages = file.under("packages");
    let mut nodes = HashMap::with_capacity(packages.len());
    let mut links = Vec::new();
    for entry in packages {
        let fields = entry.block();
        let is_link = fields.get("link").is_some();
        links.extend(
            fields
                .value("resolved")
                .filter(|_| is_link)
                .map(|target| (entry.key, target)),
        );
        let node = Node {
            entry,
            version: fields.value("version").unwrap_or_default(),
            needs: hoisted::needs(&fields),
            is_local: is_link || !entry.key.contains(MODULES),
        };
        nodes.insert(Cow::Borrowed(entry.key), node);
    }
    for (link, target) in links {
        let version = nodes.get(target).map(|node| node.version);
        if let Some((node, version)) = nodes.get_mut(link).zip(version) {
            node.version = version;
        }
    }
    Tree {
        paths: PATHS,
        nodes,
    }
}

/// The packages of version 1, each with its path.
fn nested_packages<'a>(file: &Block<'a>) -> Vec<(String, Entry<'a>)> {
    let inside = |folder: &str, fields: &Block<'a>| -> Vec<(String, Entry<'a>)> {
        let entries = fields.under("dependencies").into_iter();
        entries
            .map(|entry| ((PATHS.inside)(folder, entry.key), entry))
            .collect()
    };
    let (mut pending, mut packages) = (inside("", file), Vec::new());
    while let Some((path, entry)) = pending.pop() {
        pending.extend(inside(&path, &entry.block()));
        packages.push((path, entry));
    }
    packages
}

/// The tree of version 1, which does not record what the project itself needs.
fn nested_tree<'a>(file: &Block<'a>, root_needs: Vec<Need<'a>>) -> Tree<'a> {
    let nodes = nested_packages(file).into_iter().map(|(path, entry)| {
        let fields = entry.block();
        let needs = fields.under("requires").into_iter().map(|need| Need {
            name: need.key.into(),
            range: need.value().into(),
            kind: Kind::Normal,
        });
        let node = Node {
            entry,
            version: fields.value("version").unwrap_or_default(),
            needs: needs.collect(),
            is_local: false,
        };
        (path.into(), node)
    });
    let root = Node {
        entry: Entry { key: "", text: "" },
        version: "",
        needs: root_needs,
        is_local: true,
    };
    Tree {
        paths: PATHS,
        nodes: nodes.chain([("".into(), root)]).collect(),
    }
}
