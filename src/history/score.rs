//! Scores what mergefix would do with a past conflict against what its author committed.
//! `docs/accuracy.md` describes the figures.

use mergefix_engine::internal::is_binary;
use serde::Serialize;

/// How mergefix's result for one file compares with the committed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Score {
    /// They are the same byte for byte, or both delete the file.
    Identical,
    /// They have the same words and punctuation, in another layout or order.
    Equivalent,
    Differs,
    /// A command would write the file. No commands are run for past merges, so it is not compared.
    NeedsCommand,
    /// mergefix would leave the file to a person.
    Left,
}

impl Score {
    pub fn of_texts(planned: &[u8], committed: &[u8]) -> Self {
        if planned == committed {
            Self::Identical
        } else if !is_binary(planned) && have_same_tokens(planned, committed) {
            Self::Equivalent
        } else {
            Self::Differs
        }
    }
}

/// How many conflicted files got each score.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ScoreCounts {
    /// All of them, including those that mergefix would leave to a person.
    pub files: usize,
    /// Those that mergefix would resolve: `agrees` plus `differs`.
    pub settled: usize,
    /// Those whose result is identical or equivalent to the committed one.
    pub agrees: usize,
    /// The part of `agrees` that is the same byte for byte.
    pub identical: usize,
    pub differs: usize,
    pub needs_command: usize,
}

impl ScoreCounts {
    pub(super) fn add(&mut self, score: Score) {
        self.files += 1;
        match score {
            Score::Identical => {
                self.identical += 1;
                self.agrees += 1;
            }
            Score::Equivalent => self.agrees += 1,
            Score::Differs => self.differs += 1,
            Score::NeedsCommand => self.needs_command += 1,
            Score::Left => {}
        }
        self.settled = self.agrees + self.differs;
    }

    /// The files that agree, in percent of all files. `None` if there are no files.
    pub fn agreement(&self) -> Option<f64> {
        percent(self.agrees, self.files)
    }

    /// The files that agree, in percent of the resolved ones. `None` if none is resolved.
    pub fn precision(&self) -> Option<f64> {
        percent(self.agrees, self.settled)
    }
}

impl FromIterator<Score> for ScoreCounts {
    fn from_iter<I: IntoIterator<Item = Score>>(scores: I) -> Self {
        let mut counts = Self::default();
        for score in scores {
            counts.add(score);
        }
        counts
    }
}

/// Rounded to one decimal place.
fn percent(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| (1000.0 * part as f64 / whole as f64).round() / 10.0)
}

/// Whether the texts have the same words and punctuation in any order. Commas are ignored, because
/// reordering a list moves them.
fn have_same_tokens(one: &[u8], other: &[u8]) -> bool {
    // Sorting the tokens of a large file is slow, so what the texts share at each end is cut off.
    let prefix = shared_tokens_length(one.iter().zip(other));
    let one = &one[prefix..];
    let other = &other[prefix..];
    let suffix = shared_tokens_length(one.iter().rev().zip(other.iter().rev()));
    sorted_tokens(&one[..one.len() - suffix]) == sorted_tokens(&other[..other.len() - suffix])
}

/// How many of the first pairs of bytes are equal, without stopping in the middle of a word.
fn shared_tokens_length<'a>(pairs: impl Iterator<Item = (&'a u8, &'a u8)>) -> usize {
    let mut length = 0;
    for (position, (one, other)) in pairs.enumerate() {
        if one != other {
            break;
        }
        if !is_word_byte(*one) {
            length = position + 1;
        }
    }
    length
}

fn sorted_tokens(text: &[u8]) -> Vec<&[u8]> {
    let mut tokens: Vec<&[u8]> = text
        .chunk_by(|&left, &right| is_word_byte(left) && is_word_byte(right))
        .filter(|token| !token[0].is_ascii_whitespace() && *token != b",")
        .collect();
    tokens.sort_unstable();
    tokens
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
