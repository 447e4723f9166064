//! One command of a plan, with the files that it reads and writes.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use crate::path::RepoPath;
use crate::plan::lock_files::relock::Relock;
use crate::policy::{CommandLine, DEFAULT_TIMEOUT, Globs, StrategySource};

/// One command to run in one folder.
#[derive(Clone, Debug)]
pub struct Job {
    pub line: CommandLine,
    pub folder: RepoPath,
    pub timeout: Duration,
    /// The conflicted files that it resolves.
    pub files: Vec<RepoPath>,
    /// Whatever else it may write.
    pub outputs: Vec<Globs>,
    /// What the policy says that it reads.
    pub reads: Vec<Globs>,
    /// The conflicted files among what it reads.
    pub(super) sources: BTreeSet<RepoPath>,
    /// The rule that it comes from.
    pub source: StrategySource,
    /// This is set if the command is a package manager's, and not the policy's.
    pub relock: Option<Arc<Relock>>,
}

impl Job {
    /// A job that reads and writes nothing yet.
    pub fn new(
        line: CommandLine,
        folder: RepoPath,
        timeout: Duration,
        source: StrategySource,
    ) -> Self {
        Self {
            line,
            folder,
            timeout,
            files: Vec::new(),
            outputs: Vec::new(),
            reads: Vec::new(),
            sources: BTreeSet::new(),
            source,
            relock: None,
        }
    }

    pub(super) fn of_lock_file(relock: Relock) -> Self {
        let line = relock.command.clone();
        let mut job = Self::new(
            line,
            relock.path.folder(),
            DEFAULT_TIMEOUT,
            relock.source.clone(),
        );
        job.files.push(relock.path.clone());
        job.sources = relock.sources.clone();
        if relock.manager.rewrites_manifest {
            let manifest = globset::escape(&job.folder.join(relock.manager.manifest).to_lossy());
            job.outputs.extend(Globs::new(vec![format!("/{manifest}")]));
        }
        job.relock = Some(Arc::new(relock));
        job
    }

    /// The files that keep the job from running: those that it reads and that are not resolved.
    /// It never waits for a file that it resolves itself.
    ///
    /// The schedule asks this about the plan. `apply` asks again, since writing a file can fail.
    pub fn awaited_sources(&self, is_resolved: impl Fn(&RepoPath) -> bool) -> Vec<RepoPath> {
        let sources = self.sources.iter();
        let awaited = sources.filter(|source| !is_resolved(source) && !self.files.contains(source));
        awaited.cloned().collect()
    }

    /// Whether `path` is one of its declared outputs.
    pub fn may_write(&self, path: &RepoPath) -> bool {
        self.outputs.iter().any(|outputs| outputs.matches(path))
    }
}
