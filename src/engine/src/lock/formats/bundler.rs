//! Gemfile.lock, which has a section for each source of gems, and then the Gemfile's requests.
//!
//! ```text
//! GEM
//!   remote: https://gems.example.com/
//!   specs:
//!     web (1.0)
//!       xml (~> 1.0)
//!     xml (1.2)
//!     xml (1.2-java)
//!
//! PLATFORMS
//!   ruby
//!
//! DEPENDENCIES
//!   web (>= 1)
//!
//! BUNDLED WITH
//!    2.5.6
//! ```

use std::collections::{HashMap, HashSet};

use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::{LockFormat, ONLY_DIALECT};
use crate::lock::outline::{Block, LockEntry, first_line};
use crate::lock::problems::{LockDefect, SeedDoubt};
use crate::version::Version;

/// The heading of the last section, which names the version of Bundler that the project runs.
const BUNDLED_WITH: &str = "\nBUNDLED WITH\n";

/// The format of Gemfile.lock.
#[derive(Debug)]
pub struct Bundler;

impl LockFormat for Bundler {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        text.contains("\nDEPENDENCIES\n").then_some(ONLY_DIALECT)
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (_, section) = text.split_once(BUNDLED_WITH)?;
        Some(first_line(section).trim())
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        let (before, section) = text.split_once(BUNDLED_WITH)?;
        if version.is_empty() {
            return Some(before.to_owned());
        }
        let section = section.replacen(self.format_version(text)?, version, 1);
        Some([before, BUNDLED_WITH, &section].concat())
    }

    /// Bundler overlooks blank lines, but not a repeated heading.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\nDEPENDENCIES\n", "\nDEPENDENCIES\nDEPENDENCIES\n", 1)
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        gems(text)
            .iter()
            .filter_map(|gem| Some((gem_name(gem.text), self.version(gem.text)?)))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let merged = entries::merge(self, texts, doubts);
        without_entries(&merged, &stale_entries(&merged))
    }

    /// Bundler 2.3 does not check the gems against each other while the Gemfile is unchanged.
    fn defect(&self, text: &str) -> Option<LockDefect> {
        let versions = versions_by_name(text);
        for gem in gems(text) {
            for request in gem.block().entries {
                if let Some(locked) = excluded_version(&request, &versions) {
                    return Some(LockDefect {
                        dependent: gem.key.to_owned(),
                        requirement: request.key.to_owned(),
                        locked: locked.to_owned(),
                    });
                }
            }
        }
        None
    }
}

impl LockLayout for Bundler {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            [_, "specs", _] | ["CHECKSUMS", _] => MergeAs::KeptPackage,
            [] | ["CHECKSUMS"] | [_, "specs"] => MergeAs::HolderOfKeptPackages,
            [source] if source.starts_with("GEM\n") => MergeAs::HolderOfKeptPackages,
            // The gems of a repository belong to its revision.
            [source] if source.starts_with("GIT\n") => MergeAs::Package,
            ["DEPENDENCIES", _] | ["BUNDLED WITH"] => MergeAs::Package,
            _ => MergeAs::Fields,
        }
    }

    /// The version is in the first brackets, where a platform or a second bound may follow it.
    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        match package.strip_prefix("BUNDLED WITH") {
            Some(version) => Some(version.trim()),
            None => in_brackets(package)?.split(['-', ',']).next(),
        }
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] => Block::of_file(text).keyed_by(text, section_key),
            // A gem's builds for all platforms are one entry.
            [_, "specs"] | ["DEPENDENCIES" | "CHECKSUMS"] => {
                Block::within(text).keyed_by(text, |gem| gem_name(gem.text))
            }
            ["PLATFORMS"] => Block::within(text),
            // The value is part of the key, since a source may have several `remote:` lines.
            [source] if source.starts_with("GEM\n") || source.starts_with("PATH\n") => {
                Block::within(text).keyed_by(text, |field| {
                    first_line(field.text).trim().trim_end_matches(':')
                })
            }
            _ => Block::default(),
        }
    }
}

/// The heading of a section. For a source of gems, it includes the address on the second line.
fn section_key(section: LockEntry<'_>) -> &str {
    let (heading, rest) = section.text.split_once('\n').unwrap_or((section.text, ""));
    if rest.starts_with("  remote: ") {
        &section.text[..heading.len() + 1 + first_line(rest).len()]
    } else {
        heading
    }
}

/// The entries that must go from the merged `text`, in the order in which they occur.
///
/// Bundler trusts a file that repeats the Gemfile's requests, and does not tidy it. So gems that
/// nothing needs must go. Requests that are not met go too, which makes Bundler resolve them again.
fn stale_entries(text: &str) -> Vec<LockEntry<'_>> {
    let file = Block::of_file(text);
    let needed = needed_gems(text);
    let versions = versions_by_name(text);

    let mut unneeded_gems = gems(text);
    unneeded_gems.retain(|gem| !needed.contains(gem_name(gem.text)));
    let mut unmet_requests = file.under("DEPENDENCIES");
    unmet_requests.retain(|request| excluded_version(request, &versions).is_some());
    let mut unneeded_checksums = file.under("CHECKSUMS");
    unneeded_checksums.retain(|checksum| !needed.contains(gem_name(checksum.text)));
    [unneeded_gems, unmet_requests, unneeded_checksums].concat()
}

/// `text` without the lines of `entries`, which must be in the order of the text.
fn without_entries(text: &str, entries: &[LockEntry]) -> String {
    let mut kept = String::new();
    let mut rest = text;
    for entry in entries {
        if let Some((before, after)) = rest.split_once(&format!("\n{}", entry.text)) {
            kept += before;
            rest = after;
        }
    }
    kept + rest
}

/// The locked gems of all sources.
fn gems(text: &str) -> Vec<LockEntry<'_>> {
    let sections = Block::of_file(text).entries;
    sections
        .iter()
        .flat_map(|section| section.block().under("specs"))
        .collect()
}

fn versions_by_name(text: &str) -> HashMap<&str, &str> {
    Bundler.pins(text).into_iter().collect()
}

/// The name in `name`, `name!` or `name (version)`.
fn gem_name(entry: &str) -> &str {
    let mut words = entry.trim_start().split([' ', '!', '\n']);
    words.next().unwrap_or_default()
}

fn in_brackets(text: &str) -> Option<&str> {
    let (_, rest) = text.split_once('(')?;
    let (inside, _) = rest.split_once(')')?;
    Some(inside)
}

/// The names of the gems that the Gemfile asks for, directly or through other gems.
fn needed_gems(text: &str) -> HashSet<&str> {
    let mut requests_by_gem: HashMap<&str, Vec<LockEntry>> = HashMap::new();
    for gem in gems(text) {
        let requests = requests_by_gem.entry(gem_name(gem.text)).or_default();
        requests.extend(gem.block().entries);
    }
    // Bundler lists its own checksum without listing itself.
    let mut needed = HashSet::from(["bundler"]);
    let mut pending = Block::of_file(text).under("DEPENDENCIES");
    while let Some(request) = pending.pop() {
        let name = gem_name(request.text);
        needed.insert(name);
        pending.extend(requests_by_gem.remove(name).unwrap_or_default());
    }
    needed
}

/// The locked version of the gem that `request` asks for, if the request does not allow it.
fn excluded_version<'a>(request: &LockEntry, versions: &HashMap<&str, &'a str>) -> Option<&'a str> {
    let locked = *versions.get(gem_name(request.text))?;
    let mut bounds = in_brackets(request.text)?.split(", ");
    let is_excluded = bounds.any(|bound| allows(bound, locked) == Some(false));
    is_excluded.then_some(locked)
}

/// Whether `version` lies within a bound such as `>= 1.2`. `None` if either cannot be read.
fn allows(bound: &str, version: &str) -> Option<bool> {
    let (operator, limit_text) = bound.split_once(' ')?;
    let version = Version::parse_locked(version)?;
    let limit = Version::parse_locked(limit_text)?;
    Some(match operator {
        "=" => version == limit,
        "!=" => version != limit,
        ">" => version > limit,
        "<" => version < limit,
        ">=" => version >= limit,
        "<=" => version <= limit,
        "~>" => {
            let mut fixed = 0..fixed_numbers(limit_text);
            version >= limit && fixed.all(|at| version.number(at) == limit.number(at))
        }
        _ => return None,
    })
}

/// How many leading numbers `~> limit` keeps as they are: all but the last, and at least one.
fn fixed_numbers(limit: &str) -> usize {
    let numbers = limit
        .split('.')
        .take_while(|part| part.parse::<u64>().is_ok());
    numbers.count().saturating_sub(1).max(1)
}
