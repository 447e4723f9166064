//! The words for where a run differs from its plan: the files that could not be changed, and those
//! that were put back because a check failed.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use crate::apply::{ApplyOutcome, CommandNote, FileFailure, JobOutcome, WriteFailure};
use crate::record::{DescribedJob, DescribedOutcome, FileRecord, ReopenCause, ResolveNote};

pub fn describe(outcome: &ApplyOutcome, files: &[FileRecord]) -> DescribedOutcome {
    let mut failed_files = BTreeMap::new();
    for file in files {
        if let Some(failure) = outcome.failures.get(&file.path) {
            let source = &file.strategy_source;
            let reason = format!("{failure}; the conflict is as it was [{source}]");
            failed_files.insert(file.path.clone(), reason);
        }
    }
    DescribedOutcome {
        failed_files,
        jobs: outcome.jobs.iter().map(describe_job).collect(),
    }
}

fn describe_job(job: &JobOutcome) -> DescribedJob {
    DescribedJob {
        failure: job.failure.as_ref().map(ToString::to_string),
        notes: job.notes.iter().flat_map(CommandNote::lines).collect(),
    }
}

pub fn reopened_reason(file: &FileRecord, cause: ReopenCause) -> String {
    format!(
        "in conflict again, since {cause}; the resolution was: {}",
        file.reason
    )
}

impl Display for FileFailure {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Write(failure) => write!(out, "{failure}"),
            Self::Job(failure) => write!(out, "{failure}"),
        }
    }
}

impl Display for WriteFailure {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Error(error) => write!(out, "{error}"),
            Self::CompanionFailed(path) => {
                write!(out, "it goes with {path}, which could not be written")
            }
        }
    }
}

impl Display for ReopenCause {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::CheckFails(kind) => write!(out, "the {kind} check fails in it"),
            Self::CompanionFailsCheck => {
                out.write_str("it goes with a file that a failed check points to")
            }
        }
    }
}

impl Display for ResolveNote {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::ChecksNotRun => out.write_str("the checks were not run, since conflicts remain"),
            Self::EditPutBack { path, cause } => write!(out, "{path} is put back, since {cause}"),
        }
    }
}
