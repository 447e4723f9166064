//! Matches the items of the three versions of a list, and puts them in one order.

use std::iter::once;

use super::items::Item;
use super::kind::ListKind;
use crate::diff::changes;
use crate::pairing::{ALIKE, similar_pairs, similarity};
use crate::reason::Doubt;
use crate::{Side, Sides};

/// Fewer items than this are too often in alphabetical order by chance.
const MIN_SORTED_ITEMS: usize = 3;

/// An item as each version has it.
pub type ItemVersions<'a> = Sides<Option<&'a Item<'a>>>;

/// Every item that a side has, in the order of the result.
pub struct OrderedItems<'a> {
    pub items: Vec<ItemVersions<'a>>,
    pub doubt: Option<Doubt>,
}

/// The items of a list, each with the key that it has in the base if it was edited.
struct MatchedList<'a> {
    items: &'a [Item<'a>],
    ids: Vec<&'a [u8]>,
}

impl<'a> MatchedList<'a> {
    fn get(&self, id: &[u8]) -> Option<&'a Item<'a>> {
        self.items.get(self.ids.iter().position(|own| *own == id)?)
    }
}

/// `None` if the sides disagree about the order, or may have meant their new items as the same one.
pub fn merge<'a>(lists: Sides<&'a [Item<'a>]>, kind: ListKind) -> Option<OrderedItems<'a>> {
    let matched = Sides::new(
        match_to_base(lists.base, lists.base, lists.base),
        match_to_base(lists.ours, lists.base, lists.theirs),
        match_to_base(lists.theirs, lists.base, lists.ours),
    );
    let versions = |id: &[u8]| matched.as_ref().map(|list| list.get(id));
    if replaced_by_both(&matched) {
        return None;
    }
    let shared = shared_order(&matched)?;
    let is_sorted = Side::BOTH.iter().all(|&side| {
        let list = lists.side(side);
        list.len() >= MIN_SORTED_ITEMS && list.is_sorted_by_key(sort_key)
    });

    let mut ordered = OrderedItems {
        items: Vec::new(),
        doubt: None,
    };
    for anchor in once(None).chain(shared.iter().copied().map(Some)) {
        ordered.items.extend(anchor.map(versions));
        let mut added = [Vec::new(), Vec::new()];
        for (side, added) in Side::BOTH.into_iter().zip(&mut added) {
            for id in unshared_after(anchor, matched.side(side), &shared) {
                match versions(id) {
                    // The other side deleted it, but this side may have edited it.
                    old @ Sides { base: Some(_), .. } => ordered.items.push(old),
                    new => added.extend(*new.side(side)),
                }
            }
        }
        let [ours, theirs] = added;
        let mut both = [ours.as_slice(), theirs.as_slice()].concat();
        if !ours.is_empty() && !theirs.is_empty() {
            if order_matters(&ours, &theirs, kind) {
                if may_be_one_item(&ours, &theirs) {
                    return None;
                }
                ordered.doubt = Some(Doubt::OrderMayMatter);
            } else if have_similar_names(&ours, &theirs) {
                ordered.doubt = Some(Doubt::SimilarNames);
            } else if is_sorted && !both.iter().any(|item| item.is_positional()) {
                both.sort_by_key(|item| sort_key(item));
            }
            if matches!(
                kind,
                ListKind::Arguments | ListKind::Parameters | ListKind::Supertypes
            ) {
                both.sort_by_key(|item| item.class);
            }
        }
        ordered
            .items
            .extend(both.iter().map(|item| versions(&item.key)));
    }
    Some(ordered)
}

fn sort_key(item: &Item) -> Vec<u8> {
    item.key.to_ascii_lowercase()
}

/// Gives an item that took the place of one of the base the key of that one. An item that the
/// `other` side has too is known by its own key.
fn match_to_base<'a>(items: &'a [Item<'a>], base: &'a [Item], other: &[Item]) -> MatchedList<'a> {
    let old: Vec<&[u8]> = base.iter().map(|item| item.key.as_slice()).collect();
    let new: Vec<&[u8]> = items.iter().map(|item| item.key.as_slice()).collect();
    let is_in_other = |key: &[u8]| other.iter().any(|item| item.key == key);
    let mut ids = new.clone();
    for change in changes(&old, &new) {
        let removed: Vec<_> = change
            .before
            .filter(|&at| !new.contains(&old[at]))
            .collect();
        let added: Vec<_> = change
            .after
            .filter(|&at| !old.contains(&new[at]) && !is_in_other(new[at]))
            .collect();
        let pairs = if removed.len() == added.len() {
            (0..removed.len()).map(|at| (at, at)).collect()
        } else {
            let old_texts: Vec<_> = removed.iter().map(|&at| base[at].text).collect();
            let new_texts: Vec<_> = added.iter().map(|&at| items[at].text).collect();
            similar_pairs(&old_texts, &new_texts)
        };
        for (from, to) in pairs {
            ids[added[to]] = old[removed[from]];
        }
    }
    MatchedList { items, ids }
}

/// Whether both sides removed one item, while each added something that the other lacks.
fn replaced_by_both(matched: &Sides<MatchedList>) -> bool {
    let Sides { base, ours, theirs } = matched.as_ref().map(|list| &list.ids);
    base.iter()
        .any(|id| !ours.contains(id) && !theirs.contains(id))
        && ours
            .iter()
            .any(|id| !base.contains(id) && !theirs.contains(id))
        && theirs
            .iter()
            .any(|id| !base.contains(id) && !ours.contains(id))
}

/// The order of the items that both sides have. A side may have changed it, if it has no meaning.
fn shared_order<'a>(matched: &Sides<MatchedList<'a>>) -> Option<Vec<&'a [u8]>> {
    let is_shared = |id: &&[u8]| matched.ours.ids.contains(id) && matched.theirs.ids.contains(id);
    let orders = matched.as_ref().map(|list| {
        list.ids
            .iter()
            .copied()
            .filter(is_shared)
            .collect::<Vec<_>>()
    });
    if orders.ours == orders.theirs {
        return Some(orders.ours);
    }
    let positions = orders.as_ref().map(|order| {
        let is_positional = |id: &&[u8]| matched.ours.get(id).is_some_and(Item::is_positional);
        Vec::from_iter(order.iter().map(|&id| Some(id).filter(is_positional)))
    });
    if positions.ours != positions.theirs {
        return None;
    }
    Some(if orders.ours == orders.base {
        orders.theirs
    } else {
        orders.ours
    })
}

/// The items of a list that follow `anchor`, up to the next one that both sides have.
fn unshared_after<'a>(
    anchor: Option<&[u8]>,
    list: &MatchedList<'a>,
    shared: &[&[u8]],
) -> Vec<&'a [u8]> {
    let anchor_index = list.ids.iter().position(|id| Some(*id) == anchor);
    let following = list.ids.iter().skip(anchor_index.map_or(0, |at| at + 1));
    following
        .copied()
        .take_while(|id| !shared.contains(id))
        .collect()
}

fn order_matters(ours: &[&Item], theirs: &[&Item], kind: ListKind) -> bool {
    let [ours, theirs] = [ours, theirs].map(|items| items.iter().any(|item| item.is_positional()));
    match kind {
        // In a map, such an item is a spread, which overrides the keys before it.
        ListKind::Collection { .. } => ours || theirs,
        _ => ours && theirs,
    }
}

fn may_be_one_item(ours: &[&Item], theirs: &[&Item]) -> bool {
    ours.iter().any(|our| {
        theirs
            .iter()
            .any(|their| similarity(&our.key, &their.key) > ALIKE)
    })
}

/// Whether the sides added names that differ only in case or punctuation, such as `maxSize` and
/// `max_size`.
fn have_similar_names(ours: &[&Item], theirs: &[&Item]) -> bool {
    let plain = |item: &&Item| {
        let mut name = item.key.to_ascii_lowercase();
        name.retain(|byte| !b"_-".contains(byte));
        name
    };
    let our_names: Vec<_> = ours.iter().map(plain).collect();
    theirs
        .iter()
        .map(plain)
        .any(|name| our_names.contains(&name))
}
