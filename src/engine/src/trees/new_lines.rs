//! An index of the words in all the lines that one side added.
//!
//! Code that moves is often wrapped, indented, commented out or partly renamed on the way. So it is
//! recognised by its words, whatever their case, and not by its lines.

use std::ops::Range;

use foldhash::HashMap;
use rayon::prelude::*;

use super::ChangedFile;
use crate::Side;
use crate::syntax::words;

/// A hash of a word. Two words with the same hash can only make a rule less sure.
type WordId = u32;

/// Stands for the words of old lines between new ones, which keeps scattered additions apart.
const GAP: WordId = 0;
/// About as many words as a line of code has.
const GAPS_PER_LINE: usize = 3;
/// After this many old lines, the new lines above and below have nothing to do with each other.
const MAX_GAP_LINES: usize = 12;

/// The lines that one side added, in any number of files.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct NewLines {
    /// The path of each file, and which of the `words` are its own.
    files: Vec<(String, Range<usize>)>,
    words: Vec<WordId>,
    /// Each word with its position in `words`, sorted.
    positions: Vec<(WordId, u32)>,
    /// How often each word is in the lines that the side removed.
    removals: HashMap<WordId, usize>,
}

/// How much of a text must be found in one place, in percent of its different words.
#[derive(Clone, Copy)]
pub(crate) struct SharedWords {
    pub of_all_words: usize,
    /// The same, but a word counts less the more often the side removed it. A side that sweeps away
    /// a hundred copies of some boilerplate, and writes one, has not moved each of the hundred.
    pub of_rare_words: usize,
    /// In percent of its pairs of neighbouring words. Common words meet by chance, but in any order.
    pub of_pairs: usize,
}

impl NewLines {
    /// What `side` added to `files`.
    pub fn of(files: &[ChangedFile], side: Side) -> Self {
        let words_of = |file: &ChangedFile| -> [Vec<WordId>; 2] {
            let turnover = file.turnover(side);
            let removed = turnover.removed.into_iter().flat_map(word_ids);
            [spaced_words(&turnover.added), removed.collect()]
        };
        let per_file: Vec<_> = files.par_iter().map(words_of).collect();
        let mut index = Self::default();
        for (file, [own, removed]) in files.iter().zip(per_file) {
            for word in removed {
                *index.removals.entry(word).or_default() += 1;
            }
            let start = index.words.len();
            index.words.extend(own);
            index
                .files
                .push((file.path.clone(), start..index.words.len()));
        }
        index.positions = index.words.iter().copied().zip(0..).collect();
        index.positions.retain(|&(word, _)| word != GAP);
        index.positions.par_sort_unstable();
        index
    }

    /// The first file that `is_wanted`, and whose new lines have the words of `name` in a row.
    pub(crate) fn file_naming(
        &self,
        name: &[u8],
        is_wanted: impl Fn(&str) -> bool,
    ) -> Option<&str> {
        let name: Vec<WordId> = word_ids(name).collect();
        self.positions_of(*name.first()?)
            .filter(|&start| self.words[start..].starts_with(&name))
            .filter_map(|start| self.file_at(start))
            .map(|(path, _)| path.as_str())
            .find(|path| is_wanted(path))
    }

    /// The first file that `is_wanted`, and whose new lines have enough of the words of `text`
    /// close together.
    pub(crate) fn file_resembling(
        &self,
        text: &[u8],
        likeness: SharedWords,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Option<&str> {
        let sequence: Vec<WordId> = word_ids(text).collect();
        let length = sequence.len();
        let wanted = distinct(sequence.iter().copied());
        let wanted_pairs = distinct(pairs(&sequence));
        let needed = (wanted.len() * likeness.of_all_words).div_ceil(100);
        let total_weight = self.weight_of(&wanted);

        // A place that has enough of the words cannot lack all of the rarest ones.
        let mut rarest = wanted.clone();
        rarest.sort_by_cached_key(|&word| self.positions_of(word).len());
        rarest.truncate(wanted.len() + 1 - needed);
        let mut anchors: Vec<usize> = rarest
            .into_iter()
            .flat_map(|word| self.positions_of(word))
            .collect();
        anchors.sort_unstable();

        // Anchors that are close together share one look, which keeps the search linear.
        let step = length.div_ceil(2);
        anchors.dedup_by_key(|anchor| (*anchor / step, self.file_index(*anchor)));
        anchors.into_iter().find_map(|anchor| {
            let (path, own) = self.file_at(anchor)?;
            let start = anchor.saturating_sub(length).max(own.start);
            let end = (anchor + step + length).min(own.end);
            let stretch = &self.words[start..end];
            let found = shared(stretch.iter().copied(), &wanted);
            let is_found = is_wanted(path)
                && found.len() >= needed
                && self.weight_of(&found) * 100 >= total_weight * likeness.of_rare_words
                && shared(pairs(stretch), &wanted_pairs).len() * 100
                    >= wanted_pairs.len() * likeness.of_pairs;
            is_found.then_some(path.as_str())
        })
    }

    fn weight_of(&self, words: &[WordId]) -> usize {
        /// The weight of a word that was removed once. It only has to be large enough to divide.
        const FULL_WEIGHT: usize = 1 << 12;
        let removals = words
            .iter()
            .map(|word| self.removals.get(word).copied().unwrap_or(1));
        removals.map(|count| FULL_WEIGHT.div_ceil(count)).sum()
    }

    fn positions_of(&self, word: WordId) -> impl ExactSizeIterator<Item = usize> {
        let start = self.positions.partition_point(|&(own, _)| own < word);
        let end = self.positions.partition_point(|&(own, _)| own <= word);
        self.positions[start..end]
            .iter()
            .map(|&(_, at)| at as usize)
    }

    fn file_index(&self, position: usize) -> usize {
        self.files.partition_point(|(_, own)| own.end <= position)
    }

    fn file_at(&self, position: usize) -> Option<&(String, Range<usize>)> {
        self.files.get(self.file_index(position))
    }
}

/// The words of numbered lines, with gaps where lines are left out.
fn spaced_words(lines: &[(usize, &[u8])]) -> Vec<WordId> {
    let mut words = Vec::new();
    let mut next_number = 0;
    for &(number, line) in lines {
        let skipped = (number - next_number).min(MAX_GAP_LINES);
        words.extend(std::iter::repeat_n(GAP, skipped * GAPS_PER_LINE));
        words.extend(word_ids(line));
        next_number = number + 1;
    }
    words
}

fn pairs(words: &[WordId]) -> impl Iterator<Item = (WordId, WordId)> {
    words.iter().copied().zip(words.iter().copied().skip(1))
}

/// The items in sorted order, each once.
fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// Those of the sorted items `wanted` that are among `items`.
fn shared<T: Ord>(items: impl Iterator<Item = T>, wanted: &[T]) -> Vec<T> {
    distinct(items.filter(|item| wanted.binary_search(item).is_ok()))
}

/// The words by which a text is recognised. Numbers are left out, because a setting that moved is
/// still the same setting when its value has changed.
pub(crate) fn telling_words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    words(text).filter(|word| !word.first().is_some_and(u8::is_ascii_digit))
}

/// The hash is FNV-1a, which is the same on every machine. It takes `max_size` for `maxSize`.
fn word_ids(text: &[u8]) -> impl Iterator<Item = WordId> {
    telling_words(text).map(|word| {
        let letters = word.iter().filter(|&&byte| byte != b'_');
        letters.fold(0x811c_9dc5, |hash: u32, byte| {
            (hash ^ u32::from(byte.to_ascii_lowercase())).wrapping_mul(0x0100_0193)
        })
    })
}
