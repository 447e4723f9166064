//! Checking the files that a command wrote. An exit status of 0 does not show that a conflict is
//! gone: the command may have skipped the file, or copied conflict markers into it.

use mergefix_engine::internal::markers::leftovers;

use super::observed_change::ObservedChange;
use super::outcome::CommandFault;
use super::seed;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Job};
use crate::repo::{FileState, Repo};

/// The first thing that is wrong with the `changes` of a command that reported success.
pub fn first_fault(
    repo: &Repo,
    job: &Job,
    conflicted: &[&FilePlan],
    changes: &[ObservedChange],
) -> Option<CommandFault> {
    changes.iter().find_map(|change| {
        match conflicted.iter().find(|file| *file.path() == change.path) {
            Some(file) => fault_in_conflicted_file(repo, file, change),
            None if job.may_write(&change.path) => fault_in_other_output(change),
            // A file that the job does not declare is never staged, so it can hold anything.
            None => None,
        }
    })
}

fn fault_in_conflicted_file(
    repo: &Repo,
    file: &FilePlan,
    change: &ObservedChange,
) -> Option<CommandFault> {
    let path = change.path.clone();
    if change.after.bytes().is_none() {
        return Some(CommandFault::Removed(path));
    }
    if seed::is_backdated(&path.under(repo.root())) {
        return Some(CommandFault::NotWritten(path));
    }
    let line = first_marker_line(&path, &change.after, file.conflict.attributes.marker_size)?;
    Some(CommandFault::LeftMarkers { path, line })
}

fn fault_in_other_output(change: &ObservedChange) -> Option<CommandFault> {
    let path = change.path.clone();
    if change.was_modified {
        if change.was_tracked_and_merged() {
            return Some(CommandFault::OverwroteEdits(path));
        }
        // It has a conflict that is not this job's to resolve, and it is put back in any case.
        return None;
    }
    // Markers that were there before, as in a test's data, are not the command's fault.
    if first_marker_line(&path, &change.before, None).is_some() {
        return None;
    }
    let line = first_marker_line(&path, &change.after, None)?;
    Some(CommandFault::LeftMarkers { path, line })
}

fn first_marker_line(
    path: &RepoPath,
    state: &FileState,
    marker_size: Option<usize>,
) -> Option<usize> {
    let bytes = state.bytes().unwrap_or_default();
    let markers = leftovers(bytes, &path.to_lossy(), marker_size);
    Some(*markers.first()?.lines.start())
}
