//! Tells two versions of one record from two different records that have the same number.

use std::collections::BTreeSet;

use bstr::ByteSlice;

use crate::Sides;
use crate::carry::telling_lines;

/// How much of the shorter version the longer must have. This leaves room for a few later edits,
/// and is more than two records share through their template.
const MIN_SHARED_PERCENT: usize = 80;

/// Whether two files of the same name are versions of one record, as after a cherry-pick. They must
/// have the same first line, and one must have nearly all the lines of the other.
pub fn is_one_record(texts: Sides<&[u8]>) -> bool {
    if texts.ours.lines().next() != texts.theirs.lines().next() {
        return false;
    }
    let ours = telling_lines(texts.ours);
    let theirs = telling_lines(texts.theirs);
    let shared = ours.intersection(&theirs).count();
    let shorter = ours.len().min(theirs.len());
    shared > 0 && shared * 100 >= shorter * MIN_SHARED_PERCENT
}

/// Whether one version has every line of the other, so that merging them mixes nothing.
pub fn one_extends_the_other(texts: Sides<&[u8]>) -> bool {
    let ours: BTreeSet<&[u8]> = texts.ours.lines().collect();
    let theirs: BTreeSet<&[u8]> = texts.theirs.lines().collect();
    ours.is_subset(&theirs) || theirs.is_subset(&ours)
}

/// Whether both sides of `hunk` only add lines, and their additions begin with the same number.
pub fn adds_one_number_twice(hunk: Sides<&[u8]>) -> bool {
    let our_digits = opening_digits(hunk.ours);
    hunk.base.is_empty() && !our_digits.is_empty() && our_digits == opening_digits(hunk.theirs)
}

/// The digits in the first line of `text` that has a letter or a digit.
fn opening_digits(text: &[u8]) -> Vec<u8> {
    let mut lines = text.lines();
    let opening = lines.find(|line| line.iter().any(u8::is_ascii_alphanumeric));
    let bytes = opening.unwrap_or_default().iter().copied();
    bytes.filter(u8::is_ascii_digit).collect()
}
