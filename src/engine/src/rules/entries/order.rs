//! Puts the entries of both sides in one order.
//!
//! The entries that both sides have come in their shared order. Each other entry follows the shared
//! entry that it follows on its own side. Where both sides added entries at one place, a sorted
//! list stays sorted, and otherwise ours come first.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};
use std::iter::once;

use super::additions::Additions;
use super::independence::are_independent;
use super::members::{Member, MemberId, Members};
use super::precedence::precedence;
use super::sorting::{SortOrder, sort_order, sort_text};
use crate::Side;
use crate::audit::Waiver;
use crate::reason::{Doubt, Excerpt, Unsolved};
use crate::syntax::Role;
use crate::text::Text;
use crate::version::Version;

/// The order of the merged entries.
#[derive(Default)]
pub struct MergedOrder {
    /// Every entry that either side has.
    pub ids: Vec<MemberId>,
    pub doubt: Option<Doubt>,
    /// Tells the audit which additions may have moved past the other side's.
    pub waivers: Vec<Waiver>,
}

pub fn merge(members: &Members) -> Result<MergedOrder, Unsolved> {
    if let Some(member) = replaced_by_both_sides(members) {
        let name = Excerpt::of(member.name());
        return Err(Unsolved::EntryReplacedTwice { name });
    }
    let mut order = MergedOrder::default();
    if Side::BOTH
        .into_iter()
        .any(|side| nests_beside_an_addition(members, side))
    {
        order.doubt = Some(Doubt::SiblingsWereNested);
    }

    let mut only_ours = unshared_by_anchor(members, Side::Ours);
    let mut only_theirs = unshared_by_anchor(members, Side::Theirs);
    let shared = shared_order(members)?;
    for anchor in once(None).chain(shared.into_iter().map(Some)) {
        order.ids.extend(anchor);
        let mut additions = Additions {
            ours: only_ours.remove(&anchor).unwrap_or_default(),
            theirs: only_theirs.remove(&anchor).unwrap_or_default(),
        };
        // An entry that one side deleted is still merged, because the other side may have edited it.
        for list in [&mut additions.ours, &mut additions.theirs] {
            let deleted = list.extract_if(.., |member| members.is_in_base(member.id));
            order.ids.extend(deleted.map(|member| member.id));
        }
        order.add(members, &additions)?;
    }
    Ok(order)
}

impl MergedOrder {
    /// Appends what the two sides added at one place.
    fn add(&mut self, members: &Members, additions: &Additions) -> Result<(), Unsolved> {
        let sort_order = sort_order(members, additions);
        if !additions.ours.is_empty() && !additions.theirs.is_empty() {
            let is_free = additions.order_matters() && are_independent(members, additions);
            // The lines of a sorted list, such as a list of paths, are often alike. So are calls
            // that register different things.
            if sort_order.is_none() && !is_free && additions.are_too_alike() {
                return Err(Unsolved::AdditionsTooAlike);
            }
            if repeat_unreleased_section(members, additions) {
                self.doubt = Some(Doubt::TwoUnreleasedSections);
            }
            if additions.order_matters() && !is_free {
                self.doubt = Some(Doubt::OrderMayMatter);
            } else {
                self.doubt = additions.doubt(members).or(self.doubt.take());
                self.waivers.push(Waiver::Moved(additions.smaller_text()));
            }
        }
        self.ids.extend(interleave(members, additions, sort_order));
        Ok(())
    }
}

/// Whether each side added a section for unreleased changes. That is fine if both name a version,
/// as on two branches that each lead to a release.
fn repeat_unreleased_section(members: &Members, additions: &Additions) -> bool {
    let [ours, theirs] = Side::BOTH.map(|side| {
        let mut added = additions.by(side).iter();
        let section = added.find(|member| member.entry.is_unreleased(members.texts.side(side)))?;
        Some(Version::find_all(section.name()))
    });
    ours.zip(theirs)
        .is_some_and(|(ours, theirs)| ours.is_empty() || theirs.is_empty())
}

/// Merges two lists of additions into one, keeping the order within each.
fn interleave(
    members: &Members,
    additions: &Additions,
    sort_order: Option<SortOrder>,
) -> Vec<MemberId> {
    let mut ours = additions.ours.as_slice();
    let mut theirs = additions.theirs.as_slice();
    let mut ids = Vec::new();
    while let ([our, our_rest @ ..], [their, their_rest @ ..]) = (ours, theirs) {
        let by_precedence =
            precedence(members, their, Side::Theirs).cmp(&precedence(members, our, Side::Ours));
        let is_theirs_next = match (by_precedence, sort_order) {
            (Ordering::Less, _) => true,
            (Ordering::Greater, _) => false,
            (Ordering::Equal, Some(sort_order)) => {
                let our_text = sort_text(our.entry, &members.texts.ours);
                let their_text = sort_text(their.entry, &members.texts.theirs);
                sort_order.compare(&their_text, &our_text).is_lt()
            }
            (Ordering::Equal, None) => {
                let is_our_first = ours.len() == additions.ours.len();
                is_our_first && only_theirs_continues_group(members, our, their)
            }
        };
        if is_theirs_next {
            ids.push(their.id);
            theirs = their_rest;
        } else {
            ids.push(our.id);
            ours = our_rest;
        }
    }
    ids.extend(ours.iter().chain(theirs).map(|member| member.id));
    ids
}

/// Whether their entry belongs to the group of entries above, while ours starts a new group.
fn only_theirs_continues_group(members: &Members, our: &Member, their: &Member) -> bool {
    let by_spacing = touches_line_above(their, &members.texts.theirs)
        && !touches_line_above(our, &members.texts.ours);
    let by_role = their.entry.role == Role::Import && our.entry.role != Role::Import;
    by_spacing || by_role
}

fn touches_line_above(member: &Member, text: &Text) -> bool {
    let start = member.lines.start;
    start > 0 && !text.line(start - 1).trim_ascii().is_empty()
}

/// The entries that only `side` has, by their anchor. That is the nearest entry above them that
/// both sides have, or `None` if there is no such entry.
fn unshared_by_anchor<'a>(
    members: &'a Members,
    side: Side,
) -> HashMap<Option<MemberId>, Vec<&'a Member<'a>>> {
    let mut unshared: HashMap<_, Vec<_>> = HashMap::new();
    let mut anchor = None;
    for member in members.lists.side(side) {
        if members.is_in_both_sides(member.id) {
            anchor = Some(member.id);
        } else {
            unshared.entry(anchor).or_default().push(member);
        }
    }
    unshared
}

/// The order of the entries that both sides have. One side may have changed it, if it has no meaning.
fn shared_order(members: &Members) -> Result<Vec<MemberId>, Unsolved> {
    let orders = members.lists.as_ref().map(|list| {
        let ids = list.iter().map(|member| member.id);
        ids.filter(|&id| members.is_in_both_sides(id))
            .collect::<Vec<_>>()
    });
    if orders.ours == orders.theirs {
        return Ok(orders.ours);
    }
    let can_be_reordered = members.lists.ours.iter().all(|member| member.is_unordered);
    match orders.trivial() {
        Some(order) if can_be_reordered => Ok(order),
        _ => Err(Unsolved::DifferentOrders),
    }
}

/// Finds an entry that both sides removed, while each added another of its kind. Those are probably
/// two different renames of it. Imports are left out, because they are not renamed.
fn replaced_by_both_sides<'a>(members: &'a Members) -> Option<&'a Member<'a>> {
    members.lists.base.iter().find(|old| {
        let role = old.entry.role;
        role != Role::Import
            && Side::BOTH.iter().all(|&side| !members.is_in(old.id, side))
            && Side::BOTH
                .iter()
                .all(|&side| has_own_addition(members, side, role))
    })
}

/// Whether `side` has an entry of this role that no other version has.
fn has_own_addition(members: &Members, side: Side, role: Role) -> bool {
    members.lists.side(side).iter().any(|member| {
        member.entry.role == role
            && !members.is_in_base(member.id)
            && !members.is_in(member.id, side.other())
    })
}

/// Whether `nester` moved old entries under a new one, while the other side added siblings to them.
fn nests_beside_an_addition(members: &Members, nester: Side) -> bool {
    let keys = members.lists.as_ref().map(|list| {
        let keys = list.iter().map(|member| &member.entry.key);
        keys.filter(|key| !key.is_empty()).collect::<HashSet<_>>()
    });
    let nester_keys = keys.side(nester);
    let other_adds = keys
        .side(nester.other())
        .difference(&keys.base)
        .any(|key| !nester_keys.contains(key));
    let nests_old_entry = members
        .lists
        .side(nester)
        .iter()
        .filter(|member| !keys.base.contains(&member.entry.key))
        .flat_map(|new| &new.entry.children)
        .any(|child| keys.base.contains(&child.key) && !nester_keys.contains(&child.key));
    other_adds && nests_old_entry
}
