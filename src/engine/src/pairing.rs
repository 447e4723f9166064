//! Tells which of some new texts are edits of which old ones.

use super::syntax::words;

/// Two texts are versions of one another from this [`similarity`] on.
pub const ALIKE: usize = 50;
/// Pairing compares each text with each, so it gives up past this many comparisons.
const MAX_COMPARISONS: usize = 40_000;

/// The share of their words, by length, that two texts have in common: 0 to 100.
pub fn similarity(one: &[u8], other: &[u8]) -> usize {
    Bag::of(one).similarity(&Bag::of(other))
}

/// The pairs of indices, rising on both sides, of the texts that are most alike.
pub fn similar_pairs(old: &[&[u8]], new: &[&[u8]]) -> Vec<(usize, usize)> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let [old, new] =
        [old, new].map(|texts| texts.iter().map(|text| Bag::of(text)).collect::<Vec<_>>());
    let worth = |from: usize, to: usize| {
        Some(old[from].similarity(&new[to])).filter(|&score| score >= ALIKE)
    };
    if old.len() * new.len() > MAX_COMPARISONS {
        let in_step = old.len() == new.len() && (0..old.len()).all(|at| worth(at, at).is_some());
        return (0..old.len())
            .filter(|_| in_step)
            .map(|at| (at, at))
            .collect();
    }
    // `best[from][to]` is the most that the texts from those two on can score.
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for from in (0..old.len()).rev() {
        for to in (0..new.len()).rev() {
            let paired = worth(from, to).map_or(0, |score| score + best[from + 1][to + 1]);
            best[from][to] = paired.max(best[from + 1][to]).max(best[from][to + 1]);
        }
    }
    let mut pairs = Vec::new();
    let (mut from, mut to) = (0, 0);
    while from < old.len() && to < new.len() {
        if worth(from, to).is_some_and(|score| score + best[from + 1][to + 1] == best[from][to]) {
            pairs.push((from, to));
            (from, to) = (from + 1, to + 1);
        } else if best[from + 1][to] == best[from][to] {
            from += 1;
        } else {
            to += 1;
        }
    }
    pairs
}

/// The words of a text, sorted. A text without any is one word.
struct Bag<'a> {
    words: Vec<&'a [u8]>,
    weight: usize,
}

impl<'a> Bag<'a> {
    fn of(text: &'a [u8]) -> Self {
        let mut words: Vec<_> = words(text).collect();
        if words.is_empty() {
            words.push(text.trim_ascii());
        }
        words.sort_unstable();
        Self {
            weight: words.iter().map(|word| word.len()).sum(),
            words,
        }
    }

    fn similarity(&self, other: &Self) -> usize {
        let mut rest = other.words.iter().peekable();
        let mut shared = 0;
        for word in &self.words {
            while rest.next_if(|next| *next < word).is_some() {}
            shared += rest.next_if_eq(&word).map_or(0, |word| word.len());
        }
        (200 * shared)
            .checked_div(self.weight + other.weight)
            .unwrap_or(100)
    }
}
