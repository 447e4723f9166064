//! Decides which side's version of a package the merged lock file keeps.

use std::cmp::Ordering;

use crate::version::Version;
use crate::{Side, Sides};

/// The side whose version is kept. If one side changed the version, that side wins. If both lowered
/// it, the lower version wins. Otherwise the higher one does.
///
/// `None` if the versions do not decide it: a side lacks the package, the two are equal, or both
/// sides changed it and one has no version number, such as a git branch.
pub fn choose(versions: Sides<Option<&str>>) -> Option<Side> {
    let ours = versions.ours?;
    let theirs = versions.theirs?;
    if ours == theirs {
        return None;
    }
    if versions.base == Some(ours) {
        return Some(Side::Theirs);
    }
    if versions.base == Some(theirs) {
        return Some(Side::Ours);
    }
    let side_with_higher = match compare(ours, theirs)? {
        Ordering::Greater => Side::Ours,
        Ordering::Less => Side::Theirs,
        Ordering::Equal => return None,
    };
    let both_lowered = versions
        .base
        .is_some_and(|base| is_below(ours, base) && is_below(theirs, base));
    if both_lowered {
        Some(side_with_higher.other())
    } else {
        Some(side_with_higher)
    }
}

/// Whether `one` is a lower version than `other`. False if either is no version number, such as a
/// git branch or a commit.
pub fn is_below(one: &str, other: &str) -> bool {
    compare(one, other) == Some(Ordering::Less)
}

fn compare(one: &str, other: &str) -> Option<Ordering> {
    Some(Version::parse_locked(one)?.cmp(&Version::parse_locked(other)?))
}
