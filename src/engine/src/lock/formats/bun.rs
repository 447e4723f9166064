//! bun.lock: JSON with trailing commas, and a package to a line, keyed by its place in the tree.

use std::borrow::Cow;
use std::cmp::Ordering;

use serde_json::Value;

use super::name_and_version;
use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::hoisted::{self, DEPENDENCY_FIELDS, Kind, Need, Node, Paths, Tree};
use crate::lock::outline::{Block, Entry, first_value};

#[derive(Debug)]
pub struct Bun;

impl LockFormat for Bun {
    /// The versions so far differ in no way that matters to the merge.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_whole = text.starts_with("{\n") && text.trim_end().ends_with("\n}");
        first_value(text, "lockfileVersion")
            .filter(|_| is_whole)
            .and(Some(""))
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(text, "lockfileVersion")
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let packages = Block::of_file(text).under("packages");
        packages
            .iter()
            .filter_map(|entry| identity(entry.text))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let merged = entries::merge(self, texts, doubts);
        let file = Block::of_file(&merged);
        let Some(packages) = file.get("packages").map(Entry::block) else {
            return merged;
        };
        let (tree, _) = hoisted::repaired(&merged, texts, tree, doubts);
        let entries = tree.entries(&packages.entries, order);
        let entries: Vec<Cow<str>> = entries.into_iter().map(|(_, text)| text).collect();
        file.with("packages", &packages.filled_with(&entries))
    }
}

impl Layout for Bun {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            ["packages", _] => Role::Package,
            _ => Role::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        Some(identity(package)?.1)
    }

    fn order(&self, one: &str, other: &str) -> Ordering {
        order(one, other)
    }
}

/// The name and version in `"place": ["name@version", …]`.
fn identity(package: &str) -> Option<(&str, &str)> {
    name_and_version(package.split('"').nth(3)?)
}

fn parent(path: &str) -> &str {
    let parent = path.rsplit_once('/').map_or("", |(parent, _)| parent);
    let (above, last) = parent.rsplit_once('/').unwrap_or(("", parent));
    if last.starts_with('@') { above } else { parent }
}

/// Shallow places come first.
fn order(one: &str, other: &str) -> Ordering {
    let depth = |path| {
        std::iter::successors(Some(path), |at: &&str| (!at.is_empty()).then(|| parent(at))).count()
    };
    (depth(one), one).cmp(&(depth(other), other))
}

fn tree<'a>(file: &Block<'a>) -> Tree<'a> {
    let workspaces = file.get("workspaces").map(Entry::block).unwrap_or_default();
    let local = |entry: Entry<'a>, folder: &str| {
        let fields = workspaces.get(folder)?.block();
        Some(Node {
            entry,
            version: fields.value("version").unwrap_or_default(),
            needs: hoisted::needs(&fields),
            is_local: true,
        })
    };
    let nodes = file.under("packages").into_iter().filter_map(|entry| {
        let version = identity(entry.text).map_or("", |(_, version)| version);
        match version.strip_prefix("workspace:") {
            Some(folder) => local(entry, folder),
            None => Some(Node {
                entry,
                version,
                needs: inline_needs(entry).unwrap_or_default(),
                is_local: false,
            }),
        }
    });
    let root = local(Entry { key: "", text: "" }, "");
    Tree {
        paths: Paths {
            inside: |folder, name| {
                [folder, if folder.is_empty() { "" } else { "/" }, name].concat()
            },
            parent,
        },
        nodes: nodes
            .chain(root)
            .map(|node| (node.entry.key.into(), node))
            .collect(),
    }
}

fn inline_needs(package: Entry) -> Option<Vec<Need<'static>>> {
    let parts: Vec<Value> = serde_json::from_str(package.value()).ok()?;
    let fields = parts.iter().find(|part| part.is_object())?;
    let is_optional_peer = |name: &str| {
        fields["optionalPeers"]
            .as_array()
            .is_some_and(|names| names.iter().any(|peer| peer == name))
    };
    let needs = DEPENDENCY_FIELDS.iter().flat_map(|&(field, kind)| {
        fields[field]
            .as_object()
            .into_iter()
            .flatten()
            .map(move |(name, range)| Need {
                name: name.clone().into(),
                range: range.as_str().unwrap_or_default().to_owned().into(),
                kind: if kind == Kind::Peer && is_optional_peer(name) {
                    Kind::OptionalPeer
                } else {
                    kind
                },
            })
    });
    Some(needs.collect())
}
