//! Writing the seeds of a job. A seed is the version of a conflicted file, without conflict markers,
//! that the command starts from.
//!
//! Each seed gets a date far in the past. That makes `make` and similar tools find it out of date,
//! and it shows afterwards whether the command wrote the file at all.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, SystemTime};

use super::outcome::JobFailure;
use crate::apply::change::{FileChange, Staging};
use crate::apply::transaction::Transaction;
use crate::error::{Context, Result};
use crate::plan::{FilePlan, Outcome};
use crate::repo::Blobs;

/// The date of a seed, counted from 1970. It is in 1982: older than any source file, and still late
/// enough for the file systems whose dates begin in 1980.
const SEED_DATE: Duration = Duration::from_secs(400_000_000);

/// Writes the seed of each of `files`. Returns why the job cannot start, if one cannot be written.
pub fn write_all(
    transaction: &mut Transaction,
    files: &[&FilePlan],
    blobs: &Blobs,
) -> Result<Option<JobFailure>> {
    let mut seeds = Vec::new();
    for file in files {
        if let Outcome::Regenerate(seed) = &file.outcome {
            seeds.extend(FileChange::of(file, seed, Staging::LeaveIndex));
        }
    }
    let mut failures = transaction.write(&seeds, blobs)?;
    if let Some((path, cause)) = failures.pop_first() {
        return Ok(Some(JobFailure::SeedNotWritten { path, cause }));
    }
    for file in files {
        backdate(&file.path().under(transaction.repo.root()))?;
    }
    Ok(None)
}

/// Gives a seed the date that [`is_backdated`] looks for.
pub fn backdate(file: &Path) -> Result<()> {
    File::options()
        // Only Windows needs write access for this. Elsewhere, asking for it would fail on a
        // read-only file.
        .write(cfg!(windows))
        .read(true)
        .open(file)
        .and_then(|opened| opened.set_modified(SystemTime::UNIX_EPOCH + SEED_DATE))
        .cannot(format_args!("date {}", file.display()))
}

/// Whether nothing has written `file` since [`backdate`].
pub fn is_backdated(file: &Path) -> bool {
    let modified = file
        .symlink_metadata()
        .and_then(|metadata| metadata.modified());
    modified.is_ok_and(|time| time == SystemTime::UNIX_EPOCH + SEED_DATE)
}
