//! Gemfile.lock: a section for each source of gems, then the platforms and the Gemfile's requests.

use std::collections::{HashMap, HashSet};

use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::outline::{Block, Entry, first_line};
use crate::version::Version;

/// Heads the last section, which names the version of Bundler that the project runs.
const BUNDLED_WITH: &str = "\nBUNDLED WITH\n";

#[derive(Debug)]
pub struct Bundler;

impl LockFormat for Bundler {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        text.contains("\nDEPENDENCIES\n").then_some("")
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        Some(first_line(text.split_once(BUNDLED_WITH)?.1).trim())
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        let (before, after) = text.split_once(BUNDLED_WITH)?;
        if version.is_empty() {
            return Some(before.to_owned());
        }
        let after = after.replacen(self.format_version(text)?, version, 1);
        Some([before, BUNDLED_WITH, &after].concat())
    }

    /// Bundler overlooks blank lines, but not a repeated heading.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\nDEPENDENCIES\n", "\nDEPENDENCIES\nDEPENDENCIES\n", 1)
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        gems(text)
            .iter()
            .filter_map(|gem| Some((name(gem.text), self.version(gem.text)?)))
            .collect()
    }

    /// Bundler leaves a file alone that repeats the Gemfile's requests. So gems that nothing needs
    /// go here, and so do requests that are not met, which makes bundler look at them.
    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let merged = entries::merge(self, texts, doubts);
        let needed = needed(&merged);
        let unneeded = |entry: &Entry| !needed.contains(name(entry.text));
        let mut cuts = gems(&merged);
        cuts.retain(unneeded);
        let (file, versions) = (
            Block::of_file(&merged),
            self.pins(&merged).into_iter().collect(),
        );
        let requests = file.under("DEPENDENCIES").into_iter();
        cuts.extend(requests.filter(|request| unmet(request, &versions).is_some()));
        cuts.extend(file.under("CHECKSUMS").into_iter().filter(unneeded));
        let (mut kept, mut rest) = (String::new(), &*merged);
        for cut in cuts {
            if let Some((before, after)) = rest.split_once(&format!("\n{}", cut.text)) {
                kept += before;
                rest = after;
            }
        }
        kept + rest
    }

    /// Bundler 2.3 does not check the gems of such a file against each other either.
    fn defect(&self, text: &str) -> Option<String> {
        let versions: HashMap<&str, &str> = self.pins(text).into_iter().collect();
        gems(text).iter().find_map(|gem| {
            gem.block().entries.iter().find_map(|need| {
                let locked = unmet(need, &versions)?;
                Some(format!(
                    "{} needs {}, but {locked} is locked",
                    gem.key, need.key
                ))
            })
        })
    }
}

impl Layout for Bundler {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            [_, "specs", _] | ["CHECKSUMS", _] => Role::KeptPackage,
            [] | ["CHECKSUMS"] | [_, "specs"] => Role::KeepingList,
            [source] if source.starts_with("GEM\n") => Role::KeepingList,
            // The gems of a repository belong to its revision.
            [source] if source.starts_with("GIT\n") => Role::Package,
            ["DEPENDENCIES", _] | ["BUNDLED WITH"] => Role::Package,
            _ => Role::Fields,
        }
    }

    /// What stands in the first brackets, less the platform.
    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        match package.strip_prefix("BUNDLED WITH") {
            Some(version) => Some(version.trim()),
            None => bracketed(package)?.split(['-', ',']).next(),
        }
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] => Block::of_file(text).keyed_by(text, section_key),
            // A gem's builds for all platforms are one entry.
            [_, "specs"] | ["DEPENDENCIES" | "CHECKSUMS"] => {
                Block::within(text).keyed_by(text, |gem| name(gem.text))
            }
            ["PLATFORMS"] => Block::within(text),
            [source] if source.starts_with("GEM\n") || source.starts_with("PATH\n") => {
                Block::within(text).keyed_by(text, |field| {
                    first_line(field.text).trim().trim_end_matches(':')
                })
            }
            _ => Block::default(),
        }
    }
}

/// A source is told by its kind and its address, which is on the second line.
fn section_key(section: Entry<'_>) -> &str {
    let (kind, rest) = section.text.split_once('\n').unwrap_or((section.text, ""));
    match rest.starts_with("  remote: ") {
        true => &section.text[..kind.len() + 1 + first_line(rest).len()],
        false => kind,
    }
}

fn gems(text: &str) -> Vec<Entry<'_>> {
    let sections = Block::of_file(text).entries;
    sections
        .iter()
        .flat_map(|section| section.block().under("specs"))
        .collect()
}

fn name(line: &str) -> &str {
    line.trim_start()
        .split([' ', '!', '\n'])
        .next()
        .unwrap_or_default()
}

fn bracketed(text: &str) -> Option<&str> {
    Some(text.split_once('(')?.1.split_once(')')?.0)
}

fn needed(text: &str) -> HashSet<&str> {
    let mut needs: HashMap<&str, Vec<Entry>> = HashMap::new();
    for gem in gems(text) {
        needs
            .entry(name(gem.text))
            .or_default()
            .extend(gem.block().entries);
    }
    let mut pending = Block::of_file(text).under("DEPENDENCIES");
    // Bundler lists its own checksum without listing itself.
    let mut needed = HashSet::from(["bundler"]);
    while let Some(need) = pending.pop() {
        needed.insert(name(need.text));
        pending.extend(needs.remove(name(need.text)).unwrap_or_default());
    }
    needed
}

/// The locked version of the gem that `need` asks for, if it is out of bounds.
fn unmet<'a>(need: &Entry, versions: &HashMap<&str, &'a str>) -> Option<&'a str> {
    let locked = *versions.get(name(need.text))?;
    let mut bounds = bracketed(need.text)?.split(", ");
    bounds
        .any(|bound| allows(bound, locked) == Some(false))
        .then_some(locked)
}

/// Whether `version` lies within a bound such as `>= 1.2` or `~> 1.2`.
fn allows(bound: &str, version: &str) -> Option<bool> {
    let (operator, spelled) = bound.split_once(' ')?;
    let (version, limit) = (
        Version::parse_locked(version)?,
        Version::parse_locked(spelled)?,
    );
    let numbers = spelled
        .split('.')
        .take_while(|part| part.parse::<u64>().is_ok())
        .count();
    let fixed = numbers.saturating_sub(1).max(1);
    Some(match operator {
        "=" => version == limit,
        "!=" => version != limit,
        ">" => version > limit,
        "<" => version < limit,
        ">=" => version >= limit,
        "<=" => version <= limit,
        "~>" => version >= limit && (0..fixed).all(|at| version.number(at) == limit.number(at)),
        _ => return None,
    })
}
