//! What history decides about a whole file, before its strategy is tried.

use mergefix_engine::{RuleId, Side};

use super::Decider;
use crate::path::RepoPath;
use crate::plan::route::RoutedConflict;
use crate::policy::{Route, Strategy};
use crate::repo::{Conflict, ConflictKind};

impl Decider<'_> {
    /// Whether the history of a file could change its plan.
    pub fn needs_history(&self, routed: &RoutedConflict) -> bool {
        let conflict = &routed.conflict;
        // Markers without stages may come from an earlier operation.
        if conflict.kind == ConflictKind::Markers {
            return false;
        }
        let may_show_hunks = self.request.wants_hunks
            || self
                .request
                .choices
                .may_concern(&conflict.path, self.request.recall_on(&routed.route));
        may_show_hunks
            || conflict.kind == ConflictKind::ModifyDelete
            || leaves_it_to_mergefix(&routed.route)
    }

    /// The side whose whole version is the result, because a squash holds all that the other did.
    pub fn later_side(&self, conflict: &Conflict, route: &Route) -> Option<Side> {
        if !self.may_use_later_state(&conflict.path, route) {
            return None;
        }
        let squashed = self.evidence.history.squashed_files.get(&conflict.path)?;
        squashed.later_side()
    }

    /// Whether a squash may decide what `path` holds. Had git known of the squash, the file would
    /// have had no conflict, and no strategy would have run.
    pub fn may_use_later_state(&self, path: &RepoPath, route: &Route) -> bool {
        leaves_it_to_mergefix(route) && self.rule_settings(path).allows(RuleId::LaterState)
    }
}

/// False if someone has asked for a side, or for a person to decide.
fn leaves_it_to_mergefix(route: &Route) -> bool {
    route.strategy != Strategy::Manual && route.strategy.pick().is_none()
}
