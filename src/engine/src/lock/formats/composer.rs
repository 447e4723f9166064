//! composer.lock, which is JSON with a list of packages and a list of development packages.
//!
//! ```text
//! {
//!     "content-hash": "3f2a…",
//!     "packages": [
//!         {
//!             "name": "acme/log",
//!             "version": "1.2.0"
//!         }
//!     ],
//!     "packages-dev": [],
//!     "plugin-api-version": "2.6.0"
//! }
//! ```

use super::is_multiline_json;
use crate::Sides;
use crate::lock::entries::{self, LockLayout, MergeAs};
use crate::lock::format::{LockFormat, ONLY_DIALECT};
use crate::lock::outline::{Block, LockEntry, first_value};
use crate::lock::problems::SeedDoubt;

/// The start of the field that serves as the format version.
const API_VERSION: &str = "\"plugin-api-version\": \"";

/// The format of composer.lock.
#[derive(Debug)]
pub struct Composer;

impl LockFormat for Composer {
    fn dialect<'a>(&self, text: &'a str) -> Option<&'a str> {
        let is_composer_lock = text.contains("\"packages\": [") && is_multiline_json(text);
        is_composer_lock.then_some(ONLY_DIALECT)
    }

    fn format_version<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (_, rest) = text.rsplit_once(API_VERSION)?;
        rest.split('"').next()
    }

    fn with_format_version(&self, text: &str, version: &str) -> Option<String> {
        let written = self.format_version(text)?;
        // Composer 1 has no such field, or a 1 in it, and cannot read every file of Composer 2.
        let has_same_major = written.split('.').next() == version.split('.').next();
        if !has_same_major {
            return None;
        }
        Some(text.replace(
            &format!("{API_VERSION}{written}"),
            &format!("{API_VERSION}{version}"),
        ))
    }

    /// Composer compares data and not text, so this spoils the hash of the manifest.
    fn with_harmless_flaw(&self, text: &str) -> String {
        text.replacen("\"content-hash\": \"", "\"content-hash\": \"0", 1) + "\n"
    }

    fn pins<'a>(&self, text: &'a str) -> Vec<(&'a str, &'a str)> {
        all_packages(&Block::of_file(text))
            .into_iter()
            .filter_map(|package| Some((package_name(package), self.version(package.text)?)))
            .collect()
    }

    fn merge(&self, texts: Sides<&str>, doubts: &mut Vec<SeedDoubt>) -> String {
        let texts = texts.map(with_one_list);
        entries::merge(self, texts.as_ref().map(String::as_str), doubts)
    }
}

impl LockLayout for Composer {
    fn merge_as(&self, path: &[&str]) -> MergeAs {
        match path {
            [] | ["packages"] => MergeAs::HolderOfKeptPackages,
            ["packages", _] => MergeAs::KeptPackage,
            _ => MergeAs::Fields,
        }
    }

    fn version<'a>(&self, package: &'a str) -> Option<&'a str> {
        first_value(package, "version")
    }

    fn split<'a>(&self, path: &[&str], text: &'a str) -> Block<'a> {
        match path {
            [] => Block::of_file(text),
            ["packages"] => Block::within(text).keyed_by(text, package_name),
            _ => Block::default(),
        }
    }
}

fn package_name(package: LockEntry<'_>) -> &str {
    first_value(package.text, "name").unwrap_or_default()
}

fn all_packages<'a>(file: &Block<'a>) -> Vec<LockEntry<'a>> {
    [file.under("packages"), file.under("packages-dev")].concat()
}

/// Moves the development packages into the main list. Composer sorts them out again.
///
/// With two lists, a package that one side moved and the other side updated would end up in both.
fn with_one_list(text: &str) -> String {
    let file = Block::of_file(text);
    let mut packages = all_packages(&file);
    if packages.is_empty() {
        return text.to_owned();
    }
    packages.sort_by_cached_key(|package| package_name(*package));
    let packages: Vec<&str> = packages.iter().map(|package| package.text).collect();
    let packages = packages.join(",\n");

    let indent = file.entries[0].text.split('"').next().unwrap_or_default();
    let full_list = format!("{indent}\"packages\": [\n{packages}\n{indent}]");
    let empty_list = format!("{indent}\"packages-dev\": []");
    let fields = file.entries.iter().map(|field| match field.key {
        "packages" => &full_list,
        "packages-dev" => &empty_list,
        _ => field.text,
    });
    file.filled_with(&fields.collect::<Vec<_>>())
}
