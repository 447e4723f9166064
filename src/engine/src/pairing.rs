//! Works out which new text is an edit of which old text, by the words that they share. A diff
//! only says that some lines were replaced by others; this says which line became which.

use crate::diff::{Change, changes};
use crate::syntax::words;

/// Two texts with at least this [`similarity`] are taken for versions of each other. It is also the
/// threshold at which git takes two files for a rename.
pub const ALIKE: usize = 50;

/// Every old text is compared with every new one, unless that takes more comparisons than this.
const MAX_COMPARISONS: usize = 40_000;

/// The percentage of their words that two texts have in common. Longer words count for more.
pub fn similarity(one: &[u8], other: &[u8]) -> usize {
    WordBag::of(one).similarity(&WordBag::of(other))
}

/// Pairs the index of an old text with the index of the new text that it became. The pairs are in
/// order on both sides. A text that is like no other is in no pair.
pub fn similar_pairs(old: &[&[u8]], new: &[&[u8]]) -> Vec<(usize, usize)> {
    if old.is_empty() || new.is_empty() {
        return Vec::new();
    }
    let old: Vec<_> = old.iter().map(|text| WordBag::of(text)).collect();
    let new: Vec<_> = new.iter().map(|text| WordBag::of(text)).collect();
    if old.len() * new.len() > MAX_COMPARISONS {
        pairs_by_position(&old, &new)
    } else {
        best_pairs(&old, &new)
    }
}

/// The changes between two lists of lines, cut so that each edited line is a change of its own.
pub fn line_edits(before: &[&[u8]], after: &[&[u8]]) -> Vec<Change> {
    let mut edits = Vec::new();
    for change in changes(before, after) {
        let mut rest = change.clone();
        for (removed, added) in
            edited_lines(&before[change.before.clone()], &after[change.after.clone()])
        {
            let old_line = change.before.start + removed;
            let new_line = change.after.start + added;
            edits.push(Change {
                before: rest.before.start..old_line,
                after: rest.after.start..new_line,
            });
            edits.push(Change {
                before: old_line..old_line + 1,
                after: new_line..new_line + 1,
            });
            rest.before.start = old_line + 1;
            rest.after.start = new_line + 1;
        }
        edits.push(rest);
    }
    edits.retain(|edit| before[edit.before.clone()] != after[edit.after.clone()]);
    edits
}

/// Pairs the index of each removed line with that of the added line that is an edit of it.
fn edited_lines(removed: &[&[u8]], added: &[&[u8]]) -> Vec<(usize, usize)> {
    let pairs = similar_pairs(removed, added);
    // Lines that were wrapped differently are more alike as a whole than one by one.
    let as_a_whole = similarity(&removed.concat(), &added.concat());
    let is_rewrapped = removed.len() != added.len()
        && pairs
            .iter()
            .all(|&(old, new)| similarity(removed[old], added[new]) < as_a_whole);
    if is_rewrapped { Vec::new() } else { pairs }
}

/// Pairs each text with the one at the same index if all of those pairs are alike, or else none.
fn pairs_by_position(old: &[WordBag], new: &[WordBag]) -> Vec<(usize, usize)> {
    let all_are_alike = old.len() == new.len()
        && old
            .iter()
            .zip(new)
            .all(|(old, new)| old.score(new).is_some());
    if !all_are_alike {
        return Vec::new();
    }
    (0..old.len()).map(|index| (index, index)).collect()
}

/// The pairs with the highest total score, found by dynamic programming.
fn best_pairs(old: &[WordBag], new: &[WordBag]) -> Vec<(usize, usize)> {
    // `best[from][to]` is the highest total that `old[from..]` and `new[to..]` can reach.
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for from in (0..old.len()).rev() {
        for to in (0..new.len()).rev() {
            let score = old[from].score(&new[to]);
            let if_paired = score.map_or(0, |score| score + best[from + 1][to + 1]);
            best[from][to] = if_paired.max(best[from + 1][to]).max(best[from][to + 1]);
        }
    }

    let mut pairs = Vec::new();
    let mut from = 0;
    let mut to = 0;
    while from < old.len() && to < new.len() {
        if let Some(score) = old[from].score(&new[to])
            && score + best[from + 1][to + 1] == best[from][to]
        {
            pairs.push((from, to));
            from += 1;
            to += 1;
        } else if best[from + 1][to] == best[from][to] {
            from += 1;
        } else {
            to += 1;
        }
    }
    pairs
}

/// The words of a text, regardless of their order.
struct WordBag<'a> {
    sorted_words: Vec<&'a [u8]>,
    total_length: usize,
}

impl<'a> WordBag<'a> {
    /// A text without any word, such as `});`, counts as one word.
    fn of(text: &'a [u8]) -> Self {
        let mut sorted_words: Vec<_> = words(text).collect();
        if sorted_words.is_empty() {
            sorted_words.push(text.trim_ascii());
        }
        sorted_words.sort_unstable();
        Self {
            total_length: sorted_words.iter().map(|word| word.len()).sum(),
            sorted_words,
        }
    }

    fn similarity(&self, other: &Self) -> usize {
        let total_length = self.total_length + other.total_length;
        if total_length == 0 {
            return 100;
        }
        let mut other_words = other.sorted_words.iter().peekable();
        let mut shared_length = 0;
        for word in &self.sorted_words {
            while other_words.next_if(|other| *other < word).is_some() {}
            if other_words.next_if_eq(&word).is_some() {
                // The word counts once in each text.
                shared_length += 2 * word.len();
            }
        }
        100 * shared_length / total_length
    }

    /// The similarity, if it is high enough for the two texts to be paired.
    fn score(&self, other: &Self) -> Option<usize> {
        let similarity = self.similarity(other);
        (similarity >= ALIKE).then_some(similarity)
    }
}
