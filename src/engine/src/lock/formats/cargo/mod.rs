//! Cargo.lock. How a dependency is spelled depends on what else is locked (`log`, or `log 0.4.1`
//! once there are two), so the file is merged as a graph and then written as cargo writes it.

mod agreement;
mod file;
mod format_version;
mod graph;

use std::collections::HashSet;

use crate::Sides;
use crate::lock::outline::Block;
use crate::lock::{LockFormat, Manifests};
use file::{File, PACKAGE, Package, write};
use graph::{graphs, merge_graphs};

#[derive(Debug)]
pub struct Cargo;

impl LockFormat for Cargo {
    /// Versions 2 to 4 differ in no way that matters to the merge.
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_first = text.contains("\n[metadata]\n\"checksum ") || text.starts_with("[root]");
        text.contains("[[package]]\nname = ")
            .then_some(if is_first { "1" } else { "2+" })
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        match self.dialect(text)? {
            "1" => Some("1"),
            _ => Some(format_version::stated_in(text).unwrap_or("2")),
        }
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        format_version::lowered(text, version)
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let tables = Block::of_tables(text).entries;
        let tables = tables.iter().filter(|table| table.key == PACKAGE);
        let packages: Vec<Package> = tables.map(|table| Package::read(table.text).0).collect();
        let spelled = packages.iter().flat_map(|package| &package.dependencies);
        let needed: HashSet<&str> = spelled.filter_map(|text| text.split(' ').next()).collect();
        // The project's own version is its manifest's business.
        let is_pin = |package: &&Package| !package.is_local() || needed.contains(package.name);
        packages
            .iter()
            .filter(is_pin)
            .map(|package| (package.name, package.version))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let Some(files) = texts.try_map(File::read) else {
            doubts.push("it has parts that only cargo can merge".to_owned());
            return texts.ours.to_owned();
        };
        let Some(graphs) = graphs(&files) else {
            doubts.push("one side names a dependency that it does not lock".to_owned());
            return texts.ours.to_owned();
        };
        let merged = merge_graphs(&graphs, doubts);
        let preamble = files.as_ref().map(|file| file.preamble).trivial();
        let trailer = files.as_ref().map(|file| &file.trailer).trivial();
        if preamble.is_none() || trailer.is_none() {
            doubts.push("the sides disagree on its version or its unused patches".to_owned());
        }
        write(
            preamble.unwrap_or(files.ours.preamble.max(files.theirs.preamble)),
            &merged,
            trailer.unwrap_or(&files.ours.trailer),
        )
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), String> {
        let file = File::read(text).ok_or("it has parts that only cargo can check")?;
        agreement::check(&file, manifests)
    }
}
