//! Finds the version numbers in a line.
//!
//! A dotted number can also be a decimal fraction, a section of a text or a phone number, and for
//! those the higher one is not the right one. So the text around a number must show that it is a
//! version.

use std::ops::Range;

use bstr::ByteSlice;

use crate::syntax::words;
use crate::version::{Version, names_an_image};

/// Files in which a dotted number is a version, unless it is written as a plain number.
const MANIFESTS: &[&str] = &[
    "cargo.toml",
    "package.json",
    "composer.json",
    "pyproject.toml",
    "pom.xml",
    "go.mod",
    "gemfile",
    "version",
];
/// After one of these words, a number refers to a part of a text.
const PARTS_OF_A_TEXT: &[&str] = &[
    "chapter",
    "clause",
    "figure",
    "paragraph",
    "section",
    "step",
];
/// After one of these words, a number in a manifest is a setting, such as a required test coverage.
const LIMIT_WORDS: &[&str] = &["maximum", "minimum", "ratio", "threshold"];
/// The digits in each group of a number such as `555.123.4567`.
const PHONE_NUMBER_DIGITS: [usize; 3] = [3, 3, 4];

/// Something in a line that has the form of a version.
pub struct VersionInLine<'a> {
    line: &'a [u8],
    /// The bytes of the line that it takes up.
    pub place: Range<usize>,
    pub version: Version,
}

/// The dotted numbers in a line. If there are none, a tuple such as `(2, 1, 0)`, the number in an
/// image's name, such as `macos-14`, or a build number.
pub fn versions_in(line: &[u8]) -> Vec<VersionInLine<'_>> {
    let mut found = Version::find_all(line);
    if found.is_empty() {
        found.extend(
            Version::find_tuple(line)
                .or_else(|| Version::find_in_image_name(line))
                .or_else(|| Version::find_counter(line)),
        );
    }
    found
        .into_iter()
        .map(|(place, version)| VersionInLine {
            line,
            place,
            version,
        })
        .collect()
}

impl<'a> VersionInLine<'a> {
    pub fn written(&self) -> &'a [u8] {
        &self.line[self.place.clone()]
    }

    /// The `^`, `>=` or the like before the version. It is empty if there is none.
    pub fn operator(&self) -> &'a [u8] {
        let before = self.before().strip_suffix(b" ").unwrap_or(self.before());
        let start = before
            .trim_end_with(|character| "<>=!~^".contains(character))
            .len();
        &before[start..]
    }

    /// The line up to the version.
    pub fn before(&self) -> &'a [u8] {
        &self.line[..self.place.start]
    }

    /// Whether one of `prefixes` comes right before the version.
    fn follows(&self, prefixes: &[&str]) -> bool {
        prefixes
            .iter()
            .any(|prefix| self.before().ends_with_str(prefix))
    }

    /// Whether the last word before the version is one of `listed`, in any case.
    fn follows_word(&self, listed: &[&str]) -> bool {
        let last = words(self.before()).last().unwrap_or_default();
        listed
            .iter()
            .any(|word| last.eq_ignore_ascii_case(word.as_bytes()))
    }

    fn is_quoted(&self) -> bool {
        let quotes = self.before().iter().filter(|byte| b"\"'".contains(byte));
        quotes.count() % 2 == 1
    }

    fn is_phone_number(&self) -> bool {
        let groups = self.line[self.place.start..].split(|&byte| byte == b'.');
        let digits = groups.map(|group| {
            group
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .count()
        });
        digits
            .take(PHONE_NUMBER_DIGITS.len())
            .eq(PHONE_NUMBER_DIGITS)
    }
}

/// Whether `found` is a version of which the higher one is the one to keep.
pub fn is_meant_as_version(found: &VersionInLine, path: &str) -> bool {
    // If each side excludes another version, both are meant to stay excluded.
    let is_excluded = found.follows(&["!=", "!= "]);
    let is_part_of_text = found.follows(&[" "]) && found.follows_word(PARTS_OF_A_TEXT);
    if is_excluded || is_part_of_text || found.is_phone_number() {
        return false;
    }

    let is_image_tag = names_an_image(found.line)
        && (found.follows(&[":", "-"]) || found.version.flavour().is_some());
    let is_range = found.is_quoted() && found.follows(&["^", "~", "~> ", "~=", "==", ">="]);
    let is_plain_number =
        !found.is_quoted() && (found.follows(&[" = ", ": "]) || found.follows_word(LIMIT_WORDS));
    found.version.has_three_parts()
        || mentions_version(found.line)
        || found.follows(&["v", "@"])
        || Version::find_counter(found.line).is_some()
        || is_image_tag
        || is_range
        || (is_manifest(path) && !is_plain_number)
}

fn mentions_version(line: &[u8]) -> bool {
    words(&line.to_ascii_lowercase())
        .any(|word| word.contains_str("version") && !word.contains_str("conversion"))
}

pub fn is_manifest(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let name = path.rsplit('/').next().unwrap_or_default();
    path.contains("requirements") || MANIFESTS.contains(&name)
}
