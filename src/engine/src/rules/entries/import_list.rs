//! Merges the lists inside one import, item by item.

use super::IMPORTS;
use crate::Sides;
use crate::audit::Waiver;
use crate::rules::Proposal;
use crate::syntax::imports::{Brackets, ImportList};
use crate::text::without_space;

/// Rust nests lists in lists.
const MAX_NESTING: usize = 8;
/// Each item is compared with each.
const MAX_ITEMS: usize = 1000;

/// `None` stands for a version that lacks the import.
pub fn merge(texts: Sides<Option<&[u8]>>) -> Option<Proposal> {
    let mut waivers = Vec::new();
    let text = merge_lists(texts, 0, &mut waivers)?;
    let proposal = Proposal::new(IMPORTS.name, "united the names inside one import", text);
    Some(proposal.waiving(waivers))
}

fn merge_lists(
    texts: Sides<Option<&[u8]>>,
    nesting: usize,
    waivers: &mut Vec<Waiver>,
) -> Option<Vec<u8>> {
    let lists =
        texts.try_map(|text| text.map_or(Some(None), |text| ImportList::parse(text).map(Some)))?;
    let sides = [&lists.ours, &lists.theirs].into_iter().flatten();
    let module = sides.clone().next()?.module();
    if nesting > MAX_NESTING
        || sides
            .clone()
            .chain(&lists.base)
            .any(|list| list.module() != module || list.items.len() > MAX_ITEMS)
    {
        return None;
    }
    let items = lists.as_ref().map(|list| {
        list.iter()
            .flat_map(|list| &list.items)
            .map(|item| item.trim_ascii())
            .collect::<Vec<_>>()
    });
    // Ours gives the order, unless theirs sorted the list anew.
    let keeps_order = |own: &[&[u8]]| {
        own.iter()
            .filter_map(|item| items.base.iter().position(|old| old == item))
            .is_sorted()
    };
    let is_resorted = keeps_order(&items.ours) && !keeps_order(&items.theirs);
    let merged = merge_items(
        &if is_resorted { items.swapped() } else { items },
        nesting,
        waivers,
    )?;

    // The roomiest layout has room for the items of both.
    let layout = sides
        .rev()
        .max_by_key(|list| (list.brackets, list.tail.len(), list.items.len()))?;
    // Whether the import stays at all, and with brackets, follows from its items.
    let frame = [layout.head, layout.tail, b"{}"].concat();
    waivers.extend([
        Waiver::superseded(&frame, b""),
        Waiver::superseded(b"", &frame),
    ]);
    match merged.as_slice() {
        [] => Some(Vec::new()),
        [only] if layout.head.ends_with(b"::{") && only != b"self" => {
            let after_brace = layout.tail.splitn(2, |&byte| byte == b'}').nth(1)?;
            Some([layout.head.strip_suffix(b"{")?, only, after_brace].concat())
        }
        [_, _, ..] if layout.brackets == Brackets::Needed => Some(
            [
                layout.head,
                b"{",
                &merged.join(&b", "[..]),
                b"}",
                layout.tail,
            ]
            .concat(),
        ),
        _ => Some(write(layout, &merged)),
    }
}

/// Writes the items with the line breaks that the layout had before them.
fn write(layout: &ImportList, items: &[Vec<u8>]) -> Vec<u8> {
    let space = |item: &[u8]| item[..item.len() - item.trim_ascii_start().len()].to_vec();
    let first = layout
        .items
        .first()
        .map(|item| space(item))
        .unwrap_or_default();
    let is_one_a_line =
        first.contains(&b'\n') && layout.items.iter().all(|item| space(item).contains(&b'\n'));
    let mut text = layout.head.to_vec();
    for (index, item) in items.iter().enumerate() {
        let own = layout
            .items
            .iter()
            .skip(1)
            .find(|known| known.trim_ascii() == item);
        match own {
            _ if index == 0 => text.extend(&first),
            Some(own) => text.extend([b",".to_vec(), space(own)].concat()),
            None if is_one_a_line || (first.contains(&b'\n') && item.contains(&b'{')) => {
                text.extend([b",", first.as_slice()].concat())
            }
            None => text.extend(b", "),
        }
        text.extend(item);
    }
    text.extend(layout.tail);
    text
}

fn merge_items(
    items: &Sides<Vec<&[u8]>>,
    nesting: usize,
    waivers: &mut Vec<Waiver>,
) -> Option<Vec<Vec<u8>>> {
    // `a::b` and `a::{b, c}` are one item, where no list has two from `a`.
    let module = |item: &[u8]| ImportList::parse(item).map(|list| list.module());
    let modules = items
        .as_ref()
        .map(|items| {
            items
                .iter()
                .filter_map(|item| module(item))
                .collect::<Vec<_>>()
        })
        .into_array();
    let is_single = |module: &Vec<u8>| {
        modules
            .iter()
            .all(|all| all.iter().filter(|other| *other == module).count() < 2)
    };
    let keyed = items.as_ref().map(|items| {
        let key = |item| {
            module(item)
                .filter(is_single)
                .unwrap_or_else(|| without_space(item))
        };
        items
            .iter()
            .map(|&item| (key(item), item))
            .collect::<Vec<_>>()
    });

    // Theirs go before the first of ours that sorts after them, or else to the end.
    let sorting = SORTINGS.iter().find(|key| {
        [&items.ours, &items.theirs]
            .iter()
            .all(|items| items.is_sorted_by_key(|item| key(item)))
    });
    let mut order = keyed.ours.clone();
    for new in keyed
        .theirs
        .iter()
        .filter(|(key, _)| keyed.ours.iter().all(|(known, _)| known != key))
    {
        let place = match sorting {
            Some(key) => order.partition_point(|(_, item)| key(item) <= key(new.1)),
            None => {
                let following = keyed.theirs.iter().skip_while(|other| *other != new);
                following
                    .filter_map(|(key, _)| order.iter().position(|(known, _)| known == key))
                    .next()
                    .unwrap_or(order.len())
            }
        };
        order.insert(place, new.clone());
    }

    let mut merged = Vec::new();
    for (key, _) in order {
        let versions = keyed.as_ref().map(|keyed| {
            keyed
                .iter()
                .find(|(known, _)| *known == key)
                .map(|(_, item)| *item)
        });
        let bare = versions.map(|item| item.map(without_space));
        merged.push(match bare.as_ref().trivial() {
            Some(None) => Vec::new(),
            Some(kept) if *kept == bare.ours => versions.ours?.to_vec(),
            Some(_) => versions.theirs?.to_vec(),
            None => merge_lists(versions, nesting + 1, waivers)?,
        });
    }
    merged.retain(|item| !item.is_empty());
    Some(merged)
}

type SortKey = fn(&[u8]) -> (u8, Vec<u8>);

/// Plain, without regard to case, and by kind of name as rustfmt and isort do.
const SORTINGS: &[SortKey] = &[
    |item| (u8::from(item != b"self"), item.to_vec()),
    |item| (u8::from(item != b"self"), item.to_ascii_lowercase()),
    |item| {
        (
            if item == b"self" {
                0
            } else {
                1 + kind_of_name(item)
            },
            item.to_vec(),
        )
    },
    |item| (2 - kind_of_name(item), item.to_ascii_lowercase()),
];

/// `function`, `Type` or `CONSTANT`.
fn kind_of_name(item: &[u8]) -> u8 {
    u8::from(item.first().is_some_and(u8::is_ascii_uppercase))
        + u8::from(!item.iter().any(u8::is_ascii_lowercase))
}
