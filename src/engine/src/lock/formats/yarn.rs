//! yarn.lock. Yarn 1 writes it as on the left, and later versions as on the right.
//!
//! ```text
//! # yarn lockfile v1            __metadata:
//!                                 version: 8
//!
//! a@^1.0.0, a@^1.1.0:           "a@npm:^1.0.0, a@npm:^1.1.0":
//!   version "1.1.0"               version: 1.1.0
//!   resolved "https://…"          resolution: "a@npm:1.1.0"
//! ```
//!
//! An entry answers one or more requests, such as `a@^1.0.0`. Which requests share an entry changes
//! all the time. So each request gets an entry of its own for the merge, and they are grouped again
//! afterwards.

use std::collections::{BTreeMap, HashMap};

use super::name_and_version;
use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::LockFormat;
use crate::lock::outline::{Block, first_line, first_value, unquoted};
use crate::lock::problems::SeedDoubt;

/// The dialect of Yarn 1.
pub const CLASSIC: &str = "Yarn 1";
/// The dialect of Yarn 2 and later.
const MODERN: &str = "Yarn 2+";
const METADATA: &str = "__metadata";
/// Only a few comments come before the line that shows the dialect.
const MAX_HEADER_LINES: usize = 16;
/// YAML needs a `?` before a key that is longer than this, and has its colon on the next line.
const MAX_PLAIN_KEY_BYTES: usize = 1024;

/// The format of yarn.lock.
#[derive(Debug)]
pub struct Yarn;

impl LockFormat for Yarn {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let mut header = text.lines().take(MAX_HEADER_LINES);
        header.find_map(|line| match line {
            "# yarn lockfile v1" => Some(CLASSIC),
            "__metadata:" => Some(MODERN),
            _ => None,
        })
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        match text.split_once("__metadata:\n") {
            Some((_, metadata)) => first_value(metadata, "version"),
            None => Some("1"),
        }
    }

    /// Yarn 1 compares entries and not text, so it gets an entry that nothing asks for.
    fn with_harmless_flaw(&self, text: &str) -> String {
        match self.dialect(text) {
            Some(CLASSIC) => format!("{text}\nmergefix-unused@0.0.0:\n  version \"0.0.0\"\n"),
            _ => format!("{text}\n\n"),
        }
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let entries = Block::of_file(text).entries;
        entries
            .iter()
            .filter_map(|entry| pin_of(entry.text))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let dialect = self.dialect(texts.ours).unwrap_or(MODERN);
        let ungrouped = texts.map(|text| regroup(text, EntryPer::Request, dialect));
        let merged = entries::merge(self, ungrouped.as_ref().map(String::as_str), doubts);
        regroup(&merged, EntryPer::Package, dialect)
    }
}

impl LockLayout for Yarn {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            [] => MergeAs::HolderOfKeptPackages,
            [request] if *request != METADATA => MergeAs::KeptPackage,
            _ => MergeAs::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        package.lines().find_map(|line| {
            let field = line.trim_start_matches([':', ' ']);
            let version = field
                .strip_prefix("version ")
                .or(field.strip_prefix("version: "));
            version.map(unquoted)
        })
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] | [METADATA] => entries::split_by_indentation(path, text),
            _ => Block::default(),
        }
    }
}

/// The name and the version that an entry locks. `None` for the project's own workspaces.
fn pin_of(entry: &str) -> Option<(&str, &str)> {
    let (name, range) = name_and_version(requests(entry).next()?)?;
    if range.starts_with("workspace:") {
        return None;
    }
    Some((name, Yarn.version(entry)?))
}

/// The requests in the first line of an entry.
fn requests(entry: &str) -> impl Iterator<Item = &str> {
    let key = first_line(entry)
        .trim_start_matches("? ")
        .trim_end_matches(':');
    key.split(", ").map(unquoted)
}

/// What gets an entry of its own.
#[derive(Clone, Copy)]
enum EntryPer {
    /// Each request, which is the form that is merged.
    Request,
    /// Each locked package with all the requests that it answers, which is how Yarn writes it.
    Package,
}

/// Writes `text` again with its requests grouped as asked, in Yarn's order.
fn regroup(text: &str, entry_per: EntryPer, dialect: &str) -> String {
    let mut file = Block::of_file(text);
    let mut groups: HashMap<(&str, &str), Vec<&str>> = HashMap::new();
    for entry in &file.entries {
        let body = entry.text[first_line(entry.text).len()..].trim_start_matches(['\n', ':']);
        for request in requests(entry.text) {
            let group = match entry_per {
                EntryPer::Request => request,
                EntryPer::Package => name_and_version(request).map_or(request, |(name, _)| name),
            };
            groups.entry((group, body)).or_default().push(request);
        }
    }

    // The metadata comes first, and the packages are sorted by their requests.
    let mut sorted = BTreeMap::new();
    for ((_, body), mut requests) in groups {
        requests.sort_unstable();
        let entry = write_entry(&requests, body, dialect);
        let is_package = requests != [METADATA];
        sorted.insert((is_package, requests, body), entry);
    }
    file.gap = Some("\n\n");
    file.filled_with(&sorted.into_values().collect::<Vec<_>>())
}

fn write_entry(requests: &[&str], body: &str, dialect: &str) -> String {
    if requests == [METADATA] {
        return format!("{METADATA}:\n{body}");
    }
    if dialect == CLASSIC {
        let requests: Vec<String> = requests.iter().copied().map(quoted_if_needed).collect();
        return format!("{}:\n{body}", requests.join(", "));
    }
    let key = quoted_if_needed(&requests.join(", "));
    if key.len() > MAX_PLAIN_KEY_BYTES {
        format!("? {key}\n:\n{body}")
    } else {
        format!("{key}:\n{body}")
    }
}

/// Quotes a key exactly where Yarn does.
fn quoted_if_needed(key: &str) -> String {
    let needs_quotes = !key.starts_with(|first: char| first.is_ascii_alphabetic())
        || key.starts_with("true")
        || key.starts_with("false")
        || key.contains([':', ' ', '\\', ',', '[', ']']);
    if needs_quotes {
        format!("\"{key}\"")
    } else {
        key.to_owned()
    }
}
