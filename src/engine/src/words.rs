//! Which words of a hunk each side changed, and how the two changes relate.

use std::ops::Range;

use serde::Serialize;
use similar::{Algorithm, DiffTag};

use super::{Hunk, Side};
use crate::diff::changed_lines;

/// Past this many words in all, a change counts as one piece.
const MOST_WORDS: usize = 4000;

/// A change in byte positions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WordChange {
    pub before: Range<usize>,
    pub after: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    /// The sides changed different lines, or both only added.
    Independent,
    /// The same lines, but different words.
    Overlapping,
    /// The same words, or one deleted what the other changed.
    Contradictory,
}

fn words(text: &[u8]) -> Vec<&[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    text.chunk_by(|a, b| (is_word(a) && is_word(b)) || (a == b && matches!(a, b' ' | b'\t')))
        .collect()
}

pub fn changed_words(before: &[u8], after: &[u8]) -> Vec<WordChange> {
    let (old, new) = (words(before), words(after));
    if old.len() + new.len() > MOST_WORDS {
        return vec![WordChange {
            before: 0..before.len(),
            after: 0..after.len(),
        }];
    }
    let offsets = |words: &[&[u8]]| {
        [0].into_iter()
            .chain(words.iter().scan(0, |end, word| {
                Some(*end + word.len()).inspect(|next| *end = *next)
            }))
            .collect::<Vec<usize>>()
    };
    let (old_at, new_at) = (offsets(&old), offsets(&new));
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new)
        .into_iter()
        .map(|operation| operation.as_tag_tuple());
    let changes = operations.filter(|(tag, ..)| *tag != DiffTag::Equal);
    changes
        .map(|(_, old, new)| WordChange {
            before: old_at[old.start]..old_at[old.end],
            after: new_at[new.start]..new_at[new.end],
        })
        .collect()
}

impl Hunk {
    pub fn changed_words(&self, side: Side) -> Vec<WordChange> {
        changed_words(&self.text.base, self.text.side(side))
    }

    /// Whether `side` changed nothing but white space.
    pub fn is_formatting(&self, side: Side) -> bool {
        let visible = |text: &[u8]| {
            text.iter()
                .copied()
                .filter(|byte| !byte.is_ascii_whitespace())
                .collect::<Vec<u8>>()
        };
        visible(&self.text.base) == visible(self.text.side(side))
    }

    pub fn relation(&self) -> Relation {
        let overlap = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        let [our_lines, their_lines] =
            Side::BOTH.map(|side| changed_lines(&self.text.base, self.text.side(side)));
        if !our_lines.iter().any(|ours| {
            their_lines
                .iter()
                .any(|theirs| overlap(&ours.before, &theirs.before))
        }) {
            return Relation::Independent;
        }
        let [our_words, their_words] = Side::BOTH.map(|side| self.changed_words(side));
        let clash = |ours: &WordChange, theirs: &WordChange| {
            let is_same = ours.before == theirs.before
                && self.text.ours[ours.after.clone()] == self.text.theirs[theirs.after.clone()];
            overlap(&ours.before, &theirs.before) && !is_same
        };
        let contradict = our_words
            .iter()
            .any(|ours| their_words.iter().any(|theirs| clash(ours, theirs)));
        if contradict && !Side::BOTH.iter().any(|&side| self.is_formatting(side)) {
            Relation::Contradictory
        } else {
            Relation::Overlapping
        }
    }

    /// Equal for hunks in which each side made the same change of words, whatever stands around it.
    pub fn likeness(&self) -> [Vec<(&[u8], &[u8])>; 2] {
        Side::BOTH.map(|side| {
            self.changed_words(side)
                .into_iter()
                .map(|change| {
                    (
                        &self.text.base[change.before],
                        &self.text.side(side)[change.after],
                    )
                })
                .collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Sides, Verdict};

    fn hunk(base: &str, ours: &str, theirs: &str) -> Hunk {
        Hunk {
            text: Sides::new(base, ours, theirs).map(Vec::from),
            lines: Sides::default(),
            verdict: Verdict::Left {
                reason: String::new(),
            },
        }
    }

    #[test]
    fn changes_are_told_apart_by_what_they_touch() {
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
    fn like_hunks_share_their_changes_and_not_their_surroundings() {
        assert_eq!(
            hunk("a = old\n", "a = x\n", "a = y\n").likeness(),
            hunk("b(old)\n", "b(x)\n", "b(y)\n").likeness()
        );
        assert_ne!(
            hunk("a = old\n", "a = x\n", "a = y\n").likeness(),
            hunk("a = old\n", "a = y\n", "a = x\n").likeness()
        );
    }

    #[test]
    fn both_sides_keep_shared_lines_once_and_never_fuse() {
        assert_eq!(
            hunk("(\n)\n", "(\na\n)\n", "(\nb\n)\n").both(),
            b"(\na\nb\n)\n"
        );
        assert_eq!(hunk("", "a", "b").both(), b"a\nb");
        assert_eq!(hunk("", "a\r\n", "b\r\n").fitted(b"x\ny"), b"x\r\ny\r\n");
    }
}
