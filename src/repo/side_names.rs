//! What to call the two sides of a conflict.

use mergefix_engine::internal::WordedReason;
use mergefix_engine::{Reason, Side};

use super::{Operation, OperationKind};

/// The names of the two sides of one conflict, which are usually branches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SideNames([String; 2]);

impl SideNames {
    /// For sides that have no names.
    pub fn unknown() -> Self {
        Self(Side::BOTH.map(|side| side.noun().to_owned()))
    }

    /// "ours" and "theirs" are what stands in for a missing name, so they count as none.
    pub fn new(ours: &str, theirs: &str) -> Self {
        Self(
            [(Side::Ours, ours), (Side::Theirs, theirs)].map(|(side, name)| {
                if name == side.name() {
                    side.noun()
                } else {
                    name
                }
                .to_owned()
            }),
        )
    }

    pub fn of(&self, side: Side) -> &str {
        &self.0[side as usize]
    }

    /// The name of `side`, and that of the other side.
    pub fn pair(&self, side: Side) -> (&str, &str) {
        (self.of(side), self.of(side.other()))
    }

    /// `reason`, with these names for the sides.
    pub fn word<'a>(&'a self, reason: &'a Reason) -> WordedReason<'a> {
        reason.with_names(Side::BOTH.map(|side| self.of(side)))
    }
}

impl Operation {
    pub fn side_names(&self) -> SideNames {
        match self.kind {
            // A patch is named by its subject, which is too long to repeat in each reason.
            OperationKind::Am => SideNames::new(&self.ours.name, "the patch"),
            _ => SideNames::new(&self.ours.name, &self.theirs.name),
        }
    }
}
