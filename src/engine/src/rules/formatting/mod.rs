//! The rule `formatting`: one side changed only the layout, and the other made a real edit. The
//! edit is kept, with the new indentation.
//!
//! ```text
//! app.js: settled by formatting
//! base      | ours        | theirs    | result
//! if (ok) { | if (ok) {   | if (ok) { | if (ok) {
//! run(a);   |     run(a); | run(b);   |     run(b);
//! }         | }           | }         | }
//! ```
//!
//! Layout is white space, line breaks and trailing commas, wherever they have no meaning.

mod layout_only;

use std::cmp::Reverse;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::diff::{Change, changes};
use crate::diff3::{RegionKind, Touching, regions};
use crate::reason::RuleAction;
use crate::text::{indentation, is_blank};
use crate::{Side, Sides};
use layout_only::layout_changes;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    if conflict.is_verbatim() {
        return Err(Declined::NotApplicable);
    }
    let lines = conflict.lines();
    // Theirs is tried first, so that our text stays where both sides changed only the layout.
    for formatter in [Side::Theirs, Side::Ours] {
        if let Some(layout) =
            layout_changes(conflict.file.language, &lines.base, lines.side(formatter))
        {
            let text = edit_in_new_layout(lines.as_slices().with_theirs(formatter.other()), layout);
            return Ok(Proposal::new(
                RuleAction::KeptEditOverLayout { formatter },
                text,
            ));
        }
    }
    Err(Declined::NotApplicable)
}

/// Merges `lines`, in which ours made the `layout` changes and theirs made the edit.
fn edit_in_new_layout(lines: Sides<&[&[u8]]>, layout: Vec<Change>) -> Vec<u8> {
    let indents = formatter_indents(lines.base, lines.ours, &layout);
    let both = [layout, changes(lines.base, lines.theirs)];
    let mut text = Vec::new();
    for region in regions(lines, &both, Touching::StaysApart) {
        match region.kind {
            RegionKind::Unchanged | RegionKind::ChangedBy(Side::Ours) => {
                text.extend(lines.ours[region.lines.ours].concat());
            }
            RegionKind::ChangedBy(Side::Theirs) | RegionKind::SameChange | RegionKind::Conflict => {
                for line in &lines.theirs[region.lines.theirs] {
                    text.extend(reindented(line, region.lines.base.start, &indents));
                }
            }
        }
    }
    text
}

/// The indentation of a reformatted line, before and after.
struct FormatterIndent<'a> {
    base_line: usize,
    old: &'a [u8],
    new: &'a [u8],
}

fn formatter_indents<'a>(
    base: &[&'a [u8]],
    formatted: &[&'a [u8]],
    layout: &[Change],
) -> Vec<FormatterIndent<'a>> {
    layout
        .iter()
        .filter(|change| !change.before.is_empty() && !change.after.is_empty())
        .map(|change| FormatterIndent {
            base_line: change.before.start,
            old: indentation(base[change.before.start]),
            new: indentation(formatted[change.after.start]),
        })
        .collect()
}

/// Indents an edited line as the formatter indented the line that is most like it. That is the one
/// whose old indentation matches furthest, and of those the nearest to `base_line`.
fn reindented(line: &[u8], base_line: usize, indents: &[FormatterIndent]) -> Vec<u8> {
    let closest = indents
        .iter()
        .filter(|indent| line.starts_with(indent.old))
        .min_by_key(|indent| {
            (
                Reverse(indent.old.len()),
                indent.base_line.abs_diff(base_line),
            )
        });
    match closest {
        Some(indent) if !is_blank(line) => [indent.new, &line[indent.old.len()..]].concat(),
        _ => line.to_vec(),
    }
}
