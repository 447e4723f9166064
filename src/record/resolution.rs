//! The record of one whole merge or rebase, which every run of `resolve` in it adds to.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::command::{CheckRecord, CommandRunRecord};
use super::file::{EditRecord, FileRecord, FileStatus};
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
            Some(stored) => Self {
                earlier_steps: stored.into_steps_before(operation),
                ..Self::empty(operation, run)
            },
            None => Self::empty(operation, run),
        };
        record.add_run(run);
        record
    }

    fn empty(operation: &Operation, run: &ResolveResult) -> Self {
        Self {
            identity: operation.identity(),
            operation: run.operation.clone(),
            files: Vec::new(),
            edits: Vec::new(),
            commands: Vec::new(),
            checks: Vec::new(),
            rebased_tip: rebased_tip(operation).cloned(),
            earlier_steps: Vec::new(),
        }
    }

    /// What `run` says about a file, a command or the checks replaces what earlier runs said.
    fn add_run(&mut self, run: &ResolveResult) {
        self.files
            .retain(|old| run.files.iter().all(|new| new.path != old.path));
        self.add_files(run.files.iter().cloned());
        self.edits.extend(run.edits.iter().cloned());

        self.commands
            .retain(|old| !run.commands.iter().any(|new| new.is_same_command(old)));
        let started = run.commands.iter().filter(|command| command.was_started);
        self.commands.extend(started.cloned());

        if !run.checks.is_empty() {
            self.checks = run.checks.clone();
        }
    }

    pub(super) fn add_files(&mut self, files: impl Iterator<Item = FileRecord>) {
        self.files.extend(files);
        self.files.sort_by(|a, b| a.path.cmp(&b.path));
    }

    pub(super) fn is_about(&self, operation: &Operation) -> bool {
        self.identity == operation.identity()
    }

    /// Whether it is about `operation`, or about another step of the same rebase.
    pub(super) fn is_about_any_step_of(&self, operation: &Operation) -> bool {
        let is_same_rebase =
            self.rebased_tip.is_some() && self.rebased_tip.as_ref() == rebased_tip(operation);
        self.is_about(operation) || is_same_rebase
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
    fn into_steps_before(mut self, operation: &Operation) -> Vec<Self> {
        if !self.is_about_any_step_of(operation) {
            return Vec::new();
        }
        // The rebase has moved on, so nothing of this step is unmerged any longer.
        self.update_from_index(&BTreeMap::new());
        let mut steps = std::mem::take(&mut self.earlier_steps);
        steps.push(self);
        steps
            .into_iter()
            .take_while(|step| step.operation.theirs.commit != operation.theirs.commit)
            .collect()
    }

    /// The record of each commit at which a rebase stopped, oldest first. A merge has one step.
    pub fn steps(&self) -> impl Iterator<Item = &Self> {
        self.earlier_steps.iter().chain([self])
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
                    let reason = format!("finished by hand, after: {}", file.reason);
                    file.set_status(FileStatus::ResolvedByHand, reason);
                }
                Some(stages) if file.is_resolved() && *stages == file.stages => {
                    let reason = format!("unmerged in the index, after: {}", file.reason);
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
