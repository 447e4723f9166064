//! Cargo.lock.
//!
//! ```text
//! version = 4
//!
//! [[package]]
//! name = "app"
//! version = "0.1.0"
//! dependencies = [
//!  "log",
//!  "rand 0.8.5",
//! ]
//!
//! [[package]]
//! name = "log"
//! version = "0.4.22"
//! source = "registry+https://…"
//! checksum = "a7a7…"
//! ```
//!
//! How a dependency is written depends on what else is locked: `rand` becomes `rand 0.8.5` once
//! there are two versions of it. So the file is not merged as text. It is read into a graph, the
//! graphs are merged, and the result is written as cargo would write it.

mod agreement;
mod file;
mod format_version;
mod graph;
mod merge;
mod workspace;
mod write;

use std::collections::HashSet;

use crate::Sides;
use crate::lock::format::LockFormat;
use crate::lock::manifests::Manifests;
use crate::lock::outline::Block;
use crate::lock::problems::{ManifestMismatch, SeedDoubt};
use file::{CargoLock, LockedCrate, PACKAGE};

/// The dialect of version 1, which keeps its checksums in a table at the end.
const VERSION_1: &str = "1";
/// The dialect of versions 2 to 4, which differ in no way that matters to the merge.
const LATER_VERSIONS: &str = "2+";

/// The format of Cargo.lock.
#[derive(Debug)]
pub struct Cargo;

impl LockFormat for Cargo {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        if !text.contains("[[package]]\nname = ") {
            None
        } else if text.contains("\n[metadata]\n\"checksum ") || text.starts_with("[root]") {
            Some(VERSION_1)
        } else {
            Some(LATER_VERSIONS)
        }
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        match self.dialect(text)? {
            VERSION_1 => Some("1"),
            _ => Some(format_version::stated_in(text).unwrap_or("2")),
        }
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        format_version::lowered(text, version)
    }

    /// A local crate that nothing depends on is left out, since only its manifest sets its version.
    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let crates: Vec<LockedCrate> = Block::of_tables(text)
            .entries
            .iter()
            .filter(|table| table.key == PACKAGE)
            .map(|table| LockedCrate::read(table.text))
            .collect();
        let depended_on: HashSet<&str> = crates
            .iter()
            .flat_map(|package| &package.dependencies)
            .filter_map(|dependency| dependency.split(' ').next())
            .collect();
        crates
            .iter()
            .filter(|package| !package.is_local() || depended_on.contains(package.name))
            .map(|package| (package.name, package.version))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let Some(files) = texts.try_map(CargoLock::read) else {
            doubts.push(SeedDoubt::UnknownCargoSyntax);
            return texts.ours.to_owned();
        };
        let Some(slots) = graph::slots_of(&files) else {
            doubts.push(SeedDoubt::DanglingDependency);
            return texts.ours.to_owned();
        };
        let merged = merge::merge_graphs(&slots, doubts);

        let preamble = files.as_ref().map(|file| file.preamble).trivial();
        let unused_patches = files.as_ref().map(|file| &file.unused_patches).trivial();
        if preamble.is_none() || unused_patches.is_none() {
            doubts.push(SeedDoubt::DifferentCargoHeaders);
        }
        // Where the preambles differ in the format version, the greater text has the higher one.
        let preamble = preamble.unwrap_or(files.ours.preamble.max(files.theirs.preamble));
        let unused_patches = unused_patches.unwrap_or(&files.ours.unused_patches);
        write::write(preamble, &merged, unused_patches)
    }

    fn check_against(&self, text: &str, manifests: &Manifests) -> Result<(), ManifestMismatch> {
        let lock = CargoLock::read(text).ok_or(ManifestMismatch::UnknownCargoSyntax)?;
        agreement::check(&lock, manifests)
    }
}
