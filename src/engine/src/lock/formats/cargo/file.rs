//! Reading and writing Cargo.lock.

use std::collections::{BTreeMap, HashMap};

use super::graph::Node;
use crate::lock::outline::{Block, first_value, unquoted};
use crate::version::Version;

pub const PACKAGE: &str = "[[package]]";

#[derive(Debug, Default)]
pub struct Package<'a> {
    pub name: &'a str,
    pub version: &'a str,
    /// Empty for a folder of the project.
    pub source: &'a str,
    checksum: &'a str,
    pub dependencies: Vec<&'a str>,
}

impl<'a> Package<'a> {
    /// The package, and whether that was all the table had to say.
    pub fn read(table: &'a str) -> (Self, bool) {
        let (mut package, mut is_understood) = (Self::default(), true);
        for line in table.lines().skip(1) {
            if let Some(dependency) = line.strip_prefix(' ') {
                package
                    .dependencies
                    .push(unquoted(dependency.trim_start().trim_end_matches(',')));
                continue;
            }
            match line.split_once(" = ") {
                Some(("name", value)) => package.name = unquoted(value),
                Some(("version", value)) => package.version = unquoted(value),
                Some(("source", value)) => package.source = unquoted(value),
                Some(("checksum", value)) => package.checksum = unquoted(value),
                _ => is_understood &= matches!(line, "dependencies = [" | "]"),
            }
        }
        (package, is_understood)
    }

    pub fn is_local(&self) -> bool {
        self.source.is_empty()
    }

    /// The source without the commit that a git dependency is locked to.
    pub fn origin(&self) -> &'a str {
        self.source.split('#').next().unwrap_or_default()
    }

    pub fn release(&self) -> (&'a str, &'a str, &'a str) {
        (self.version, self.source, self.checksum)
    }
}

#[derive(Default)]
pub struct File<'a> {
    pub preamble: &'a str,
    pub packages: Vec<Package<'a>>,
    pub trailer: Vec<&'a str>,
    by_name: HashMap<&'a str, Vec<usize>>,
}

impl<'a> File<'a> {
    pub fn read(text: &'a str) -> Option<Self> {
        let mut file = Self::default();
        for table in Block::of_tables(text).entries {
            match table.key {
                PACKAGE => {
                    let (package, true) = Package::read(table.text) else {
                        return None;
                    };
                    file.by_name
                        .entry(package.name)
                        .or_default()
                        .push(file.packages.len());
                    file.packages.push(package);
                }
                "[[patch.unused]]" => file.trailer.push(table.text),
                key if key.starts_with('[') => return None,
                _ => file.preamble = table.text,
            }
        }
        Some(file)
    }

    /// The position of the package spelled `name`, `name version` or `name version (source)`.
    pub fn position(&self, spelled: &str) -> Option<usize> {
        let mut words = spelled.splitn(3, ' ');
        let named = self.by_name.get(words.next()?)?;
        let (version, origin) = (
            words.next(),
            words.next().map(|text| text.trim_matches(['(', ')'])),
        );
        let fitting = named.iter().copied().filter(|&at| {
            let package = &self.packages[at];
            version.is_none_or(|version| version == package.version)
                && origin.is_none_or(|origin| origin == package.origin())
        });
        // A local package has no source to tell it from its namesake.
        fitting.min_by_key(|&at| !self.packages[at].is_local())
    }
}

pub fn write(preamble: &str, graph: &BTreeMap<usize, Node>, trailer: &[&str]) -> String {
    let mut nodes: Vec<&Node> = graph.values().collect();
    nodes.sort_by_cached_key(|Node { package, .. }| {
        (
            package.name,
            Version::parse_locked(package.version),
            package.source,
        )
    });
    let mut namesakes: HashMap<&str, Vec<&str>> = HashMap::new();
    for Node { package, .. } in &nodes {
        namesakes
            .entry(package.name)
            .or_default()
            .push(package.version);
    }
    // Version 2 has only comments above its first package, and no blank line.
    let mut gap = match first_value(preamble, "version") {
        Some(_) => "\n\n",
        None if preamble.is_empty() => "",
        None => "\n",
    };
    let mut text = preamble.to_owned();
    for Node { package, edges } in nodes {
        text.extend([std::mem::replace(&mut gap, "\n\n"), PACKAGE]);
        let fields = [
            ("name", package.name),
            ("version", package.version),
            ("source", package.source),
            ("checksum", package.checksum),
        ];
        for (key, value) in fields {
            if !value.is_empty() {
                text.extend(["\n", key, " = \"", value, "\""]);
            }
        }
        let mut dependencies: Vec<&Package> = edges
            .iter()
            .filter_map(|edge| Some(graph.get(edge)?.package))
            .collect();
        dependencies.sort_by_key(|package| (package.name, package.version, package.source));
        for (number, dependency) in dependencies.iter().enumerate() {
            text += if number == 0 {
                "\ndependencies = [\n \""
            } else {
                "\n \""
            };
            spell(
                dependency,
                namesakes.get(dependency.name).map_or(&[], Vec::as_slice),
                &mut text,
            );
            text += if number + 1 == dependencies.len() {
                "\",\n]"
            } else {
                "\","
            };
        }
    }
    for table in trailer {
        text.extend(["\n\n", table]);
    }
    text + "\n"
}

/// As briefly as tells `package` from the `versions` that are locked under its name.
fn spell(package: &Package, versions: &[&str], text: &mut String) {
    *text += package.name;
    if versions.len() > 1 {
        text.extend([" ", package.version]);
    }
    let twins = versions
        .iter()
        .filter(|version| **version == package.version);
    if twins.count() > 1 && !package.is_local() {
        text.extend([" (", package.origin(), ")"]);
    }
}
