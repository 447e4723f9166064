//! One side changed only the layout, the other made a real edit: keep the edit, in the new layout
//! as far as that carries over.

use std::ops::Range;

use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::diff::{Change, changes};
use crate::diff3::{RegionKind, Touching, regions};
use crate::syntax::{Family, Language, Token, TokenKind};
use crate::text::{indentation, is_blank};
use crate::{Side, Sides};

pub const RULE: Rule = Rule {
    name: crate::RuleId::Formatting,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    let language = conflict.file.language;
    if conflict.is_verbatim() {
        return Err(Pass::NotMine);
    }
    let lines = conflict.lines();
    // Theirs first, so that ours stays where both only changed the layout.
    let (formatter, layout) = [Side::Theirs, Side::Ours]
        .into_iter()
        .find_map(|side| {
            Some((
                side,
                layout_changes(language, &lines.base, lines.side(side))?,
            ))
        })
        .ok_or(Pass::NotMine)?;
    let (base, formatted, edited) = (
        &lines.base,
        lines.side(formatter),
        lines.side(formatter.other()),
    );
    let indents: Vec<_> = layout
        .iter()
        .filter(|change| !change.before.is_empty() && !change.after.is_empty())
        .map(|change| {
            (
                change.before.start,
                indentation(base[change.before.start]),
                indentation(formatted[change.after.start]),
            )
        })
        .collect();

    let mut text = Vec::new();
    let both = [layout.clone(), changes(base, edited)];
    for region in regions(
        Sides::new(base, formatted, edited).map(Vec::as_slice),
        &both,
        Touching::StaysApart,
    ) {
        if region.kind == RegionKind::ChangedBy(Side::Ours) {
            text.extend(formatted[region.lines.ours].concat());
            continue;
        }
        for line in &edited[region.lines.theirs] {
            let fitting = indents
                .iter()
                .filter(|(_, old, _)| line.starts_with(old) && !is_blank(line));
            match fitting.min_by_key(|(at, old, _)| {
                (
                    std::cmp::Reverse(old.len()),
                    at.abs_diff(region.lines.base.start),
                )
            }) {
                Some((_, old, new)) if region.kind != RegionKind::Unchanged => {
                    text.extend([new, &line[old.len()..]].concat())
                }
                _ => text.extend_from_slice(line),
            }
        }
    }
    let reason = format!(
        "{} changed only the layout: kept the edit of {}",
        formatter.name(),
        formatter.other().name()
    );
    Ok(Proposal::new(RULE.name, reason, text))
}

/// The smallest runs of lines that hold the same tokens in another layout, if that is all that
/// changed.
fn layout_changes(language: &Language, before: &[&[u8]], after: &[&[u8]]) -> Option<Vec<Change>> {
    let ((old_tokens, old_counts), (new_tokens, new_counts)) =
        (content(language, before), content(language, after));
    if old_tokens != new_tokens {
        return None;
    }
    let mut found = Vec::new();
    let (mut old, mut new) = (0, 0);
    while old < before.len() || new < after.len() {
        let start = (old, new);
        let blanks = |lines: &[&[u8]]| lines.iter().take_while(|line| is_blank(line)).count();
        (old, new) = (old + blanks(&before[old..]), new + blanks(&after[new..]));
        if (old, new) == start {
            (old, new) = ((old + 1).min(before.len()), (new + 1).min(after.len()));
            while old_counts[old] != new_counts[new] {
                if old_counts[old] < new_counts[new] {
                    old += 1
                } else {
                    new += 1
                }
            }
            let is_rewrapped = (old - start.0, new - start.1) != (1, 1);
            let is_moved = before.get(start.0).copied().map(indentation)
                != after.get(start.1).copied().map(indentation);
            let can_wrap = matches!(language.family, Family::Code | Family::Prose);
            if language.indentation_matters && (is_moved || (is_rewrapped && !can_wrap)) {
                return None;
            }
        }
        if before[start.0..old] != after[start.1..new] {
            found.push(Change {
                before: start.0..old,
                after: start.1..new,
            });
        }
    }
    Some(found)
}

/// A token, whether it is in a comment, and as much of the space before it as has a meaning.
type Content<'a> = (&'a [u8], bool, &'a [u8]);

/// What is more than layout, and how much of it comes before each line and before the end.
fn content<'a>(language: &Language, lines: &[&'a [u8]]) -> (Vec<Content<'a>>, Vec<usize>) {
    let (mut tokens, mut counts) = (Vec::new(), vec![0]);
    for (at, line) in lines.iter().enumerate() {
        let mut previous = None;
        let own = language.tokens(line);
        let spaced = unquoted_text(language, &own);
        tokens.extend(own.iter().enumerate().map(|(index, token)| {
            let space = match (language.family, previous.replace(token.kind), token.kind) {
                _ if spaced.contains(&index) => token.space,
                // Inside a value without quotes.
                (Family::Data, Some(TokenKind::Word), TokenKind::Word)
                    if language.has_bare_values() && !token.in_comment =>
                {
                    token.space
                }
                // A shell tells `a=b` from `a = b`.
                (Family::Unknown, Some(_), _) if !token.space.is_empty() => b" ",
                _ => b"",
            };
            (token.text, token.in_comment, space)
        }));
        let closes = lines
            .get(at + 1)
            .is_some_and(|next| matches!(next.trim_ascii_start(), [b')' | b']' | b'}', ..]));
        if closes && language.family == Family::Code && line.trim_ascii_end().ends_with(b",") {
            tokens.pop();
        }
        counts.push(tokens.len());
    }
    (tokens, counts)
}

/// The tokens of a line whose spaces are content, though no quotes show it: a regular expression,
/// the text of an element, and the bracket that tells `#define F(x)` from `#define F (x)`.
fn unquoted_text(language: &Language, tokens: &[Token]) -> Range<usize> {
    let code: Vec<&[u8]> = tokens
        .iter()
        .take_while(|token| !token.in_comment)
        .map(|token| token.text)
        .collect();
    let opens_pattern = |pair: &[&[u8]]| matches!(pair, [b"(" | b"=" | b"," | b"~" | b":", b"/"]);
    let closes_element = |pair: &[&[u8]]| pair[0] == b"<" && pair[1].starts_with(b"/");
    let pattern = || {
        Some(
            code.windows(2).position(opens_pattern)? + 2
                ..code.iter().rposition(|text| *text == b"/")? + 1,
        )
    };
    let element = || {
        Some(
            code.iter().position(|text| *text == b">")? + 1
                ..code.windows(2).rposition(closes_element)? + 1,
        )
    };
    match code[..] {
        [b"#", b"define", _, b"(", ..] => 3..4,
        _ => element()
            .or_else(|| pattern().filter(|_| language.family == Family::Code))
            .unwrap_or_default(),
    }
}
