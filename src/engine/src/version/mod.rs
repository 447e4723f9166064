//! Reads version numbers and puts them in order.
//!
//! One lenient parser serves semver, PEP 440, Maven, RubyGems, Composer and Go, so a manifest and
//! its lock file always agree on which version is higher. For example, these are in rising order:
//! `1.0.dev1`, `1.0a1`, `1.0.0-beta`, `1.0-rc.1`, `1.0`, `1.0.post1`, `1.10`.

mod date;
mod find;
mod qualifier;

use std::cmp::Ordering;
use std::ops::RangeInclusive;

pub use date::Date;
pub use find::names_an_image;
use qualifier::{Qualifier, parse_number};

/// If more bytes than this follow a single number, it is a commit hash and not a pre-release.
const MAX_SUFFIX_OF_SINGLE_NUMBER: usize = 6;
/// The first and the last number of a date such as 24.12.2023.
const DAYS: RangeInclusive<u64> = 0..=31;
const YEARS: RangeInclusive<u64> = 1970..=2099;

/// A version number. `1.0` and `1.0.0` are equal.
#[derive(Clone, Debug)]
pub struct Version {
    /// PEP 440's `1!`, which outranks all the rest.
    epoch: u64,
    /// The dotted numbers.
    release: Vec<u64>,
    /// The words and numbers after them.
    qualifiers: Vec<Qualifier>,
}

impl Version {
    /// Reads a version that starts with its first digit, such as `1.2.0-rc.1`.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let length = text
            .iter()
            .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
            .count();
        let (release, suffix) = text.split_at(length);
        let release = release.strip_suffix(b".").unwrap_or(release);
        let numbers = release.split(|&byte| byte == b'.').map(parse_number);
        Some(Self {
            epoch: 0,
            release: numbers.collect::<Option<_>>()?,
            qualifiers: Qualifier::parse_all(suffix),
        })
    }

    /// Reads a version as a lock file writes it, skipping the operator of a range. Returns `None`
    /// for a branch, a URL or a hash.
    pub fn parse_locked(text: &str) -> Option<Self> {
        let text = text.trim_start_matches(['^', '~', '>', '=', 'v', ' ']);
        // Neither build metadata nor pnpm's list of peers has a part in the order.
        let text = text.split(['+', '(']).next()?;
        let (epoch, text) = match text.split_once('!') {
            Some((epoch, rest)) => (epoch.parse().ok()?, rest),
            None => (0, text),
        };
        let suffix = text.trim_start_matches(|next: char| next.is_ascii_digit());
        let is_hash = !suffix.starts_with('.') && suffix.len() > MAX_SUFFIX_OF_SINGLE_NUMBER;
        if is_hash {
            return None;
        }
        Some(Self {
            epoch,
            ..Self::parse(text.as_bytes())?
        })
    }

    /// The dotted number at `position`, counted from the left. A missing one is 0.
    pub fn number(&self, position: usize) -> u64 {
        self.release.get(position).copied().unwrap_or(0)
    }

    /// Whether it has three dotted numbers, as in semver, and is not a date such as 24.12.2023.
    pub fn has_three_parts(&self) -> bool {
        let [first, _, last] = self.release[..] else {
            return false;
        };
        let is_date = DAYS.contains(&first) && YEARS.contains(&last);
        !is_date
    }

    /// The first word after the numbers, if it names a variant such as `alpine`, and not a stage
    /// such as `beta`.
    pub fn flavour(&self) -> Option<&[u8]> {
        self.qualifiers.first()?.flavour()
    }

    /// Like `cmp`, but gives `None` if only a flavour or a hash tells the two apart.
    ///
    /// Use this where they may be the tags of a container image: `3.1-slim` is not above `3.1-alpine`.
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
}
