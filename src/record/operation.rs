//! The merge, rebase or other git operation that a record is about.

use mergefix_engine::Side;
use serde::{Deserialize, Serialize};

use super::recorded::{Recorded, stored_by_name};
use crate::repo::{ObjectId, Operation, OperationKind, Party, PickedCommit};

/// A git operation and its two sides.
#[derive(Clone, Serialize, Deserialize)]
pub struct OperationRecord {
    pub kind: OperationKind,
    /// For example, "Merging topic into main".
    pub description: String,
    pub ours: PartyRecord,
    pub theirs: PartyRecord,
    /// The base commit, if the operation fixes it, as a cherry-pick does. `None` stands for the
    /// merge base of the two sides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<ObjectId>,
    /// The commit or patch that is being applied, if the operation goes one by one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commit: Option<PickedCommit>,
}

/// One side of an operation.
#[derive(Clone, Serialize, Deserialize)]
pub struct PartyRecord {
    pub name: String,
    pub commit: Option<ObjectId>,
    role: Option<Recorded<SideRole>>,
}

/// Whose work a side is. A rebase swaps "ours" and "theirs", but not the roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SideRole {
    /// The user's own work.
    Branch,
    /// What the user's work is being brought up to date with.
    Upstream,
}

impl SideRole {
    const ALL: [Self; 2] = [Self::Branch, Self::Upstream];

    /// `None` if the operation does not tell which side is the user's own.
    pub fn of(side: Side, operation: &Operation) -> Option<Self> {
        if operation.own_side? == side {
            Some(Self::Branch)
        } else {
            Some(Self::Upstream)
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Branch => "branch",
            Self::Upstream => "upstream",
        }
    }
}

stored_by_name!(SideRole);

impl OperationRecord {
    pub fn new(operation: &Operation, description: String) -> Self {
        let [ours, theirs] = Side::BOTH.map(|side| PartyRecord {
            name: operation.party(side).name.clone(),
            commit: operation.party(side).commit.clone(),
            role: SideRole::of(side, operation).map(Recorded::Known),
        });
        Self {
            kind: operation.kind,
            description,
            ours,
            theirs,
            base: operation.fixed_base.clone(),
            commit: operation.picked.clone(),
        }
    }

    pub(super) fn applies_same_commit(&self, other: &Self) -> bool {
        match &self.theirs.commit {
            Some(_) => self.theirs.commit == other.theirs.commit,
            // A patch has no id.
            None => self.commit == other.commit,
        }
    }

    /// The operation again, for asking about its history after it has been concluded.
    pub fn to_operation(&self) -> Operation {
        let [ours, theirs] = [&self.ours, &self.theirs].map(|party| Party {
            name: party.name.clone(),
            commit: party.commit.clone(),
        });
        Operation {
            fixed_base: self.base.clone(),
            picked: self.commit.clone(),
            ..Operation::in_memory(self.kind, ours, theirs)
        }
    }
}
