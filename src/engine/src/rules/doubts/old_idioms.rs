//! Finds new lines that are written in a way that the other side removed from the whole file.
//!
//! For example, one side replaces every `assertEquals(` with `assertEqual(`, and the other side adds
//! a test that calls `assertEquals(`. The new test usually needs the same change.

use foldhash::{HashMap, HashSet};

use super::{SegmentDoubt, SureHunk, sure_hunks};
use crate::Side;
use crate::diff3::RegionKind;
use crate::reason::{Doubt, Excerpt};
use crate::rules::{MergeInput, Segment};
use crate::syntax::is_word_byte;

/// A phrase with fewer letters is mostly punctuation, and names nothing.
const MIN_LETTERS: usize = 3;

/// Finds the phrases of `LENGTH` words and marks that `adder` adds, that the base has `often` times
/// or more, and that the other side no longer has.
pub fn old_idioms<const LENGTH: usize>(
    file: &MergeInput,
    segments: &[Segment],
    adder: Side,
    often: usize,
) -> Vec<SegmentDoubt> {
    let mut suspects: HashMap<_, Vec<_>> = HashMap::default();
    for SureHunk {
        index,
        hunk,
        merged,
    } in sure_hunks(file, segments, adder)
    {
        let has_name = |text: &[u8]| {
            text.iter()
                .filter(|byte| byte.is_ascii_alphabetic())
                .count()
                >= MIN_LETTERS
        };
        let kept: HashSet<_> = phrases::<LENGTH>(merged)
            .map(|(phrase, _)| phrase)
            .collect();
        let mut added: HashMap<_, (isize, &[u8])> = HashMap::default();
        for (phrase, text) in
            phrases(hunk.theirs).filter(|(phrase, text)| has_name(text) && kept.contains(phrase))
        {
            added.entry(phrase).or_insert((0, text)).0 += 1;
        }
        for (phrase, _) in phrases(hunk.base) {
            added.entry(phrase).and_modify(|(count, _)| *count -= 1);
        }
        for (phrase, (_, text)) in added.into_iter().filter(|(_, (count, _))| *count > 0) {
            suspects.entry(phrase).or_default().push((index, text));
        }
    }
    // A phrase that is gone stood only in lines that were changed.
    let texts = file.texts.as_ref().with_theirs(adder);
    let changed = segments
        .iter()
        .filter(|segment| segment.kind != RegionKind::Unchanged && !suspects.is_empty());
    let old = changed.flat_map(|segment| phrases(texts.base.slice(segment.span.base.clone())));
    let old: Vec<_> = old
        .map(|(phrase, _)| phrase)
        .filter(|phrase| suspects.contains_key(phrase))
        .collect();
    let mut counts: HashMap<_, usize> = HashMap::default();
    old.iter()
        .for_each(|phrase| *counts.entry(*phrase).or_default() += 1);
    counts.retain(|_, count| *count >= often);
    for (phrase, _) in phrases(texts.ours.bytes) {
        if counts.is_empty() {
            break;
        }
        counts.remove(&phrase);
    }
    let uses = old
        .iter()
        .filter(|phrase| counts.contains_key(*phrase))
        .flat_map(|phrase| suspects.remove(phrase).unwrap_or_default());
    uses.map(|(index, text)| SegmentDoubt {
        index,
        doubt: Doubt::RemovedPhraseReturns {
            adder,
            phrase: Excerpt::of(text),
        },
    })
    .collect()
}

/// Each run of `LENGTH` words and marks within a line, with the text that it covers.
fn phrases<const LENGTH: usize>(text: &[u8]) -> impl Iterator<Item = ([&[u8]; LENGTH], &[u8])> {
    let (mut pieces, mut starts) = ([&text[..0]; LENGTH], [0; LENGTH]);
    let (mut end, mut in_line) = (0, 0);
    text.chunk_by(|&a, &b| is_word_byte(a) && is_word_byte(b))
        .filter_map(move |piece| {
            end += piece.len();
            if matches!(piece, b"\n" | b" " | b"\t" | b"\r" | b",") {
                in_line *= usize::from(piece != b"\n");
                return None;
            }
            pieces.rotate_left(1);
            starts.rotate_left(1);
            (pieces[LENGTH - 1], starts[LENGTH - 1]) = (piece, end - piece.len());
            in_line += 1;
            (in_line >= LENGTH).then(|| (pieces, &text[starts[0]..end]))
        })
}
