//! Writes a merged graph as Cargo.lock, byte for byte as cargo would.

use std::collections::HashMap;

use super::file::{LockedCrate, PACKAGE};
use super::graph::{CrateGraph, CrateNode};
use crate::lock::outline::first_value;
use crate::version::Version;

const BLANK_LINE: &str = "\n\n";

/// All the locked versions of each crate name.
type VersionsByCrate<'a> = HashMap<&'a str, Vec<&'a str>>;

pub fn write(preamble: &str, graph: &CrateGraph, unused_patches: &[&str]) -> String {
    let mut nodes: Vec<&CrateNode> = graph.values().collect();
    nodes.sort_by_cached_key(|CrateNode { package, .. }| {
        let version = Version::parse_locked(package.version);
        (package.name, version, package.source)
    });
    let mut versions = VersionsByCrate::new();
    for CrateNode { package, .. } in &nodes {
        versions
            .entry(package.name)
            .or_default()
            .push(package.version);
    }

    let mut text = preamble.to_owned();
    let mut gap = gap_after_preamble(preamble);
    for node in nodes {
        text += gap;
        write_fields(&mut text, node.package);
        write_dependencies(&mut text, node, graph, &versions);
        gap = BLANK_LINE;
    }
    for table in unused_patches {
        text.extend([BLANK_LINE, table]);
    }
    text + "\n"
}

fn gap_after_preamble(preamble: &str) -> &'static str {
    if preamble.is_empty() {
        ""
    } else if first_value(preamble, "version").is_some() {
        BLANK_LINE
    } else {
        // Version 2 has only comments above its first table, and no blank line after them.
        "\n"
    }
}

fn write_fields(text: &mut String, package: &LockedCrate) {
    *text += PACKAGE;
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
}

fn write_dependencies(
    text: &mut String,
    node: &CrateNode,
    graph: &CrateGraph,
    versions: &VersionsByCrate,
) {
    let mut dependencies: Vec<&LockedCrate> = node
        .dependencies
        .iter()
        .filter_map(|slot| Some(graph.get(slot)?.package))
        .collect();
    if dependencies.is_empty() {
        return;
    }
    dependencies.sort_by_key(|package| (package.name, package.version, package.source));
    *text += "\ndependencies = [";
    for dependency in dependencies {
        *text += "\n \"";
        write_reference(text, dependency, versions);
        *text += "\",";
    }
    *text += "\n]";
}

/// Writes the name of `package`, and its version and source only where the name is ambiguous.
fn write_reference(text: &mut String, package: &LockedCrate, versions: &VersionsByCrate) {
    let versions = versions.get(package.name).map_or(&[][..], Vec::as_slice);
    *text += package.name;
    if versions.len() > 1 {
        text.extend([" ", package.version]);
    }
    let same_version = versions
        .iter()
        .filter(|version| **version == package.version);
    if same_version.count() > 1 && !package.is_local() {
        text.extend([" (", package.origin(), ")"]);
    }
}
