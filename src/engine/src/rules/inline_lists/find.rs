//! Finds the list that both sides changed.

use super::context::ListContext;
use super::kind::{ListKind, kind_of};
use super::split::{ListTokens, Notation, TokenizedText};
use crate::Sides;
use crate::syntax::{Family, is_one_of};

/// The words that declare a type whose supertypes follow a colon.
const TYPE_DECLARATIONS: [&[u8]; 5] = [b"class", b"interface", b"object", b"record", b"struct"];

/// The three versions of one list.
pub struct FoundList {
    pub notation: Notation,
    pub kind: ListKind,
    pub tokens: Sides<ListTokens>,
    /// The context of its items.
    pub inner: ListContext,
}

/// The innermost list that both sides changed. They must have changed nothing before it.
pub fn find_list(texts: &Sides<TokenizedText>, around: &ListContext) -> Option<FoundList> {
    let sides_agree = common_start(&texts.ours, &texts.theirs);
    let base_agrees = common_start(&texts.base, &texts.ours);
    for start in (0..=sides_agree.min(base_agrees + 1)).rev() {
        for notation in notations_from(&texts.ours, start, around) {
            let base = match notation {
                _ if start <= base_agrees => texts.base.list_from(start, notation),
                // Both sides added the same keyword, so the base has no items yet.
                Notation::Commas => Some(ListTokens {
                    inside: base_agrees..base_agrees,
                    items: Vec::new(),
                }),
                _ => None,
            };
            let ours = texts.ours.list_from(start, notation);
            let theirs = texts.theirs.list_from(start, notation);
            if let Some(tokens) = Sides::new(base, ours, theirs).try_map(|list| list)
                && let Some(found) = check_list(texts, tokens, notation, around)
            {
                return Some(found);
            }
        }
    }
    None
}

fn common_start(one: &TokenizedText, other: &TokenizedText) -> usize {
    let pairs = one.tokens.iter().zip(&other.tokens);
    pairs.take_while(|(a, b)| a.text == b.text).count()
}

/// The ways in which a list may be written whose first item is at the token `start`.
fn notations_from(text: &TokenizedText, start: usize, around: &ListContext) -> Vec<Notation> {
    let lists = &text.language.lists;
    let Some(opener) = start.checked_sub(1) else {
        return Vec::from_iter(around.continues_entry.then_some(Notation::Commas));
    };
    let mut notations = Vec::new();
    if text.tokens[opener].in_comment {
        return notations;
    }
    if matches!(
        text.word(opener),
        b":" | b"=" | b">" | b"<" | b"(" | b"[" | b","
    ) {
        notations.extend(lists.type_operators.iter().copied().map(Notation::Operator));
    }
    if opens_bracketed_list(text, opener) {
        notations.push(Notation::Brackets);
    }
    if opens_list_without_brackets(text, opener) {
        notations.push(Notation::Commas);
    }
    let is_tag = text.word_before(opener) == b"<" && text.is_attached(opener);
    let has_type_arguments = text.open_before(start).last() == Some(&opener.saturating_sub(1));
    if lists.has_tags && is_tag && !has_type_arguments {
        notations.push(Notation::Attributes);
    }
    notations
}

fn opens_bracketed_list(text: &TokenizedText, index: usize) -> bool {
    let language = text.language;
    match (language.family, text.word(index)) {
        (Family::Code | Family::Unknown, b"(" | b"[" | b"{") => true,
        // Anywhere else, the bracket is part of a value that has no quotes.
        (Family::Data, b"[" | b"{") => {
            !language.lists.pair_marks.is_empty()
                && matches!(
                    text.word_before(index),
                    b"" | b":" | b"=" | b"-" | b"," | b"["
                )
        }
        _ => false,
    }
}

fn opens_list_without_brackets(text: &TokenizedText, index: usize) -> bool {
    let word = text.word(index);
    if !is_one_of(word, text.language.lists.keywords) {
        return false;
    }
    let before = text.words(0..index);
    let declares_type = before.iter().any(|word| TYPE_DECLARATIONS.contains(word))
        && !before.contains(&&b"where"[..]);
    (word != b":" || declares_type) && text.open_before(index).is_empty()
}

/// Makes sure that both sides changed the list, and at most one of them the rest of its line.
fn check_list(
    texts: &Sides<TokenizedText>,
    tokens: Sides<ListTokens>,
    notation: Notation,
    around: &ListContext,
) -> Option<FoundList> {
    let versions = texts.as_ref().zip(tokens.as_ref());
    let inside = versions.map(|(text, list)| text.words(list.inside.clone()));
    if inside.trivial().is_some() {
        return None;
    }
    let inner = around.of_items(&texts.ours, tokens.ours.inside.start);
    let kind = kind_of(versions, notation, around, &inner)?;

    let rest = versions.map(|(text, list)| text.words(list.inside.end..text.tokens.len()));
    let is_rest_unchanged = rest.base == rest.ours && rest.base == rest.theirs;
    let is_rest_one_line = versions.into_array().iter().all(|(text, list)| {
        let rest = &text.bytes[text.start_of(list.inside.end)..];
        !rest.trim_ascii_end().contains(&b'\n')
    });
    // What follows a call can be part of the same expression.
    let can_merge_rest =
        kind != ListKind::Arguments && is_rest_one_line && rest.trivial().is_some();
    (is_rest_unchanged || can_merge_rest).then_some(FoundList {
        notation,
        kind,
        tokens,
        inner,
    })
}
