//! Reading and writing the one [`ResolutionRecord`] that is kept in the git directory.
//!
//! The record is written after the user's files are. Trouble with it is therefore a warning: an
//! error would read as if the run itself had failed.

use super::command::CheckRecord;
use super::file::FileRecord;
use super::resolution::ResolutionRecord;
use super::resolve::ResolveResult;
use super::warning::{Warning, Warnings};
use crate::apply::memory;
use crate::error::{Error, Result};
use crate::repo::{Operation, OperationKind, Repo, Situation};

/// The record of the operation in progress, or else of the last one that was concluded. It takes in
/// what a person has resolved since it was written.
pub fn load_current(repo: &Repo) -> Result<ResolutionRecord> {
    let situation = Situation::current(repo)?;
    match memory::record(repo)? {
        Some(mut record) if is_current(&record, &situation.operation) => {
            record.update_from_index(&situation.unmerged);
            Ok(record)
        }
        _ => Err(Error::new("there is no resolution to report on").with_hint(
            "run `mergefix resolve` first; `mergefix plan --format markdown` shows what it would do",
        )),
    }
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
    read_if_intact(repo).filter(|record| record.is_about(operation))
}

fn read_if_intact(repo: &Repo) -> Option<ResolutionRecord> {
    memory::record(repo).ok().flatten()
}

/// Adds a run of `resolve` to the record of `operation`.
pub fn add_run(repo: &Repo, operation: &Operation, run: &ResolveResult, warnings: &Warnings) {
    let mut record = ResolutionRecord::after(read_if_intact(repo), operation, run);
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

fn save(repo: &Repo, record: ResolutionRecord, warnings: &Warnings) {
    if let Err(error) = memory::save_record(repo, record) {
        warnings.add(Warning::RecordNotSaved(error));
    }
}
