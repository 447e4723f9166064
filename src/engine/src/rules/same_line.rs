//! The sides edited different tokens of the same lines: keep both edits.

use std::collections::HashSet;

use super::conflict::MAX_LINE_BYTES;
use super::{Attempt, Conflict, Pass, Proposal, Rule};
use crate::diff::changes;
use crate::diff3::{Region, RegionKind, Touching, regions};
use crate::syntax::{Family, Language, Token, TokenKind};
use crate::text::{indentation, is_blank, lines, without_space};
use crate::{Side, Sides};

pub const RULE: Rule = Rule {
    name: crate::RuleId::SameLine,
    apply,
};

fn apply(conflict: &Conflict) -> Attempt {
    if conflict
        .text()
        .into_array()
        .iter()
        .any(|text| text.trim_ascii().is_empty())
    {
        return Err(Pass::NotMine);
    }
    if conflict.has_overlong_line() {
        return Err(Pass::Held(format!(
            "a line of more than {MAX_LINE_BYTES} bytes was probably written by a program"
        )));
    }
    // Inside a string, a side that changed no token changed the text all the same.
    let bare = conflict.text().map(without_space);
    if conflict.is_verbatim() && (bare.ours == bare.base || bare.theirs == bare.base) {
        return Err(Pass::NotMine);
    }
    let (text, doubt) =
        merge_tokens(conflict.file.language, conflict.text()).ok_or(Pass::NotMine)?;
    let doubt = doubt.or(conflict
        .is_verbatim()
        .then_some("they are inside a string or a code block"));
    Ok(Proposal::new(
        RULE.name,
        "the sides edited different tokens: kept both edits",
        text,
    )
    .unless(doubt))
}

/// Merges token by token, if a token that neither side touched keeps all edits apart. There may
/// be a doubt about the result.
pub fn merge_tokens(
    language: &Language,
    text: Sides<&[u8]>,
) -> Option<(Vec<u8>, Option<&'static str>)> {
    let tokens = text.map(|text| language.tokens(text));
    let bare = tokens.as_ref().map(|tokens| {
        tokens
            .iter()
            .map(|token| (token.text, token.in_comment))
            .collect::<Vec<_>>()
    });
    let edits = Side::BOTH.map(|side| changes(&bare.base, bare.side(side)));
    let regions = regions(bare.as_slices(), &edits, Touching::Conflicts);
    let mut merged = Vec::new();
    let mut kept = Vec::new();
    let mut previous = None;
    for region in &regions {
        let source = region.kind.source()?;
        // White space inside what one side replaced goes with it, so it must not carry an edit.
        let spaces = tokens
            .as_ref()
            .zip(region.lines.clone())
            .map(|(tokens, range)| tokens[range].iter().skip(1).map(|token| token.space));
        let is_spacing_content = language.has_bare_values() || language.family == Family::Unknown;
        if is_spacing_content
            && region.kind == RegionKind::ChangedBy(source)
            && spaces.base.clone().ne(spaces.side(source.other()).clone())
        {
            return None;
        }
        for (offset, token) in tokens.side(source)[region.lines.side(source).clone()]
            .iter()
            .enumerate()
        {
            merged.extend_from_slice(space_before(&tokens, region, offset, previous)?);
            merged.extend_from_slice(token.text);
            kept.push((token.text, token.in_comment));
        }
        previous = Some(region.kind);
    }
    let ends = text.map(|text| &text[text.trim_ascii_end().len()..]);
    merged.extend_from_slice(ends.trivial().unwrap_or(ends.ours));

    // A lost space would fuse two words, and a lost line break turn code into comment.
    let reads_back = language
        .tokens(&merged)
        .iter()
        .map(|token| (token.text, token.in_comment))
        .eq(kept);
    let indents = |text| {
        lines(text)
            .into_iter()
            .filter(|line| !is_blank(line))
            .map(indentation)
            .collect::<Vec<_>>()
    };
    let keeps_indents =
        !language.indentation_matters || text.map(indents).trivial() == Some(indents(&merged));
    (reads_back && keeps_indents).then(|| (merged, doubt(language, &tokens, &regions)))
}

fn doubt(
    language: &Language,
    tokens: &Sides<Vec<Token>>,
    regions: &[Region],
) -> Option<&'static str> {
    let [ours, theirs] = Side::BOTH.map(|side| {
        let insertions = regions.iter().filter(|region| {
            region.kind == RegionKind::ChangedBy(side)
                && region.lines.base.len() < region.lines.side(side).len()
        });
        let inserted =
            insertions.flat_map(|region| &tokens.side(side)[region.lines.side(side).clone()]);
        inserted
            .filter(|token| token.kind != TokenKind::Mark && !token.in_comment)
            .map(|token| token.text)
            .collect::<HashSet<_>>()
    });
    let shares_a_value = |three: &[Region]| {
        let between = &tokens.base[three[1].lines.base.clone()];
        let ends_a_value = |token: &Token| {
            token.space.contains(&b'\n')
                || token.in_comment
                || matches!(token.text, b":" | b"," | b"=")
        };
        three[1].kind == RegionKind::Unchanged
            && three[0].kind != three[2].kind
            && !between.iter().any(ends_a_value)
    };
    let imports_types = tokens.as_ref().map(|tokens| {
        tokens
            .iter()
            .take(2)
            .map(|token| token.text)
            .eq([&b"import"[..], b"type"])
    });
    if !imports_types.base && imports_types.ours != imports_types.theirs {
        Some("one side made it an import of types only")
    } else if language.family != Family::Prose && !ours.is_disjoint(&theirs) {
        Some("both sides added the same name, in different places")
    } else if language.has_bare_values() && regions.windows(3).any(shares_a_value) {
        Some("both are inside one value")
    } else {
        None
    }
}

/// White space merges like a token of its own, but next to an edit it belongs to that edit.
fn space_before<'a>(
    tokens: &Sides<Vec<Token<'a>>>,
    region: &Region,
    offset: usize,
    previous: Option<RegionKind>,
) -> Option<&'a [u8]> {
    let spaces = tokens
        .as_ref()
        .zip(region.lines.starts())
        .map(|(tokens, start)| tokens.get(start + offset).map(|token| token.space));
    match (region.kind, previous) {
        (RegionKind::Unchanged, Some(RegionKind::ChangedBy(side))) if offset == 0 => {
            spaces.trivial().unwrap_or(*spaces.side(side))
        }
        (RegionKind::Unchanged, _) => spaces.trivial().unwrap_or(spaces.ours),
        (kind, None) if offset == 0 => spaces.trivial().unwrap_or(*spaces.side(kind.source()?)),
        (kind, _) => *spaces.side(kind.source()?),
    }
}
