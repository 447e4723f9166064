//! composer.lock: JSON, with a list of packages and one of development packages.

use super::is_json;
use crate::Sides;
use crate::lock::LockFormat;
use crate::lock::entries::{self, Layout, Role};
use crate::lock::outline::{Block, Entry, first_value};

const API_VERSION: &str = "\"plugin-api-version\": \"";

#[derive(Debug)]
pub struct Composer;

impl LockFormat for Composer {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        (text.starts_with("{\n") && text.contains("\"packages\": [") && is_json(text)).then_some("")
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (_, rest) = text.rsplit_once(API_VERSION)?;
        rest.split('"').next()
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        let written = self.format_version(text)?;
        // Composer 1 has no such field, or a 1 in it, and does not read every file of Composer 2.
        if written.split('.').next() != version.split('.').next() {
            return None;
        }
        Some(text.replace(
            &format!("{API_VERSION}{written}"),
            &format!("{API_VERSION}{version}"),
        ))
    }

    /// Composer compares data, and corrects the hash of the manifest.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\"content-hash\": \"", "\"content-hash\": \"0", 1) + "\n"
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        let packages = packages(&Block::of_file(text)).into_iter();
        let pins = packages.filter_map(|entry| Some((name(entry), self.version(entry.text)?)));
        pins.collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<String>) -> String {
        let texts = texts.map(with_one_list);
        entries::merge(self, texts.as_ref().map(String::as_str), doubts)
    }
}

impl Layout for Composer {
    fn role(&self, path: &[&str]) -> Role {
        match path {
            [] | ["packages"] => Role::KeepingList,
            ["packages", _] => Role::KeptPackage,
            _ => Role::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        first_value(package, "version")
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] => Block::of_file(text),
            ["packages"] => Block::within(text).keyed_by(text, name),
            _ => Block::default(),
        }
    }
}

fn name(package: Entry<'_>) -> &str {
    first_value(package.text, "name").unwrap_or_default()
}

fn packages<'a>(file: &Block<'a>) -> Vec<Entry<'a>> {
    [file.under("packages"), file.under("packages-dev")].concat()
}

/// A package that one side moved between the lists and the other raised would stand in both. So the
/// seed has them all in one, and composer sorts them out again.
fn with_one_list(text: &str) -> String {
    let file = Block::of_file(text);
    let mut packages = packages(&file);
    if packages.is_empty() {
        return text.to_owned();
    }
    packages.sort_by_cached_key(|package| name(*package));
    let packages: Vec<&str> = packages.iter().map(|package| package.text).collect();
    let indentation = file.entries[0].text.split('"').next().unwrap_or_default();
    let list = format!(
        "{indentation}\"packages\": [\n{}\n{indentation}]",
        packages.join(",\n")
    );
    let no_list = format!("{indentation}\"packages-dev\": []");
    let fields = file.entries.iter().map(|field| match field.key {
        "packages" => &list,
        "packages-dev" => &no_list,
        _ => field.text,
    });
    file.filled_with(&fields.collect::<Vec<_>>())
}
