//! Putting back what a journal records.

use std::collections::BTreeSet;

use super::journal::Journal;
use super::{Backup, Lock, backup};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{FileState, Operation, OperationKind, Repo, Situation, Stages};
use crate::words::some_of;

/// What to do about a file that was changed after mergefix wrote it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LaterEdits {
    /// Change nothing at all.
    Refuse,
    /// Restore the other files.
    Keep,
    /// Keep a copy, then restore it too.
    BackUp,
}

/// What was put back.
#[derive(Debug, Default)]
pub struct Undone {
    pub restored: Vec<RepoPath>,
    /// The files whose later content may have been a person's.
    pub backups: Vec<Backup>,
}

impl Undone {
    pub(super) fn warn_of_backups(&self) {
        for Backup { path, place } in &self.backups {
            tracing::warn!("what was in {path} is kept in {place}");
        }
    }
}

/// Undoes the last run that has not been undone; if there is none, nothing.
pub fn undo(
    repo: &Repo,
    lock: &Lock,
    operation: &Operation,
    later_edits: LaterEdits,
) -> Result<Undone> {
    let Some(journal) = Journal::latest(repo)? else {
        return Ok(Undone::default());
    };
    if journal.data.operation == operation.identity() {
        return restore(repo, lock, journal, later_edits);
    }
    let undone = clear_up_after_abort(repo, lock, operation)?;
    if undone.restored.is_empty() {
        return Err(Error::new("the operation that mergefix last changed has since been committed, continued or aborted")
            .with_hint("its conflicts cannot come back now; `git reflog` shows the commit to start again from"));
    }
    Ok(undone)
}

/// Git's `--abort` knows only the index. This puts back what the aborted runs changed besides.
fn clear_up_after_abort(repo: &Repo, lock: &Lock, now: &Operation) -> Result<Undone> {
    let mut undone = Undone::default();
    for journal in Journal::since(repo, 0).map_while(Result::ok) {
        if !was_aborted(repo, &journal, now)? {
            break;
        }
        let mut index = repo.stages_of(&journal.data.files.keys().collect::<Vec<_>>())?;
        for (path, record, before) in journal.states_before()? {
            let current = FileState::read(repo.root(), path)?;
            let is_untouched_by_git =
                index.remove(path).unwrap_or_default() == record.stages_before;
            // Once an untracked file has been staged, the abort deletes it.
            let was_deleted_by_git =
                current == FileState::Absent && record.stages_before == Stages::default();
            if is_untouched_by_git
                && current != before
                && (record.wrote(&current) || was_deleted_by_git)
            {
                let is_expendable = |state: &FileState| record.is_own_write(state);
                let backup = backup::overwrite(repo, lock, path, &before, is_expendable)?;
                undone.backups.extend(backup);
                undone.restored.push(path.clone());
            }
        }
        if !undone.restored.is_empty() {
            journal.discard()?;
        }
    }
    undone.restored.sort();
    undone.restored.dedup();
    Ok(undone)
}

/// Whether `HEAD` is back where the journal's operation began.
fn was_aborted(repo: &Repo, journal: &Journal, now: &Operation) -> Result<bool> {
    let (OperationKind::None, Some(head)) = (now.kind, &now.ours.commit) else {
        return Ok(false);
    };
    if journal.data.operation == now.identity() {
        return Ok(false);
    }
    if journal.data.own_commit.as_ref() == Some(head) {
        return Ok(true);
    }
    // A series of picks may have made some commits before it stopped.
    match Operation::head_in_identity(&journal.data.operation) {
        Some(stopped_at) => repo.is_ancestor(head, &stopped_at),
        None => Ok(false),
    }
}

/// Rolls back a run that was killed, so that the next one starts from a known state.
pub fn recover(repo: &Repo, lock: &Lock) -> Result<()> {
    // A journal that cannot be read is `undo`'s problem; it must not stand in the way of new work.
    let Some(mut journal) = Journal::latest(repo)
        .ok()
        .flatten()
        .filter(|journal| !journal.data.finished)
    else {
        return Ok(());
    };
    if journal.data.operation != Situation::current(repo)?.operation.identity() {
        journal.data.finished = true;
        return journal.save();
    }
    tracing::warn!("the last run was cut short; putting its changes back first");
    restore(repo, lock, journal, LaterEdits::Keep)?.warn_of_backups();
    Ok(())
}

/// Takes back the runs after number `run`, before git's own abort, which knows nothing of the
/// files that they created. Returns the copies that it kept.
pub fn undo_since(repo: &Repo, lock: &Lock, run: u64) -> Result<Vec<Backup>> {
    let identity = Situation::current(repo)?.operation.identity();
    let mut backups = Vec::new();
    for journal in Journal::since(repo, run) {
        match journal? {
            journal if journal.data.operation == identity => {
                backups.extend(restore(repo, lock, journal, LaterEdits::BackUp)?.backups)
            }
            journal => journal.restore_memory().and_then(|()| journal.discard())?,
        }
    }
    Ok(backups)
}

/// Brings the conflicts at `paths` back, whichever run of `operation` settled them.
pub fn reopen(
    repo: &Repo,
    lock: &Lock,
    operation: &Operation,
    paths: &BTreeSet<RepoPath>,
) -> Result<BTreeSet<RepoPath>> {
    let mut reopened = BTreeSet::new();
    for mut journal in Journal::of(repo, operation).filter(|journal| {
        paths
            .iter()
            .any(|path| journal.data.files.contains_key(path))
    }) {
        let restored = put_back(repo, lock, &mut journal, LaterEdits::Keep, |path| {
            paths.contains(path)
        })?
        .restored;
        journal
            .data
            .files
            .retain(|path, _| !restored.contains(path));
        journal.data.finished = true;
        if journal.data.files.is_empty() {
            journal.discard()?
        } else {
            journal.save()?
        }
        reopened.extend(restored);
    }
    Ok(reopened)
}

pub(super) fn restore(
    repo: &Repo,
    lock: &Lock,
    mut journal: Journal,
    later_edits: LaterEdits,
) -> Result<Undone> {
    let undone = put_back(repo, lock, &mut journal, later_edits, |_| true)?;
    journal.restore_memory()?;
    journal.discard().map(|()| undone)
}

fn put_back(
    repo: &Repo,
    lock: &Lock,
    journal: &mut Journal,
    later_edits: LaterEdits,
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> Result<Undone> {
    record_created_outputs(repo, journal)?;
    let steps = steps(repo, journal, later_edits, is_wanted)?;
    if journal.data.finished {
        journal.data.finished = false;
        journal.save()?;
    }
    let mut undone = Undone::default();
    for step in &steps {
        let is_expendable = |state: &FileState| {
            let record = journal.data.files.get(&step.path);
            record.is_some_and(|record| record.is_own_write(state))
        };
        let backup = backup::overwrite(repo, lock, &step.path, &step.before, is_expendable)?;
        undone.backups.extend(backup);
        undone.restored.push(step.path.clone());
    }
    repo.set_stages(
        &steps
            .iter()
            .filter_map(|step| Some((&step.path, step.stages_before.as_ref()?)))
            .collect::<Vec<_>>(),
    )?;
    Ok(undone)
}

/// A command that was killed may have made files that the journal does not name yet.
fn record_created_outputs(repo: &Repo, journal: &mut Journal) -> Result<()> {
    for patterns in journal.data.exposed_outputs.clone() {
        let outputs = Globs::new(patterns)?;
        for created in repo
            .untracked_paths()?
            .iter()
            .filter(|path| outputs.matches(path))
        {
            journal
                .record(created, &FileState::Absent, &Stages::default())
                .exposed = true;
        }
    }
    Ok(())
}

/// What putting the wanted paths back takes. Nothing is changed yet, so it can still refuse.
fn steps(
    repo: &Repo,
    journal: &Journal,
    later_edits: LaterEdits,
    is_wanted: impl Fn(&RepoPath) -> bool,
) -> Result<Vec<Step>> {
    let mut index = repo.stages_of(&journal.data.files.keys().collect::<Vec<_>>())?;
    let (mut steps, mut edited) = (Vec::new(), Vec::new());
    for (path, record, before) in journal
        .states_before()?
        .into_iter()
        .filter(|(path, ..)| is_wanted(path))
    {
        let (current, stages) = (
            FileState::read(repo.root(), path)?,
            index.remove(path).unwrap_or_default(),
        );
        let is_accounted_for = current == before || record.wrote(&current);
        if record.may_be_users && !is_accounted_for {
            // It has changed again, so it is the user's: a log, say, or a file that is being edited.
            continue;
        }
        let is_edited = !(is_accounted_for || record.exposed)
            || !(stages == record.stages_before || record.staged.contains(&stages));
        if is_edited {
            edited.push(path.clone());
        }
        let is_restored = !is_edited || later_edits == LaterEdits::BackUp;
        if is_restored && (current != before || stages != record.stages_before) {
            let stages_before =
                (stages != record.stages_before).then(|| record.stages_before.clone());
            steps.push(Step {
                path: path.clone(),
                before,
                stages_before,
            });
        }
    }
    if later_edits == LaterEdits::Refuse && !edited.is_empty() {
        let (verb, pronoun) = if edited.len() == 1 {
            ("has", "it")
        } else {
            ("have", "them")
        };
        return Err(Error::new(format!(
            "{} {verb} been changed since mergefix wrote {pronoun}; nothing was undone",
            some_of(&edited)
        ))
        .with_hint("`mergefix undo --force` keeps a copy of the later version, and then undoes"));
    }
    Ok(steps)
}

/// One path to put back.
struct Step {
    path: RepoPath,
    before: FileState,
    /// `None` where the index is as it was.
    stages_before: Option<Stages>,
}
