//! One side made the other's edit and went further: keep the larger edit.

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::merge::diff::distance;
use crate::merge::text::without_space;
use crate::merge::{Side, Sides};
use std::collections::HashSet;

pub const RULE: Rule = Rule {
    name: "contained-edit",
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let tokens = pieces(conflict);
    let apart = distance(&tokens.ours, &tokens.theirs);
    let edit = |side| distance(&tokens.base, tokens.side(side));
    let (ours, theirs) = (edit(Side::Ours), edit(Side::Theirs));
    // The smaller edit lies on a shortest way from the base to the larger one.
    if ours.abs_diff(theirs) != apart {
        return Err(Pass::NotMine);
    }
    let larger = if ours >= theirs {
        Side::Ours
    } else {
        Side::Theirs
    };
    let smaller = tokens.side(larger.other());
    let only_deletes = edit(larger.other()) + smaller.len() == tokens.base.len();
    // New lines can hold the tokens of an edit by chance, while the edited line stays as it was.
    let lines = conflict.lines().map(|lines| {
        lines
            .into_iter()
            .map(without_space)
            .filter(|line| !line.is_empty())
            .collect::<HashSet<_>>()
    });
    let skips_an_edit = apart > 0
        && lines
            .base
            .difference(lines.side(larger.other()))
            .any(|line| {
                line.iter().any(u8::is_ascii_alphanumeric) && lines.side(larger).contains(line)
            });
    // To delete the lines is not to edit them and go further.
    if skips_an_edit || lines.side(larger).is_empty() {
        return Err(Pass::NotMine);
    }
    if only_deletes && edit(larger) + tokens.side(larger).len() != tokens.base.len() {
        return Err(Pass::NotMine);
    }
    let reason = match apart {
        0 => "both sides made the same change, but for its layout".into(),
        _ => format!(
            "{} made the edit of {} and more: kept that",
            larger.name(),
            larger.other().name()
        ),
    };
    Ok(Proposal::new(
        RULE.name,
        reason,
        *conflict.text().side(larger),
    ))
}

/// What is compared. One side's text is kept whole, so it is safe to look inside strings. White
/// space counts wherever it has a meaning.
fn pieces<'a>(conflict: &Conflict<'a>) -> Sides<Vec<&'a [u8]>> {
    let (language, is_verbatim) = (conflict.file.language, conflict.is_verbatim());
    conflict.lines().map(|lines| {
        let mut pieces = Vec::new();
        let mut depth = 0;
        for line in lines {
            for (index, token) in language.tokens(line).iter().enumerate() {
                let is_indentation = index == 0 && depth <= 0 && language.indentation_matters;
                pieces.extend(
                    Some(token.space)
                        .filter(|space| !space.is_empty() && (is_verbatim || is_indentation)),
                );
                pieces.extend(token.pieces());
                depth += i32::from(matches!(token.text, b"(" | b"[" | b"{"))
                    - i32::from(matches!(token.text, b")" | b"]" | b"}"));
            }
        }
        pieces
    })
}
