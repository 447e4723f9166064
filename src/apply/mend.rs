//! Changes that are no part of a plan, such as a linter's fixes, made so that `undo` covers them.
//!
//! During a merge a file that was staged stays staged, so that the fix is part of the result. A
//! file with other unstaged edits is not staged, and neither is any file outside a merge.

use std::collections::{BTreeMap, BTreeSet};

use super::process::{Ending, Process};
use super::transaction::Transaction;
use super::watch::{self, Touched, Watch};
use super::{Interrupt, Lock, files};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{FileState, Operation, OperationKind, Repo};
use crate::words::one_line;

pub struct Mender<'t, 'a> {
    transaction: &'t mut Transaction<'a>,
    stages: bool,
}

pub fn mend(
    repo: &Repo,
    lock: &Lock,
    operation: &Operation,
    work: impl FnOnce(&mut Mender) -> Result<()>,
) -> Result<()> {
    Transaction::run(repo, lock, operation, |transaction| {
        work(&mut Mender {
            transaction,
            stages: operation.kind != OperationKind::None,
        })
    })
}

impl Mender<'_, '_> {
    /// Replaces the bytes of the regular file `before`.
    pub fn rewrite(&mut self, path: &RepoPath, before: FileState, bytes: Vec<u8>) -> Result<()> {
        let FileState::File { permissions, .. } = before else {
            return Ok(());
        };
        let repo = self.transaction.repo;
        repo.refresh_index()?;
        let stages = repo.stages_of(&[path])?.remove(path).unwrap_or_default();
        let file = Touched {
            path: path.clone(),
            before,
            after: FileState::File { bytes, permissions },
            stages,
            was_modified: repo.modified_paths()?.contains(path),
        };
        self.transaction
            .journal
            .record(path, &file.before, &file.stages)
            .written
            .push(file.after.fingerprint());
        self.transaction.journal.save()?;
        files::replace(
            repo.root(),
            self.transaction.lock.scratch(),
            path,
            &file.before,
            &file.after,
        )?;
        self.stage(&[file])
    }

    /// Runs a tool that rewrites `targets` in place. Returns what it changed, and a note if it failed.
    pub fn run(
        &mut self,
        process: &Process,
        targets: &[Globs],
        interrupt: &Interrupt,
    ) -> Result<(Vec<RepoPath>, Option<String>)> {
        let mut watch = Watch::begin(self.transaction, targets)?;
        let (ending, output) = process.run(self.transaction.lock.scratch(), interrupt)?;
        let mut touched = watch.end(self.transaction)?;
        watch
            .notes
            .iter()
            .for_each(|note| tracing::warn!("`{}`: {note}", process.line));
        // A cache that the tool leaves is not a fix.
        touched.retain(|file| file.before != FileState::Absent);
        // A linter exits with 1 when findings remain that it could not fix.
        let has_finished =
            matches!(&ending, Ending::Exited(status) if matches!(status.code(), Some(0 | 1)));
        for file in touched.extract_if(.., |_| !has_finished) {
            file.put_back(self.transaction, false)?;
        }
        self.stage(&touched)?;
        watch.forget_all_but(
            self.transaction,
            &touched
                .iter()
                .map(|file| &file.path)
                .collect::<BTreeSet<_>>(),
        );
        let failure = (!has_finished).then(|| {
            format!(
                "`{}` {ending}: {}",
                process.line,
                one_line(&output).chars().take(400).collect::<String>()
            )
        });
        Ok((touched.into_iter().map(|file| file.path).collect(), failure))
    }

    fn stage(&mut self, touched: &[Touched]) -> Result<()> {
        let staged: Vec<&Touched> = touched
            .iter()
            .filter(|file| self.stages && !file.was_modified && file.stages.merged.is_some())
            .collect();
        if staged.is_empty() {
            Ok(())
        } else {
            watch::stage(self.transaction, &staged)
        }
    }
}

/// Removes files that the caller has kept copies of.
pub fn remove_files(repo: &Repo, lock: &Lock, paths: &[RepoPath]) -> Result<()> {
    paths.iter().try_for_each(|path| {
        files::replace(
            repo.root(),
            lock.scratch(),
            path,
            &FileState::read(repo.root(), path)?,
            &FileState::Absent,
        )
    })
}

/// Removes the folders of those `paths` that are absent, as far as they are empty.
pub fn remove_empty_folders<'a>(repo: &Repo, paths: impl Iterator<Item = &'a RepoPath>) {
    paths
        .filter(|path| matches!(FileState::read(repo.root(), path), Ok(FileState::Absent)))
        .for_each(|path| files::remove_empty_folders(repo.root(), path));
}

/// Gives files back the permissions that git does not keep.
pub fn set_permissions(repo: &Repo, wanted: &BTreeMap<RepoPath, u32>) -> Result<()> {
    for (path, &bits) in wanted {
        if let FileState::File { permissions, .. } = FileState::read(repo.root(), path)?
            && permissions != bits
            && permissions & 0o100 == bits & 0o100
        {
            files::change_permissions(repo.root(), path, bits)?;
        }
    }
    Ok(())
}
