//! Version numbers as semver, PEP 440 and Maven write them, and their order.

use std::cmp::Ordering;
use std::ops::Range;

use bstr::ByteSlice;

/// Longer than any version, and short enough to keep a search linear.
const MAX_BYTES: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    release: Vec<u64>,
    qualifiers: Vec<Qualifier>,
}

/// What follows the dotted numbers, in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Qualifier {
    Dev,
    Alpha,
    Beta,
    Milestone,
    Candidate,
    Snapshot,
    /// Stands for the end of a version: `1.0-rc` is lower than `1.0`, and `1.0.post1` higher.
    Final,
    Post,
    Number(u64),
    /// A hash or a flavour such as `alpine`, which has no order.
    Other(Vec<u8>),
}

impl Version {
    /// Every version in a text, with its place. A version has at least two dotted numbers, or a
    /// `v` before a single one.
    pub fn find_all(text: &[u8]) -> Vec<(Range<usize>, Self)> {
        let mut found = Vec::new();
        let mut at = 0;
        while let Some(start) = (at..text.len()).find(|&at| text[at].is_ascii_digit()) {
            let rest = &text[start..];
            let length = rest
                .iter()
                .take(MAX_BYTES)
                .take_while(|byte| byte.is_ascii_alphanumeric() || b".-+".contains(byte))
                .count();
            let length = rest[..length]
                .iter()
                .rposition(u8::is_ascii_alphanumeric)
                .map_or(1, |last| last + 1);
            let (before, has_v) = match &text[..start] {
                [before @ .., b'v' | b'V'] => (before, true),
                before => (before, false),
            };
            if before.last().is_some_and(u8::is_ascii_alphanumeric) {
                at = start
                    + rest
                        .iter()
                        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'.')
                        .count();
                continue;
            }
            match Self::parse(&rest[..length]).filter(|version| has_v || version.release.len() > 1)
            {
                Some(version) => {
                    at = start + length;
                    found.push((start..at, version));
                }
                None => {
                    at = start
                        + rest
                            .iter()
                            .take_while(|byte| byte.is_ascii_alphanumeric())
                            .count()
                }
            }
        }
        found
    }

    /// The tuple of a line such as Python's `version_info = (1, 4, 0, "beta", 2)`.
    pub fn find_tuple(line: &[u8]) -> Option<(Range<usize>, Self)> {
        let start = line.find_byteset(b"([")? + 1;
        let end = start + line[start..].find_byteset(b")]")?;
        let parts: Vec<_> = line[start..end]
            .split_str(",")
            .map(|part| part.trim_with(|c| !c.is_alphanumeric()))
            .collect();
        let version =
            Self::parse(&parts.join(&b'.')).filter(|version| version.release.len() > 1)?;
        line[..start]
            .to_ascii_lowercase()
            .contains_str("version")
            .then_some((start..end, version))
    }

    /// The numbers in the name that ends a line such as `image: freebsd-14-2`. The rest of the name
    /// is the flavour.
    pub fn find_in_image_name(line: &[u8]) -> Option<(Range<usize>, Self)> {
        let line = Some(line.trim_ascii_end()).filter(|line| names_an_image(line))?;
        let start = line.rfind_byte(b' ')? + 1;
        let name = Some(&line[start..]).filter(|name| !name.contains(&b'@'))?;
        let release: Vec<_> = name
            .split(|byte| !byte.is_ascii_digit())
            .filter_map(number)
            .collect();
        let flavour: Vec<_> = name
            .iter()
            .copied()
            .filter(u8::is_ascii_alphabetic)
            .collect();
        let is_named = !release.is_empty() && !flavour.is_empty();
        is_named.then(|| {
            (
                start..line.len(),
                Self {
                    release,
                    qualifiers: vec![Qualifier::Other(flavour)],
                },
            )
        })
    }

    pub fn parse(text: &[u8]) -> Option<Self> {
        let length = text
            .iter()
            .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
            .count();
        let (release, rest) = text.split_at(length);
        let release = release
            .strip_suffix(b".")
            .unwrap_or(release)
            .split(|&byte| byte == b'.')
            .map(number)
            .collect::<Option<_>>()?;
        let runs = rest.chunk_by(|a, b| {
            a.is_ascii_digit() == b.is_ascii_digit()
                && a.is_ascii_alphabetic() == b.is_ascii_alphabetic()
        });
        let qualifiers = runs
            .filter(|run| run.iter().all(u8::is_ascii_alphanumeric))
            .map(Qualifier::parse);
        let mut qualifiers: Vec<_> = qualifiers.collect();
        // In semver a bare number after a dash is a pre-release, as in Go's pseudo-versions.
        if rest.starts_with(b"-") && matches!(qualifiers.first(), Some(Qualifier::Number(_))) {
            qualifiers.insert(0, Qualifier::Dev);
        }
        Some(Self {
            release,
            qualifiers,
        })
    }

    /// As semver has them. A date such as 24.12.2023 does not count.
    pub fn has_three_parts(&self) -> bool {
        matches!(self.release[..], [first, _, last] if !(first <= 31 && (1970..2100).contains(&last)))
    }

    /// The order of two versions, if they have one.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        let parts = 0..self.release.len().max(other.release.len());
        let part = |version: &Self, at| version.release.get(at).copied().unwrap_or(0);
        if let Some(order) = parts
            .map(|at| part(self, at).cmp(&part(other, at)))
            .find(|order| order.is_ne())
        {
            return Some(order);
        }
        let [own, others] =
            [self, other].map(|version| version.qualifiers.iter().chain([&Qualifier::Final]));
        match own.zip(others).find(|(a, b)| a != b) {
            Some((Qualifier::Other(_), _) | (_, Qualifier::Other(_))) => None,
            Some((a, b)) => Some(a.cmp(b)),
            None => Some(Ordering::Equal),
        }
    }

    /// The first word after the numbers, if it names a variant and not a stage.
    pub fn flavour(&self) -> Option<&[u8]> {
        match self.qualifiers.first()? {
            Qualifier::Other(word) => Some(word),
            _ => None,
        }
    }
}

impl Qualifier {
    fn parse(run: &[u8]) -> Self {
        match run.to_ascii_lowercase().as_slice() {
            b"dev" | b"pre" | b"preview" | b"next" | b"canary" | b"nightly" => Self::Dev,
            b"a" | b"alpha" => Self::Alpha,
            b"b" | b"beta" => Self::Beta,
            b"m" | b"milestone" => Self::Milestone,
            b"rc" | b"cr" => Self::Candidate,
            b"snapshot" => Self::Snapshot,
            b"final" | b"release" | b"ga" => Self::Final,
            b"post" | b"sp" => Self::Post,
            word => number(word).map_or_else(|| Self::Other(word.to_vec()), Self::Number),
        }
    }
}

/// Whether a line chooses the system that a job or a container runs on.
pub fn names_an_image(line: &[u8]) -> bool {
    let key = line
        .trim_ascii_start()
        .split_str(": ")
        .next()
        .unwrap_or_default();
    [&b"image"[..], b"image_family", b"vmImage", b"runs-on"].contains(&key)
}

fn number(digits: &[u8]) -> Option<u64> {
    std::str::from_utf8(digits).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(text: &str) -> Version {
        Version::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn orders_semver_pep_440_and_maven() {
        let rising = [
            "0.9",
            "1.0.dev1",
            "1.0a1",
            "1.0.0-alpha.2",
            "1.0.0-alpha.10",
            "1.0.0-beta",
            "1.0-M2",
            "1.0rc1",
            "1.0-SNAPSHOT",
            "1.0.0",
            "1.0.post1",
            "1.0.1-0.20240101120000-abcdef",
            "1.0.1.Final",
            "1.10",
        ];
        for pair in rising.windows(2) {
            assert_eq!(
                version(pair[0]).compare(&version(pair[1])),
                Some(Ordering::Less),
                "{pair:?}"
            );
        }
    }

    #[test]
    fn flavours_of_one_release_have_no_order() {
        assert_eq!(version("3.1-alpine").compare(&version("3.1-slim")), None);
    }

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
