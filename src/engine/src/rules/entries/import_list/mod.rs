//! Merges the list of names inside one import, for the rule `imports`.
//!
//! ```text
//! lib.rs: settled by imports
//! base           | ours              | theirs         | result
//! use a::{b, c}; | use a::{b, c, e}; | use a::{c, d}; | use a::{c, d, e};
//! ```
//!
//! An item that either side added is kept, and one that either side removed is gone. An item can be
//! a list itself, as in Rust's `use a::{b::{c, d}, e};`, and is then merged in the same way.

mod items;
mod writing;

use crate::Sides;
use crate::audit::Waiver;
use crate::reason::RuleAction;
use crate::rules::Proposal;
use crate::syntax::imports::ImportList;
use crate::text::without_space;
use items::{ImportItem, keyed_items, merged_order};

/// Real imports nest far less deeply. This ends the recursion on any input.
const MAX_NESTING: usize = 8;
/// Each item is compared with each other item, so a longer list would take too long.
const MAX_ITEMS: usize = 1000;

/// Merges three versions of an import. `None` in `texts` stands for a version that lacks it.
pub fn merge(texts: Sides<Option<&[u8]>>) -> Option<Proposal> {
    let mut waivers = Vec::new();
    let text = merge_lists(texts, 0, &mut waivers)?;
    Some(Proposal::new(RuleAction::UnitedImportedNames, text).with_waivers(waivers))
}

/// The merged list, which is empty if no item is left. `None` unless the versions are lists from
/// the same module.
fn merge_lists(
    texts: Sides<Option<&[u8]>>,
    nesting: usize,
    waivers: &mut Vec<Waiver>,
) -> Option<Vec<u8>> {
    if nesting > MAX_NESTING {
        return None;
    }
    let lists = parse_alike(texts)?;
    let template = writing::template(&lists)?;
    let mut present = lists.as_ref().into_array().into_iter().flatten();
    if present.any(|list| list.module() != template.module() || list.items.len() > MAX_ITEMS) {
        return None;
    }

    let items = lists.as_ref().map(|list| match list {
        Some(list) => list.items.iter().map(|item| item.trim_ascii()).collect(),
        None => Vec::new(),
    });
    let merged = merge_items(items, nesting, waivers)?;

    // The items decide whether the import stays at all, and whether it has brackets.
    let around_items = [template.head, template.tail, b"{}"].concat();
    waivers.extend([
        Waiver::may_add(&around_items),
        Waiver::may_lack(&around_items),
    ]);
    writing::write(template, &merged)
}

/// Splits the versions of an import. One that lost its braces with its second item is split where
/// the others have them.
fn parse_alike(texts: Sides<Option<&[u8]>>) -> Option<Sides<Option<ImportList<'_>>>> {
    let present = texts.into_array().into_iter().flatten();
    let lists: Vec<_> = present.filter_map(ImportList::parse).collect();
    texts.try_map(|text| {
        let Some(text) = text else {
            return Some(None);
        };
        let as_item = lists
            .iter()
            .find_map(|outer| ImportList::parse_as_item_of(text, outer));
        as_item.or_else(|| ImportList::parse(text)).map(Some)
    })
}

/// Matches the items of the three versions, puts them in order, and merges each.
fn merge_items(
    mut items: Sides<Vec<&[u8]>>,
    nesting: usize,
    waivers: &mut Vec<Waiver>,
) -> Option<Vec<Vec<u8>>> {
    // Our order is kept, unless only theirs reordered the list.
    if keeps_order(&items.ours, &items.base) && !keeps_order(&items.theirs, &items.base) {
        items = items.swapped();
    }
    let items = keyed_items(&items);
    let mut merged = Vec::new();
    for item in merged_order(&items.ours, &items.theirs) {
        let versions = items.as_ref().map(|list| text_with_key(list, &item.key));
        let text = merge_item(versions, nesting, waivers)?;
        if !text.is_empty() {
            merged.push(text);
        }
    }
    Some(merged)
}

/// Whether the items that `side` has from the base are still in the same order.
fn keeps_order(side: &[&[u8]], base: &[&[u8]]) -> bool {
    side.iter()
        .filter_map(|item| base.iter().position(|old| old == item))
        .is_sorted()
}

fn text_with_key<'a>(items: &[ImportItem<'a>], key: &[u8]) -> Option<&'a [u8]> {
    items
        .iter()
        .find(|item| item.key == key)
        .map(|item| item.text)
}

/// The merged text of one item, which is empty if a side removed it.
fn merge_item(
    versions: Sides<Option<&[u8]>>,
    nesting: usize,
    waivers: &mut Vec<Waiver>,
) -> Option<Vec<u8>> {
    let compared = versions.map(|item| item.map(without_space));
    let Some(merged) = compared.as_ref().trivial() else {
        // Both sides changed the item, which can only be merged if it is a list itself.
        return merge_lists(versions, nesting + 1, waivers);
    };
    let source = if *merged == compared.ours {
        versions.ours
    } else {
        versions.theirs
    };
    Some(source.unwrap_or_default().to_vec())
}
