//! Decides which side has the higher version, and when it is not safe to keep that one.

use std::cmp::Ordering;

use super::recognise::{VersionInLine, versions_in};
use crate::reason::{Excerpt, Unsolved};
use crate::{Side, Sides};

/// The side that raised the version further. It fails unless both sides raised it, and in ways that
/// can be compared.
pub fn higher_side(found: Sides<&VersionInLine>) -> Result<Side, Unsolved> {
    let versions = found.map(|found| &found.version);
    if versions.ours.flavour() != versions.theirs.flavour() {
        return Err(Unsolved::DifferentVersionVariants);
    }
    for side in Side::BOTH {
        if versions.side(side).compare(versions.base) != Some(Ordering::Greater) {
            return Err(Unsolved::VersionNotRaised {
                side,
                from: Excerpt::of(found.base.written()),
                to: Excerpt::of(found.side(side).written()),
            });
        }
    }
    let higher = match versions.ours.compare(versions.theirs) {
        Some(Ordering::Less) => Side::Theirs,
        Some(Ordering::Greater | Ordering::Equal) => Side::Ours,
        None => return Err(Unsolved::VersionsHaveNoOrder),
    };

    // A new operator of the side whose number is dropped must not end up before the other's number.
    let operators = found.map(VersionInLine::operator);
    let of_lower = *operators.side(higher.other());
    if of_lower != operators.base && of_lower != *operators.side(higher) {
        return Err(Unsolved::DifferentRangeOperators);
    }
    Ok(higher)
}

/// Whether the line has a range that no version fits, such as `>=3, <2`.
pub fn has_crossed_bounds(line: &[u8]) -> bool {
    let [lower, upper] = &versions_in(line)[..] else {
        return false;
    };
    lower.operator().starts_with(b">")
        && upper.operator().starts_with(b"<")
        && lower.version.compare(&upper.version) == Some(Ordering::Greater)
}
