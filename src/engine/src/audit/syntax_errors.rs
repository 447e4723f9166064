//! Finds syntax errors that the merge introduced.
//!
//! A side can have errors of its own, or use syntax that the grammar does not know. So the result
//! fails only if it has more errors than either side, and on lines where neither side has one.

use foldhash::HashSet;

use super::{AuditFinding, OutlinedText};
use crate::reason::FileFault;
use crate::{Side, Sides};

pub fn find(inputs: Sides<OutlinedText>, result: OutlinedText) -> Option<AuditFinding> {
    let sides = Side::BOTH.map(|side| inputs.side(side));
    let errors = &result.outline.errors;
    if sides
        .iter()
        .any(|side| side.outline.errors.len() >= errors.len())
    {
        return None;
    }

    // Line numbers differ between versions, so an error is known by the text of its first line.
    let mut known = HashSet::default();
    for side in sides {
        known.extend(
            side.outline
                .errors
                .iter()
                .map(|error| side.text.line(error.start)),
        );
    }
    let lines: Vec<usize> = errors
        .iter()
        .filter(|error| !known.contains(result.text.line(error.start)))
        .flat_map(Clone::clone)
        .collect();
    if lines.is_empty() {
        return None;
    }
    Some(AuditFinding {
        fault: FileFault::NewSyntaxError,
        lines,
    })
}
