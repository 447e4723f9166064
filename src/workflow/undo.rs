//! Taking back the last run, a `sync` that was killed, or the resolution of single files.
//!
//! The policy is not read, because a broken one must not stand in the way of going back.

use std::collections::BTreeSet;

use super::front_end::FrontEnd;
use super::resolve::lock_and_recover;
use super::review;
use super::sync::checkpoint::{self, Checkpoint};
use crate::apply::{self, Backup, LaterEdits, Undone, WorkTreeLock, memory};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::record::{FileStatus, Recorded, ResolutionRecord, Warning, store};
use crate::repo::{ConflictKind, Repo, Situation};
use crate::words::some_of;

/// What `undo` took back.
pub enum UndoResult {
    /// A sync that was killed. Whatever is not as it was before is in the warnings.
    KilledSync,
    /// The last run of `resolve` or of `--fix`. It lists no file if there was nothing to undo.
    LastRun(Undone),
    /// The resolution of these files, and of those that go with them.
    Reopened(Undone),
}

impl UndoResult {
    pub fn restored(&self) -> &[RepoPath] {
        match self {
            Self::KilledSync => &[],
            Self::LastRun(undone) | Self::Reopened(undone) => &undone.restored,
        }
    }

    /// The copies of the files that had been changed since the run.
    pub fn backups(&self) -> &[Backup] {
        match self {
            Self::KilledSync => &[],
            Self::LastRun(undone) | Self::Reopened(undone) => &undone.backups,
        }
    }
}

/// With `paths`, it reopens those files. Without, it takes back the last run.
pub fn undo(
    repo: &Repo,
    paths: &[RepoPath],
    later_edits: LaterEdits,
    front_end: FrontEnd,
) -> Result<UndoResult> {
    let warnings = front_end.warnings;
    if !paths.is_empty() {
        return reopen(
            repo,
            &lock_and_recover(repo, warnings)?,
            paths,
            later_edits,
            front_end,
        );
    }
    let lock = WorkTreeLock::take(repo)?;
    if let Some(checkpoint) = Checkpoint::load(repo)? {
        for note in checkpoint.roll_back_after_kill(repo, &lock)? {
            warnings.add(Warning::RolledBack(note));
        }
        return Ok(UndoResult::KilledSync);
    }
    let operation = Situation::current(repo)?.operation;
    let undone = apply::undo(repo, &lock, &operation, later_edits)?;
    Ok(UndoResult::LastRun(undone))
}

/// Whether the last step of `record` is still uncommitted.
pub fn can_reopen(repo: &Repo, record: &ResolutionRecord) -> Result<bool> {
    Ok(record.is_about(&Situation::current(repo)?.operation))
}

/// Brings back the conflicts in the files and folders at `named`.
pub fn reopen(
    repo: &Repo,
    lock: &WorkTreeLock,
    named: &[RepoPath],
    later_edits: LaterEdits,
    front_end: FrontEnd,
) -> Result<UndoResult> {
    checkpoint::require_none(repo)?;
    let operation = &Situation::current(repo)?.operation;
    let record = review::load_record(repo, front_end.renderer)?;
    if !can_reopen(repo, &record)? {
        return Err(Error::new("the conflicts that mergefix last recorded have been committed since")
            .with_hint("edit the file, and make a new commit; `git reflog` shows the commit to start again from"));
    }
    let paths = paths_to_reopen(&record, named)?;
    let mut undone = apply::reopen(repo, lock, operation, &paths, later_edits)?;

    // The journals know nothing of what the merge driver or a person resolved.
    for file in record
        .files
        .iter()
        .filter(|file| paths.contains(&file.path))
    {
        let is_by_hand = matches!(
            file.status(),
            Recorded::Known(FileStatus::ResolvedByHand | FileStatus::EditedByHand)
        );
        let is_back = undone.restored.contains(&file.path)
            && !(is_by_hand && later_edits == LaterEdits::BackUp);
        let has_markers = matches!(
            file.conflict,
            Recorded::Known(ConflictKind::Content | ConflictKind::AddAdd)
        );
        if !is_back && has_markers && (file.by_driver || is_by_hand) {
            undone.backups.extend(apply::restore_conflict(
                repo,
                lock,
                &file.path,
                &file.stages,
            )?);
            undone.restored.retain(|path| *path != file.path);
            undone.restored.push(file.path.clone());
        }
    }
    if undone.restored.is_empty() {
        return Err(Error::new(format!(
            "mergefix has changed nothing in {}",
            some_of(named)
        ))
        .with_hint("`git checkout -m -- PATH` brings back a conflict that you resolved yourself"));
    }
    memory::forget_choices_in(repo, &paths)?;
    store::set_reopened(repo, record, &undone.restored, front_end.warnings);
    Ok(UndoResult::Reopened(undone))
}

/// The recorded files at `named`, and all that go with them.
fn paths_to_reopen(record: &ResolutionRecord, named: &[RepoPath]) -> Result<BTreeSet<RepoPath>> {
    let mut paths = BTreeSet::new();
    for name in named {
        let is_named = |path: &RepoPath| path.is_within(name);
        let files = record.files.iter();
        let mut files = files
            .filter(|file| is_named(&file.path) || file.goes_with.iter().any(is_named))
            .peekable();
        if files.peek().is_none() {
            return Err(Error::new(format!("{name} had no conflict"))
                .with_hint("`mergefix review` lists what was resolved"));
        }
        for file in files {
            paths.insert(file.path.clone());
            paths.extend(file.goes_with.iter().cloned());
        }
    }
    Ok(paths)
}
