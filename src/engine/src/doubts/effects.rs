//! Finds a change that uses a variable right after the other side started to use it up or reorder it.
//!
//! For example, one side adds `file.close()` or `rows.reverse()`, and the other adds a line below
//! that reads `file` or `rows`. Neither side assigns the variable, so `values.rs` does not see this.

use super::edit::{Edit, TokenChange};
use super::merged_file::{MergedFile, Part};
use crate::reason::{Doubt, Excerpt};
use crate::syntax::scope::{Mention, Owner, Scopes};
use crate::syntax::{is_one_of, name_parts};

/// A call whose name starts with one of these words changes the value that it is called on or with.
const CHANGING_VERBS: &[&str] = &[
    "clear", "close", "del", "delete", "destroy", "dispose", "drain", "drop", "free", "lock",
    "move", "pop", "release", "reset", "reverse", "shift", "shutdown", "sort", "splice", "take",
    "truncate", "unlock", "unset",
];

pub fn use_after_effect<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let scopes = file.scopes?;
    let effects = file
        .edits(hunk)
        .iter()
        .filter(|edit| edit.lines.len() == 1 && edit.changes.iter().any(has_effect));
    for effect in effects {
        let function = scopes.function_at(effect.bytes.end - 1);
        let below = file.edits_by(effect.side.other(), hunk).filter(|edit| {
            edit.lines.start >= effect.lines.end
                && !edit.changes.is_empty()
                && scopes.function_at(edit.bytes.start) == function
        });
        let affected = variables_in(scopes, effect);
        for edit in below {
            if let Some(used) = variables_in(scopes, edit)
                .iter()
                .find(|used| affected.iter().any(|own| own.name == used.name))
            {
                return Some(Doubt::UsesChangedValue {
                    user: edit.side,
                    name: Excerpt::of(used.name),
                });
            }
        }
    }
    None
}

/// Whether the change adds such a call, or gives a value away that was only lent.
fn has_effect(change: &TokenChange) -> bool {
    let is_changing = |token: &&[u8]| {
        let is_name = token.first().is_some_and(u8::is_ascii_alphabetic);
        is_name
            && name_parts(token)
                .first()
                .is_some_and(|verb| is_one_of(verb, CHANGING_VERBS))
    };
    let stops_lending = change.added.is_empty()
        && matches!(change.removed[..], [b"&"] | [b".", b"clone", b"(", b")"]);
    stops_lending || change.added.iter().any(is_changing)
}

/// The uses of parameters and local variables on the lines of an edit.
fn variables_in<'a>(scopes: Scopes<'a>, edit: &Edit) -> Vec<Mention<'a>> {
    let mut mentions = scopes.mentions_in(edit.bytes.clone());
    mentions.retain(|used| {
        let is_variable =
            used.is_use() && used.owner == Owner::Nothing && !matches!(used.name, b"self" | b"cls");
        is_variable && scopes.is_local(used, &scopes.mentions_of(used.name))
    });
    mentions
}
