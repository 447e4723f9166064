//! Cuts a conflict into smaller parts than git does, so that changes that only touch come apart.

use crate::Side;
use crate::diff3::{Region, Touching, regions};
use crate::pairing::line_edits;
use crate::rules::LineConflict;

/// The parts of a conflict, with their lines counted from the start of the file. `None` if it
/// cannot be cut.
pub fn cut_into_parts(conflict: &LineConflict) -> Option<Vec<Region>> {
    let lines = conflict.lines();
    let edits = Side::BOTH.map(|side| line_edits(&lines.base, lines.side(side)));
    let mut parts = regions(lines.as_slices(), &edits, Touching::StaysApart);
    for part in &mut parts {
        part.lines = part.lines.within(&conflict.span);
    }
    (parts.len() > 1).then_some(parts)
}
