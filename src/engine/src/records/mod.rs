//! Numbered records: decision records, migrations, the entries of a log.

mod log;
mod name;
mod references;

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::Sides;
use super::carry::telling_lines;

pub use log::renumber_log;
pub use name::RecordName;
pub use references::{Renumbering, follow_names, follow_references};

/// The new number of each of the branch's `added` records, if any of them clashes with one that
/// upstream has `taken`. Those after the first clash move too, so that their order holds.
pub fn next_free(taken: &BTreeSet<u64>, added: &BTreeSet<u64>) -> BTreeMap<u64, u64> {
    let (Some(first_clash), Some(last)) = (added.intersection(taken).next(), taken.last()) else {
        return BTreeMap::new();
    };
    added
        .range(first_clash..)
        .copied()
        .zip(last + 1..)
        .filter(|(from, to)| from != to)
        .collect()
}

/// Whether two files of one name are versions of one record, as after a cherry-pick: they open
/// alike, and one has nearly all that the other says.
pub fn is_one_record(texts: Sides<&[u8]>) -> bool {
    let [ours, theirs] = [texts.ours, texts.theirs].map(telling_lines);
    let shared = ours.intersection(&theirs).count();
    texts.ours.lines().next() == texts.theirs.lines().next()
        && shared > 0
        && shared * 5 >= ours.len().min(theirs.len()) * 4
}

/// Whether one version has every line of the other, so that merging them mixes nothing.
pub fn one_extends_the_other(texts: Sides<&[u8]>) -> bool {
    let [ours, theirs] = [texts.ours, texts.theirs].map(|text| BTreeSet::from_iter(text.lines()));
    ours.is_subset(&theirs) || theirs.is_subset(&ours)
}

/// Whether `hunk` is two additions at one place that open with the same numbers.
pub fn adds_one_number_twice(hunk: Sides<&[u8]>) -> bool {
    let [ours, theirs] = [hunk.ours, hunk.theirs].map(|text| {
        let mut lines = text.lines();
        let opening = lines.find(|line| line.iter().any(u8::is_ascii_alphanumeric));
        let digits = opening.unwrap_or_default().iter();
        digits
            .filter(|byte| byte.is_ascii_digit())
            .collect::<Vec<_>>()
    });
    hunk.base.is_empty() && !ours.is_empty() && ours == theirs
}

/// `number` with the padding of `digits`.
fn padded_like(digits: &str, number: u64) -> String {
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
