//! Leftover conflict markers.

use mergefix_engine::internal::markers::{Leftover, Suspects};

use super::subject::Files;
use super::{Finding, Kind};
use crate::error::Result;
use crate::policy::Policy;
use crate::repo::Repo;

pub fn find(repo: &Repo, files: &Files, policy: &Policy) -> Result<Vec<Finding>> {
    let suspected = files.scan(repo, |path, bytes| {
        Some(Suspects::in_file(bytes, &path.to_lossy()))
            .filter(|suspects| !suspects.is_empty() && !policy.allow_markers.matches(path))
    })?;
    let attributes =
        repo.attributes(&suspected.iter().map(|(path, _)| *path).collect::<Vec<_>>())?;
    let findings = suspected
        .iter()
        .zip(attributes)
        .flat_map(|((path, suspects), attributes)| {
            let finding = |leftover: Leftover| Finding {
                path: (*path).clone(),
                line: *leftover.lines.start(),
                kind: Kind::Marker,
                message: describe(&leftover),
            };
            suspects
                .leftovers(attributes.marker_size)
                .into_iter()
                .map(finding)
        });
    Ok(findings.collect())
}

fn describe(leftover: &Leftover) -> String {
    let (first, last) = (leftover.lines.start(), leftover.lines.end());
    match (leftover.is_whole, first == last) {
        (true, _) => format!("conflict markers, down to line {last}"),
        (false, true) => "a stray conflict marker".to_owned(),
        (false, false) => format!("part of a conflict's markers, down to line {last}"),
    }
}
