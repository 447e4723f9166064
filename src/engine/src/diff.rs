//! Compares two sequences, usually of lines or of tokens.
//!
//! It uses the histogram diff, as git's merge does. That takes quadratic time at worst, so a long
//! input is first cut into short sections, at items that occur exactly once on each side.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, Interner, NoSliderHeuristic, Token};

use crate::text::lines;

/// The histogram diff is quadratic at worst and recurses, so it never gets more items than this.
const MAX_HISTOGRAM_ITEMS: usize = 8192;

/// A long input is not cut into shorter sections than this. The diff of each section has a fixed
/// cost, and finds better matches when it sees more.
const MIN_SECTION_ITEMS: usize = MAX_HISTOGRAM_ITEMS / 8;

/// A section that cannot be cut gets the cheaper Myers diff up to this length. A longer one counts
/// as a single change.
const MAX_MYERS_ITEMS: usize = 4 * MAX_HISTOGRAM_ITEMS;

/// Consecutive items that were replaced. An insertion has an empty `before`, and a deletion has an
/// empty `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// The indices of the old items.
    pub before: Range<usize>,
    /// The indices of the new items.
    pub after: Range<usize>,
}

/// An index into the old sequence, and the matching index into the new one.
#[derive(Clone, Copy, Default)]
struct IndexPair {
    before: usize,
    after: usize,
}

/// The changes between two texts, as ranges of lines that are counted from 0.
pub fn changed_lines(before: &[u8], after: &[u8]) -> Vec<Change> {
    changes(&lines(before), &lines(after))
}

/// The changes between two sequences of anything, in order.
pub fn changes<T: Hash + Eq>(before: &[T], after: &[T]) -> Vec<Change> {
    let numbered = Numbered::new(before, after);
    token_changes(&numbered.before, &numbered.after, numbered.distinct)
}

/// Like [`changes`], for items that are already replaced by numbers lower than `distinct`.
pub fn token_changes(before: &[Token], after: &[Token], distinct: u32) -> Vec<Change> {
    if before.len().max(after.len()) <= MAX_HISTOGRAM_ITEMS {
        return run_diff(before, after, distinct, IndexPair::default());
    }
    let mut changes = Vec::new();
    let mut start = IndexPair::default();
    for anchor in anchors(before, after, distinct) {
        let old = &before[start.before..anchor.before];
        let new = &after[start.after..anchor.after];
        if old.len().max(new.len()) >= MIN_SECTION_ITEMS {
            changes.extend(diff_section(old, new, start));
            start = IndexPair {
                before: anchor.before + 1,
                after: anchor.after + 1,
            };
        }
    }
    changes.extend(diff_section(
        &before[start.before..],
        &after[start.after..],
        start,
    ));
    changes
}

/// How many items two sequences share at their start, and how many more at their end.
pub fn common_ends<T: PartialEq>(one: &[T], other: &[T]) -> (usize, usize) {
    let head = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let from_the_end = one[head..].iter().rev().zip(other[head..].iter().rev());
    let tail = from_the_end.take_while(|(a, b)| a == b).count();
    (head, tail)
}

/// The smallest number of insertions and deletions that turn one sequence into the other.
///
/// This takes about `one.len() * other.len() / 64` steps, so callers must limit the lengths.
pub fn distance<T: Hash + Eq>(one: &[T], other: &[T]) -> usize {
    let (head, tail) = common_ends(one, other);
    let one = &one[head..one.len() - tail];
    let other = &other[head..other.len() - tail];
    one.len() + other.len() - 2 * Numbered::new(one, other).longest_common_subsequence()
}

/// Two sequences in which each item is replaced by a number. Equal items have the same number.
struct Numbered {
    before: Vec<Token>,
    after: Vec<Token>,
    /// How many different items there are. Every number is lower than this.
    distinct: u32,
}

impl Numbered {
    fn new<T: Hash + Eq>(before: &[T], after: &[T]) -> Self {
        let mut interner = Interner::new(before.len());
        Self {
            before: before.iter().map(|item| interner.intern(item)).collect(),
            after: after.iter().map(|item| interner.intern(item)).collect(),
            distinct: interner.num_tokens(),
        }
    }

    /// The length of the longest common subsequence, by the bit-parallel algorithm. It takes 64
    /// items of `before` at a time, with one bit for each.
    fn longest_common_subsequence(&self) -> usize {
        // For each number, the bits of the items in the current block that have it.
        let mut positions = vec![0u64; self.distinct as usize];
        // The blocks form one long integer, so each addition carries over into the next block.
        let mut carries = vec![false; self.after.len()];
        let mut length = 0;
        for block in self.before.chunks(u64::BITS as usize) {
            for (bit, token) in block.iter().enumerate() {
                positions[token.0 as usize] |= 1 << bit;
            }
            let mut unmatched = u64::MAX;
            for (token, carry) in self.after.iter().zip(&mut carries) {
                let equal = positions[token.0 as usize];
                let (sum, overflow) = unmatched.carrying_add(unmatched & equal, *carry);
                unmatched = sum | (unmatched & !equal);
                *carry = overflow;
            }
            length += unmatched.count_zeros() as usize;
            for token in block {
                positions[token.0 as usize] = 0;
            }
        }
        length
    }
}

/// The changes in one section of a long input. The section begins at `start`.
fn diff_section(old: &[Token], new: &[Token], start: IndexPair) -> Vec<Change> {
    if old == new {
        return Vec::new();
    }
    let (head, tail) = common_ends(old, new);
    let middle = Change {
        before: start.before + head..start.before + old.len() - tail,
        after: start.after + head..start.after + new.len() - tail,
    };
    if middle.before.len().max(middle.after.len()) > MAX_MYERS_ITEMS {
        return vec![middle];
    }
    // The diff allocates a table as large as the highest number, so the section is numbered anew.
    let section = Numbered::new(old, new);
    run_diff(&section.before, &section.after, section.distinct, start)
}

/// Runs the diff algorithm itself, and adds `start` to the indices that it finds.
fn run_diff(before: &[Token], after: &[Token], distinct: u32, start: IndexPair) -> Vec<Change> {
    let algorithm = if before.len().max(after.len()) <= MAX_HISTOGRAM_ITEMS {
        Algorithm::Histogram
    } else {
        Algorithm::Myers
    };
    let mut diff = Diff::default();
    diff.compute_with(algorithm, before, after, distinct);
    diff.postprocess_with(before, after, NoSliderHeuristic);
    diff.hunks()
        .map(|hunk| Change {
            before: offset_by(hunk.before, start.before),
            after: offset_by(hunk.after, start.after),
        })
        .collect()
}

fn offset_by(range: Range<u32>, offset: usize) -> Range<usize> {
    range.start as usize + offset..range.end as usize + offset
}

/// The places at which a long input can be cut: as many as possible of the items that occur
/// exactly once on each side, and in the same order on both.
fn anchors(before: &[Token], after: &[Token], distinct: u32) -> Vec<IndexPair> {
    let counts_before = occurrences(before, distinct);
    let counts_after = occurrences(after, distinct);
    let mut index_after = vec![0; distinct as usize];
    for (index, token) in after.iter().enumerate() {
        index_after[token.0 as usize] = index;
    }
    let mut unique = Vec::new();
    for (index, token) in before.iter().enumerate() {
        let number = token.0 as usize;
        if counts_before[number] == 1 && counts_after[number] == 1 {
            unique.push(IndexPair {
                before: index,
                after: index_after[number],
            });
        }
    }
    longest_increasing(&unique)
}

/// How often each number occurs, counted up to 255.
fn occurrences(tokens: &[Token], distinct: u32) -> Vec<u8> {
    let mut counts = vec![0u8; distinct as usize];
    for token in tokens {
        let count = &mut counts[token.0 as usize];
        *count = count.saturating_add(1);
    }
    counts
}

/// The longest subsequence of `pairs` in which `after` increases, found by patience sorting.
fn longest_increasing(pairs: &[IndexPair]) -> Vec<IndexPair> {
    // `ends[n]` is the last pair of the best subsequence so far that has n + 1 pairs.
    let mut ends: Vec<usize> = Vec::new();
    let mut predecessors = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].after < pair.after);
        predecessors.push(ends[..length].last().copied());
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let backwards = std::iter::successors(ends.last().copied(), |&index| predecessors[index]);
    let mut longest: Vec<_> = backwards.map(|index| pairs[index]).collect();
    longest.reverse();
    longest
}

/// Where `line` of the old text is in the new one, after `changes`. A line that was changed, or that
/// new lines were put before, is at the start of that change.
pub fn line_after(changes: &[Change], line: usize) -> usize {
    let reached = changes.partition_point(|change| change.before.start <= line);
    match changes[..reached].last() {
        Some(change) if line < change.before.end || line == change.before.start => {
            change.after.start
        }
        Some(change) => line - change.before.end + change.after.end,
        None => line,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_replaced_lines_by_number() {
        let found = changed_lines(b"a\nb\nc\n", b"a\nx\ny\nc\n");
        assert_eq!(
            found,
            [Change {
                before: 1..2,
                after: 1..3
            }]
        );
    }

    #[test]
    fn distance_counts_the_fewest_edits_across_blocks() {
        assert_eq!(distance(b"kitten", b"sitting"), 5);
        let long: Vec<_> = (0..300).collect();
        let rotated = [&long[70..], &long[..70]].concat();
        assert_eq!(distance(&long, &rotated), 140);
    }

    #[test]
    fn finds_every_change_of_an_input_that_is_cut_into_sections() {
        let before: Vec<usize> = (0..5 * MAX_HISTOGRAM_ITEMS).collect();
        let edit = |&n: &usize| if n % 100 == 7 { n + 1_000_000 } else { n };
        let after: Vec<usize> = before.iter().map(edit).collect();
        let edited = (7..before.len()).step_by(100);
        let expected: Vec<_> = edited
            .map(|n| Change {
                before: n..n + 1,
                after: n..n + 1,
            })
            .collect();
        assert_eq!(changes(&before, &after), expected);
    }
}
