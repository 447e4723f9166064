//! Chooses new numbers for records, and writes them.

use std::collections::{BTreeMap, BTreeSet};

/// A longer number is a time stamp, which two people do not pick by accident.
pub const MAX_DIGITS: usize = 7;

/// Maps the numbers that the branch `added` to new ones, if any of them is `taken` by upstream.
///
/// The numbers after the first clash move too, so that the branch's records keep their order.
pub fn next_free(taken: &BTreeSet<u64>, added: &BTreeSet<u64>) -> BTreeMap<u64, u64> {
    let Some(first_clash) = added.intersection(taken).next() else {
        return BTreeMap::new();
    };
    let first_free = taken.last().map_or(0, |last| last + 1);
    added
        .range(first_clash..)
        .copied()
        .zip(first_free..)
        .filter(|(from, to)| from != to)
        .collect()
}

/// Writes `number` with leading zeros, so that it is at least as long as `digits`.
pub fn padded_like(digits: &str, number: u64) -> String {
    format!("{number:0width$}", width = digits.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_branch_keeps_its_order() {
        let moves = |taken: &[u64], added: &[u64]| {
            Vec::from_iter(next_free(
                &taken.iter().copied().collect(),
                &added.iter().copied().collect(),
            ))
        };
        assert_eq!(moves(&[1, 2, 3], &[3, 4]), [(3, 4), (4, 5)]);
        assert_eq!(moves(&[1, 3, 4], &[2, 3]), [(3, 5)]);
        assert_eq!(moves(&[1, 2], &[3]), []);
    }
}
