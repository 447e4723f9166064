//! A git operation, and what stands behind each of its sides.

use mergefix_engine::Side;
use serde::{Deserialize, Serialize};

use super::{ObjectId, PickedCommit};

/// What git writes on the closing markers of a stash pop, and of `checkout -m`.
pub(super) const STASH_LABEL: &str = "Stashed changes";
pub(super) const CHECKOUT_LABEL: &str = "local";

/// The git command that stopped at the conflicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OperationKind {
    Merge,
    Squash,
    Rebase,
    CherryPick,
    Revert,
    Am,
    StashPop,
    /// `git checkout -m` or `git switch -m`.
    Checkout,
    /// There are conflicts, but nothing says what made them.
    Unknown,
    /// No operation is in progress.
    None,
}

impl OperationKind {
    /// Whether git has an `--abort` for it.
    pub fn can_be_aborted(self) -> bool {
        matches!(
            self,
            Self::Merge | Self::Rebase | Self::CherryPick | Self::Revert | Self::Am
        )
    }

    /// Whether it is concluded by one or more commits.
    pub fn ends_in_commit(self) -> bool {
        self.can_be_aborted() || self == Self::Squash
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Merge => "merge",
            Self::Squash => "squash merge",
            Self::Rebase => "rebase",
            Self::CherryPick => "cherry-pick",
            Self::Revert => "revert",
            Self::Am => "git am",
            Self::StashPop => "stash pop",
            Self::Checkout => "checkout",
            Self::Unknown | Self::None => "merge of some kind",
        }
    }
}

/// One side of the operation.
#[derive(Clone, Debug)]
pub struct Party {
    /// The branch, or failing that the commit.
    pub name: String,
    pub commit: Option<ObjectId>,
}

impl Party {
    pub fn new(name: impl Into<String>, commit: Option<ObjectId>) -> Self {
        let name = name.into();
        Self { name, commit }
    }
}

/// What git keeps about a rebase that has stopped.
#[derive(Clone, Debug)]
pub struct RebaseState {
    /// The commit on which the rebased commits are put.
    pub onto: Option<ObjectId>,
    /// Whether it is `git rebase --apply`, which does not drop an empty commit by itself.
    pub applies_patches: bool,
}

/// A merge, rebase or the like: what it combines, and whose work is on which side.
#[derive(Clone, Debug)]
pub struct Operation {
    pub kind: OperationKind,
    /// What is checked out. In a rebase that is the upstream, not the user's branch.
    pub ours: Party,
    /// What is being brought in.
    pub theirs: Party,
    /// The side that holds the user's own work, if that can be told.
    pub own_side: Option<Side>,
    /// The user's work as it was before the operation, where a commit holds it.
    pub own_commit: Option<ObjectId>,
    /// The commit that both sides are compared with, where the operation fixes it.
    pub fixed_base: Option<ObjectId>,
    /// The rebase that has stopped in the work tree, if that is the operation.
    pub rebase: Option<RebaseState>,
    /// The commit or patch that is being applied, if the operation goes one by one.
    pub picked: Option<PickedCommit>,
    /// The tree that git wrote to the work tree. It can be left over from an earlier operation.
    pub auto_merge: Option<ObjectId>,
}

impl Operation {
    /// An operation that is not taking place in the work tree.
    pub fn in_memory(kind: OperationKind, ours: Party, theirs: Party) -> Self {
        let (own_side, own) = if kind == OperationKind::Rebase {
            (Side::Theirs, &theirs)
        } else {
            (Side::Ours, &ours)
        };
        Self {
            kind,
            own_commit: own.commit.clone(),
            ours,
            theirs,
            own_side: Some(own_side),
            fixed_base: None,
            rebase: None,
            picked: None,
            auto_merge: None,
        }
    }

    /// A merge that was committed. Without `parents`, nothing is looked up in history for it.
    pub fn past_merge([ours, theirs]: [Option<ObjectId>; 2]) -> Self {
        let ours = Party::new("the first parent", ours);
        let theirs = Party::new("the second parent", theirs);
        Self::in_memory(OperationKind::Merge, ours, theirs)
    }

    pub fn party(&self, side: Side) -> &Party {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }

    /// Whether the change of one commit is being applied, and not a whole branch merged.
    pub fn is_pick(&self) -> bool {
        use OperationKind::{CherryPick, Rebase, Revert};
        matches!(self.kind, CherryPick | Rebase | Revert) && self.fixed_base.is_some()
    }

    /// Whether it is `git am`, or a rebase that works like it.
    pub fn applies_patches(&self) -> bool {
        self.kind == OperationKind::Am
            || self
                .rebase
                .as_ref()
                .is_some_and(|rebase| rebase.applies_patches)
    }

    /// The label for closing markers. Where git's own is the only sign of the operation, it is kept.
    pub fn their_marker_label(&self) -> &str {
        match self.kind {
            OperationKind::StashPop => STASH_LABEL,
            OperationKind::Checkout => CHECKOUT_LABEL,
            _ => &self.theirs.name,
        }
    }

    /// The commit that was `HEAD` when [`identity`](Self::identity) gave this text.
    pub fn head_in_identity(identity: &str) -> Option<ObjectId> {
        ObjectId::parse(identity.split(' ').next()?)
    }

    /// Differs once the operation has been committed, continued or aborted. Journals store it.
    pub fn identity(&self) -> String {
        // These leave no trace once their conflicts are staged.
        let theirs = match self.kind {
            OperationKind::StashPop | OperationKind::Checkout => None,
            _ => self.theirs.commit.as_ref(),
        };
        let [ours, theirs] =
            [self.ours.commit.as_ref(), theirs].map(|commit| commit.map_or("-", ObjectId::as_str));
        format!("{ours} {theirs}")
    }
}
