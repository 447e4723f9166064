//! Finds two numbered records with the same number, such as `0007-queues.md` and `0007-caching.md`.
//!
//! This happens when two branches each take the next free number. The file names differ, so git
//! reports no conflict.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::internal::records::RecordName;

use super::files::FileList;
use super::{Finding, Problem};
use crate::path::RepoPath;
use crate::policy::Policy;

/// Reports each record whose number an earlier record, in path order, already has.
pub fn find(files: &FileList, policy: &Policy) -> Vec<Finding> {
    let mut first_with_number = BTreeMap::new();
    let mut findings = Vec::new();
    for path in files.paths() {
        let Some(name) = record_name(path, policy) else {
            continue;
        };
        // A record's diagram or data file may have the same number and any name, so only files
        // with the same extension are compared.
        let extension = path.file_name().rsplit_str(".").next();
        let (first_path, first_subject) = *first_with_number
            .entry((name.series, name.number, extension))
            .or_insert((path, name.subject()));
        // Files with the same subject are parts of one record, like a migration's `up` and `down`.
        if name.subject() != first_subject {
            let problem = Problem::NumberClash {
                number: name.digits.to_owned(),
                other: first_path.clone(),
            };
            findings.push(Finding::of_file(path, problem));
        }
    }
    findings
}

/// The parts of the name, if the policy treats `path` as a numbered record.
fn record_name<'a>(path: &'a RepoPath, policy: &Policy) -> Option<RecordName<'a>> {
    let name = RecordName::parse(path.as_bytes().to_str().ok()?)?;
    policy.numbers_records_at(path).then_some(name)
}
