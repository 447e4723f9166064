//! Tells when the merged items of a list do not go together, although each merged by itself.

use super::items::Item;
use super::kind::ListKind;
use super::order::ItemVersions;
use super::writing::MergedItem;
use crate::{Side, Sides};

/// Whether a positional argument or parameter ended up after one that has a name or a default.
pub fn breaks_order_of_arguments(
    items: &Sides<Vec<Item>>,
    merged: &[MergedItem],
    kind: ListKind,
) -> bool {
    matches!(kind, ListKind::Arguments | ListKind::Parameters)
        && items.ours.is_sorted_by_key(|item| item.class)
        && items.theirs.is_sorted_by_key(|item| item.class)
        && !merged.is_sorted_by_key(|item| item.source.class)
}

/// Whether the sides changed values that may only make sense together, such as an amount and its
/// unit. The rule `same-line` judges those.
pub fn edits_may_interact(items: &[ItemVersions], kind: ListKind) -> bool {
    let [ours, theirs] = Side::BOTH.map(|side| SideChanges::of(items, side));
    let both_edit = ours.edits && theirs.edits;
    match kind {
        ListKind::Set(_) | ListKind::Supertypes | ListKind::Parameters => false,
        ListKind::Collection { .. } => both_edit,
        ListKind::Arguments => {
            both_edit
                || (ours.edits_positional && theirs.changes_positions)
                || (theirs.edits_positional && ours.changes_positions)
        }
    }
}

/// What one side did to the items of a list, and the other side did not.
#[derive(Default)]
struct SideChanges {
    /// It edited an item that the other side left alone.
    edits: bool,
    edits_positional: bool,
    /// It added or removed a positional item.
    changes_positions: bool,
}

impl SideChanges {
    fn of(items: &[ItemVersions], side: Side) -> Self {
        let mut changes = Self::default();
        for versions in items {
            let words = versions.map(|item| item.map(|item| &item.words));
            if *words.side(side) == words.base || *words.side(side.other()) != words.base {
                continue;
            }
            match (versions.base, *versions.side(side)) {
                (Some(old), Some(_)) => {
                    changes.edits = true;
                    changes.edits_positional |= old.is_positional();
                }
                (Some(item), None) | (None, Some(item)) => {
                    changes.changes_positions |= item.is_positional();
                }
                (None, None) => {}
            }
        }
        changes
    }
}

/// Each side may have kept an item because the list must not be empty. And a tuple that is left
/// with one item is no tuple any more.
pub fn is_too_short(items: &Sides<Vec<Item>>, merged: &[MergedItem]) -> bool {
    merged.is_empty() || (merged.len() == 1 && items.ours.len() > 1 && items.theirs.len() > 1)
}
