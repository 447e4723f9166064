//! Which of two locked versions of a package stands.

use std::cmp::Ordering;

use crate::version::Version;
use crate::{Side, Sides};

fn compare(one: &str, other: &str) -> Option<Ordering> {
    Some(Version::parse_locked(one)?.cmp(&Version::parse_locked(other)?))
}

pub fn is_below(one: &str, other: &str) -> bool {
    compare(one, other) == Some(Ordering::Less)
}

/// Whose version to keep: that of the side that changed it; the lower if both lowered it; else the
/// higher. `None` if they are level or have no order.
pub fn choose(versions: Sides<Option<&str>>) -> Option<Side> {
    let (ours, theirs) = (versions.ours?, versions.theirs?);
    let mut order = match versions.base {
        _ if ours == theirs => return None,
        Some(base) if base == ours => return Some(Side::Theirs),
        Some(base) if base == theirs => return Some(Side::Ours),
        _ => compare(ours, theirs)?,
    };
    let is_lowered = |version| versions.base.is_some_and(|base| is_below(version, base));
    if is_lowered(ours) && is_lowered(theirs) {
        order = order.reverse();
    }
    match order {
        Ordering::Greater => Some(Side::Ours),
        Ordering::Less => Some(Side::Theirs),
        Ordering::Equal => None,
    }
}
