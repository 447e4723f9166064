//! The rule `contained-edit`: one side made the other side's edit and more. The larger edit is kept.
//!
//! ```text
//! app.js: settled by contained-edit
//! base      | ours         | theirs             | result
//! get(url); | get(url, 3); | get(url, 3, true); | get(url, 3, true);
//! ```
//!
//! Edits are measured in tokens inserted and deleted. One edit contains the other if the two sides
//! differ by exactly the difference in the size of their edits. That also covers the same edit in
//! two layouts.

mod another_value;
mod containers;

use std::collections::HashSet;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::Side;
use crate::diff::distance;
use crate::reason::RuleAction;
use crate::text::without_space;
use another_value::makes_another_value;
use containers::moves_addition;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    let pieces = conflict
        .lines()
        .map(|lines| compared_pieces(conflict, &lines));
    let edit_size = pieces.as_ref().map(|edited| distance(&pieces.base, edited));
    let difference = distance(&pieces.ours, &pieces.theirs);
    if edit_size.ours.abs_diff(edit_size.theirs) != difference {
        return Err(Declined::NotApplicable);
    }
    let larger = if edit_size.ours >= edit_size.theirs {
        Side::Ours
    } else {
        Side::Theirs
    };
    let text = *conflict.text().side(larger);

    // Every replacement contains a deletion, and deleting everything contains every edit's
    // deletions. Neither shows that the two authors agree.
    let only_deletes =
        |side: Side| edit_size.side(side) + pieces.side(side).len() == pieces.base.len();
    let replaces_deleted_text = only_deletes(larger.other()) && !only_deletes(larger);
    if replaces_deleted_text || without_space(text).is_empty() {
        return Err(Declined::NotApplicable);
    }

    if difference == 0 {
        return Ok(Proposal::new(RuleAction::KeptSameEdit, text));
    }
    if keeps_a_changed_line(conflict, larger)
        || makes_another_value(conflict, larger)
        || moves_addition(conflict, larger)
    {
        return Err(Declined::NotApplicable);
    }
    Ok(Proposal::new(RuleAction::KeptLargerEdit { larger }, text))
}

/// Whether `larger` still has a line of the base that the other side changed. Its new lines then
/// hold the tokens of that change only by chance.
fn keeps_a_changed_line(conflict: &LineConflict, larger: Side) -> bool {
    let lines = conflict
        .lines()
        .map(|lines| lines.into_iter().map(without_space).collect::<HashSet<_>>());
    let mut changed = lines.base.difference(lines.side(larger.other()));
    changed
        .any(|line| line.iter().any(u8::is_ascii_alphanumeric) && lines.side(larger).contains(line))
}

/// Cuts lines into the pieces in which edits are measured: tokens, the words inside strings, and
/// white space where it has a meaning. Looking inside strings is safe here, because one side's text
/// is kept whole.
fn compared_pieces<'a>(conflict: &LineConflict, lines: &[&'a [u8]]) -> Vec<&'a [u8]> {
    let language = conflict.file.language;
    let is_verbatim = conflict.is_verbatim();
    let mut pieces = Vec::new();
    let mut open_brackets = 0;
    for line in lines {
        for (index, token) in language.tokens(line).iter().enumerate() {
            let is_indentation = language.indentation_matters && index == 0 && open_brackets <= 0;
            if !token.space.is_empty() && (is_verbatim || is_indentation) {
                pieces.push(token.space);
            }
            pieces.extend(token.pieces());
            match token.text {
                b"(" | b"[" | b"{" => open_brackets += 1,
                b")" | b"]" | b"}" => open_brackets -= 1,
                _ => {}
            }
        }
    }
    pieces
}
