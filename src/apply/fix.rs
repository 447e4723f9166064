//! Changes that are no part of a plan, such as a linter's fixes, made so that `undo` covers them.
//!
//! Where the fixes are to be part of a commit, they are staged. A file with other unstaged edits
//! never is.

use super::change::Staging;
use super::process::{Ending, Process};
use super::transaction::Transaction;
use super::watch::{self, Touched, Watch};
use super::{Backup, Interrupt, Lock, files};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Globs;
use crate::repo::{FileState, Operation, Repo};
use crate::words::one_line;

pub struct Fixer<'t, 'a> {
    transaction: &'t mut Transaction<'a>,
    stages: bool,
}

pub fn fix(
    repo: &Repo,
    lock: &Lock,
    operation: &Operation,
    stages: bool,
    work: impl FnOnce(&mut Fixer) -> Result<()>,
) -> Result<()> {
    Transaction::run(repo, lock, operation, |transaction| {
        work(&mut Fixer {
            transaction,
            stages,
        })
    })
}

impl Fixer<'_, '_> {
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
            .entry(path, &file.before, &file.stages)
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
            if let Some(Backup { path, place }) = file.put_back(self.transaction, None)? {
                tracing::warn!("{path} was put back; the changed version is in {place}");
            }
        }
        // A file that the tool is not meant for was more likely saved by a person.
        for file in &touched {
            let journal = &mut self.transaction.journal;
            let record = journal.entry(&file.path, &file.before, &file.stages);
            record.may_be_users |= !targets.iter().any(|globs| globs.matches(&file.path));
        }
        let changed: Vec<RepoPath> = touched.iter().map(|file| file.path.clone()).collect();
        touched.retain(|file| targets.iter().any(|globs| globs.matches(&file.path)));
        self.stage(&touched)?;
        watch.forget_all_but(self.transaction, &changed.iter().collect());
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
        watch::stage(self.transaction, &staged, Staging::Stage)
    }
}
