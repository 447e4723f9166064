//! Writes the merged items of an import in the layout of one of the sides.

use bstr::ByteSlice;

use crate::Sides;
use crate::syntax::imports::{Brackets, ImportList};

/// The side's list whose layout the result takes. That is the one with the most room: with brackets
/// rather than without, and on several lines rather than one. On a tie, it is ours.
pub fn template<'l, 'a>(lists: &'l Sides<Option<ImportList<'a>>>) -> Option<&'l ImportList<'a>> {
    // Of two that are equal, `max_by_key` takes the last.
    let sides = [&lists.theirs, &lists.ours].into_iter().flatten();
    sides.max_by_key(|list| (list.brackets, list.tail.len(), list.items.len()))
}

/// Writes an import like `template`, but with these items. It is empty if there are none.
pub fn write(template: &ImportList, items: &[Vec<u8>]) -> Option<Vec<u8>> {
    let ImportList { head, tail, .. } = *template;
    match items {
        [] => Some(Vec::new()),
        // `use a::{b};` is written as `use a::b;`, but `use a::{self};` needs its braces.
        [only] if head.ends_with(b"::{") && only != b"self" => {
            let (_, after_brace) = tail.split_once_str("}")?;
            Some([head.strip_suffix(b"{")?, only, after_brace].concat())
        }
        // Python's brackets are only for wrapping, which a single name on the same line does not need.
        [only]
            if head.ends_with(b" (")
                && tail.starts_with(b")")
                && !template.items.concat().starts_with(b"\n") =>
        {
            Some([head.strip_suffix(b"(")?, only, &tail[1..]].concat())
        }
        // `use a::b;` gets braces when it has a second item.
        [_, _, ..] if template.brackets == Brackets::Needed => {
            Some([head, b"{", &items.join(&b", "[..]), b"}", tail].concat())
        }
        _ => Some([head, &join_items(template, items), tail].concat()),
    }
}

/// Joins the items with commas. An item that the template has keeps the white space before it.
fn join_items(template: &ImportList, items: &[Vec<u8>]) -> Vec<u8> {
    let first_space = template
        .items
        .first()
        .map(|item| leading_space(item))
        .unwrap_or_default();
    let starts_on_new_line = first_space.contains(&b'\n');
    let has_one_item_a_line = template
        .items
        .iter()
        .all(|item| leading_space(item).contains(&b'\n'));

    let mut text = first_space.to_vec();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            let in_template = template
                .items
                .iter()
                .skip(1)
                .find(|known| known.trim_ascii() == item);
            let is_nested_list = item.contains(&b'{');
            let space = match in_template {
                Some(known) => leading_space(known),
                None if starts_on_new_line && (has_one_item_a_line || is_nested_list) => {
                    first_space
                }
                None => b" ",
            };
            text.push(b',');
            text.extend_from_slice(space);
        }
        text.extend_from_slice(item);
    }
    text
}

fn leading_space(item: &[u8]) -> &[u8] {
    &item[..item.len() - item.trim_ascii_start().len()]
}
