//! Matches the items of an import between versions, and puts those of both sides in one order.

use crate::Sides;
use crate::syntax::imports::ImportList;
use crate::text::without_space;

/// A name or a nested list inside an import.
#[derive(PartialEq)]
pub struct ImportItem<'a> {
    /// The same for every version of the item.
    pub key: Vec<u8>,
    pub text: &'a [u8],
}

/// Gives each item its key.
///
/// An item with a path goes by its module, so that `a::b` and `a::{b, c}` are versions of one item.
/// That does not work if a version has two items from that module. Those items go by their text,
/// as plain names do.
pub fn keyed_items<'a>(items: &Sides<Vec<&'a [u8]>>) -> Sides<Vec<ImportItem<'a>>> {
    let modules_by_version = items
        .as_ref()
        .map(|items| {
            items
                .iter()
                .filter_map(|item| module_of(item))
                .collect::<Vec<_>>()
        })
        .into_array();
    let key_of = |text: &[u8]| match module_of(text) {
        Some(module)
            if !modules_by_version
                .iter()
                .any(|modules| has_twice(modules, &module)) =>
        {
            module
        }
        _ => without_space(text),
    };
    items.as_ref().map(|items| {
        items
            .iter()
            .map(|&text| ImportItem {
                key: key_of(text),
                text,
            })
            .collect()
    })
}

fn module_of(item: &[u8]) -> Option<Vec<u8>> {
    ImportList::parse(item).map(|list| list.module())
}

fn has_twice(modules: &[Vec<u8>], module: &[u8]) -> bool {
    modules.iter().filter(|other| *other == module).count() > 1
}

/// Our items, with those that only theirs has inserted among them.
///
/// If both lists are sorted in the same way, the result is too. Otherwise, their item goes before
/// the item that follows it in their list, or else at the end.
pub fn merged_order<'a>(
    ours: &'a [ImportItem<'a>],
    theirs: &'a [ImportItem<'a>],
) -> Vec<&'a ImportItem<'a>> {
    let sorting = ItemSorting::ALL
        .into_iter()
        .find(|sorting| sorting.fits(ours) && sorting.fits(theirs));
    let mut order: Vec<_> = ours.iter().collect();
    for new in theirs {
        if ours.iter().any(|our| our.key == new.key) {
            continue;
        }
        let place = match sorting {
            Some(sorting) => {
                order.partition_point(|item| sorting.key(item.text) <= sorting.key(new.text))
            }
            None => place_before_successor(new, theirs, &order),
        };
        order.insert(place, new);
    }
    order
}

/// The index in `order` of the first item that follows `new` in `theirs`, or else the end.
fn place_before_successor(new: &ImportItem, theirs: &[ImportItem], order: &[&ImportItem]) -> usize {
    let mut following = theirs.iter().skip_while(|item| *item != new);
    following
        .find_map(|next| order.iter().position(|placed| placed.key == next.key))
        .unwrap_or(order.len())
}

/// A way in which people and formatters sort the names in an import.
#[derive(Clone, Copy)]
enum ItemSorting {
    /// `self`, then the rest by their bytes.
    Bytes,
    /// `self`, then the rest by the alphabet.
    IgnoringCase,
    /// `self`, functions, types, constants, as rustfmt sorts them.
    FunctionsFirst,
    /// Constants, types, functions, as isort sorts them.
    ConstantsFirst,
}

/// What an item is sorted by: its group first, and then its name.
#[derive(PartialEq, PartialOrd)]
struct ItemSortKey {
    group: u8,
    name: Vec<u8>,
}

impl ItemSorting {
    const ALL: [Self; 4] = [
        Self::Bytes,
        Self::IgnoringCase,
        Self::FunctionsFirst,
        Self::ConstantsFirst,
    ];

    fn fits(self, items: &[ImportItem]) -> bool {
        items.is_sorted_by_key(|item| self.key(item.text))
    }

    fn key(self, item: &[u8]) -> ItemSortKey {
        let group = match (self, NameStyle::of(item)) {
            (Self::ConstantsFirst, NameStyle::Constant) => 1,
            (Self::ConstantsFirst, NameStyle::Type) => 2,
            (Self::ConstantsFirst, NameStyle::Function) => 3,
            _ if item == b"self" => 0,
            (Self::FunctionsFirst, NameStyle::Function) => 1,
            (Self::FunctionsFirst, NameStyle::Type) => 2,
            (Self::FunctionsFirst, NameStyle::Constant) => 3,
            (Self::Bytes | Self::IgnoringCase, _) => 1,
        };
        let name = match self {
            Self::Bytes | Self::FunctionsFirst => item.to_vec(),
            Self::IgnoringCase | Self::ConstantsFirst => item.to_ascii_lowercase(),
        };
        ItemSortKey { group, name }
    }
}

/// What a name looks like: `function`, `Type` or `CONSTANT`.
#[derive(Clone, Copy)]
enum NameStyle {
    Function,
    Type,
    Constant,
}

impl NameStyle {
    fn of(name: &[u8]) -> Self {
        let starts_in_upper_case = name.first().is_some_and(u8::is_ascii_uppercase);
        let has_lower_case = name.iter().any(u8::is_ascii_lowercase);
        match (starts_in_upper_case, has_lower_case) {
            (false, true) => Self::Function,
            (true, false) => Self::Constant,
            _ => Self::Type,
        }
    }
}
