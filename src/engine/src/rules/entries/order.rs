//! Puts the entries of both sides in one order.

use std::collections::HashMap;

use bstr::ByteSlice;

use super::likeness::{has_namesakes, nests_beside_an_addition};
use super::members::{Id, Member, Members};
use super::precedence::precedence;
use super::sorting::{sort_text, sorting};
use crate::Side;
use crate::audit::Waiver;
use crate::pairing::similarity;
use crate::rules::Pass;
use crate::rules::both_added::TOO_ALIKE;
use crate::syntax::{Role, words};
use crate::text::{Text, quoted};

pub struct Order {
    /// Every entry that either side has.
    pub ids: Vec<Id>,
    pub doubt: Option<&'static str>,
    /// Where both sides added entries whose order is free: the smaller addition.
    pub shifted: Vec<Waiver>,
}

pub fn merge(members: &Members) -> Result<Order, Pass> {
    hold_on_rival_replacements(members)?;
    let mut order = Order {
        ids: Vec::new(),
        doubt: Side::BOTH
            .into_iter()
            .any(|side| nests_beside_an_addition(members, side))
            .then_some("the new entries may belong where the other side nested the old ones"),
        shifted: Vec::new(),
    };
    // What only one side has, by the shared entry that it follows.
    let mut own: HashMap<Option<Id>, [Vec<&Member>; 2]> = HashMap::new();
    for (index, side) in Side::BOTH.into_iter().enumerate() {
        let mut anchor = None;
        for member in members.lists.side(side) {
            if members.is_in(member.id, side.other()) {
                anchor = Some(member.id);
            } else {
                own.entry(anchor).or_default()[index].push(member);
            }
        }
    }
    for anchor in [None]
        .into_iter()
        .chain(shared_order(members)?.into_iter().map(Some))
    {
        order.ids.extend(anchor);
        let [ours, theirs] = own.remove(&anchor).unwrap_or_default();
        // What one side deleted takes no place, but it is merged, since the other may have edited it.
        let is_old = |member: &&Member| members.places(member.id).base.is_some();
        order.ids.extend(
            ours.iter()
                .chain(&theirs)
                .copied()
                .filter(is_old)
                .map(|member| member.id),
        );
        let [ours, theirs] = [ours, theirs].map(|list| {
            list.into_iter()
                .filter(|member| !is_old(member))
                .collect::<Vec<_>>()
        });
        interleave(members, &ours, &theirs, &mut order)?;
    }
    Ok(order)
}

/// The order of the entries that both sides have. One side may have changed it.
fn shared_order(members: &Members) -> Result<Vec<Id>, Pass> {
    let is_shared = |id: &Id| Side::BOTH.iter().all(|&side| members.is_in(*id, side));
    let orders = members.lists.as_ref().map(|list| {
        list.iter()
            .map(|member| member.id)
            .filter(is_shared)
            .collect::<Vec<_>>()
    });
    let is_free = members.lists.ours.iter().all(|member| member.is_unordered);
    if orders.ours == orders.theirs {
        return Ok(orders.ours);
    }
    orders.trivial().filter(|_| is_free).ok_or(Pass::held(
        "the sides put the same entries in different orders",
    ))
}

/// Two new entries in the place of one that both sides dropped are two renames of it.
fn hold_on_rival_replacements(members: &Members) -> Result<(), Pass> {
    let is_dropped = |member: &&Member| {
        Side::BOTH
            .iter()
            .all(|&side| !members.is_in(member.id, side))
    };
    let has_own_new = |side: Side, role| {
        let mut own = members
            .lists
            .side(side)
            .iter()
            .filter(|member| !members.is_in(member.id, side.other()));
        own.any(|member| member.entry.role == role && members.places(member.id).base.is_none())
    };
    let mut dropped = members
        .lists
        .base
        .iter()
        .filter(is_dropped)
        .filter(|member| member.entry.role != Role::Import);
    match dropped.find(|member| {
        Side::BOTH
            .iter()
            .all(|&side| has_own_new(side, member.entry.role))
    }) {
        Some(member) => Err(Pass::Held(format!(
            "each side replaced {} with something else",
            quoted(member.name())
        ))),
        None => Ok(()),
    }
}

/// Orders what the two sides added at one place.
fn interleave(
    members: &Members,
    ours: &[&Member],
    theirs: &[&Member],
    order: &mut Order,
) -> Result<(), Pass> {
    let mut pending = [ours, theirs];
    let sorting = sorting(members, ours, theirs);
    if !ours.is_empty() && !theirs.is_empty() {
        weigh_additions(members, pending, sorting.is_some(), order)?;
    }
    while let [[our, ..], [their, ..]] = pending {
        let precedence = [(our, Side::Ours), (their, Side::Theirs)]
            .map(|(member, side)| precedence(members.language, members, member, side));
        let theirs_first = match sorting {
            _ if precedence[0] != precedence[1] => precedence[1] < precedence[0],
            Some(compare) => compare(
                &sort_text(their.entry, &members.texts.theirs),
                &sort_text(our.entry, &members.texts.ours),
            )
            .is_lt(),
            None => {
                pending[0].len() == ours.len() && stays_with_the_entry_above(members, their, our)
            }
        };
        let next = usize::from(theirs_first);
        order.ids.push(pending[next][0].id);
        pending[next] = &pending[next][1..];
    }
    order
        .ids
        .extend(pending.concat().iter().map(|member| member.id));
    Ok(())
}

/// Whether both sides' additions at one place can stay, and if so with what doubt.
fn weigh_additions(
    members: &Members,
    additions: [&[&Member]; 2],
    is_sorted: bool,
    order: &mut Order,
) -> Result<(), Pass> {
    let [ours, theirs] = additions;
    let [our_text, their_text] = additions.map(|added| {
        let unnamed = added.iter().filter(|member| member.entry.key.is_empty());
        unnamed
            .flat_map(|member| member.text)
            .copied()
            .collect::<Vec<_>>()
    });
    if !is_sorted && !our_text.is_empty() && similarity(&our_text, &their_text) >= 70 {
        return Err(Pass::held(TOO_ALIKE));
    }
    if repeats_a_release(members, Side::Ours, ours, theirs)
        || repeats_a_release(members, Side::Theirs, theirs, ours)
    {
        order.doubt = Some("the unreleased section lists what the new release does");
    }
    if ours
        .iter()
        .filter_map(|member| number(member))
        .any(|own| theirs.iter().any(|member| number(member) == Some(own)))
    {
        order.doubt = Some("both sides gave their new name the same number");
    }
    if has_namesakes(ours, theirs) {
        order.doubt = Some("both sides added much the same name");
    }
    if additions
        .iter()
        .all(|added| added.iter().any(|member| !member.is_unordered))
    {
        order.doubt = Some("their order may matter");
    } else {
        let texts = additions.map(|added| {
            added
                .iter()
                .flat_map(|member| member.text)
                .copied()
                .collect::<Vec<_>>()
        });
        order
            .shifted
            .extend(texts.into_iter().min_by_key(Vec::len).map(Waiver::Moved));
    }
    Ok(())
}

/// The number that a declaration of one line stands for, as in `NotFound = 4,`.
fn number<'a>(member: &Member<'a>) -> Option<&'a [u8]> {
    let is_constant =
        member.entry.role == Role::Declaration && member.entry.head + 1 == member.entry.lines.end;
    let line = member
        .text
        .lines()
        .next_back()
        .filter(|_| is_constant && member.entry.name.starts_with(char::is_uppercase))?;
    let after_name = words(line)
        .skip_while(|word| *word != member.name())
        .nth(1)?;
    after_name.first()?.is_ascii_digit().then_some(after_name)
}

fn repeats_a_release(members: &Members, side: Side, own: &[&Member], others: &[&Member]) -> bool {
    let text = members.texts.side(side);
    let unreleased = own.iter().filter(|member| member.entry.is_unreleased(text));
    let mut bullets = unreleased
        .flat_map(|member| member.entry.descendants())
        .filter(|entry| entry.role == Role::Bullet);
    bullets.any(|bullet| {
        others
            .iter()
            .any(|other| other.text.contains_str(text.slice(bullet.lines.clone())))
    })
}

/// Whether theirs carries on a group where ours starts a new one.
fn stays_with_the_entry_above(members: &Members, their: &Member, our: &Member) -> bool {
    let is_attached = |member: &Member, text: &Text| {
        member
            .entry
            .lines
            .start
            .checked_sub(1)
            .is_some_and(|above| !text.line(above).trim_ascii().is_empty())
    };
    (is_attached(their, &members.texts.theirs) && !is_attached(our, &members.texts.ours))
        || (their.entry.role == Role::Import && our.entry.role != Role::Import)
}
