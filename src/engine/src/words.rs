//! Compares texts word by word. The command uses this to show and describe what each side
//! changed in a hunk. No merge result depends on it.

use std::ops::Range;

use serde::Serialize;
use similar::{Algorithm, DiffTag};

use crate::diff::changed_lines;
use crate::syntax::is_word_byte;
use crate::text::without_space;
use crate::{Hunk, Side};

/// The word diff takes quadratic time at worst. Two texts with more words than this between them
/// count as one single change.
const MAX_WORDS: usize = 4000;

/// Words that were replaced, as byte ranges in the old and the new text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WordChange {
    pub before: Range<usize>,
    pub after: Range<usize>,
}

/// The text of a [`WordChange`], without its position.
#[derive(Debug, PartialEq, Eq)]
pub struct ReplacedWords<'a> {
    before: &'a [u8],
    after: &'a [u8],
}

/// How close the changes of the two sides come to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    /// The sides changed different lines, or both only added.
    Independent,
    /// They changed the same lines, but different words.
    Overlapping,
    /// They changed the same words, or one deleted what the other changed.
    Contradictory,
}

/// The words that differ between two texts.
pub fn changed_words(before: &[u8], after: &[u8]) -> Vec<WordChange> {
    let old = split_words(before);
    let new = split_words(after);
    if old.len() + new.len() > MAX_WORDS {
        return vec![WordChange {
            before: 0..before.len(),
            after: 0..after.len(),
        }];
    }
    let old_offsets = offsets(&old);
    let new_offsets = offsets(&new);
    similar::capture_diff_slices(Algorithm::Myers, &old, &new)
        .into_iter()
        .map(|operation| operation.as_tag_tuple())
        .filter(|(tag, ..)| *tag != DiffTag::Equal)
        .map(|(_, old, new)| WordChange {
            before: old_offsets[old.start]..old_offsets[old.end],
            after: new_offsets[new.start]..new_offsets[new.end],
        })
        .collect()
}

/// Splits a text into words, runs of spaces or tabs, and single other characters.
fn split_words(text: &[u8]) -> Vec<&[u8]> {
    text.chunk_by(|&a, &b| {
        let is_same_space = a == b && matches!(a, b' ' | b'\t');
        is_same_space || (is_word_byte(a) && is_word_byte(b))
    })
    .collect()
}

/// The offset at which each word starts, and then the length of the whole text.
fn offsets(words: &[&[u8]]) -> Vec<usize> {
    let mut offsets = vec![0];
    let mut end = 0;
    for word in words {
        end += word.len();
        offsets.push(end);
    }
    offsets
}

/// Word-by-word comparisons of a [`Hunk`]. They are in a trait to keep them out of the public API.
pub trait HunkWords {
    /// The words that `side` changed, compared with the base.
    fn changed_words(&self, side: Side) -> Vec<WordChange>;

    /// Whether `side` changed nothing but white space.
    fn is_formatting(&self, side: Side) -> bool;

    /// How close the changes of the two sides come to each other.
    fn relation(&self) -> Relation;

    /// What ours replaced, and what theirs replaced. This is equal for two hunks that have the
    /// same changes in different surroundings.
    fn replaced_words(&self) -> [Vec<ReplacedWords<'_>>; 2];
}

impl HunkWords for Hunk {
    fn changed_words(&self, side: Side) -> Vec<WordChange> {
        changed_words(&self.text.base, self.text.side(side))
    }

    fn is_formatting(&self, side: Side) -> bool {
        without_space(&self.text.base) == without_space(self.text.side(side))
    }

    fn relation(&self) -> Relation {
        if !both_changed_a_line(self) {
            return Relation::Independent;
        }
        let one_only_reformatted = Side::BOTH.iter().any(|&side| self.is_formatting(side));
        if !one_only_reformatted && changed_a_word_differently(self) {
            Relation::Contradictory
        } else {
            Relation::Overlapping
        }
    }

    fn replaced_words(&self) -> [Vec<ReplacedWords<'_>>; 2] {
        Side::BOTH.map(|side| {
            self.changed_words(side)
                .into_iter()
                .map(|change| ReplacedWords {
                    before: &self.text.base[change.before],
                    after: &self.text.side(side)[change.after],
                })
                .collect()
        })
    }
}

fn both_changed_a_line(hunk: &Hunk) -> bool {
    let our_changes = changed_lines(&hunk.text.base, &hunk.text.ours);
    let their_changes = changed_lines(&hunk.text.base, &hunk.text.theirs);
    our_changes.iter().any(|ours| {
        their_changes
            .iter()
            .any(|theirs| overlap(&ours.before, &theirs.before))
    })
}

fn changed_a_word_differently(hunk: &Hunk) -> bool {
    let their_changes = hunk.changed_words(Side::Theirs);
    hunk.changed_words(Side::Ours).iter().any(|ours| {
        their_changes.iter().any(|theirs| {
            let is_same_change = ours.before == theirs.before
                && hunk.text.ours[ours.after.clone()] == hunk.text.theirs[theirs.after.clone()];
            overlap(&ours.before, &theirs.before) && !is_same_change
        })
    })
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Sides, Verdict};

    fn hunk(base: &str, ours: &str, theirs: &str) -> Hunk {
        Hunk {
            text: Sides::new(base, ours, theirs).map(Vec::from),
            lines: Sides::default(),
            within: None,
            verdict: Verdict::Left {
                reason: crate::reason::Unsolved::NoRulesTried.into(),
            },
        }
    }

    #[test]
    fn the_relation_depends_on_the_lines_and_words_that_both_changed() {
        assert_eq!(hunk("", "a\n", "b\n").relation(), Relation::Independent);
        assert_eq!(
            hunk("a\nb\n", "A\nb\n", "a\nB\n").relation(),
            Relation::Independent
        );
        assert_eq!(
            hunk("f(1, 2)\n", "f(3, 2)\n", "f(1, 4)\n").relation(),
            Relation::Overlapping
        );
        assert_eq!(
            hunk("f(1, 2)\n", "f(3, 2)\n", "f(4, 2)\n").relation(),
            Relation::Contradictory
        );
        assert_eq!(
            hunk("f(1, 2)\n", "", "f(4, 2)\n").relation(),
            Relation::Contradictory
        );
    }

    #[test]
    fn the_same_changes_are_recognised_in_other_surroundings() {
        assert_eq!(
            hunk("a = old\n", "a = x\n", "a = y\n").replaced_words(),
            hunk("b(old)\n", "b(x)\n", "b(y)\n").replaced_words()
        );
        assert_ne!(
            hunk("a = old\n", "a = x\n", "a = y\n").replaced_words(),
            hunk("a = old\n", "a = y\n", "a = x\n").replaced_words()
        );
    }

    #[test]
    fn both_sides_keep_shared_lines_once_and_never_fuse() {
        assert_eq!(
            hunk("(\n)\n", "(\na\n)\n", "(\nb\n)\n").both(Side::Ours),
            b"(\na\nb\n)\n"
        );
        assert_eq!(hunk("", "a", "b").both(Side::Ours), b"a\nb");
        assert_eq!(hunk("", "a\r\n", "b\r\n").fitted(b"x\ny"), b"x\r\ny\r\n");
    }
}
