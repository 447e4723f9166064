//! The two-way histogram diff, cut into windows so that its cost stays about linear.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, Interner, NoSliderHeuristic, Token};

use super::text::lines;

/// The histogram diff is quadratic at worst and recurses, so it never sees more items than this.
const WINDOW: usize = 8192;
/// A longer stretch in which no item is unique counts as one change, less its common ends.
const MAX_UNANCHORED: usize = 4 * WINDOW;

/// A run of items that was replaced. One of the ranges may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub before: Range<usize>,
    pub after: Range<usize>,
}

/// The changes between two texts, as 0-based ranges of lines.
pub fn changed_lines(before: &[u8], after: &[u8]) -> Vec<Change> {
    changes(&lines(before), &lines(after))
}

/// The changes between two sequences of anything, in order.
pub fn changes<T: Hash + Eq>(before: &[T], after: &[T]) -> Vec<Change> {
    let mut interner = Interner::new(before.len());
    let before: Vec<_> = before.iter().map(|item| interner.intern(item)).collect();
    let after: Vec<_> = after.iter().map(|item| interner.intern(item)).collect();
    token_changes(&before, &after, interner.num_tokens())
}

/// The fewest insertions and deletions that turn one sequence into the other.
///
/// Takes the product of their lengths over 64 in steps, so callers bound the lengths.
pub fn distance<T: Hash + Eq>(one: &[T], other: &[T]) -> usize {
    let (head, tail) = common_ends(one, other);
    let (one, other) = (&one[head..], &other[head..]);
    let mut interner = Interner::new(one.len() - tail);
    let [one, other] = [one, other].map(|items| {
        let numbers = items[..items.len() - tail]
            .iter()
            .map(|item| interner.intern(item).0 as usize);
        numbers.collect::<Vec<_>>()
    });

    // The bit-parallel longest common subsequence, 64 items of `one` at a time.
    let mut places = vec![0u64; interner.num_tokens() as usize];
    let mut carries = vec![false; other.len()];
    let mut common = 0;
    for block in one.chunks(64) {
        block
            .iter()
            .enumerate()
            .for_each(|(bit, &item)| places[item] |= 1 << bit);
        let mut unmatched = u64::MAX;
        for (&item, carry) in other.iter().zip(&mut carries) {
            let (sum, overflow) = unmatched.carrying_add(unmatched & places[item], *carry);
            unmatched = sum | (unmatched & !places[item]);
            *carry = overflow;
        }
        common += unmatched.count_zeros() as usize;
        block.iter().for_each(|&item| places[item] = 0);
    }
    one.len() + other.len() - 2 * common
}

/// Like [`changes`], for items already numbered below `distinct`.
pub fn token_changes(before: &[Token], after: &[Token], distinct: u32) -> Vec<Change> {
    if before.len().max(after.len()) <= WINDOW {
        return diff_window(before, after, distinct, (0, 0)).collect();
    }
    let mut found = Vec::new();
    let mut start = (0, 0);
    let cuts = anchors(before, after, distinct)
        .into_iter()
        .chain([(before.len(), after.len())]);
    for end in cuts {
        let is_last = end.0 == before.len();
        if !is_last && (end.0 - start.0).max(end.1 - start.1) < WINDOW / 8 {
            continue;
        }
        let (old, new) = (&before[start.0..end.0], &after[start.1..end.1]);
        found.extend(diff_stretch(old, new, start));
        start = (end.0 + 1, end.1 + 1);
    }
    found
}

/// How many items two sequences share at their start, and how many more at their end.
pub fn common_ends<T: PartialEq>(one: &[T], other: &[T]) -> (usize, usize) {
    let head = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let from_the_end = one[head..].iter().rev().zip(other[head..].iter().rev());
    (head, from_the_end.take_while(|(a, b)| a == b).count())
}

/// The changes between two anchors.
fn diff_stretch(old: &[Token], new: &[Token], start: (usize, usize)) -> Vec<Change> {
    let (head, tail) = common_ends(old, new);
    let changed = Change {
        before: start.0 + head..start.0 + old.len() - tail,
        after: start.1 + head..start.1 + new.len() - tail,
    };
    if old == new {
        return Vec::new();
    } else if changed.before.len().max(changed.after.len()) > MAX_UNANCHORED {
        return vec![changed];
    }
    // The diff allocates by the highest number, so each stretch gets numbers of its own.
    let mut interner = Interner::new(old.len());
    let [old, new] = [old, new].map(|tokens| {
        tokens
            .iter()
            .map(|token| interner.intern(*token))
            .collect::<Vec<_>>()
    });
    diff_window(&old, &new, interner.num_tokens(), start).collect()
}

fn diff_window(
    before: &[Token],
    after: &[Token],
    distinct: u32,
    start: (usize, usize),
) -> impl Iterator<Item = Change> {
    let fits = before.len().max(after.len()) <= WINDOW;
    let algorithm = if fits {
        Algorithm::Histogram
    } else {
        Algorithm::Myers
    };
    let mut diff = Diff::default();
    diff.compute_with(algorithm, before, after, distinct);
    diff.postprocess_with(before, after, NoSliderHeuristic);
    let shift = |range: Range<u32>, by| range.start as usize + by..range.end as usize + by;
    let hunks: Vec<_> = diff.hunks().collect();
    hunks.into_iter().map(move |hunk| Change {
        before: shift(hunk.before, start.0),
        after: shift(hunk.after, start.1),
    })
}

/// The longest run, rising on both sides, of the places of items that each side holds just once.
fn anchors(before: &[Token], after: &[Token], distinct: u32) -> Vec<(usize, usize)> {
    let mut counts = vec![(0u8, 0u8); distinct as usize];
    let mut place_after = vec![0; distinct as usize];
    for token in before {
        let count = &mut counts[token.0 as usize].0;
        *count = count.saturating_add(1);
    }
    for (place, token) in after.iter().enumerate() {
        let count = &mut counts[token.0 as usize].1;
        *count = count.saturating_add(1);
        place_after[token.0 as usize] = place;
    }
    let unique = before
        .iter()
        .enumerate()
        .filter(|(_, token)| counts[token.0 as usize] == (1, 1));
    let pairs: Vec<_> = unique
        .map(|(at, token)| (at, place_after[token.0 as usize]))
        .collect();

    // Patience sorting: `tops[n]` ends the best run of length n + 1.
    let mut tops: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let pile = tops.partition_point(|&top| pairs[top].1 < pair.1);
        previous.push(pile.checked_sub(1).map(|below| tops[below]));
        match tops.get_mut(pile) {
            Some(top) => *top = index,
            None => tops.push(index),
        }
    }
    let run = std::iter::successors(tops.last().copied(), |&index| previous[index]);
    let mut run: Vec<_> = run.map(|index| pairs[index]).collect();
    run.reverse();
    run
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
    fn finds_every_change_of_an_input_longer_than_the_window() {
        let before: Vec<usize> = (0..5 * WINDOW).collect();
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
