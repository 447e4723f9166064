//! Finds versions in lines of text. Each is returned with its range of bytes.

use std::ops::Range;

use bstr::ByteSlice;

use super::Version;
use super::qualifier::{Qualifier, parse_number};

/// This is longer than any version. The limit keeps the time for a search linear.
const MAX_BYTES: usize = 128;
/// The keys with which CI services choose the system that a job runs on.
const IMAGE_KEYS: [&str; 4] = ["image", "image_family", "vmImage", "runs-on"];
/// How the keys of build and patch numbers end, in lower case and without punctuation.
const COUNTER_KEYS: [&str; 6] = [
    "buildnumber",
    "currentprojectversion",
    "patchversion",
    "versionbuild",
    "versioncode",
    "versionpatch",
];

impl Version {
    /// Every version in `text`. A version has at least two dotted numbers, or a `v` before one.
    pub fn find_all(text: &[u8]) -> Vec<(Range<usize>, Self)> {
        let mut found = Vec::new();
        let mut position = 0;
        while let Some(start) = (position..text.len()).find(|&at| text[at].is_ascii_digit()) {
            let (before, rest) = text.split_at(start);
            let (before, has_v) = match before {
                [before_v @ .., b'v' | b'V'] => (before_v, true),
                _ => (before, false),
            };
            let is_inside_word = before.last().is_some_and(u8::is_ascii_alphanumeric);
            if is_inside_word {
                position = start + word_length(rest, b".");
                continue;
            }
            let candidate = version_candidate(rest);
            match Self::parse(candidate) {
                Some(version) if has_v || version.is_dotted() => {
                    position = start + candidate.len();
                    found.push((start..position, version));
                }
                _ => position = start + word_length(rest, b""),
            }
        }
        found
    }

    /// The tuple in a line such as Python's `version_info = (1, 4, 0, "beta", 2)`.
    pub fn find_tuple(line: &[u8]) -> Option<(Range<usize>, Self)> {
        let start = line.find_byteset(b"([")? + 1;
        let end = start + line[start..].find_byteset(b")]")?;
        if !line[..start].to_ascii_lowercase().contains_str("version") {
            return None;
        }
        let parts: Vec<&[u8]> = line[start..end]
            .split_str(",")
            .map(|part| part.trim_with(|character| !character.is_alphanumeric()))
            .collect();
        let version = Self::parse(&parts.join(&b'.')).filter(Self::is_dotted)?;
        Some((start..end, version))
    }

    /// The name that ends a line such as `image: freebsd-14-2`. Its numbers are the version, and its
    /// letters are the flavour.
    pub fn find_in_image_name(line: &[u8]) -> Option<(Range<usize>, Self)> {
        let line = line.trim_ascii_end();
        if !names_an_image(line) {
            return None;
        }
        let start = line.rfind_byte(b' ')? + 1;
        let name = &line[start..];
        let has_digest = name.contains(&b'@');
        let release: Vec<u64> = name
            .split(|byte| !byte.is_ascii_digit())
            .filter_map(parse_number)
            .collect();
        let flavour: Vec<u8> = name
            .iter()
            .copied()
            .filter(u8::is_ascii_alphabetic)
            .collect();
        if has_digest || release.is_empty() || flavour.is_empty() {
            return None;
        }
        let version = Self {
            epoch: 0,
            release,
            qualifiers: vec![Qualifier::Word(flavour)],
        };
        Some((start..line.len(), version))
    }

    /// The number that ends a line such as `versionCode = 412`. Its key must say that it counts builds
    /// or patches: other numbers, such as the version of a schema, each stand for a change of their own.
    pub fn find_counter(line: &[u8]) -> Option<(Range<usize>, Self)> {
        let end = line
            .trim_end_with(|character| !character.is_alphanumeric())
            .len();
        let start = line[..end]
            .trim_end_with(|character| character.is_ascii_digit())
            .len();
        let mut key = line[..start].to_ascii_lowercase();
        key.retain(u8::is_ascii_alphabetic);
        let is_own_word = !line[..start].last()?.is_ascii_alphanumeric();
        if !is_own_word || !COUNTER_KEYS.iter().any(|known| key.ends_with_str(known)) {
            return None;
        }
        Some((start..end, Self::parse(&line[start..end])?))
    }

    fn is_dotted(&self) -> bool {
        self.release.len() > 1
    }
}

/// Whether a line chooses the system that a job or a container runs on.
pub fn names_an_image(line: &[u8]) -> bool {
    let key = line
        .trim_ascii_start()
        .split_str(": ")
        .next()
        .unwrap_or_default();
    IMAGE_KEYS.iter().any(|known| known.as_bytes() == key)
}

/// The longest start of `text` that could be a version. It never ends in punctuation.
fn version_candidate(text: &[u8]) -> &[u8] {
    let text = &text[..text.len().min(MAX_BYTES)];
    text[..word_length(text, b".-+")].trim_end_with(|character| !character.is_alphanumeric())
}

/// How many bytes at the start of `text` are letters, digits, or among `punctuation`.
fn word_length(text: &[u8], punctuation: &[u8]) -> usize {
    text.iter()
        .take_while(|byte| byte.is_ascii_alphanumeric() || punctuation.contains(byte))
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_versions_but_not_digits_inside_words() {
        let text = b"log4j-2.17 sha1a2.3 actions/cache@v4 port 8080 ^1.2.3-rc.1.";
        let found: Vec<_> = Version::find_all(text)
            .into_iter()
            .map(|(place, _)| &text[place])
            .collect();
        assert_eq!(found, [&b"2.17"[..], b"4", b"1.2.3-rc.1"]);
    }
}
