//! Putting files and index entries back as a journal recorded them.

use super::{LaterEdits, Undone};
use crate::apply::journal::{Journal, JournalEntry};
use crate::apply::{WorkTreeLock, backup};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{FileState, Repo, Stages};
use crate::words::some_of;

/// One path to put back.
struct Restoration {
    path: RepoPath,
    before: FileState,
    /// `None` where the index is as it was.
    stages_before: Option<Stages>,
}

/// What has become of a path that a journal names.
enum PathState {
    AsBefore,
    AsTheRunLeftIt,
    /// Someone has changed the file or its index entry since the run.
    EditedSince,
    /// The run was not sure that it had changed the file, and the file has changed again. So it is
    /// the user's: a log, say, or a file that is open in an editor.
    NotTheRuns,
}

/// Takes back a whole run, and removes its journal.
pub fn restore_run(
    repo: &Repo,
    lock: &WorkTreeLock,
    mut journal: Journal,
    later_edits: LaterEdits,
) -> Result<Undone> {
    let undone = restore_paths(repo, lock, &mut journal, later_edits, |_| true)?;
    journal.restore_memory()?;
    journal.discard()?;
    Ok(undone)
}

/// Puts back the paths that `is_wanted` picks. The journal stays, marked as unfinished, so that the
/// next run completes this if it is killed.
pub fn restore_paths(
    repo: &Repo,
    lock: &WorkTreeLock,
    journal: &mut Journal,
    later_edits: LaterEdits,
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> Result<Undone> {
    record_created_outputs(repo, journal)?;
    let restorations = restorations(repo, journal, later_edits, is_wanted)?;
    if journal.data.finished {
        journal.data.finished = false;
        journal.save()?;
    }
    let mut undone = Undone::default();
    let mut index_changes = Vec::new();
    for restoration in &restorations {
        let path = &restoration.path;
        let entry = journal.data.files.get(path);
        let is_expendable =
            |state: &FileState| entry.is_some_and(|entry| entry.is_own_write(state));
        let backup = backup::overwrite(repo, lock, path, &restoration.before, is_expendable)?;
        undone.backups.extend(backup);
        undone.restored.push(path.clone());
        if let Some(stages) = &restoration.stages_before {
            index_changes.push((path, stages));
        }
    }
    repo.set_stages(&index_changes)?;
    Ok(undone)
}

/// A command that was killed may have made files that the journal does not name yet.
fn record_created_outputs(repo: &Repo, journal: &mut Journal) -> Result<()> {
    for patterns in journal.data.exposed_outputs.clone() {
        let outputs = Globs::new(patterns)?;
        for path in repo.untracked_paths()? {
            if outputs.matches(&path) {
                journal
                    .entry(&path, &FileState::Absent, &Stages::default())
                    .exposed = true;
            }
        }
    }
    Ok(())
}

/// What putting the wanted paths back takes. Nothing is changed yet, so it can still refuse.
fn restorations(
    repo: &Repo,
    journal: &Journal,
    later_edits: LaterEdits,
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> Result<Vec<Restoration>> {
    let mut index = repo.stages_of(&journal.paths())?;
    let (mut restorations, mut refused) = (Vec::new(), Vec::new());
    for (path, entry, before) in journal.states_before()? {
        if !is_wanted(path) {
            continue;
        }
        let stages = index.remove(path).unwrap_or_default();
        let current = FileState::read(repo.root(), path)?;
        match (state_of(entry, &before, &current, &stages), later_edits) {
            (PathState::AsBefore | PathState::NotTheRuns, _) => {}
            (PathState::EditedSince, LaterEdits::Keep) => {}
            (PathState::EditedSince, LaterEdits::Refuse) => refused.push(path),
            (PathState::EditedSince, LaterEdits::BackUp) | (PathState::AsTheRunLeftIt, _) => {
                let is_restaged = stages != entry.stages_before;
                restorations.push(Restoration {
                    path: path.clone(),
                    before,
                    stages_before: is_restaged.then(|| entry.stages_before.clone()),
                });
            }
        }
    }
    if refused.is_empty() {
        Ok(restorations)
    } else {
        Err(edited_since(&refused))
    }
}

fn state_of(
    entry: &JournalEntry,
    before: &FileState,
    current: &FileState,
    stages: &Stages,
) -> PathState {
    let file_is_known = current == before || entry.wrote(current);
    let index_is_known = *stages == entry.stages_before || entry.staged.contains(stages);
    if current == before && *stages == entry.stages_before {
        PathState::AsBefore
    } else if entry.may_be_users && !file_is_known {
        PathState::NotTheRuns
    } else if (file_is_known || entry.exposed) && index_is_known {
        PathState::AsTheRunLeftIt
    } else {
        PathState::EditedSince
    }
}

fn edited_since(paths: &[&RepoPath]) -> Error {
    let (verb, pronoun) = match paths {
        [_] => ("has", "it"),
        _ => ("have", "them"),
    };
    Error::new(format!(
        "{} {verb} been changed since mergefix wrote {pronoun}; nothing was undone",
        some_of(paths)
    ))
    .with_hint("`mergefix undo --force` keeps a copy of the later version, and then undoes")
}
