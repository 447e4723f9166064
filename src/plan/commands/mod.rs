//! The commands of a plan: one for each distinct command and folder, ordered so that each runs
//! after the files that it reads.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use mergefix_engine::Side;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::plan::lock_files::relock::Relock;
use crate::plan::route::{Route, with_reason};
use crate::plan::{FilePlan, Obstacle, Outcome, Request};
use crate::policy::{CommandLine, DEFAULT_TIMEOUT, Folder, Globs, Policy, PolicyCommand};
use crate::repo::OperationKind;
use crate::words::some_of;

/// One command to run, with the files that it reads and writes.
#[derive(Clone, Debug)]
pub struct Job {
    pub line: CommandLine,
    pub folder: RepoPath,
    pub timeout: Duration,
    /// The conflicted files that it settles.
    pub files: Vec<RepoPath>,
    /// Whatever else it may write.
    pub outputs: Vec<Globs>,
    /// What the policy says that it reads.
    pub reads: Vec<Globs>,
    /// The conflicted files that must be settled before it runs.
    pub sources: BTreeSet<RepoPath>,
    /// The rule that it comes from.
    pub source: String,
    /// Set if the command is a package manager's, and not the policy's.
    pub relock: Option<Arc<Relock>>,
}

impl Job {
    pub fn new(line: CommandLine, folder: RepoPath, timeout: Duration, source: String) -> Self {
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

    fn of_lock_file(relock: Relock) -> Self {
        let folder = relock.path.folder();
        let mut outputs = Vec::new();
        if relock.manager.rewrites_manifest {
            let manifest = globset::escape(&folder.join(relock.manager.manifest).to_lossy());
            outputs.extend(Globs::new(vec![format!("/{manifest}")]));
        }
        let job = Self::new(
            relock.command.clone(),
            folder,
            DEFAULT_TIMEOUT,
            relock.rule.clone(),
        );
        Self {
            files: vec![relock.path.clone()],
            outputs,
            sources: relock.sources.clone(),
            relock: Some(Arc::new(relock)),
            ..job
        }
    }

    pub fn may_write(&self, path: &RepoPath) -> bool {
        self.outputs.iter().any(|outputs| outputs.matches(path))
    }
}

/// Gathers jobs, and what the user should know about those that cannot run.
pub struct Schedule<'a> {
    context: &'a MergeContext<'a>,
    jobs: Vec<Job>,
    /// The commands that each job has taken in already, by address.
    served: BTreeSet<(usize, *const PolicyCommand)>,
    notes: Vec<String>,
}

impl<'a> Schedule<'a> {
    pub fn new(context: &'a MergeContext<'a>) -> Self {
        Self {
            context,
            jobs: Vec::new(),
            served: BTreeSet::new(),
            notes: Vec::new(),
        }
    }

    pub fn add_regenerated(&mut self, files: &mut [FilePlan], routes: &[Route]) -> Result<()> {
        for (file, route) in files.iter_mut().zip(routes) {
            let (Outcome::Regenerate(_), Some(command)) = (&file.outcome, route.command) else {
                continue;
            };
            match self.folder_for(command, file.path())? {
                Ok(folder) => self
                    .job_for(command, folder, &route.source)
                    .files
                    .push(file.path().clone()),
                Err(why) => file.leave(Obstacle::NeedsPerson, why),
            }
        }
        Ok(())
    }

    pub fn add_on_change(&mut self, policy: &Policy, request: &Request) -> Result<()> {
        if policy.on_change.is_empty() || self.context.operation.kind == OperationKind::None {
            return Ok(());
        }
        let incoming = self
            .context
            .changes(Side::Theirs)?
            .iter()
            .map(|change| change.path.clone());
        let mut touched: BTreeSet<RepoPath> = incoming
            .chain(self.context.unmerged.iter().cloned())
            .collect();
        if self.context.operation.theirs.commit.is_none() {
            touched.extend(self.context.repo.staged_paths()?);
        }
        for hook in &policy.on_change {
            for path in touched
                .iter()
                .filter(|path| request.covers(path) && hook.command.sources.matches(path))
            {
                let source = with_reason(
                    format!("on_change at {}", policy.cite(&hook.origin)),
                    hook.reason.as_deref(),
                );
                let obstacle = match self.folder_for(&hook.command, path)? {
                    Ok(_) if !policy.resolves_generated => {
                        "auto_resolve_generated is off".to_owned()
                    }
                    Ok(folder) => {
                        self.job_for(&hook.command, folder, &source);
                        continue;
                    }
                    Err(why) => format!("{path}: {why}"),
                };
                self.notes.push(format!(
                    "`{}` does not run: {obstacle} [{source}]",
                    hook.command.line
                ));
            }
        }
        self.notes.dedup();
        Ok(())
    }

    pub fn add_lock_files(&mut self, relocks: Vec<Relock>) {
        self.jobs.extend(relocks.into_iter().map(Job::of_lock_file));
    }

    fn job_for(&mut self, command: &PolicyCommand, folder: RepoPath, source: &str) -> &mut Job {
        let position = self
            .jobs
            .iter()
            .position(|job| job.line == command.line && job.folder == folder)
            .unwrap_or_else(|| {
                self.jobs.push(Job::new(
                    command.line.clone(),
                    folder,
                    command.timeout,
                    source.to_owned(),
                ));
                self.jobs.len() - 1
            });
        let job = &mut self.jobs[position];
        if self.served.insert((position, command)) {
            job.timeout = job.timeout.max(command.timeout);
            job.outputs.push(command.outputs.clone());
            job.reads.push(command.sources.clone());
            // One project's command does not wait for another project's sources.
            let reach = if matches!(command.folder, Folder::Nearest(_)) {
                &job.folder
            } else {
                &RepoPath::default()
            };
            job.sources.extend(
                self.context
                    .unmerged
                    .iter()
                    .filter(|path| path.is_within(reach) && command.sources.matches(path))
                    .cloned(),
            );
        }
        job
    }

    /// Where `command` runs for `path`, or why it cannot.
    fn folder_for(
        &self,
        command: &PolicyCommand,
        path: &RepoPath,
    ) -> Result<std::result::Result<RepoPath, String>> {
        match &command.folder {
            Folder::Fixed(folder) if self.context.has_folder(folder)? => Ok(Ok(folder.clone())),
            Folder::Fixed(folder) => Ok(Err(format!(
                "its command's cwd {folder} is not a folder of the work tree"
            ))),
            Folder::Nearest(marks) => {
                for folder in path.folders() {
                    if self.context.has_folder(&folder)?
                        && self
                            .context
                            .names_in(&folder)?
                            .iter()
                            .any(|name| marks.matches(name))
                    {
                        return Ok(Ok(folder));
                    }
                }
                Ok(Err(format!(
                    "no folder above it holds {}, which its command's cwd asks for",
                    marks.patterns().join(", ")
                )))
            }
        }
    }

    /// The jobs that can run, in order, and the notes. The files of the others are left waiting.
    pub fn finish(mut self, files: &mut [FilePlan]) -> (Vec<Job>, Vec<String>) {
        let is_settled = |file: &&FilePlan| matches!(file.outcome, Outcome::Settle(_));
        let mut settled: BTreeSet<RepoPath> = files
            .iter()
            .filter(is_settled)
            .map(|file| file.path().clone())
            .collect();
        for job in &mut self.jobs {
            job.sources.retain(|source| !job.files.contains(source));
        }
        let mut ordered = Vec::new();
        while let Some(ready) = self
            .jobs
            .iter()
            .position(|job| job.sources.is_subset(&settled))
        {
            let job = self.jobs.remove(ready);
            settled.extend(job.files.iter().cloned());
            ordered.push(job);
        }
        let open = some_of(
            self.context
                .unmerged
                .iter()
                .filter(|path| !settled.contains(path)),
        );
        let names_no_sources =
            |job: &&Job| job.reads.iter().any(|globs| globs.patterns().is_empty());
        for job in ordered
            .iter()
            .filter(|_| !open.is_empty())
            .filter(names_no_sources)
        {
            self.notes.push(format!(
                "`{}` does not wait for {open}; if it reads that, give its rule `sources`",
                job.line
            ));
        }
        for job in self.jobs {
            let awaited = some_of(job.sources.difference(&settled));
            for file in files
                .iter_mut()
                .filter(|file| job.files.contains(file.path()))
            {
                file.leave(
                    Obstacle::Waiting,
                    format!("waits for {awaited}, then `{}`", job.line),
                );
            }
            if job.files.is_empty() {
                self.notes.push(format!(
                    "`{}` waits for {awaited}; \
             run `mergefix resolve` again once that is settled [{}]",
                    job.line, job.source
                ));
            }
        }
        (ordered, self.notes)
    }
}
