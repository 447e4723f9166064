//! yarn.lock, of Yarn 1 and of Yarn 2 and later. An entry answers one or more requests such as
//! `left-pad@^1.1.0`. Which requests share an entry changes all the time, so each is merged alone.

use std::collections::BTreeMap;
use std::collections::HashMap;

use super::name_and_version;
use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::outline::{Block, Entry, first_line, first_value, unquoted};

/// The dialect of Yarn 1.
pub const CLASSIC: &str = "Yarn 1";
const MODERN: &str = "Yarn 2+";
const METADATA: &str = "__metadata";

#[derive(Debug)]
pub struct Yarn;

impl LockFormat for Yarn {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        text.lines().take(16).find_map(|line| match line {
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

    /// Yarn 1 compares entries, and drops one that nothing asks for.
    fn with_harmless_flaw(&self, text: &str) -> String {
        match self.dialect(text) {
            Some(CLASSIC) => format!("{text}\nmergefix-unused@0.0.0:\n  version \"0.0.0\"\n"),
            _ => format!("{text}\n\n"),
        }
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let entries = Block::of_file(text).entries.into_iter();
        let pins = entries.filter_map(|entry| {
            let (name, range) = name_and_version(requests(entry.text).next()?)?;
            Some((name, self.version(entry.text)?)).filter(|_| !range.starts_with("workspace:"))
        });
        pins.collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let is_classic = self.dialect(texts.ours) == Some(CLASSIC);
        let singles = texts.map(|text| rewrite(text, is_classic, false));
        let merged = entries::merge(self, singles.as_ref().map(String::as_str), doubts);
        rewrite(&merged, is_classic, true)
    }
}

impl Layout for Yarn {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            [] => Role::KeepingList,
            [request] if *request != METADATA => Role::KeptPackage,
            _ => Role::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        let mut lines = package
            .lines()
            .map(|line| line.trim_start_matches([':', ' ']));
        let version = lines.find_map(|line| {
            line.strip_prefix("version ")
                .or(line.strip_prefix("version: "))
        });
        version.map(unquoted)
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] | [METADATA] => entries::by_indentation(path, text),
            _ => Block::default(),
        }
    }
}

fn requests(entry: &str) -> impl Iterator<Item = &str> {
    // YAML marks a very long key with a question mark, and has its colon on the next line.
    let header = first_line(entry)
        .trim_start_matches("? ")
        .trim_end_matches(':');
    header.split(", ").map(unquoted)
}

/// `text` with an entry for each request, or with `groups` for each package, in Yarn's order.
fn rewrite(text: &str, is_classic: bool, groups: bool) -> String {
    let mut file = Block::of_file(text);
    let mut requests_of: HashMap<(&str, &str), Vec<&str>> = HashMap::new();
    for Entry { text, .. } in &file.entries {
        let body = text[first_line(text).len()..].trim_start_matches(['\n', ':']);
        for request in requests(text) {
            let name = name_and_version(request).map_or(request, |(name, _)| name);
            requests_of
                .entry((if groups { name } else { request }, body))
                .or_default()
                .push(request);
        }
    }
    let mut entries = BTreeMap::new();
    for ((_, body), mut requests) in requests_of {
        requests.sort_unstable();
        let header = header(&requests, is_classic);
        let entry = if header.len() > 1024 && !is_classic {
            format!("? {header}\n:\n{body}")
        } else {
            format!("{header}:\n{body}")
        };
        entries.insert((requests != [METADATA], requests, body), entry);
    }
    file.gap = Some("\n\n");
    file.filled_with(&entries.into_values().collect::<Vec<_>>())
}

fn header(requests: &[&str], is_classic: bool) -> String {
    let is_bare = |request: &str| {
        request.starts_with(|first: char| first.is_ascii_alphabetic())
            && !request.starts_with("true")
            && !request.starts_with("false")
            && !request.contains([':', ' ', '\\', ',', '[', ']'])
    };
    let quoted = |text: &str| {
        if is_bare(text) {
            text.to_owned()
        } else {
            format!("\"{text}\"")
        }
    };
    match requests {
        [METADATA] => METADATA.to_owned(),
        _ if is_classic => requests
            .iter()
            .map(|request| quoted(request))
            .collect::<Vec<_>>()
            .join(", "),
        _ => quoted(&requests.join(", ")),
    }
}
