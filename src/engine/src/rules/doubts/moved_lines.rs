//! Finds hunks from which one side moved a line to another place in the file.
//!
//! Within the hunk, the move looks like a deletion, and merges well with the other side's change.
//! But that change may have to follow the line.

use foldhash::HashSet;

use super::{SegmentDoubt, SureHunk, sure_hunks};
use crate::Side;
use crate::diff3::RegionKind;
use crate::reason::{Doubt, Excerpt};
use crate::rules::{MergeInput, Segment};
use crate::syntax::Role;
use crate::text::lines;

/// A shorter line turns up in several places by chance.
const MIN_MOVED_BYTES: usize = 20;

pub fn moved_lines(file: &MergeInput, segments: &[Segment], mover: Side) -> Vec<SegmentDoubt> {
    let added = lines_added_by(mover, file, segments);
    let mut doubts = Vec::new();
    for SureHunk { index, hunk, .. } in sure_hunks(file, segments, mover) {
        // An import works the same wherever it is moved to.
        if starts_in_import(file, &segments[index]) {
            continue;
        }
        let kept: HashSet<_> = long_lines(hunk.theirs).collect();
        if let Some(line) =
            long_lines(hunk.base).find(|line| !kept.contains(line) && added.contains(line))
        {
            let line = Excerpt::of(line);
            doubts.push(SegmentDoubt {
                index,
                doubt: Doubt::LineMovedAway { mover, line },
            });
        }
    }
    doubts
}

/// The long lines that `side` has in some segment where the other two versions do not.
fn lines_added_by<'a>(
    side: Side,
    file: &MergeInput<'a>,
    segments: &[Segment],
) -> HashSet<&'a [u8]> {
    let mut added = HashSet::default();
    for segment in segments
        .iter()
        .filter(|segment| segment.kind != RegionKind::Unchanged)
    {
        let text = file.texts.slices(&segment.span);
        let others: HashSet<_> = long_lines(text.base)
            .chain(long_lines(text.side(side.other())))
            .collect();
        added.extend(long_lines(text.side(side)).filter(|line| !others.contains(line)));
    }
    added
}

fn long_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(text)
        .into_iter()
        .map(<[u8]>::trim_ascii)
        .filter(|line| line.len() >= MIN_MOVED_BYTES)
}

fn starts_in_import(file: &MergeInput, segment: &Segment) -> bool {
    file.outlines.is_some_and(|outlines| {
        let mut around = outlines.base.around(segment.span.base.start);
        around.any(|entry| entry.role == Role::Import)
    })
}
