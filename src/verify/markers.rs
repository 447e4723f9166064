//! Leftover conflict markers.

use mergefix_engine::internal::markers::{Leftover, Suspects};

use super::subject::Files;
use super::{Finding, Problem};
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
                problem: problem_of(&leftover),
            };
            suspects
                .leftovers(attributes.marker_size)
                .into_iter()
                .map(finding)
        });
    Ok(findings.collect())
}

fn problem_of(leftover: &Leftover) -> Problem {
    let (first_line, last_line) = (*leftover.lines.start(), *leftover.lines.end());
    if leftover.is_whole {
        Problem::ConflictMarkers { last_line }
    } else if first_line == last_line {
        Problem::StrayMarker
    } else {
        Problem::PartialConflictMarkers { last_line }
    }
}
