//! Works out what its strategy makes of one conflicted file, without regard to other files.
//!
//! First the strategy is tried: `whole_side`, `hunks`, `regenerate`, or `renumber` in its own
//! folder. A squash can make that needless (`by_history`). Then whatever a person has already done
//! overrides the result: their choices (`chosen`), and what stands in the work tree (`work_tree`).

mod by_history;
mod chosen;
mod hunks;
mod regenerate;
mod whole_side;
mod work_tree;

use std::collections::BTreeSet;

use mergefix_engine::{ConflictStyle, Method, RuleSettings, Side};
use rayon::prelude::*;

use super::content::Content;
use super::evidence::gathered::GatheredEvidence;
use super::evidence::work_file::WorkFile;
use super::file_plan::{FilePlan, Obstacle, Outcome};
use super::input::request::Request;
use super::reason::{FileEffect, ManualReason};
use super::route::{RoutedConflict, side_of};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::{Pick, Policy, Route, Strategy, StrategySource};
use crate::repo::{Blobs, Conflict, ConflictKind, Operation};

/// All that the decision about one file may depend on. It has no access to the repository, so files
/// can be decided in parallel.
#[derive(Clone, Copy)]
pub struct Decider<'a> {
    pub operation: &'a Operation,
    pub policy: &'a Policy,
    pub request: &'a Request,
    pub blobs: &'a Blobs,
    pub evidence: &'a GatheredEvidence,
    /// How to write the markers of hunks that stay.
    pub style: ConflictStyle,
}

/// The result of a step of a strategy, or why a person has to resolve the file.
pub type OrManual<T> = std::result::Result<T, ManualReason>;

impl Decider<'_> {
    /// A plan for each of `conflicts`, in the same order.
    pub fn plan_all(&self, conflicts: Vec<RoutedConflict>) -> Vec<FilePlan> {
        let plans = conflicts.into_par_iter().map(|routed| self.plan(routed));
        let mut files: Vec<FilePlan> = plans.collect();
        hold_back_related_paths(&mut files);
        files
    }

    /// Plans the files at `paths` again, because there is new evidence about them. `routes` has the
    /// route of each of `files`.
    pub fn plan_again(
        &self,
        files: &mut [FilePlan],
        routes: Vec<Route>,
        paths: &BTreeSet<RepoPath>,
    ) {
        if paths.is_empty() {
            return;
        }
        files.par_iter_mut().zip(routes).for_each(|(file, route)| {
            // A file may have been held back for one that resolves now.
            if paths.contains(file.path()) || !file.conflict.related.is_empty() {
                let (conflict, work_file) = (file.conflict.clone(), file.work_file.clone());
                *file = self.plan(RoutedConflict {
                    conflict,
                    work_file,
                    route,
                });
            }
        });
        hold_back_related_paths(files);
    }

    fn plan(&self, routed: RoutedConflict) -> FilePlan {
        let route = &routed.route;
        let mut file = self.begin(routed.conflict, route, routed.work_file);
        if self.leave_if_unreadable(&mut file) {
            return file;
        }
        if let Err(reason) = self.apply_strategy(&mut file, route) {
            file.leave_for_person(reason);
        }
        if file.merge.is_none() && route.strategy != Strategy::Regenerate {
            self.offer_hunks(&mut file);
        }
        self.defer_to_user(&mut file, route);
        file
    }

    /// A plan that has decided nothing yet.
    pub fn begin(&self, conflict: Conflict, route: &Route, work_file: WorkFile) -> FilePlan {
        let mut file = FilePlan::undecided(conflict, route, work_file, self.operation);
        file.recall = self.request.recall_on(route);
        file.is_missing_from_target = self.evidence.history.missing_files.contains(file.path());
        file
    }

    /// Leaves the file as it is if it, or one of its versions, cannot be read. Returns whether so.
    pub fn leave_if_unreadable(&self, file: &mut FilePlan) -> bool {
        let Err(error) = self.require_readable(file) else {
            return false;
        };
        file.leave(Obstacle::Unreadable, FileEffect::Unreadable(error));
        true
    }

    fn require_readable(&self, file: &FilePlan) -> Result<()> {
        for entry in file.conflict.stages.entries() {
            // A submodule has no blob.
            if entry.blob().is_some() {
                self.blobs.require(entry)?;
            }
        }
        match &file.work_file.state {
            Ok(_) => Ok(()),
            Err(error) => Err(error.clone()),
        }
    }

    fn apply_strategy(&self, file: &mut FilePlan, route: &Route) -> OrManual<()> {
        if let Some(side) = self.later_side(&file.conflict, route) {
            let content = Content::of(file.conflict.version(side));
            file.set_outcome(Outcome::Resolve(content), FileEffect::TakesLaterState(side));
            return Ok(());
        }
        // The policy accepts deletions, but the target of this pick has not deleted anything.
        if file.is_missing_from_target
            && matches!(route.source, StrategySource::AcceptDeletions { .. })
        {
            return Err(ManualReason::KindOfConflict);
        }
        if let Some(pick) = route.strategy.pick() {
            let side = self.side(&file.conflict, pick)?;
            return self.take_side(file, route, side);
        }
        match route.strategy {
            Strategy::Auto => {
                let settings = self.rule_settings(file.path());
                self.merge_versions(file, route, Method::Auto(&settings))
            }
            Strategy::Union => self.merge_versions(file, route, Method::Union),
            Strategy::Renumber => self.renumber(file, route),
            Strategy::Regenerate => self.regenerate(file, route),
            _ if file.conflict.kind.is_textual() => Err(ManualReason::ManualStrategy),
            _ => Err(ManualReason::KindOfConflict),
        }
    }

    /// A file that the user supplied, or edited in place, overrides what any strategy made of it.
    pub fn defer_to_user(&self, file: &mut FilePlan, route: &Route) {
        self.apply_file_choice(file, route);
        self.audit_choices(file);
        self.take_written_resolution(file, route);
        self.protect_hand_edit(file);
    }

    /// The side that `pick` stands for in this conflict.
    pub fn side(&self, conflict: &Conflict, pick: Pick) -> OrManual<Side> {
        // Markers without stages may come from an earlier operation, in which the roles differed.
        let names_role = matches!(pick, Pick::Branch | Pick::Upstream);
        if names_role && conflict.kind == ConflictKind::Markers {
            return Err(ManualReason::UnknownRole(pick));
        }
        side_of(pick, self.operation).ok_or(ManualReason::UnknownRole(pick))
    }

    /// Which rules apply to `path`, by the policy and the request.
    pub fn rule_settings(&self, path: &RepoPath) -> RuleSettings {
        let by_policy = self.policy.rule_settings(path);
        by_policy.accepting_suggestions(self.request.accept_suggestions)
    }
}

/// The paths of one conflict, such as the names of a renamed file, are resolved together or not at
/// all.
fn hold_back_related_paths(files: &mut [FilePlan]) {
    let unresolved: BTreeSet<RepoPath> = files
        .iter()
        .filter(|file| !file.resolves())
        .map(|file| file.path().clone())
        .collect();
    for file in files.iter_mut().filter(|file| file.resolves()) {
        let mut related = file.conflict.related.iter();
        if let Some(other) = related.find(|path| unresolved.contains(path)) {
            file.leave(
                Obstacle::Waiting,
                FileEffect::WaitsForRelatedPath(other.clone()),
            );
        }
    }
}
