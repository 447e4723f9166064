//! The result of searching a file for conflict markers.

use std::ops::RangeInclusive;

/// The markers of one conflict that are still in a file. Some of them may have been deleted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leftover {
    /// From its first marker to its last, counted from 1.
    pub lines: RangeInclusive<usize>,
    /// Whether the conflict is complete from its start to its end.
    pub is_whole: bool,
    /// The number of signs in each marker.
    pub size: usize,
}
