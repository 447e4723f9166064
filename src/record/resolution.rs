//! The record of one whole merge or rebase, which every run of `resolve` in it adds to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::command::{CheckRecord, CommandRunRecord};
use super::file::{EditRecord, FileRecord, FileStatus, NOT_RUN};
use super::operation::OperationRecord;
use super::resolve::ResolveResult;
use crate::path::RepoPath;
use crate::repo::{ConflictKind, ObjectId, Operation, OperationKind, Stages};

/// How the conflicts of one operation were resolved. `mergefix report` shows it.
///
/// A rebase can stop at several commits. The record is then about the latest stop, and holds the
/// others in `earlier_steps`.
#[derive(Clone, Serialize, Deserialize)]
pub struct ResolutionRecord {
    /// Tells this operation from the next one. See [`Operation::identity`].
    identity: String,
    pub operation: OperationRecord,
    /// In the order of their paths.
    pub files: Vec<FileRecord>,
    pub edits: Vec<EditRecord>,
    pub commands: Vec<CommandRunRecord>,
    #[serde(default)]
    pub checks: Vec<CheckRecord>,
    /// In a rebase, where the branch stood before it. That tells its steps from another rebase's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rebased_tip: Option<ObjectId>,
    /// The records of the commits at which this rebase stopped before, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    earlier_steps: Vec<ResolutionRecord>,
}

impl ResolutionRecord {
    /// The record after `run`. It continues `stored` if that is about the same conflicts, and
    /// otherwise starts anew.
    pub(super) fn after(stored: Option<Self>, operation: &Operation, run: &ResolveResult) -> Self {
        let mut record = match stored {
            Some(stored) if stored.is_about(operation) && stored.has_same_stages(run) => stored,
            stored => Self::empty(operation, run.operation.clone()).following(stored),
        };
        record.add_run(run);
        record
    }

    pub fn empty(operation: &Operation, described: OperationRecord) -> Self {
        Self {
            identity: operation.identity(),
            operation: described,
            files: Vec::new(),
            edits: Vec::new(),
            commands: Vec::new(),
            checks: Vec::new(),
            rebased_tip: rebased_tip(operation).cloned(),
            earlier_steps: Vec::new(),
        }
    }

    /// This record in place of `earlier`. It keeps that one's steps if both are about one rebase, or
    /// one cherry-pick or revert of several commits.
    pub(super) fn following(mut self, earlier: Option<Self>) -> Self {
        if let Some(earlier) = earlier.filter(|earlier| self.is_later_step_of(earlier)) {
            self.earlier_steps = earlier.into_steps_before(&self.operation);
        }
        self
    }

    fn is_later_step_of(&self, earlier: &Self) -> bool {
        if self.rebased_tip.is_some() {
            return self.rebased_tip == earlier.rebased_tip;
        }
        let (Some(now), Some(before)) = (&self.operation.commit, &earlier.operation.commit) else {
            return false;
        };
        // A commit that is skipped is not counted, so only the number of those left is certain.
        let is_further = now.total - now.number < before.total - before.number;
        let has_started_earlier =
            now.number > 1 || self.operation.ours.commit == earlier.operation.ours.commit;
        self.operation.kind == earlier.operation.kind && is_further && has_started_earlier
    }

    /// Takes in `later`. If that is about the same conflicts, it adds or replaces single files.
    pub(super) fn merged_with(mut self, later: Self) -> Self {
        if !self.is_same_step(&later) {
            return later.following(Some(self));
        }
        self.files
            .retain(|old| later.files.iter().all(|new| new.path != old.path));
        self.add_files(later.files.into_iter());
        self
    }

    /// What `run` says about a file, a command or the checks replaces what earlier runs said.
    fn add_run(&mut self, run: &ResolveResult) {
        let files = std::mem::take(&mut self.files).into_iter();
        let mut files: BTreeMap<RepoPath, FileRecord> =
            files.map(|file| (file.path.clone(), file)).collect();
        for new in &run.files {
            let mut new = new.clone();
            // The hunks that an earlier run resolved are still a part of the person's file.
            if let Some(old) = files.remove(&new.path).filter(|_| new.has_hand_edits) {
                if *new.status() == FileStatus::EditedByHand {
                    new.hunks.retain(|hunk| !hunk.is_resolved());
                }
                let mut kept = old.hunks;
                kept.retain(|hunk| {
                    hunk.is_resolved() && new.hunks.iter().all(|own| own.id != hunk.id)
                });
                new.hunks.extend(kept);
                new.choices
                    .retain(|choice| old.choices.iter().all(|earlier| earlier.id != choice.id));
                new.choices.extend(old.choices);
            }
            files.insert(new.path.clone(), new);
        }
        self.files = files.into_values().collect();
        self.edits.extend(run.edits.iter().cloned());

        self.commands
            .retain(|old| !run.commands.iter().any(|new| new.is_same_command(old)));
        let started = run.commands.iter().filter(|command| command.was_started);
        self.commands.extend(started.cloned());

        if !run.checks.is_empty() {
            self.checks = run.checks.clone();
        }
    }

    pub fn add_files(&mut self, files: impl Iterator<Item = FileRecord>) {
        self.files.extend(files);
        self.files.sort_by(|a, b| a.path.cmp(&b.path));
    }

    pub fn is_about(&self, operation: &Operation) -> bool {
        self.identity == operation.identity()
    }

    pub(super) fn is_same_step(&self, other: &Self) -> bool {
        self.identity == other.identity
    }

    /// Whether it is about `operation`, or about an earlier step of it.
    pub(super) fn is_about_any_step_of(&self, operation: &Operation) -> bool {
        let now = Self::empty(operation, OperationRecord::new(operation, String::new()));
        self.is_about(operation) || now.is_later_step_of(self)
    }

    /// A rebase step or a stash pop can conflict a second time on the same commits. Only the stages
    /// show that those are other conflicts.
    fn has_same_stages(&self, run: &ResolveResult) -> bool {
        // A file that has only markers has no stages to compare.
        let mut with_stages = run
            .files
            .iter()
            .filter(|new| new.conflict != ConflictKind::Markers);
        with_stages.all(|new| {
            let mut earlier = self.files.iter().filter(|old| old.path == new.path);
            earlier.all(|old| old.stages == new.stages)
        })
    }

    /// The steps of this rebase that come before `operation`. If the rebase was started again, the
    /// steps that it does anew are dropped.
    fn into_steps_before(mut self, operation: &OperationRecord) -> Vec<Self> {
        // The rebase has moved on, so nothing of this step is unmerged any longer.
        self.update_from_index(&BTreeMap::new());
        let mut steps = std::mem::take(&mut self.earlier_steps);
        steps.push(self);
        steps
            .into_iter()
            .take_while(|step| !step.operation.applies_same_commit(operation))
            .collect()
    }

    /// The record of each commit at which a rebase stopped, oldest first. A merge has one step.
    pub fn steps(&self) -> impl Iterator<Item = &Self> {
        self.earlier_steps.iter().chain([self])
    }

    /// Notes that the user has taken back the changes to `paths`.
    pub(super) fn reopen(&mut self, paths: &[RepoPath]) {
        self.edits.retain(|edit| !paths.contains(&edit.path));
        for file in self
            .files
            .iter_mut()
            .filter(|file| paths.contains(&file.path))
        {
            file.set_status(FileStatus::Left, "reopened with `mergefix undo`".to_owned());
            file.reopened = true;
            file.by_driver = false;
            file.audited_digest = None;
            file.hunks.clear();
            file.choices.clear();
        }
    }

    /// Notes the files that a person has resolved since the last run, and those that are in
    /// conflict again.
    pub(super) fn update_from_index(&mut self, unmerged: &BTreeMap<RepoPath, Stages>) {
        for file in &mut self.files {
            let was_unmerged =
                file.stages.merged.is_none() && file.conflict != ConflictKind::Markers;
            if !was_unmerged {
                continue;
            }
            match unmerged.get(&file.path) {
                None if !file.is_resolved() => {
                    let reason = match &*file.reason {
                        NOT_RUN => "resolved by hand".to_owned(),
                        earlier => format!("resolved by hand; before that: {earlier}"),
                    };
                    file.reopened = false;
                    file.set_status(FileStatus::ResolvedByHand, reason);
                }
                Some(stages) if file.is_resolved() && *stages == file.stages => {
                    let reason = format!("in conflict again; before that: {}", file.reason);
                    file.set_status(FileStatus::Left, reason);
                }
                _ => {}
            }
        }
    }
}

fn rebased_tip(operation: &Operation) -> Option<&ObjectId> {
    match operation.kind {
        OperationKind::Rebase => operation.own_commit.as_ref(),
        _ => None,
    }
}
