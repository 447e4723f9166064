//! A three-way merge of tokens instead of lines, for the rules that merge inside a line.

use std::collections::HashSet;

use crate::diff::changes;
use crate::diff3::{Region, RegionKind, Touching, regions};
use crate::reason::Doubt;
use crate::syntax::{Family, Language, Token, TokenKind};
use crate::text::{indentation, is_blank, lines};
use crate::{Side, Sides};

/// A text in which the edits of both sides were merged token by token.
pub struct TokenMerge {
    pub text: Vec<u8>,
    /// Why the two edits may not go together.
    pub doubt: Option<Doubt>,
}

/// A token as it is compared between versions, which is without the white space before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BareToken<'a> {
    text: &'a [u8],
    in_comment: bool,
}

pub fn bare_tokens<'a>(tokens: &[Token<'a>]) -> Vec<BareToken<'a>> {
    tokens
        .iter()
        .map(|token| BareToken {
            text: token.text,
            in_comment: token.in_comment,
        })
        .collect()
}

/// Merges token by token. `None` if the edits overlap or touch, or if the white space between the
/// tokens cannot be merged safely.
pub fn merge_tokens(language: &Language, text: Sides<&[u8]>) -> Option<TokenMerge> {
    let tokens = text.map(|text| language.tokens(text));
    let bare = tokens.as_slices().map(bare_tokens);
    let edits = Side::BOTH.map(|side| changes(&bare.base, bare.side(side)));
    let regions = regions(bare.as_slices(), &edits, Touching::Conflicts);

    let spaces_are_content = language.has_bare_values() || language.family == Family::Unknown;
    if spaces_are_content
        && regions
            .iter()
            .any(|region| drops_edit_of_spaces(&tokens, region))
    {
        return None;
    }

    let merged_tokens = pick_tokens(&tokens, &regions)?;
    let mut merged = Vec::new();
    for token in &merged_tokens {
        merged.extend_from_slice(token.space);
        merged.extend_from_slice(token.text);
    }
    let final_space = text.map(|text| &text[text.trim_ascii_end().len()..]);
    merged.extend_from_slice(final_space.trivial().unwrap_or(final_space.ours));

    // A lost space would join two words, and a lost line break would turn code into a comment.
    if bare_tokens(&language.tokens(&merged)) != bare_tokens(&merged_tokens) {
        return None;
    }
    if language.indentation_matters
        && text.map(indentations).trivial() != Some(indentations(&merged))
    {
        return None;
    }
    Some(TokenMerge {
        text: merged,
        doubt: doubt(language, &tokens, &regions),
    })
}

/// Whether one side replaced tokens between which the other side changed the white space.
fn drops_edit_of_spaces(tokens: &Sides<Vec<Token>>, region: &Region) -> bool {
    let RegionKind::ChangedBy(side) = region.kind else {
        return false;
    };
    let inner_spaces = tokens
        .as_ref()
        .zip(region.lines.clone())
        .map(|(tokens, range)| {
            tokens[range]
                .iter()
                .skip(1)
                .map(|token| token.space)
                .collect::<Vec<_>>()
        });
    inner_spaces.base != *inner_spaces.side(side.other())
}

/// The tokens of the result, each with the merged white space before it. `None` on a conflict.
fn pick_tokens<'a>(tokens: &Sides<Vec<Token<'a>>>, regions: &[Region]) -> Option<Vec<Token<'a>>> {
    let mut picked = Vec::new();
    let mut previous = None;
    for region in regions {
        let source = region.kind.source()?;
        let own = &tokens.side(source)[region.lines.side(source).clone()];
        for (offset, token) in own.iter().enumerate() {
            let space = space_before(tokens, region, offset, previous)?;
            picked.push(Token { space, ..*token });
        }
        previous = Some(region.kind);
    }
    Some(picked)
}

/// The white space before the token at `offset` in `region`. It merges like a token of its own,
/// except that next to an edit it belongs to that edit.
fn space_before<'a>(
    tokens: &Sides<Vec<Token<'a>>>,
    region: &Region,
    offset: usize,
    previous_region: Option<RegionKind>,
) -> Option<&'a [u8]> {
    let spaces = tokens
        .as_ref()
        .zip(region.lines.starts())
        .map(|(tokens, start)| tokens.get(start + offset).map(|token| token.space));
    let merged_or = |side: Side| spaces.trivial().unwrap_or(*spaces.side(side));
    let source = region.kind.source()?;
    match (region.kind, previous_region) {
        // The space right after an edit.
        (RegionKind::Unchanged, Some(RegionKind::ChangedBy(editor))) if offset == 0 => {
            merged_or(editor)
        }
        (RegionKind::Unchanged, _) => merged_or(Side::Ours),
        // The indentation of the first line, which the other side may have changed.
        (_, None) if offset == 0 => merged_or(source),
        _ => *spaces.side(source),
    }
}

fn indentations(text: &[u8]) -> Vec<&[u8]> {
    lines(text)
        .into_iter()
        .filter(|line| !is_blank(line))
        .map(indentation)
        .collect()
}

fn doubt(language: &Language, tokens: &Sides<Vec<Token>>, regions: &[Region]) -> Option<Doubt> {
    let is_type_import = tokens.as_slices().map(starts_with_import_type);
    if !is_type_import.base && is_type_import.ours != is_type_import.theirs {
        return Some(Doubt::BecameTypeImport);
    }
    let [ours, theirs] = Side::BOTH.map(|side| inserted_names(tokens, regions, side));
    if language.family != Family::Prose && !ours.is_disjoint(&theirs) {
        return Some(Doubt::SameNameAddedTwice);
    }
    if language.has_bare_values() && has_two_edits_in_one_value(&tokens.base, regions) {
        return Some(Doubt::InsideOneValue);
    }
    None
}

fn starts_with_import_type(tokens: &[Token]) -> bool {
    matches!(tokens, [first, second, ..] if first.text == b"import" && second.text == b"type")
}

/// The words and strings in those edits of `side` that make the text longer.
fn inserted_names<'a>(
    tokens: &Sides<Vec<Token<'a>>>,
    regions: &[Region],
    side: Side,
) -> HashSet<&'a [u8]> {
    regions
        .iter()
        .filter(|region| region.kind == RegionKind::ChangedBy(side))
        .filter(|region| region.lines.side(side).len() > region.lines.base.len())
        .flat_map(|region| &tokens.side(side)[region.lines.side(side).clone()])
        .filter(|token| token.kind != TokenKind::Mark && !token.in_comment)
        .map(|token| token.text)
        .collect()
}

/// Whether an edit of each side falls in the same unquoted value, such as a command in YAML.
fn has_two_edits_in_one_value(base: &[Token], regions: &[Region]) -> bool {
    regions.array_windows().any(|[first, between, second]| {
        between.kind == RegionKind::Unchanged
            && first.kind != second.kind
            && !base[between.lines.base.clone()].iter().any(ends_a_value)
    })
}

fn ends_a_value(token: &Token) -> bool {
    token.space.contains(&b'\n') || token.in_comment || matches!(token.text, b":" | b"," | b"=")
}
