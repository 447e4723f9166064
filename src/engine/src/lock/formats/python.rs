//! uv.lock and poetry.lock, which are TOML with a table for each version of a package.
//!
//! ```text
//! version = 1                    only uv has these first lines
//! requires-python = ">=3.12"
//!
//! [[package]]
//! name = "idna"
//! version = "3.7"
//!
//! [metadata]                     only Poetry has this table
//! lock-version = "2.1"
//! content-hash = "3f2a…"
//! ```
//!
//! Both tools resolve everything again and prefer what is locked, so the seed only has to carry
//! the versions.

use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::LockFormat;
use crate::lock::outline::{Block, LockEntry, first_line, first_value, unquoted};
use crate::lock::problems::SeedDoubt;

const PACKAGE: &str = "[[package]]";
/// The key for whatever is above the first table. No package can have this name.
const PREAMBLE: &str = "[]";
const REQUIRES_PYTHON: &str = "\nrequires-python = ";
const METADATA: &str = "\n[metadata]\n";
/// uv writes the source of a package right after its heading, name and version.
const LINES_UP_TO_SOURCE: usize = 4;

/// The format of uv.lock.
#[derive(Debug)]
pub struct Uv;

impl LockFormat for Uv {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        if !text.contains(REQUIRES_PYTHON) {
            return None;
        }
        first_value(text, "version")
    }

    /// The whole lines that state the version and its revision.
    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (header, _) = text.split_once(REQUIRES_PYTHON)?;
        Some(&header[header.find("version = ")?..])
    }

    /// Only the revision can be changed. A revision just adds fields, which an older uv ignores.
    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        let written = self.format_version(text)?;
        if first_line(written) != first_line(version) {
            return None;
        }
        Some(text.replacen(written, version, 1))
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        pins(text)
    }

    /// The seed leaves out the dependencies of each package, which makes uv work them out again.
    ///
    /// uv.lock does not record which versions of its dependencies a package accepts, and uv trusts
    /// a file that fits the project's own requirements. So it would otherwise accept a merge of
    /// versions that exclude each other.
    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let merged = entries::merge(&PackageTables, texts, doubts);
        let file = Block::of_tables(&merged);
        let tables = file.entries.iter().map(|table| match table.key {
            PACKAGE => without_dependencies(table.text),
            _ => table.text.to_owned(),
        });
        file.filled_with(&tables.collect::<Vec<_>>())
    }
}

/// A package's table without its `dependencies`, and without subtables, which list more of them.
fn without_dependencies(package: &str) -> String {
    let (main_table, _subtables) = package.split_once("\n[").unwrap_or((package, ""));
    let fields = Block::of_file(main_table);
    fields.texts_without("dependencies").join("\n")
}

/// The format of poetry.lock.
#[derive(Debug)]
pub struct Poetry;

/// The dialect that Poetry 1 writes and Poetry 2 does not.
pub const POETRY_1: &str = "Poetry 1";
const POETRY_2: &str = "Poetry 2";

impl LockFormat for Poetry {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        if !text.contains(METADATA) {
            return None;
        }
        match self.format_version(text) {
            None | Some("1.0" | "1.1" | "2.0") => Some(POETRY_1),
            Some(_) => Some(POETRY_2),
        }
    }

    fn mixes_dialects(&self) -> bool {
        true
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (_, metadata) = text.rsplit_once(METADATA)?;
        first_value(metadata, "lock-version")
    }

    /// Poetry compares data and not text, so this spoils the hash of the manifest.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\ncontent-hash = \"", "\ncontent-hash = \"0", 1) + "\n"
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        pins(text)
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        entries::merge(&PackageTables, texts, doubts)
    }
}

/// The name and the version of each package but the project itself.
fn pins(text: &str) -> Vec<(&str, &str)> {
    Block::of_tables(text)
        .entries
        .into_iter()
        .filter(|table| table.key == PACKAGE && !is_the_project(table))
        .filter_map(|table| first_value(table.text, "name").zip(versions(table.text).next()))
        .collect()
}

/// Whether a package has a source such as `source = { editable = "." }`.
fn is_the_project(package: &LockEntry) -> bool {
    let mut first_lines = package.text.lines().take(LINES_UP_TO_SOURCE);
    first_lines.any(|line| line.ends_with(" = \".\" }"))
}

/// The version in each of the `[[package]]` tables in `tables`.
fn versions(tables: &str) -> impl Iterator<Item = &str> {
    tables.split(PACKAGE).filter_map(|package| {
        let (_, rest) = package.split_once("\nversion = ")?;
        Some(unquoted(first_line(rest)))
    })
}

/// The layout of both formats. All the tables of one package name are one entry.
struct PackageTables;

impl LockLayout for PackageTables {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            [] => MergeAs::HolderOfKeptPackages,
            [key] if !key.starts_with('[') => MergeAs::KeptPackage,
            _ => MergeAs::Fields,
        }
    }

    /// An entry with several versions counts as the highest of them, which is listed last.
    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        versions(package).last()
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        if !path.is_empty() {
            return Block::default();
        }
        let tables = Block::of_tables(text).keyed_by(text, |table| match table.key {
            PACKAGE => first_value(table.text, "name").unwrap_or_default(),
            key if key.starts_with('[') => key,
            _ => PREAMBLE,
        });
        Block {
            gap: Some("\n\n"),
            ..tables
        }
    }
}
