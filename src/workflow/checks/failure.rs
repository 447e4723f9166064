//! Tracing a failed check back to the merge: did a file that it names have a conflict, and if not,
//! which commits of each side changed it?

use std::collections::BTreeSet;

use mergefix_engine::Side;

use super::locations::{FailureLocation, locations_in};
use crate::error::Result;
use crate::history::Provenance;
use crate::path::RepoPath;
use crate::record::store;
use crate::repo::{Operation, OperationKind, Repo, Situation};
use crate::verify::{FailedCheck, Finding, HowMerged, Problem, SideCommits};

/// What one failed check points to.
#[derive(Default)]
pub struct TracedFailure {
    /// At least one.
    pub findings: Vec<Finding>,
    /// The files that it names and that had a conflict.
    pub conflicted: Vec<RepoPath>,
}

/// Makes a finding for each file that the `output` of `check` complains about.
pub fn trace(
    repo: &Repo,
    situation: &Situation,
    check: &FailedCheck,
    output: &str,
) -> Result<TracedFailure> {
    let mut traced = TracedFailure::default();
    let tracked: Vec<RepoPath> = repo.all_stages()?.into_keys().collect();
    let locations = locations_in(output, &repo.root().to_string_lossy(), &tracked);
    if locations.is_empty() {
        let root = RepoPath::default();
        traced.findings.push(finding(
            check,
            FailureLocation {
                path: &root,
                line: 1,
            },
            None,
        ));
        return Ok(traced);
    }
    let Some(operation) = operation_behind_work_tree(repo, situation)? else {
        for location in locations {
            traced.findings.push(finding(check, location, None));
        }
        return Ok(traced);
    };

    let paths: Vec<&RepoPath> = locations.iter().map(|location| location.path).collect();
    let conflicted = conflicted_files(repo, situation, &operation, &paths)?;
    let provenance = Provenance::read(repo, &operation, paths.iter().map(|&path| (path, false)))?;
    for location in locations {
        let history = if conflicted.contains(location.path) {
            traced.conflicted.push(location.path.clone());
            HowMerged::HadConflict
        } else {
            let commits = Side::BOTH
                .map(|side| commits_of_side(&provenance, &operation, location.path, side));
            HowMerged::MergedCleanly(commits)
        };
        traced
            .findings
            .push(finding(check, location, Some(history)));
    }
    Ok(traced)
}

fn finding(check: &FailedCheck, location: FailureLocation, history: Option<HowMerged>) -> Finding {
    Finding {
        path: location.path.clone(),
        line: location.line,
        problem: Problem::CheckFailed {
            check: check.clone(),
            history,
        },
    }
}

/// The operation in progress, or else the merge that made `HEAD`.
fn operation_behind_work_tree(repo: &Repo, situation: &Situation) -> Result<Option<Operation>> {
    match situation.operation.kind {
        OperationKind::None => repo.operation_of(&repo.commit("HEAD")?),
        _ => Ok(Some(situation.operation.clone())),
    }
}

/// The files that mergefix changed in `operation`, that are still unmerged, or that are among
/// `paths` and were resolved by hand.
fn conflicted_files(
    repo: &Repo,
    situation: &Situation,
    operation: &Operation,
    paths: &[&RepoPath],
) -> Result<BTreeSet<RepoPath>> {
    let mut conflicted: BTreeSet<RepoPath> = situation.unmerged.keys().cloned().collect();
    if let Some(record) = store::find(repo, operation) {
        conflicted.extend(record.files.into_iter().map(|file| file.path));
        conflicted.extend(record.edits.into_iter().map(|edit| edit.path));
    }
    conflicted.extend(repo.dropped_stages(paths)?.into_keys());
    Ok(conflicted)
}

fn commits_of_side(
    provenance: &Provenance,
    operation: &Operation,
    path: &RepoPath,
    side: Side,
) -> SideCommits {
    let commits = provenance
        .authorship_of(path, side, None)
        .commits
        .into_iter();
    SideCommits {
        side_name: operation.party(side).name.clone(),
        commits: commits.map(|commit| (commit.id, commit.subject)).collect(),
    }
}
