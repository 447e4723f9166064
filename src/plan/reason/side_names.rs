//! What to call the two sides of a conflict.

use mergefix_engine::Side;

use crate::repo::{Conflict, ConflictKind, Operation};

/// The names of the two sides of one conflict, which are usually branches.
#[derive(Clone, Debug)]
pub struct SideNames {
    ours: String,
    theirs: String,
}

impl SideNames {
    pub fn new(conflict: &Conflict, operation: &Operation) -> Self {
        // Markers without stages may come from an earlier operation, between other branches.
        let [ours, theirs] = Side::BOTH.map(|side| match conflict.kind {
            ConflictKind::Markers => side.name().to_owned(),
            _ => operation.party(side).name.clone(),
        });
        Self { ours, theirs }
    }

    pub fn of(&self, side: Side) -> &str {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }
}
