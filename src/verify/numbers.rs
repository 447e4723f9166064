//! Two records with one number, which git sees no conflict in.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use mergefix_engine::internal::records::RecordName;

use super::{Finding, Problem};
use crate::path::RepoPath;
use crate::policy::Policy;

pub fn find<'a>(paths: impl Iterator<Item = &'a RepoPath>, policy: &Policy) -> Vec<Finding> {
    let mut first_with = BTreeMap::new();
    let mut findings = Vec::new();
    for path in paths {
        let Some(name) = path
            .as_bytes()
            .to_str()
            .ok()
            .and_then(RecordName::parse)
            .filter(|_| policy.numbers_records_at(path))
        else {
            continue;
        };
        // A record's diagram or data may share its number under any name.
        let extension = path.file_name().rsplit_str(".").next();
        let (first, subject) = *first_with
            .entry((name.series, name.number, extension))
            .or_insert((path, name.subject()));
        if subject != name.subject() {
            let problem = Problem::NumberClash {
                number: name.digits.to_string(),
                other: first.clone(),
            };
            findings.push(Finding::of_file(path, problem));
        }
    }
    findings
}
