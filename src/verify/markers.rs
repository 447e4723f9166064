//! Finds conflict markers that were left in files. The engine knows what a marker looks like.

use mergefix_engine::internal::markers::{Leftover, Suspects};

use super::files::FileList;
use super::{Finding, Problem, SearchResult};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::Repo;

/// Whether a line is a marker depends on the file's `conflict-marker-size` attribute. Asking git
/// for attributes is slow, so it is asked only about the files with lines that might be markers.
pub fn find(repo: &Repo, files: &FileList, policy: &Policy) -> Result<SearchResult> {
    let scan = files.scan(repo, |path, bytes| {
        let suspects = Suspects::in_file(bytes, &path.to_lossy());
        if suspects.is_empty() || policy.allow_markers.matches(path) {
            return None;
        }
        Some(suspects)
    })?;
    let paths: Vec<&RepoPath> = scan.found.iter().map(|(path, _)| *path).collect();
    let attributes = repo.attributes(&paths)?;

    let mut findings = Vec::new();
    for ((path, suspects), attributes) in scan.found.iter().zip(attributes) {
        for leftover in suspects.leftovers(attributes.marker_size) {
            findings.push(finding_for(path, &leftover));
        }
    }
    Ok(SearchResult {
        findings,
        unread: scan.unread.into_iter().collect(),
    })
}

fn finding_for(path: &RepoPath, leftover: &Leftover) -> Finding {
    let first_line = *leftover.lines.start();
    let last_line = *leftover.lines.end();
    let problem = if leftover.is_whole {
        Problem::ConflictMarkers { last_line }
    } else if first_line == last_line {
        Problem::StrayMarker
    } else {
        Problem::PartialConflictMarkers { last_line }
    };
    Finding {
        path: path.clone(),
        line: first_line,
        problem,
    }
}
