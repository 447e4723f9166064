//! Reading and writing the one [`ResolutionRecord`] that is kept in the git directory.
//!
//! The record is written after the user's files are. Trouble with it is therefore a warning: an
//! error would read as if the run itself had failed.

use std::collections::BTreeMap;

use super::command::CheckRecord;
use super::driver_log;
use super::file::FileRecord;
use super::operation::OperationRecord;
use super::resolution::ResolutionRecord;
use super::resolve::ResolveResult;
use super::warning::{Warning, Warnings};
use crate::apply::memory;
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::repo::{Operation, OperationKind, Repo, Situation, Stages};

/// The record of the operation in progress, or else of the last one that was concluded. It takes in
/// what the merge driver and a person have resolved. `describe` names an operation that has no
/// record yet.
pub fn load_current(
    repo: &Repo,
    describe: impl Fn(&Operation) -> OperationRecord,
) -> Result<ResolutionRecord> {
    let situation = Situation::current(repo)?;
    let operation = &situation.operation;
    let stored = driver_log::add_to(memory::record(repo)?, repo, operation)?;
    let stored = stored.filter(|record| is_current(record, operation));
    let record = match operation.kind {
        OperationKind::None => with_merge_at_head(stored, repo, operation, describe)?,
        _ => with_stop(stored, repo, &situation, describe)?,
    };
    let mut record = record.ok_or_else(|| {
        Error::new("there is no resolution to report on").with_hint(
            "run `mergefix resolve` first; `mergefix plan --format markdown` shows what it would do",
        )
    })?;
    let is_in_progress = record.is_about(operation) || operation.kind == OperationKind::None;
    let none = BTreeMap::new();
    record.update_from_index(if is_in_progress {
        &situation.unmerged
    } else {
        &none
    });
    Ok(record)
}

/// Adds the conflicts of the operation in progress that mergefix has not seen. They start a record
/// only once a person has resolved one of them.
fn with_stop(
    stored: Option<ResolutionRecord>,
    repo: &Repo,
    situation: &Situation,
    describe: impl Fn(&Operation) -> OperationRecord,
) -> Result<Option<ResolutionRecord>> {
    let operation = &situation.operation;
    let mut record = match stored {
        Some(stored) if stored.is_about(operation) => stored,
        // At an `edit` or a `break`, what git remembers are the conflicts of an earlier commit.
        stored if operation.theirs.commit.is_none() || repo.all_dropped_stages()?.is_empty() => {
            return Ok(stored);
        }
        stored => ResolutionRecord::empty(operation, describe(operation)).following(stored),
    };
    add_other_conflicts(repo, operation, &mut record)?;
    Ok(Some(record))
}

/// If `HEAD` is a merge, this redoes it in memory to find the conflicts that a person resolved.
fn with_merge_at_head(
    stored: Option<ResolutionRecord>,
    repo: &Repo,
    idle: &Operation,
    describe: impl Fn(&Operation) -> OperationRecord,
) -> Result<Option<ResolutionRecord>> {
    let Some(head) = &idle.ours.commit else {
        return Ok(stored);
    };
    let Some(merge) = repo.operation_of(head)? else {
        return Ok(stored);
    };
    let (Some(ours), Some(theirs)) = (&merge.ours.commit, &merge.theirs.commit) else {
        return Ok(stored);
    };
    let is_complete = stored.as_ref().is_some_and(|record| {
        let is_later = record.operation.ours.commit.as_ref() == Some(head);
        // A run of `resolve` has recorded all the conflicts, but the driver only its own.
        is_later || (record.is_about(&merge) && !record.files.iter().any(|file| file.by_driver))
    });
    if is_complete {
        return Ok(stored);
    }
    let scratch = Repo::open_at(repo.root())?.with_scratch_objects()?;
    // A shallow clone may lack what the merge needs.
    let Some(Ok(redone)) = scratch.merge_trees(&[[ours.clone(), theirs.clone()]]).pop() else {
        return Ok(stored);
    };
    let mut record = match stored {
        Some(stored) if stored.is_about(&merge) => stored,
        stored if redone.unmerged.is_empty() => return Ok(stored),
        _ => ResolutionRecord::empty(&merge, describe(&merge)),
    };
    add_unrecorded(&scratch, &merge, redone.unmerged, &mut record)?;
    Ok(Some(record))
}

fn is_current(record: &ResolutionRecord, operation: &Operation) -> bool {
    if operation.kind != OperationKind::None {
        return record.is_about_any_step_of(operation);
    }
    // A merge that is over and has left `HEAD` where it was must have been aborted.
    let was_aborted = record.operation.kind == OperationKind::Merge
        && record.operation.ours.commit == operation.ours.commit;
    !was_aborted
}

/// The record, if it can be read and is about `operation`.
pub fn find(repo: &Repo, operation: &Operation) -> Option<ResolutionRecord> {
    read_if_intact(repo, operation).filter(|record| record.is_about(operation))
}

fn read_if_intact(repo: &Repo, operation: &Operation) -> Option<ResolutionRecord> {
    let stored: Option<ResolutionRecord> = memory::record(repo).ok().flatten();
    driver_log::add_to(stored.clone(), repo, operation).unwrap_or(stored)
}

/// Adds a run of `resolve` to the record of `operation`.
pub fn add_run(repo: &Repo, operation: &Operation, run: &ResolveResult, warnings: &Warnings) {
    let mut record = ResolutionRecord::after(read_if_intact(repo, operation), operation, run);
    if let Err(error) = add_other_conflicts(repo, operation, &mut record) {
        warnings.add(Warning::RecordIncomplete(error));
    }
    save(repo, record, warnings);
}

/// Adds the conflicts that no run has seen, because they were not asked for or were resolved first.
fn add_other_conflicts(
    repo: &Repo,
    operation: &Operation,
    record: &mut ResolutionRecord,
) -> Result<()> {
    let mut others = repo.unmerged()?;
    // Outside an operation, the stages that git has kept may be those of an earlier one.
    if operation.kind != OperationKind::None {
        others.extend(repo.all_dropped_stages()?);
    }
    add_unrecorded(repo, operation, others, record)
}

fn add_unrecorded(
    repo: &Repo,
    operation: &Operation,
    mut others: BTreeMap<RepoPath, Stages>,
    record: &mut ResolutionRecord,
) -> Result<()> {
    for file in &record.files {
        others.remove(&file.path);
    }
    others.retain(|_, stages| !stages.is_unstaged_result());
    if others.is_empty() {
        return Ok(());
    }
    let (conflicts, _) = repo.conflicts(others, operation)?;
    record.add_files(conflicts.iter().map(FileRecord::unplanned));
    Ok(())
}

/// Replaces the checks in the record of `operation`, if there is such a record.
pub fn set_checks(repo: &Repo, operation: &Operation, checks: &[CheckRecord], warnings: &Warnings) {
    if let Some(mut record) = find(repo, operation) {
        record.checks = checks.to_vec();
        save(repo, record, warnings);
    }
}

/// Notes in `record` that the user has taken back the changes to `paths`, and stores it.
pub fn set_reopened(
    repo: &Repo,
    mut record: ResolutionRecord,
    paths: &[RepoPath],
    warnings: &Warnings,
) {
    record.reopen(paths);
    save(repo, record, warnings);
}

fn save(repo: &Repo, record: ResolutionRecord, warnings: &Warnings) {
    if let Err(error) = memory::save_record(repo, record) {
        warnings.add(Warning::RecordNotSaved(error));
    }
}
