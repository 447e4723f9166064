//! What history says about the conflicted files: their earlier versions on each side, a squash that
//! one side was built on, and what the target of a cherry-pick never had.

mod candidates;
mod copies;
mod log;
mod patch;
mod shared_base;
mod squash;
mod versions;

use std::collections::BTreeMap;

use mergefix_engine::Side;
use mergefix_engine::internal::{FileHistory, FileVersion, MergeHistory};

pub use log::{SidesLog, WantedFile};
pub use shared_base::{SquashedFile, texts_of};
pub use squash::Squash;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::reason::HistoryGap;
use crate::repo::{Blobs, Conflict, ConflictKind, ObjectId, Operation, Repo, TreeEntry};

/// What history says about one operation. The default knows nothing.
#[derive(Default)]
pub struct History {
    /// The earlier versions of each conflicted text, for the engine.
    pub versions: BTreeMap<RepoPath, FileHistory>,
    /// A squash that holds commits of the operation.
    pub squash: Option<Squash>,
    /// The files that those commits changed, in conflict or not.
    pub squashed_files: BTreeMap<RepoPath, SquashedFile>,
    /// In a pick: the true merge base of the target and the commit.
    pub fork: Option<ObjectId>,
    /// In a pick: the files that the commit changes, and that the target never had.
    pub missing_files: Vec<RepoPath>,
    /// Why this clone may know less than a full one.
    pub gap: Option<HistoryGap>,
}

impl History {
    /// Reads the history of `conflicts`. `blobs` has their stages.
    pub fn read(
        repo: &Repo,
        operation: &Operation,
        conflicts: &[&Conflict],
        blobs: &Blobs,
    ) -> Result<Self> {
        let (Some(ours), Some(theirs)) = (&operation.ours.commit, &operation.theirs.commit) else {
            return Ok(Self::default());
        };
        // A stash has a fixed base too, but no history of its own.
        if conflicts.is_empty() || (operation.fixed_base.is_some() && !operation.is_pick()) {
            return Ok(Self::default());
        }
        if repo.config().may_lack_trees() {
            let gap = Some(HistoryGap::PartialClone);
            return Ok(Self {
                gap,
                ..Self::default()
            });
        }
        let wanted: Vec<WantedFile> = conflicts.iter().map(|own| wanted(own, blobs)).collect();
        let mut history = Self::default();
        let log = match &operation.fixed_base {
            Some(parent) => {
                history.fork = repo.merge_base(ours, parent)?;
                let log = history.log_of_pick(repo, operation, &wanted)?;
                history.add_pick(repo, &log, theirs, conflicts)?;
                log
            }
            None => {
                let log = SidesLog::read(repo, repo.commits_apart(ours, theirs)?, &wanted)?;
                history.add_merge(&log, conflicts);
                log
            }
        };
        history.add_squash(repo, operation, &log, conflicts)?;
        history.gap = if repo.is_shallow()? {
            Some(HistoryGap::ShallowClone)
        } else {
            log.lacks_blobs.then_some(HistoryGap::PartialClone)
        };
        Ok(history)
    }

    /// Looks only for a squash, in a merge that has no conflict to show where one may be.
    pub fn read_squash(repo: &Repo, operation: &Operation) -> Result<Self> {
        let mut history = Self::default();
        if let (Some(ours), Some(theirs)) = (&operation.ours.commit, &operation.theirs.commit)
            && let Some(squash) = Squash::between(repo, [ours, theirs], &Side::BOTH)?
        {
            history.squashed_files = shared_base::squashed_files(repo, operation, &squash)?;
            history.squash = Some(squash);
        }
        Ok(history)
    }

    /// The commits that a rebase has made are no part of the target's past, since they hold the
    /// branch's own changes.
    fn log_of_pick(
        &self,
        repo: &Repo,
        operation: &Operation,
        wanted: &[WantedFile],
    ) -> Result<SidesLog> {
        let tips = match &operation.rebase {
            Some(rebase) => (&rebase.onto, &operation.own_commit),
            None => (&operation.ours.commit, &self.fork),
        };
        let commits = match tips {
            (Some(target), Some(other)) if target != other => repo.commits_apart(target, other)?,
            _ => Default::default(),
        };
        SidesLog::read(repo, commits, wanted)
    }

    fn add_merge(&mut self, log: &SidesLog, conflicts: &[&Conflict]) {
        for conflict in conflicts.iter().filter(|own| own.kind.is_textual()) {
            let base = conflict.stages.base.as_ref().map(|entry| &entry.id);
            if let Some(file) = log.files.get(&conflict.path)
                && let Some(history) = log.merge_history(file, base)
            {
                self.versions
                    .insert(conflict.path.clone(), FileHistory::Merge(history));
            }
        }
    }

    fn add_pick(
        &mut self,
        repo: &Repo,
        log: &SidesLog,
        picked: &ObjectId,
        conflicts: &[&Conflict],
    ) -> Result<()> {
        let Some(fork) = &self.fork else {
            return Ok(());
        };
        let old_names = log.files.values().flat_map(|file| &file.old_names);
        let at_fork =
            repo.entries_in(fork, &log.files.keys().chain(old_names).collect::<Vec<_>>())?;
        let mut blobs = Blobs::default();
        repo.read_more_if_local(&mut blobs, at_fork.values().filter_map(TreeEntry::blob))?;

        for conflict in conflicts {
            let path = &conflict.path;
            let Some(file) = log.files.get(path) else {
                continue;
            };
            let mut names = std::iter::once(path).chain(&file.old_names);
            let entry = names.find_map(|name| at_fork.get(name));
            if conflict.kind.is_textual() {
                let text = patch::text_of(entry.map(|entry| &entry.id), &blobs);
                let history = log.pick_history(file, picked, text.map(FileVersion::from));
                self.versions
                    .insert(path.clone(), FileHistory::Pick(history));
            } else if conflict.kind == ConflictKind::ModifyDelete
                && conflict.absent_side() == Some(Side::Ours)
                && entry.is_none()
                && file.of(Side::Ours).is_empty()
            {
                self.missing_files.push(path.clone());
            }
        }
        Ok(())
    }

    fn add_squash(
        &mut self,
        repo: &Repo,
        operation: &Operation,
        log: &SidesLog,
        conflicts: &[&Conflict],
    ) -> Result<()> {
        let squash = if operation.is_pick() {
            let holds_pick = |squash: &Squash| {
                let picked = operation.theirs.commit.as_ref();
                picked.is_some_and(|picked| squash.originals.contains(picked))
            };
            squash::find(repo, log, &[Side::Theirs])?.filter(holds_pick)
        } else {
            squash::find(repo, log, &Side::BOTH)?
        };
        let Some(squash) = squash else {
            return Ok(());
        };
        self.squashed_files = shared_base::squashed_files(repo, operation, &squash)?;
        self.squash = Some(squash);

        // The versions of a file that was renamed are not all at one path.
        let is_at_one_path = |conflict: &Conflict, file: &SquashedFile| {
            Side::BOTH
                .into_iter()
                .all(|side| file.versions.side(side).as_ref() == conflict.stages.side(side))
        };
        let mut texts = Vec::new();
        for conflict in conflicts {
            match self.squashed_files.get(&conflict.path) {
                Some(file) if !is_at_one_path(conflict, file) => {
                    self.squashed_files.remove(&conflict.path);
                }
                Some(_) if conflict.kind.is_textual() => texts.push(&conflict.path),
                _ => {}
            }
        }
        let files = texts
            .iter()
            .filter_map(|&path| self.squashed_files.get_key_value(path));
        let mut blobs = Blobs::default();
        repo.read_more_if_local(
            &mut blobs,
            files.clone().flat_map(|(_, file)| file.blob_ids()),
        )?;
        for (path, file) in files {
            let unknown = || FileHistory::Merge(MergeHistory::default());
            let versions = self.versions.entry(path.clone()).or_insert_with(unknown);
            if let FileHistory::Merge(history) = versions
                && let Some(base) = file.base_text(&blobs)
            {
                history.squashed_base = Some(base);
                // Against the new base, git's own looks like an edit that both sides once had.
                let old_base = file.versions.base.as_ref().map(|entry| &entry.id);
                history
                    .inherited
                    .extend(patch::text_of(old_base, &blobs).map(FileVersion::from));
            }
        }
        Ok(())
    }
}

fn wanted<'a>(conflict: &'a Conflict, blobs: &Blobs) -> WantedFile<'a> {
    let stages = conflict.stages.entries();
    let size = stages
        .filter_map(|entry| Some(blobs.get(&entry.id)?.len()))
        .max();
    let has_lines = conflict.kind.is_textual() || conflict.kind == ConflictKind::ModifyDelete;
    WantedFile {
        path: &conflict.path,
        has_base: conflict.stages.base.is_some(),
        size: size.filter(|_| has_lines),
    }
}
