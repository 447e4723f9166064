//! Doubts that any rule can incur, since they come from what a side did in the rest of the file.

use foldhash::{HashMap, HashSet};

use super::{File, Segment};
use crate::diff3::RegionKind;
use crate::syntax::{Family, Role, is_word_byte};
use crate::text::{lines, quoted, without_space};
use crate::{Side, Sides};

/// A shorter line turns up in several places by chance.
const MIN_MOVED_BYTES: usize = 20;

/// Turns the sure proposals that are in doubt into suggestions.
pub fn raise(file: &File, segments: &mut [Segment]) {
    let doubts = Side::BOTH.map(|side| {
        let is_code = file.language.family == Family::Code;
        let mut doubts = old_idioms::<2>(file, segments, side, if is_code { 1 } else { 2 });
        if is_code {
            // A local name, of which the outline knows nothing.
            doubts.extend(old_idioms::<1>(file, segments, side, 2));
        }
        doubts.extend(old_idioms::<3>(file, segments, side, 2));
        doubts.extend(moved_away(file, segments, side));
        doubts
    });
    for (index, doubt) in doubts.into_iter().flatten() {
        if let Some(Ok(proposal)) = segments.get_mut(index).map(|segment| &mut segment.attempt) {
            *proposal = std::mem::take(proposal).unless(Some(doubt));
        }
    }
}

/// Each sure proposal's index, the text of its hunk with `side` as theirs, and its own text.
fn sure<'a>(
    file: &File<'a>,
    segments: &'a [Segment],
    side: Side,
) -> impl Iterator<Item = (usize, Sides<&'a [u8]>, &'a [u8])> {
    segments
        .iter()
        .enumerate()
        .filter_map(move |(index, segment)| {
            let proposal = segment
                .attempt
                .as_ref()
                .ok()
                .filter(|proposal| proposal.is_sure())?;
            let hunk = file.texts.slices(&segment.span).with_theirs(side);
            // Against a change of layout, an edit is as safe as one that has no conflict at all.
            let bare = hunk.map(without_space);
            (bare.ours != bare.base && bare.theirs != bare.base).then_some((
                index,
                hunk,
                proposal.text.as_slice(),
            ))
        })
}

/// What a side took out of a hunk, it put elsewhere. The other's change may have to follow it.
fn moved_away(file: &File, segments: &[Segment], mover: Side) -> Vec<(usize, String)> {
    let trimmed = |text| {
        lines(text)
            .into_iter()
            .map(<[u8]>::trim_ascii)
            .filter(|line| line.len() >= MIN_MOVED_BYTES)
    };
    // Where each line arrived that the side added.
    let mut arrivals = HashMap::default();
    for (index, segment) in segments
        .iter()
        .enumerate()
        .filter(|(_, segment)| segment.kind != RegionKind::Unchanged)
    {
        let text = file.texts.slices(&segment.span).with_theirs(mover);
        let old: HashSet<_> = trimmed(text.base).chain(trimmed(text.ours)).collect();
        arrivals.extend(
            trimmed(text.theirs)
                .filter(|line| !old.contains(line))
                .map(|line| (line, index)),
        );
    }
    let moved = sure(file, segments, mover).filter_map(|(index, hunk, _)| {
        let start = segments[index].span.base.start;
        let is_import = file.outlines.is_some_and(|outlines| {
            outlines
                .base
                .around(start)
                .any(|entry| entry.role == Role::Import)
        });
        let kept: HashSet<_> = trimmed(hunk.theirs).collect();
        let line = trimmed(hunk.base)
            .find(|line| !is_import && !kept.contains(line) && arrivals.contains_key(line))?;
        Some((
            index,
            format!("{} moved {} elsewhere", mover.name(), quoted(line)),
        ))
    });
    moved.collect()
}

/// One side got rid of a phrase that the base has `often` times or more, and the other side's new
/// lines bring it back. They usually need the same change.
fn old_idioms<const LENGTH: usize>(
    file: &File,
    segments: &[Segment],
    adder: Side,
    often: usize,
) -> Vec<(usize, String)> {
    let mut suspects: HashMap<_, Vec<_>> = HashMap::default();
    for (index, hunk, merged) in sure(file, segments, adder) {
        let has_name = |text: &[u8]| {
            text.iter()
                .filter(|byte| byte.is_ascii_alphabetic())
                .count()
                >= 3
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
    uses.map(|(index, text)| {
        (
            index,
            format!(
                "{} adds {}, which {} removed everywhere",
                adder.name(),
                quoted(text),
                adder.other().name()
            ),
        )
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
