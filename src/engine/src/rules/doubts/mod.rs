//! Turns sure proposals into suggestions, because of what a side did in the rest of the file.
//!
//! A rule sees only its own conflict. These checks look at the whole file, and apply to the
//! proposals of every rule for conflicts.

mod moved_lines;
mod old_idioms;

use super::{MergeInput, Segment};
use crate::reason::Doubt;
use crate::syntax::Family;
use crate::text::without_space;
use crate::{Side, Sides};
use moved_lines::moved_lines;
use old_idioms::old_idioms;

/// A phrase that the base has only once may have been removed by chance. If the base has it this
/// often and a side has it nowhere, that side got rid of it on purpose.
const REPEATED: usize = 2;
/// In code, a pair of tokens such as `assertEquals(` is telling even if the base has it only once.
const AT_ALL: usize = 1;

/// A doubt about the proposal for one segment.
struct SegmentDoubt {
    /// The index of the segment.
    index: usize,
    doubt: Doubt,
}

/// A conflict that has a sure proposal.
struct SureHunk<'a> {
    /// The index of its segment.
    index: usize,
    hunk: Sides<&'a [u8]>,
    /// The proposed text.
    merged: &'a [u8],
}

pub fn add_doubts(file: &MergeInput, segments: &mut [Segment]) {
    let mut doubts = Vec::new();
    for side in Side::BOTH {
        if file.language.family == Family::Code {
            doubts.extend(old_idioms::<2>(file, segments, side, AT_ALL));
            // A single word can be a local name, which the outline does not list.
            doubts.extend(old_idioms::<1>(file, segments, side, REPEATED));
        } else {
            doubts.extend(old_idioms::<2>(file, segments, side, REPEATED));
        }
        doubts.extend(old_idioms::<3>(file, segments, side, REPEATED));
        doubts.extend(moved_lines(file, segments, side));
    }
    for SegmentDoubt { index, doubt } in doubts {
        if let Ok(proposal) = &mut segments[index].result {
            proposal.add_doubt(doubt);
        }
    }
}

/// The sure proposals that can be doubted. Each hunk is turned so that `side` is theirs.
fn sure_hunks<'a>(
    file: &MergeInput<'a>,
    segments: &'a [Segment],
    side: Side,
) -> impl Iterator<Item = SureHunk<'a>> {
    segments
        .iter()
        .enumerate()
        .filter_map(move |(index, segment)| {
            let merged = &segment.sure_proposal()?.text;
            let hunk = file.texts.slices(&segment.span).with_theirs(side);
            // If one side changed only the layout, the other's edit is as safe as a clean change.
            let bare = hunk.map(without_space);
            let both_edited = bare.ours != bare.base && bare.theirs != bare.base;
            both_edited.then_some(SureHunk {
                index,
                hunk,
                merged,
            })
        })
}
