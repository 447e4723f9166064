//! Compares a merged lock file with its parents, to find out what each side brought, what else
//! moved, and whether a side's choice of a version was undone.
//!
//! It looks only at names and versions. It shares no code with the merge, so it can check it.

use std::collections::{BTreeSet, HashMap};

use super::precedence::is_below;
use crate::version::Version;
use crate::{Side, Sides};

/// The locked versions of each package in one lock file.
#[derive(Debug, Default)]
pub struct Pins(HashMap<String, Vec<String>>);

impl Pins {
    /// Collects pairs of a name and a version.
    pub(super) fn new(pins: Vec<(&str, &str)>) -> Self {
        let mut by_name: HashMap<String, Vec<String>> = HashMap::with_capacity(pins.len());
        for (name, version) in pins {
            let versions = by_name.entry(name.to_owned()).or_default();
            versions.push(version.to_owned());
        }
        for versions in by_name.values_mut().filter(|versions| versions.len() > 1) {
            versions.sort_by_cached_key(|text| (Version::parse_locked(text), text.clone()));
            versions.dedup();
        }
        Self(by_name)
    }

    /// The versions of the package `name`, lowest first.
    pub fn of(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// The names of the packages that have other versions in `other`, or are only in one of the two.
    pub fn differences<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a str> {
        let mut names = BTreeSet::new();
        for (name, versions) in &self.0 {
            if other.of(name) != versions {
                names.insert(name.as_str());
            }
        }
        for name in other.0.keys() {
            if !self.0.contains_key(name) {
                names.insert(name.as_str());
            }
        }
        names
    }
}

/// The versions of one package before and after the merge.
#[derive(Clone, Copy, Debug)]
pub struct PackageVersions<'a> {
    pub name: &'a str,
    pub before: Sides<&'a [String]>,
    pub after: &'a [String],
}

/// A side's choice of a version that the result undoes.
#[derive(Debug, PartialEq, Eq)]
pub struct Downgrade<'a> {
    pub name: &'a str,
    pub side: Side,
    /// The version that the side chose.
    pub wanted: &'a str,
    /// The version that the result has in its place.
    pub found: &'a str,
    /// True if the side lowered the version and the other side's raise won. False if it raised it.
    pub was_lowered: bool,
}

/// The packages in which a merged lock file differs from at least one side.
#[derive(Debug, Default)]
pub struct Comparison<'a> {
    /// Those that have exactly the changes that the sides made.
    pub carried: Vec<PackageVersions<'a>>,
    /// Those that have something other than the sum of the sides' changes.
    pub moved: Vec<PackageVersions<'a>>,
    /// The choices that were undone, among the packages that moved.
    pub downgrades: Vec<Downgrade<'a>>,
}

/// Compares the pins of the `result` with those of the base and the two sides.
pub fn compare<'a>(parents: Sides<&'a Pins>, result: &'a Pins) -> Comparison<'a> {
    let mut names = result.differences(parents.ours);
    names.extend(result.differences(parents.theirs));
    let mut comparison = Comparison::default();
    for name in names {
        let package = PackageVersions {
            name,
            before: parents.map(|pins| pins.of(name)),
            after: result.of(name),
        };
        if package.is_sum_of_changes() {
            comparison.carried.push(package);
            continue;
        }
        comparison.moved.push(package);
        for side in Side::BOTH {
            let lost = package.lost_raise(side);
            let lost = lost.or_else(|| package.lost_lowering(side));
            comparison.downgrades.extend(lost);
        }
    }
    comparison
}

impl<'a> PackageVersions<'a> {
    /// Whether the result has each version that a side added, none that a side dropped, and no other.
    fn is_sum_of_changes(&self) -> bool {
        let earlier = self.before.into_array().into_iter().flatten();
        earlier.chain(self.after).all(|version| {
            let was_locked = self.before.map(|versions| versions.contains(version));
            was_locked.trivial() == Some(self.after.contains(version))
        })
    }

    /// Finds a version that `side` raised the package to, and that a lower one has replaced.
    ///
    /// A lower version is no replacement if it is there for other dependents. That is so if `side`
    /// has it too, or if the other side added it without dropping any.
    fn lost_raise(&self, side: Side) -> Option<Downgrade<'a>> {
        let found = self
            .result_beyond(side)
            .rfind(|version| !self.is_pure_addition(side.other(), version))?;
        let wanted = self.added_by(side).rfind(|wanted| {
            self.is_raise(side, wanted) && !self.is_kept(wanted) && is_below(found, wanted)
        })?;
        Some(Downgrade {
            name: self.name,
            side,
            wanted,
            found,
            was_lowered: false,
        })
    }

    /// Finds a version that `side` lowered the package to, and that the other side's raise has
    /// replaced. Nobody lowers a version by accident, so this must not go unnoticed.
    fn lost_lowering(&self, side: Side) -> Option<Downgrade<'a>> {
        let found = self
            .result_beyond(side)
            .find(|version| self.is_raise(side.other(), version))?;
        let wanted = self.added_by(side).find(|wanted| {
            self.is_lowering(side, wanted) && !self.is_kept(wanted) && is_below(wanted, found)
        })?;
        Some(Downgrade {
            name: self.name,
            side,
            wanted,
            found,
            was_lowered: true,
        })
    }

    /// Whether `side` added `version` and dropped a lower one.
    fn is_raise(&self, side: Side, version: &str) -> bool {
        self.is_added(side, version) && self.dropped_by(side).any(|old| is_below(old, version))
    }

    /// Whether `side` added `version` and dropped a higher one, but no lower one.
    fn is_lowering(&self, side: Side, version: &str) -> bool {
        self.is_added(side, version)
            && self.dropped_by(side).any(|old| is_below(version, old))
            && !self.is_raise(side, version)
    }

    /// Whether `side` added `version` and dropped none.
    fn is_pure_addition(&self, side: Side, version: &str) -> bool {
        self.is_added(side, version) && self.dropped_by(side).next().is_none()
    }

    fn is_added(&self, side: Side, version: &str) -> bool {
        self.added_by(side).any(|added| added == version)
    }

    fn is_kept(&self, version: &str) -> bool {
        self.after.iter().any(|kept| kept == version)
    }

    fn added_by(&self, side: Side) -> impl DoubleEndedIterator<Item = &'a str> {
        difference(self.before.side(side), self.before.base)
    }

    fn dropped_by(&self, side: Side) -> impl Iterator<Item = &'a str> {
        difference(self.before.base, self.before.side(side))
    }

    /// The versions in the result that `side` does not have.
    fn result_beyond(&self, side: Side) -> impl DoubleEndedIterator<Item = &'a str> {
        difference(self.after, self.before.side(side))
    }
}

/// Those of `versions` that are not among `others`.
fn difference<'a>(
    versions: &'a [String],
    others: &[String],
) -> impl DoubleEndedIterator<Item = &'a str> {
    versions
        .iter()
        .filter(|version| !others.contains(version))
        .map(String::as_str)
}
