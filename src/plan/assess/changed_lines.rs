//! The lines that the two sides changed in a file's hunks. Indentation and blank lines do not count.

use std::collections::HashSet;

use bstr::ByteSlice;
use mergefix_engine::{Hunk, Side};

/// The trimmed lines that either side removed from the hunks or added to them.
#[derive(Default)]
pub struct ChangedLines<'a> {
    pub removed: Vec<&'a [u8]>,
    pub added: Vec<&'a [u8]>,
}

impl<'a> ChangedLines<'a> {
    pub fn of(hunks: &[&'a Hunk]) -> Self {
        let mut lines = Self::default();
        for hunk in hunks {
            for side in Side::BOTH {
                lines
                    .removed
                    .extend(lines_only_in(&hunk.text.base, hunk.text.side(side)));
                lines
                    .added
                    .extend(lines_only_in(hunk.text.side(side), &hunk.text.base));
            }
        }
        lines
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        self.removed.iter().chain(&self.added).copied()
    }
}

/// The lines of `text` that `other` does not have. They are trimmed, and blank ones are left out.
pub fn lines_only_in<'a>(text: &'a [u8], other: &[u8]) -> Vec<&'a [u8]> {
    let others: HashSet<&[u8]> = other.lines().map(|line| line.trim()).collect();
    text.lines()
        .map(|line| line.trim())
        .filter(|line| !line.is_empty() && !others.contains(line))
        .collect()
}
