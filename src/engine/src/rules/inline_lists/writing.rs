//! Writes the merged items of a list in the layout of one of the sides.

use super::find::FoundList;
use super::items::Item;
use super::split::{Notation, TokenizedText};
use crate::{Side, Sides};

/// An item of the result.
pub struct MergedItem<'a> {
    /// The version whose key and class it has.
    pub source: &'a Item<'a>,
    pub text: Vec<u8>,
}

/// The side whose layout the result takes: one that wrapped the list onto several lines or joined
/// its lines, or else the one with more items.
pub fn template_side(texts: &Sides<TokenizedText>, list: &FoundList) -> Side {
    let is_wrapped = texts
        .as_ref()
        .zip(list.tokens.as_ref())
        .map(|(text, list)| {
            let inside = text.end_before(list.inside.start)..text.start_of(list.inside.end);
            let rest = &text.bytes[inside.end..];
            let inside = &text.bytes[inside];
            let inside = if rest.is_empty() {
                inside.trim_ascii_end()
            } else {
                inside
            };
            inside.contains(&b'\n')
        });
    let [ours, theirs] = Side::BOTH.map(|side| {
        let count = list.tokens.side(side).items.len();
        (count > 0, *is_wrapped.side(side) != is_wrapped.base, count)
    });
    if theirs > ours {
        Side::Theirs
    } else {
        Side::Ours
    }
}

/// The whole text in the layout of `side`, with `merged` in place of the list's items. `None` if the
/// sides changed the white space around the list in different ways.
pub fn write(
    texts: &Sides<TokenizedText>,
    list: &FoundList,
    items: &Sides<Vec<Item>>,
    merged: &[MergedItem],
    side: Side,
) -> Option<Vec<u8>> {
    let versions = texts.as_ref().zip(list.tokens.as_ref());
    let before = versions.map(|(text, list)| &text.bytes[..text.end_before(list.inside.start)]);
    let after = versions.map(|(text, list)| &text.bytes[text.start_of(list.inside.end)..]);

    let (text, tokens) = *versions.side(side);
    let first = tokens.items.first()?.start;
    let last = tokens.items.last()?.end;
    let opening = &text.bytes[text.end_before(tokens.inside.start)..text.start_of(first)];
    let closing = &text.bytes[text.end_before(last)..text.start_of(tokens.inside.end)];
    let template = items.side(side);
    let usual_gap = usual_gap(template, list.notation, opening);

    let mut written = [before.trivial()?, opening].concat();
    for (index, item) in merged.iter().enumerate() {
        if index > 0 {
            let in_template = template.iter().find(|own| own.key == item.source.key);
            written.extend(in_template.and_then(|own| own.gap).unwrap_or(&usual_gap));
        }
        written.extend(&item.text);
    }
    written.extend(closing);
    written.extend(after.trivial()?);
    Some(written)
}

/// What goes before an item that has no gap of its own in the template.
fn usual_gap(template: &[Item], notation: Notation, opening: &[u8]) -> Vec<u8> {
    // Where a line holds several items, the shortest gap is one without a line break.
    let gaps = template.iter().filter_map(|item| item.gap);
    if let Some(gap) = gaps.min_by_key(|gap| gap.len()) {
        return gap.to_vec();
    }
    let space = if opening.contains(&b'\n') {
        opening
    } else {
        b" "
    };
    match notation {
        Notation::Brackets | Notation::Commas => [b",", space].concat(),
        Notation::Operator(operator) => format!(" {operator} ").into_bytes(),
        Notation::Attributes => space.to_vec(),
    }
}
