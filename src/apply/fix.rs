//! Automatic fixes, such as a linter's. They are no part of a plan, but they go through the journal
//! all the same, so that `undo` takes them back.

use std::collections::BTreeSet;

use super::change::Staging;
use super::command::{
    ChangeTracker, Ending, FinishedProcess, Interrupt, ObservedChange, Process, stage_changes,
};
use super::files;
use super::lock::WorkTreeLock;
use super::transaction::Transaction;
use super::warning::{ApplyWarning, WarningSink};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::{CommandLine, Globs};
use crate::repo::{FileState, Operation, Repo};

/// A linter exits with this status when findings remain that it could not fix.
const FINDINGS_REMAIN: i32 = 1;

/// Whether the fixes become part of the next commit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FixStaging {
    /// They are staged, except in files that are untracked or have other unstaged edits.
    Stage,
    LeaveUnstaged,
}

/// Makes the fixes of one run, which are one step for `undo`.
pub struct Fixer<'t, 'a> {
    transaction: &'t mut Transaction<'a>,
    staging: FixStaging,
    warnings: &'t dyn WarningSink,
}

/// What came of running a tool that fixes files.
pub enum FixOutcome {
    /// It ran to its end, and changed these files.
    Fixed(Vec<RepoPath>),
    /// What it had changed is put back.
    Failed(FixFailure),
}

/// A tool that was to fix files, and did not run to its end.
pub struct FixFailure {
    pub command: CommandLine,
    pub process: FinishedProcess,
}

/// Gives `work` a [`Fixer`], and puts back all that it changed if it returns an error.
pub fn fix(
    repo: &Repo,
    lock: &WorkTreeLock,
    operation: &Operation,
    staging: FixStaging,
    warnings: &dyn WarningSink,
    work: impl FnOnce(&mut Fixer) -> Result<()>,
) -> Result<()> {
    Transaction::run(repo, lock, operation, warnings, |transaction| {
        work(&mut Fixer {
            transaction,
            staging,
            warnings,
        })
    })
}

impl Fixer<'_, '_> {
    /// Writes `bytes` to `path`, which the caller read as `before`. Anything but a regular file is
    /// left alone.
    pub fn rewrite(&mut self, path: &RepoPath, before: FileState, bytes: Vec<u8>) -> Result<()> {
        let FileState::File { permissions, .. } = before else {
            return Ok(());
        };
        let repo = self.transaction.repo;
        repo.refresh_index()?;
        let change = ObservedChange {
            path: path.clone(),
            before,
            after: FileState::File { bytes, permissions },
            stages: repo.stages_of(&[path])?.remove(path).unwrap_or_default(),
            was_modified: repo.modified_paths()?.contains(path),
        };
        change.add_to(&mut self.transaction.journal);
        self.transaction.journal.save()?;
        let scratch = self.transaction.lock.scratch();
        files::replace(repo.root(), scratch, path, &change.before, &change.after)?;
        self.stage(&[change])
    }

    /// Runs a tool that rewrites `targets` in place.
    pub fn run(
        &mut self,
        tool: &Process,
        targets: &[Globs],
        interrupt: &Interrupt,
    ) -> Result<FixOutcome> {
        let tracker = ChangeTracker::start(self.transaction, targets)?;
        let process = tool.run(self.transaction.lock.scratch(), interrupt)?;
        let effects = tracker.finish(self.transaction)?;
        for note in effects.notes {
            let command = tool.line.clone();
            self.warnings
                .warn(ApplyWarning::FixSideEffect { command, note });
        }

        let mut changes = effects.changes;
        // A new file, such as the tool's cache, is not a fix.
        changes.retain(|change| !change.is_new());
        let mut still_changed = BTreeSet::new();
        let outcome = if ran_to_its_end(&process.ending) {
            still_changed.extend(changes.iter().map(|change| change.path.clone()));
            FixOutcome::Fixed(self.keep(changes, targets)?)
        } else {
            self.put_back(&changes)?;
            let command = tool.line.clone();
            FixOutcome::Failed(FixFailure { command, process })
        };
        effects
            .journal_entries
            .keep_only(&still_changed, &mut self.transaction.journal);
        Ok(outcome)
    }

    /// Keeps every change, and returns the paths of those that are fixes.
    fn keep(&mut self, changes: Vec<ObservedChange>, targets: &[Globs]) -> Result<Vec<RepoPath>> {
        let mut fixes = Vec::new();
        for change in changes {
            if targets.iter().any(|globs| globs.matches(&change.path)) {
                fixes.push(change);
            } else {
                // A file that the tool is not meant for was more likely saved by a person.
                change.mark_as_maybe_users(&mut self.transaction.journal);
            }
        }
        self.stage(&fixes)?;
        Ok(fixes.into_iter().map(|change| change.path).collect())
    }

    fn put_back(&self, changes: &[ObservedChange]) -> Result<()> {
        for change in changes {
            if let Some(backup) = change.put_back(self.transaction, None)? {
                self.warnings.warn(ApplyWarning::FixPutBack(backup));
            }
        }
        Ok(())
    }

    fn stage(&mut self, fixes: &[ObservedChange]) -> Result<()> {
        if self.staging == FixStaging::LeaveUnstaged {
            return Ok(());
        }
        // Staging any other file would put the user's own work into the commit.
        let in_clean_files: Vec<&ObservedChange> = fixes
            .iter()
            .filter(|fix| fix.was_tracked_and_merged() && !fix.was_modified)
            .collect();
        stage_changes(self.transaction, &in_clean_files, Staging::Stage)
    }
}

fn ran_to_its_end(ending: &Ending) -> bool {
    match ending {
        Ending::Exited(status) => status.success() || status.code() == Some(FINDINGS_REMAIN),
        _ => false,
    }
}
