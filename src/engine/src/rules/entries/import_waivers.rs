//! Tells the audit what the rule `imports` may move, drop or keep on purpose.

use super::members::Members;
use crate::Side;
use crate::audit::Waiver;
use crate::syntax::Role;

/// The order of imports is free, so the audit need only count them.
///
/// Imports also look so alike that the audit takes one in place of another for an edit of it. It
/// would then count twice an import that both sides added, or that both removed.
pub fn import_waivers(members: &Members) -> Vec<Waiver> {
    let mut waivers = Vec::new();
    for import in members
        .lists
        .theirs
        .iter()
        .filter(|member| member.entry.role == Role::Import)
    {
        waivers.push(Waiver::Moved(import.text.to_vec()));
        if members.is_in(import.id, Side::Ours) && !members.is_in_base(import.id) {
            waivers.push(Waiver::may_lack(import.text));
        }
    }
    for import in members
        .lists
        .base
        .iter()
        .filter(|member| member.entry.role == Role::Import)
    {
        if !Side::BOTH
            .iter()
            .any(|&side| members.is_in(import.id, side))
        {
            waivers.push(Waiver::may_add(import.text));
        }
    }
    waivers
}
