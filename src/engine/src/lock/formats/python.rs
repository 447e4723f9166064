//! uv.lock and poetry.lock: TOML, with a `[[package]]` table for each version of a package. Both
//! tools resolve afresh and prefer what is locked, so all that a seed must carry is the pins.

use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::outline::{Block, Entry, first_line, first_value, unquoted};

const PACKAGE: &str = "[[package]]";
/// The key of whatever stands above the first table. No package can have this name.
const PREAMBLE: &str = "[]";

#[derive(Debug)]
pub struct Uv;

impl LockFormat for Uv {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(text, "version").filter(|_| text.contains("\nrequires-python = "))
    }

    /// The lines that state the version and its revision.
    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let header = &text[..text.find("\nrequires-python = ")?];
        Some(&header[header.find("version = ")?..])
    }

    /// A revision only adds fields, which a uv that does not know them passes over.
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

    /// uv.lock does not record what versions a package accepts of its dependencies, and uv trusts a
    /// file that fits the project's own requirements: it would pass a merge of pins that exclude each
    /// other. So the seed keeps the pins and drops the dependencies, which makes uv work them out.
    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let merged = entries::merge(&Tables, texts, doubts);
        let file = Block::of_tables(&merged);
        let tables = file.entries.iter().map(|table| match table.key {
            PACKAGE => without_dependencies(table.text),
            _ => table.text.to_owned(),
        });
        file.filled_with(&tables.collect::<Vec<_>>())
    }
}

fn without_dependencies(package: &str) -> String {
    let own = package.find("\n[").map_or(package, |end| &package[..end]);
    let fields = Block::of_file(own).entries;
    let kept = fields.iter().filter(|field| field.key != "dependencies");
    kept.map(|field| field.text).collect::<Vec<_>>().join("\n")
}

#[derive(Debug)]
pub struct Poetry;

/// The dialect that Poetry 1 writes and Poetry 2 does not.
pub const POETRY_1: &str = "Poetry 1";

impl LockFormat for Poetry {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        if !text.contains("\n[metadata]\n") {
            return None;
        }
        Some(match self.format_version(text) {
            None | Some("1.0" | "1.1" | "2.0") => POETRY_1,
            Some(_) => "Poetry 2",
        })
    }

    fn mixes_dialects(&self) -> bool {
        true
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        first_value(&text[text.rfind("\n[metadata]\n")?..], "lock-version")
    }

    /// Poetry compares data, and corrects the hash of the manifest.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\ncontent-hash = \"", "\ncontent-hash = \"0", 1) + "\n"
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        pins(text)
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        entries::merge(&Tables, texts, doubts)
    }
}

fn pins(text: &str) -> Vec<(&str, &str)> {
    let is_project = |table: &Entry| {
        table
            .text
            .lines()
            .take(4)
            .any(|line| line.ends_with(" = \".\" }"))
    };
    let tables = Block::of_tables(text).entries.into_iter();
    let packages = tables.filter(|table| table.key == PACKAGE && !is_project(table));
    let pins = packages
        .filter_map(|table| first_value(table.text, "name").zip(versions(table.text).next()));
    pins.collect()
}

fn versions(packages: &str) -> impl Iterator<Item = &str> {
    packages.split(PACKAGE).filter_map(|package| {
        let (_, rest) = package.split_once("\nversion = ")?;
        Some(unquoted(first_line(rest)))
    })
}

struct Tables;

impl Layout for Tables {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            [] => Role::KeepingList,
            [key] if !key.starts_with('[') => Role::KeptPackage,
            _ => Role::Fields,
        }
    }

    /// The versions of one name are one entry, and the highest speaks for it.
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
