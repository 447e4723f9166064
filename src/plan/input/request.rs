//! The options of one run that bear on its plan.

use std::collections::{BTreeSet, HashSet};

use super::choices::{Choices, Recall};
use super::saved::SavedPlan;
use crate::path::RepoPath;
use crate::policy::{Authority, Route, Scope, Strategy};

/// What the user asked for beyond the policy, and what the caller knows about earlier runs.
#[derive(Clone, Default)]
pub struct Request {
    /// The files and folders to plan for. If there are none, that is every conflict.
    pub paths: Vec<RepoPath>,
    pub strategy: Option<Strategy>,
    pub scope: Option<Scope>,
    pub accept_suggestions: bool,
    pub choices: Choices,
    /// The files and folders in which choices are staged without an audit.
    pub unaudited: Vec<RepoPath>,
    pub saved: Option<SavedPlan>,
    /// Whether to find the hunks of files whose strategy needs none, for a person to look at.
    pub wants_hunks: bool,
    /// Whether to look for the commits that a cherry-pick builds on, and that its target lacks.
    /// That reads much history, and changes no decision.
    pub names_missing_commits: bool,
    /// Whether to look for a squash even if the merge has no conflict. Git can then have brought
    /// back changes that one side has undone.
    pub checks_clean_merge: bool,
    /// Set if the caller knows that there are no numbered records, which saves looking for clashes.
    pub has_no_records: bool,
    /// The paths and fingerprints of what mergefix wrote earlier in this operation. Those files
    /// differ from what git left, but not because of an edit by hand.
    pub own_writes: HashSet<(RepoPath, String)>,
    /// The files in which rerere has replayed a resolution that git would have staged.
    pub replayed_by_rerere: BTreeSet<RepoPath>,
    /// Whether a file that was edited by hand, and has no markers left, is staged as it stands.
    pub stages_hand_edits: bool,
    /// The files that the user has reopened, and that no strategy is to resolve again.
    pub reopened: BTreeSet<RepoPath>,
}

impl Request {
    /// Whether the user asked about `path`.
    pub(in crate::plan) fn covers(&self, path: &RepoPath) -> bool {
        self.paths.is_empty() || self.paths.iter().any(|named| path.is_within(named))
    }

    /// Which choices apply to a file on `route`. A choice from an earlier run gives way to a
    /// strategy that takes a side, and to any strategy but `auto` that the user names now.
    pub(in crate::plan) fn recall_on(&self, route: &Route) -> Recall {
        if self.strategy.is_some_and(|named| named != Strategy::Auto) {
            return Recall::ThisRunOnly;
        }
        let takes_side = route.strategy.pick().is_some();
        let is_named =
            route.authority == Authority::NamedByUser && route.strategy != Strategy::Auto;
        if takes_side || is_named {
            Recall::ThisRunOnly
        } else {
            Recall::EarlierRunsToo
        }
    }
}
