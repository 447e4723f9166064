//! Finds hunks from which one side moved a line to another place in the file.
//!
//! Within the hunk, the move looks like a deletion, and merges well with the other side's change.
//! But that change may have to follow the line.

use foldhash::HashSet;

use super::merged_file::{MergedFile, SegmentDoubt};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::text::{lines, without_space};

/// A shorter line turns up in several places by chance.
const MIN_MOVED_BYTES: usize = 20;

pub fn moved_lines(file: &MergedFile) -> Vec<SegmentDoubt> {
    let mut doubts = Vec::new();
    for mover in Side::BOTH {
        let added = lines_added_by(mover, file);
        for hunk in file.resolved_hunks() {
            let text = file.versions(hunk);
            // An import works the same wherever it is moved to.
            let is_import = file.inputs.base.outline.is_in_import(hunk.span.base.start);
            let only_changed_layout =
                without_space(text.side(mover.other())) == without_space(text.base);
            if is_import || only_changed_layout {
                continue;
            }
            let kept: HashSet<_> = long_lines(text.side(mover))
                .chain(long_lines(file.merged_text(hunk)))
                .collect();
            if let Some(line) =
                long_lines(text.base).find(|line| !kept.contains(line) && added.contains(line))
            {
                doubts.extend(hunk.doubted(Doubt::LineMovedAway {
                    mover,
                    line: Excerpt::of(line),
                }));
            }
        }
    }
    doubts
}

/// The long lines that `side` has in some part where the other two versions do not.
fn lines_added_by<'a>(side: Side, file: &MergedFile<'a>) -> HashSet<&'a [u8]> {
    let mut added = HashSet::default();
    for part in &file.parts {
        let text = file.versions(part);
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
