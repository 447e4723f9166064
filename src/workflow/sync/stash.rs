//! The uncommitted work that a `sync` sets aside and brings back.
//!
//! It waits in git's own stash, where a person finds it whatever happens to mergefix. The stash is
//! dropped only once all of it is back.

use std::collections::{BTreeMap, BTreeSet};

use crate::apply::{self, Backup, WorkTreeLock};
use crate::error::Result;
use crate::path::RepoPath;
use crate::record::SyncNote;
use crate::repo::{
    FileState, GitOutcome, ObjectId, OperationKind, Repo, Situation, Stages, TreeChange,
};

/// The user's changes to tracked files, as a stash.
pub struct StashedWork {
    /// The stash itself.
    pub commit: ObjectId,
    /// The commit that the changes were made on.
    pub base: ObjectId,
    /// The permissions of the changed files, since git keeps only the executable bit.
    pub permissions: BTreeMap<RepoPath, u32>,
    /// Copies of the files that a checkout of the stash would not give back byte for byte. A filter
    /// may strip a notebook's outputs, for example, or line ends may be converted.
    pub exact_copies: Vec<Backup>,
}

/// What became of the uncommitted work.
pub enum WorkOutcome {
    NothingSetAside,
    /// It is back as it was.
    Restored,
    /// It is safe, but not all as it was.
    NeedsNotes(Vec<SyncNote>),
    /// It conflicts with what came in, and stays in the stash.
    Conflicts(Vec<SyncNote>),
}

impl WorkOutcome {
    pub fn into_notes(self) -> Vec<SyncNote> {
        match self {
            Self::NothingSetAside | Self::Restored => Vec::new(),
            Self::NeedsNotes(notes) => notes,
            Self::Conflicts(mut notes) => {
                notes.insert(0, SyncNote::WorkConflicts);
                notes
            }
        }
    }

    fn add_note(&mut self, note: SyncNote) {
        match self {
            Self::NothingSetAside | Self::Restored => *self = Self::NeedsNotes(vec![note]),
            Self::NeedsNotes(notes) | Self::Conflicts(notes) => notes.push(note),
        }
    }
}

/// What the user had staged, compared with what was in the files.
#[derive(PartialEq, Eq)]
enum StagedPart {
    Nothing,
    SameAsFiles,
    /// A staged file was edited again, so restoring only the files would lose a version.
    DiffersFromFiles,
}

impl StashedWork {
    /// `None` if there are no changes. They stay in the work tree, and the stash is not listed yet.
    pub fn create(repo: &Repo, lock: &WorkTreeLock, head: &ObjectId) -> Result<Option<Self>> {
        let Some(commit) = repo.create_stash()? else {
            return Ok(None);
        };
        let mut permissions_by_path = BTreeMap::new();
        let changes = repo.changes(head, &commit)?;
        for TreeChange { path, .. } in &changes {
            if let Ok(FileState::File { permissions, .. }) = FileState::read(repo.root(), path) {
                permissions_by_path.insert(path.clone(), permissions);
            }
        }
        Ok(Some(Self {
            exact_copies: apply::keep_what_filters_lose(repo, lock, &changes)?,
            commit,
            base: head.clone(),
            permissions: permissions_by_path,
        }))
    }

    /// Lists the stash, and takes its changes out of the files and the index. If one of the files
    /// has been saved since the stash was made, git refuses, and everything stays as it was.
    pub fn take_out_of_work_tree(&self, repo: &Repo) -> Result<GitOutcome> {
        repo.store_stash(&self.commit)?;
        repo.set_index(&self.commit)?;
        let attempt = repo.switch_files(&self.commit, &self.base)?;
        if attempt.is_err() {
            repo.set_index(&self.index_commit(repo)?)?;
            repo.drop_stash(&self.commit)?;
        }
        Ok(attempt)
    }

    pub fn bring_back(&self, repo: &Repo, lock: &WorkTreeLock) -> Result<WorkOutcome> {
        let mut outcome = match Situation::current(repo)?.operation.kind {
            OperationKind::None => self.bring_back_exactly(repo, lock)?,
            OperationKind::Rebase => self.leave_to_git(repo, OperationKind::Rebase)?,
            kind => self.bring_back_during_merge(repo, lock, kind)?,
        };
        for copy in &self.exact_copies {
            if !apply::restore_exact_copy(repo, lock, copy, &self.commit)? {
                outcome.add_note(SyncNote::ExactCopyKept(copy.clone()));
            }
        }
        Ok(outcome)
    }

    /// Restores the files, and stages what was staged.
    fn bring_back_exactly(&self, repo: &Repo, lock: &WorkTreeLock) -> Result<WorkOutcome> {
        let Some(file_changes) = self.on_top_of_index(repo, &self.commit)? else {
            return Ok(WorkOutcome::Conflicts(Vec::new()));
        };
        let staged_changes = self.on_top_of_index(repo, &self.index_commit(repo)?)?;
        let skipped = apply::restore_files(repo, lock, &file_changes, &self.permissions)?;
        stage(repo, staged_changes.as_deref().unwrap_or_default())?;
        if !skipped.is_empty() {
            return Ok(WorkOutcome::NeedsNotes(vec![SyncNote::WorkNotRestored(
                skipped,
            )]));
        }
        if staged_changes.is_none() {
            return Ok(WorkOutcome::NeedsNotes(vec![SyncNote::StagedWorkInStash]));
        }
        repo.drop_stash(&self.commit)?;
        Ok(WorkOutcome::Restored)
    }

    /// Whatever is staged would become part of the merge, so the work comes back unstaged.
    fn bring_back_during_merge(
        &self,
        repo: &Repo,
        lock: &WorkTreeLock,
        kind: OperationKind,
    ) -> Result<WorkOutcome> {
        let changes = repo.changes(&self.base, &self.commit)?;
        let merged = repo.paths_staged_since(&self.base)?;
        // Git refuses to abort a merge once a file that it merged has unstaged edits.
        if overlap(&changes, &merged) {
            let copies = apply::keep_copies_of(repo, lock, &changes)?;
            let mut outcome = self.leave_to_git(repo, kind)?;
            if !copies.is_empty() {
                let stash = self.commit.clone();
                outcome.add_note(SyncNote::WorkCopied { stash, copies });
            }
            return Ok(outcome);
        }
        let skipped = apply::restore_files(repo, lock, &changes, &self.permissions)?;
        if !skipped.is_empty() {
            return Ok(WorkOutcome::NeedsNotes(vec![SyncNote::WorkNotRestored(
                skipped,
            )]));
        }
        let outcome = match self.staged_part(repo)? {
            StagedPart::DiffersFromFiles => {
                return Ok(WorkOutcome::NeedsNotes(vec![SyncNote::StagedWorkInStash]));
            }
            StagedPart::SameAsFiles => WorkOutcome::NeedsNotes(vec![SyncNote::WorkUnstaged]),
            StagedPart::Nothing => WorkOutcome::Restored,
        };
        repo.drop_stash(&self.commit)?;
        Ok(outcome)
    }

    /// Has git bring the work back when the operation ends, as after its own `--autostash`.
    fn leave_to_git(&self, repo: &Repo, kind: OperationKind) -> Result<WorkOutcome> {
        repo.leave_stash_to(kind, &self.commit)?;
        // Git restores only the files, and not what was staged.
        let is_stash_kept = self.staged_part(repo)? == StagedPart::DiffersFromFiles;
        if !is_stash_kept {
            repo.drop_stash(&self.commit)?;
        }
        Ok(WorkOutcome::NeedsNotes(vec![SyncNote::WorkLeftToGit {
            stash: self.commit.clone(),
            is_stash_kept,
        }]))
    }

    /// A stash keeps the index as its second parent.
    fn index_commit(&self, repo: &Repo) -> Result<ObjectId> {
        repo.commit(&format!("{}^2", self.commit))
    }

    fn staged_part(&self, repo: &Repo) -> Result<StagedPart> {
        let index = self.index_commit(repo)?;
        let staged = repo.changes(&self.base, &index)?;
        let unstaged = repo.changes(&index, &self.commit)?;
        let is_edited_again = staged
            .iter()
            .any(|first| unstaged.iter().any(|second| second.path == first.path));
        Ok(if staged.is_empty() {
            StagedPart::Nothing
        } else if is_edited_again {
            StagedPart::DiffersFromFiles
        } else {
            StagedPart::SameAsFiles
        })
    }

    /// The changes of `commit`, carried over to what the index holds now; `None` if they conflict.
    fn on_top_of_index(&self, repo: &Repo, commit: &ObjectId) -> Result<Option<Vec<TreeChange>>> {
        let changes = repo.changes(&self.base, commit)?;
        let changed_by_sync = repo.paths_staged_since(&self.base)?;
        if !overlap(&changes, &changed_by_sync) {
            return Ok(Some(changes));
        }
        let Some(current) = repo.commit_of_index(&self.base)? else {
            return Ok(None);
        };
        let merge = repo.merge_trees(&[[current.clone(), commit.clone()]]).pop();
        match merge.transpose()? {
            Some(merge) if merge.unmerged.is_empty() => {
                Ok(Some(repo.changes(&current, &merge.tree)?))
            }
            _ => Ok(None),
        }
    }
}

/// Whether a change is to one of `paths`, or has a file where one of them needs a folder, or the
/// other way round.
fn overlap(changes: &[TreeChange], paths: &BTreeSet<RepoPath>) -> bool {
    let clash = |a: &RepoPath, b: &RepoPath| a.is_within(b) || b.is_within(a);
    changes
        .iter()
        .any(|change| paths.iter().any(|path| clash(path, &change.path)))
}

fn stage(repo: &Repo, changes: &[TreeChange]) -> Result<()> {
    let stages: Vec<_> = changes
        .iter()
        .map(|change| (&change.path, Stages::settled(change.after.clone())))
        .collect();
    repo.set_stages(&stages)?;
    repo.refresh_index()
}
