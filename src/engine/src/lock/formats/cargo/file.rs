//! Reads Cargo.lock. Cargo always lays the file out in the same way, so it is read line by line,
//! which is much faster than parsing it as TOML.

use std::collections::HashMap;

use crate::lock::outline::{Block, unquoted};

/// The heading of each crate's table.
pub const PACKAGE: &str = "[[package]]";
/// The start of the source of a crate that comes from a git repository.
pub const GIT_SOURCE: &str = "git+";

/// One `[[package]]` table.
#[derive(Debug, Default)]
pub struct LockedCrate<'a> {
    pub name: &'a str,
    pub version: &'a str,
    /// The registry or the repository that it comes from. It is empty for a folder of the project.
    pub source: &'a str,
    pub checksum: &'a str,
    /// Each is `name`, `name version` or `name version (source)`.
    pub dependencies: Vec<&'a str>,
    /// Whether the table says more than these fields hold, so that writing it again would lose some.
    has_unknown_lines: bool,
}

/// All that identifies the code of a crate with a given name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CrateRelease<'a> {
    pub version: &'a str,
    source: &'a str,
    checksum: &'a str,
}

impl<'a> LockedCrate<'a> {
    pub fn read(table: &'a str) -> Self {
        let mut package = Self::default();
        for line in table.lines().skip(1) {
            if line.starts_with(' ') {
                let dependency = unquoted(line.trim_start().trim_end_matches(','));
                package.dependencies.push(dependency);
                continue;
            }
            match line.split_once(" = ") {
                Some(("name", value)) => package.name = unquoted(value),
                Some(("version", value)) => package.version = unquoted(value),
                Some(("source", value)) => package.source = unquoted(value),
                Some(("checksum", value)) => package.checksum = unquoted(value),
                _ if matches!(line, "dependencies = [" | "]") => {}
                _ => package.has_unknown_lines = true,
            }
        }
        package
    }

    /// Whether this is a folder of the project.
    pub fn is_local(&self) -> bool {
        self.source.is_empty()
    }

    /// The source, without the commit that a git dependency is locked to.
    pub fn origin(&self) -> &'a str {
        self.source.split('#').next().unwrap_or_default()
    }

    pub fn release(&self) -> CrateRelease<'a> {
        CrateRelease {
            version: self.version,
            source: self.source,
            checksum: self.checksum,
        }
    }
}

/// A whole Cargo.lock of version 2 or later.
#[derive(Default)]
pub struct CargoLock<'a> {
    /// The comments and the format version above the first table.
    pub preamble: &'a str,
    pub crates: Vec<LockedCrate<'a>>,
    /// The `[[patch.unused]]` tables at the end.
    pub unused_patches: Vec<&'a str>,
    positions_by_name: HashMap<&'a str, Vec<usize>>,
}

impl<'a> CargoLock<'a> {
    /// Returns `None` if the file has a table or a field that is not known here.
    pub fn read(text: &'a str) -> Option<Self> {
        let mut lock = Self::default();
        for table in Block::of_tables(text).entries {
            match table.key {
                PACKAGE => {
                    let package = LockedCrate::read(table.text);
                    if package.has_unknown_lines {
                        return None;
                    }
                    let positions = lock.positions_by_name.entry(package.name).or_default();
                    positions.push(lock.crates.len());
                    lock.crates.push(package);
                }
                "[[patch.unused]]" => lock.unused_patches.push(table.text),
                key if key.starts_with('[') => return None,
                _ => lock.preamble = table.text,
            }
        }
        Some(lock)
    }

    /// The crate that a `dependency` means, written as in [`LockedCrate::dependencies`].
    pub fn find(&self, dependency: &str) -> Option<&LockedCrate<'a>> {
        Some(&self.crates[self.position(dependency)?])
    }

    /// Like [`Self::find`], but gives the position in `crates`.
    pub fn position(&self, dependency: &str) -> Option<usize> {
        let mut words = dependency.splitn(3, ' ');
        let name = words.next()?;
        let version = words.next();
        let origin = words.next().map(|text| text.trim_matches(['(', ')']));

        let same_name = self.positions_by_name.get(name)?.iter().copied();
        let fitting = same_name.filter(|&position| {
            let package = &self.crates[position];
            version.is_none_or(|version| version == package.version)
                && origin.is_none_or(|origin| origin == package.origin())
        });
        // If several fit, the local one is meant. Any other would be written with its source.
        fitting.min_by_key(|&position| !self.crates[position].is_local())
    }
}
