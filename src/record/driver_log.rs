//! What the merge driver has resolved since the record was last written.
//!
//! Git also runs a driver for merges that leave no trace: one that is then aborted, `git merge-tree`,
//! or `git log --remerge-diff`. So an entry counts only if the repository shows that it was used.

use serde::{Deserialize, Serialize};

use super::resolution::ResolutionRecord;
use super::result_place::ResultPlace;
use crate::apply::memory;
use crate::error::Result;
use crate::repo::{ObjectId, Operation, Repo};

/// One line of the log. It is stored, so its fields may only grow.
#[derive(Serialize, Deserialize)]
pub struct DriverEntry {
    /// The operation, with the one file that the driver was given.
    pub record: ResolutionRecord,
    /// The text that the driver gave back to git.
    pub result: ObjectId,
}

pub fn append(repo: &Repo, entry: &DriverEntry) -> Result<()> {
    memory::append_to_driver_log(repo, entry)
}

/// `record` with the entries that were used. `current` is the operation that is in progress.
pub(super) fn add_to(
    mut record: Option<ResolutionRecord>,
    repo: &Repo,
    current: &Operation,
) -> Result<Option<ResolutionRecord>> {
    let entries: Vec<DriverEntry> = memory::driver_log(repo);
    let is_same_step =
        |one: &DriverEntry, next: &DriverEntry| one.record.is_same_step(&next.record);
    for step in entries.chunk_by(is_same_step) {
        for entry in used_entries(repo, step, current)? {
            let later = entry.record.clone();
            record = Some(match record {
                Some(record) => record.merged_with(later),
                None => later,
            });
        }
    }
    Ok(record)
}

fn used_entries<'a>(
    repo: &Repo,
    step: &'a [DriverEntry],
    current: &Operation,
) -> Result<Vec<&'a DriverEntry>> {
    let first = &step[0].record;
    let is_known = first.operation.theirs.commit.is_some();
    if is_known && first.is_about(current) {
        return Ok(step.iter().collect());
    }
    let place = ResultPlace::of(repo, &first.operation, true)?;
    if is_known && matches!(place, ResultPlace::Commit(_)) {
        return Ok(step.iter().collect());
    }
    let files = step.iter().flat_map(|entry| &entry.record.files);
    let results = place.entries(repo, &files.map(|file| &file.path).collect::<Vec<_>>())?;
    let used = step.iter().filter(|entry| {
        let mut found = entry
            .record
            .files
            .iter()
            .filter_map(|file| results.get(&file.path));
        found.any(|found| found.id == entry.result)
    });
    Ok(used.collect())
}
