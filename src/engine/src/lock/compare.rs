//! A lock file beside its two parents: what each side brought, what moved, and what was set back.
//! It sees only names and versions, and shares nothing with the merge that it checks.

use std::collections::{BTreeSet, HashMap};

use super::precedence::is_below;
use crate::version::Version;
use crate::{Side, Sides};

/// The versions of each package in one lock file, lowest first.
#[derive(Debug, Default)]
pub struct Pins(HashMap<String, Vec<String>>);

impl Pins {
    pub(super) fn new(pins: Vec<(&str, &str)>) -> Self {
        let mut versions: HashMap<String, Vec<String>> = HashMap::with_capacity(pins.len());
        for (name, version) in pins {
            versions
                .entry(name.to_owned())
                .or_default()
                .push(version.to_owned());
        }
        for list in versions.values_mut().filter(|list| list.len() > 1) {
            list.sort_by_cached_key(|version| (Version::parse_locked(version), version.clone()));
            list.dedup();
        }
        Self(versions)
    }

    pub fn of(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// The packages that are not here as they are in `other`.
    pub fn differences<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a str> {
        let changed = self
            .0
            .iter()
            .filter(|(name, versions)| other.of(name) != *versions);
        let missing = other
            .0
            .iter()
            .filter(|(name, _)| !self.0.contains_key(*name));
        changed
            .chain(missing)
            .map(|(name, _)| name.as_str())
            .collect()
    }
}

/// One package's versions in all four files.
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
    pub wanted: &'a str,
    pub found: &'a str,
    /// The side had lowered it, against the other's raise.
    pub was_lowered: bool,
}

#[derive(Debug, Default)]
pub struct Comparison<'a> {
    /// Changed by a side, and in the result just so.
    pub carried: Vec<PackageVersions<'a>>,
    /// Not what the two sides' changes add up to.
    pub moved: Vec<PackageVersions<'a>>,
    pub downgrades: Vec<Downgrade<'a>>,
}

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
        } else {
            comparison.moved.push(package);
            let downgrades = Side::BOTH.into_iter().filter_map(|side| {
                package
                    .lost_raise(side)
                    .or_else(|| package.lost_lowering(side))
            });
            comparison.downgrades.extend(downgrades);
        }
    }
    comparison
}

impl<'a> PackageVersions<'a> {
    fn is_sum_of_changes(&self) -> bool {
        let mut versions = self
            .before
            .into_array()
            .into_iter()
            .flatten()
            .chain(self.after);
        versions.all(|version| {
            let holders = self.before.map(|versions| versions.contains(version));
            holders.trivial() == Some(self.after.contains(version))
        })
    }

    /// The versions that `side` brought in for one that it dropped, higher or else lower ones.
    fn replacements(&self, side: Side, are_higher: bool) -> Vec<&'a str> {
        let (base, own) = (self.before.base, *self.before.side(side));
        let is_raise = |new: &str| beyond(base, own).any(|old| is_below(old, new));
        let is_lowering = |new: &str| beyond(base, own).any(|old| is_below(new, old));
        let is_wanted = |new: &&str| match are_higher {
            true => is_raise(new),
            false => is_lowering(new) && !is_raise(new),
        };
        beyond(own, base).filter(is_wanted).collect()
    }

    /// A version that `side` raised to is gone, and what stands in for it is lower. Versions that
    /// serve other dependents do not stand in: those that the side holds as well, and those that
    /// the other side added without dropping any.
    fn lost_raise(&self, side: Side) -> Option<Downgrade<'a>> {
        let (base, other) = (self.before.base, *self.before.side(side.other()));
        let only_adds = beyond(base, other).next().is_none();
        let is_addition =
            |version: &str| only_adds && beyond(other, base).any(|new| new == version);
        let found =
            beyond(self.after, self.before.side(side)).rfind(|version| !is_addition(version))?;
        let wanted = self.replacements(side, true).into_iter().rfind(|wanted| {
            !self.after.iter().any(|kept| kept == wanted) && is_below(found, wanted)
        })?;
        Some(self.downgrade(side, wanted, found, false))
    }

    /// Nobody lowers a version by accident, so the other side's raise must not undo it unseen.
    fn lost_lowering(&self, side: Side) -> Option<Downgrade<'a>> {
        let raises = self.replacements(side.other(), true);
        let found = beyond(self.after, self.before.side(side)).find(|v| raises.contains(v))?;
        let wanted = self.replacements(side, false).into_iter().find(|wanted| {
            !self.after.iter().any(|kept| kept == wanted) && is_below(wanted, found)
        })?;
        Some(self.downgrade(side, wanted, found, true))
    }

    fn downgrade(
        &self,
        side: Side,
        wanted: &'a str,
        found: &'a str,
        was_lowered: bool,
    ) -> Downgrade<'a> {
        Downgrade {
            name: self.name,
            side,
            wanted,
            found,
            was_lowered,
        }
    }
}

/// Those of `versions` that `others` lack.
fn beyond<'a>(
    versions: &'a [String],
    others: &[String],
) -> impl DoubleEndedIterator<Item = &'a str> {
    versions
        .iter()
        .filter(|version| !others.contains(version))
        .map(String::as_str)
}
