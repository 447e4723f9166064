//! Version numbers and their order. One lenient reading serves semver, PEP 440, Maven, RubyGems,
//! Composer and Go, in manifests and in lock files alike.

use std::cmp::Ordering;
use std::ops::Range;

use bstr::ByteSlice;

/// Longer than any version, and short enough to keep a search linear.
const MAX_BYTES: usize = 128;
/// After a single number, more characters than this make a commit hash, not a pre-release.
const LONGEST_SHORT_SUFFIX: usize = 6;
/// The words that are known to name a pre-release. Any other may name a flavour, such as `alpine`.
const STAGES: &[&str] = &[
    "alpha",
    "beta",
    "canary",
    "milestone",
    "next",
    "nightly",
    "pre",
    "preview",
    "rc",
    "snapshot",
];

/// A version number. `1.0` and `1.0.0` are equal.
#[derive(Clone, Debug)]
pub struct Version {
    /// PEP 440's `1!`, which outranks all the rest.
    epoch: u64,
    release: Vec<u64>,
    qualifiers: Vec<Qualifier>,
}

/// What follows the dotted numbers, in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Qualifier {
    /// PEP 440 and Composer put `dev` below every other pre-release.
    Dev,
    /// Words go by the alphabet, as in semver: `beta` is lower than `canary`, and that than `rc`.
    Word(Vec<u8>),
    /// Stands for the end of a version: `1.0-rc` is lower than `1.0`, and `1.0.post1` higher.
    Final,
    Post,
    Number(u64),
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
                    epoch: 0,
                    release,
                    qualifiers: vec![Qualifier::Word(flavour)],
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
            epoch: 0,
            release,
            qualifiers,
        })
    }

    /// A version as a lock file spells it, after any operator of a range. `None` for a branch, a URL
    /// or a hash.
    pub fn parse_locked(text: &str) -> Option<Self> {
        let text = text.trim_start_matches(['^', '~', '>', '=', 'v', ' ']);
        // Neither build metadata nor pnpm's list of peers is part of the order.
        let text = text.split(['+', '(']).next()?;
        let (epoch, text) = match text.split_once('!') {
            Some((epoch, rest)) => (epoch.parse().ok()?, rest),
            None => (0, text),
        };
        let suffix = text.trim_start_matches(|next: char| next.is_ascii_digit());
        if !suffix.starts_with('.') && suffix.len() > LONGEST_SHORT_SUFFIX {
            return None;
        }
        Some(Self {
            epoch,
            ..Self::parse(text.as_bytes())?
        })
    }

    /// The release number at `position`, counted from the left.
    pub fn number(&self, position: usize) -> u64 {
        self.release.get(position).copied().unwrap_or(0)
    }

    /// As semver has them. A date such as 24.12.2023 does not count.
    pub fn has_three_parts(&self) -> bool {
        matches!(self.release[..], [first, _, last] if !(first <= 31 && (1970..2100).contains(&last)))
    }

    /// The order of two versions, or `None` if only a flavour or a hash tells them apart. For where
    /// the versions may be those of a container image, and not of a package.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.compare_numbers(other).is_eq()
            && let Some((own, others)) = self.first_differing_qualifiers(other)
            && (own.flavour().is_some() || others.flavour().is_some())
        {
            return None;
        }
        Some(self.cmp(other))
    }

    fn compare_numbers(&self, other: &Self) -> Ordering {
        let positions = 0..self.release.len().max(other.release.len());
        let own = positions.clone().map(|at| self.number(at));
        let others = positions.map(|at| other.number(at));
        self.epoch.cmp(&other.epoch).then_with(|| own.cmp(others))
    }

    fn first_differing_qualifiers<'a>(
        &'a self,
        other: &'a Self,
    ) -> Option<(&'a Qualifier, &'a Qualifier)> {
        (0..self.qualifiers.len().max(other.qualifiers.len()))
            .map(|at| (self.qualifier(at), other.qualifier(at)))
            .find(|(own, others)| own != others)
    }

    fn qualifier(&self, position: usize) -> &Qualifier {
        self.qualifiers.get(position).unwrap_or(&Qualifier::Final)
    }

    /// The first word after the numbers, if it names a variant and not a stage.
    pub fn flavour(&self) -> Option<&[u8]> {
        self.qualifiers.first()?.flavour()
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare_numbers(other).then_with(|| {
            self.first_differing_qualifiers(other)
                .map_or(Ordering::Equal, |(own, others)| own.cmp(others))
        })
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Version {}

impl Qualifier {
    fn parse(run: &[u8]) -> Self {
        match run.to_ascii_lowercase().as_slice() {
            b"dev" => Self::Dev,
            b"a" => Self::Word(b"alpha".into()),
            b"b" => Self::Word(b"beta".into()),
            b"m" => Self::Word(b"milestone".into()),
            b"cr" => Self::Word(b"rc".into()),
            b"final" | b"release" | b"ga" => Self::Final,
            b"post" | b"sp" | b"patch" | b"pl" | b"p" => Self::Post,
            word => number(word).map_or_else(|| Self::Word(word.to_vec()), Self::Number),
        }
    }

    fn flavour(&self) -> Option<&[u8]> {
        match self {
            Self::Word(word) if STAGES.iter().all(|stage| stage.as_bytes() != word) => Some(word),
            _ => None,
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
            "1.0.0-canary.1",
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
    fn a_manifest_and_a_lock_file_agree_on_pre_releases() {
        let rising = [
            "2.0.0-beta.1",
            "2.0.0-canary.1",
            "2.0.0-next.1",
            "2.0.0-rc.1",
            "2.0.0",
        ];
        for pair in rising.windows(2) {
            let in_manifest = version(pair[0]).compare(&version(pair[1]));
            assert_eq!(in_manifest, Some(Ordering::Less), "{pair:?}");
            assert!(Version::parse_locked(pair[0]) < Version::parse_locked(pair[1]));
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
