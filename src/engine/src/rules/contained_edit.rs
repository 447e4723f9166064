//! One side made the other's edit and went further: keep the larger edit.

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::diff::{Change, changes, distance};
use crate::syntax::{Family, Token, words};
use crate::text::without_space;
use crate::{Side, Sides};
use std::collections::HashSet;

pub const RULE: Rule = Rule {
    name: crate::RuleId::ContainedEdit,
    apply,
};

/// Two people do not write this many words alike by chance.
const LONG_ADDITION: usize = 10;
const NEGATIONS: [&[u8]; 5] = [b"!", b"-", b"not", b"no", b"never"];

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
    if apart > 0 && makes_another_value(conflict, larger) {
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

/// Whether the larger side wrote something else than the smaller, in the same words and a few more:
/// `-5` for `5`, `not ok` for `ok`, `std::io::Write` for `std::io`. One more item of a list is no such
/// thing, and nor is a change to a long addition, which both must have from one source.
fn makes_another_value(conflict: &Conflict, larger: Side) -> bool {
    let language = conflict.file.language;
    let tokens = conflict
        .text()
        .with_theirs(larger)
        .map(|text| parts_of_strings(language.tokens(text)));
    let bare = tokens.as_ref().map(|tokens| {
        tokens
            .iter()
            .map(|token| (token.text, token.in_comment))
            .collect::<Vec<_>>()
    });
    let mut is_new = vec![false; tokens.ours.len()];
    for change in changes(&bare.base, &bare.ours) {
        is_new[change.after].fill(true);
    }
    let new = tokens
        .ours
        .iter()
        .zip(&is_new)
        .filter(|(_, is_new)| **is_new);
    let is_long = new.flat_map(|(token, _)| words(token.text)).count() >= LONG_ADDITION;
    let is_joined = |own: usize, gap: usize| {
        is_new.get(own) == Some(&true)
            && tokens.ours[own].text != b","
            && tokens
                .theirs
                .get(gap)
                .is_some_and(|token| gap > 0 && !token.space.contains(&b'\n'))
    };
    changes(&bare.ours, &bare.theirs)
        .into_iter()
        .any(|Change { before, after }| {
            let more = &tokens.theirs[after.clone()];
            if !before.is_empty() {
                // All of the smaller edit is there, so what is replaced was commented out.
                return more.iter().all(|token| token.in_comment)
                    && before
                        .into_iter()
                        .any(|at| is_new[at] && !tokens.ours[at].in_comment);
            }
            let is_item = [more.first(), more.last()]
                .into_iter()
                .flatten()
                .any(|token| token.text == b",");
            let is_wording =
                language.family == Family::Prose || more.iter().all(|token| token.in_comment);
            let negates = more.iter().any(|token| NEGATIONS.contains(&token.text));
            (is_joined(before.start.wrapping_sub(1), after.start)
                || is_joined(before.end, after.end))
                && ((negates && more.len() == 1) || !(is_long || is_item || is_wording))
        })
}

fn parts_of_strings(tokens: Vec<Token>) -> Vec<Token> {
    let parts = tokens.into_iter().flat_map(|token| {
        let spaces = std::iter::once(token.space).chain(std::iter::repeat(&b""[..]));
        token.pieces().zip(spaces).map(move |(text, space)| Token {
            space,
            text,
            ..token
        })
    });
    parts.collect()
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
