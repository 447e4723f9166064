//! Collects the jobs of a plan, puts them in order, and decides which of them have to wait.

use std::collections::BTreeSet;

use mergefix_engine::Side;

use super::folder::{self, FolderSearch};
use super::job::Job;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::evidence::context::MergeContext;
use crate::plan::file_plan::{self, FilePlan, Obstacle, Outcome};
use crate::plan::input::request::Request;
use crate::plan::lock_files::relock::Relock;
use crate::plan::reason::{FileEffect, LockEffect, ManualReason, NotRun, Note};
use crate::policy::{Folder, Policy, PolicyCommand, StrategySource};
use crate::repo::OperationKind;

/// The jobs of a plan that is being made.
pub struct Schedule<'a> {
    context: &'a MergeContext<'a>,
    jobs: Vec<Job>,
    /// The position of each job, with each policy command that it stands for. Several rules can
    /// have the same command line, so commands are told apart by their address.
    included: BTreeSet<(usize, *const PolicyCommand)>,
    notes: Vec<Note>,
}

impl<'a> Schedule<'a> {
    pub fn new(context: &'a MergeContext<'a>) -> Self {
        Self {
            context,
            jobs: Vec::new(),
            included: BTreeSet::new(),
            notes: Vec::new(),
        }
    }

    /// Adds the command of each file that is to be regenerated. `commands` has the policy's command
    /// for each of `files`, in the same order.
    pub fn add_regenerated(
        &mut self,
        files: &mut [FilePlan],
        commands: &[Option<&PolicyCommand>],
    ) -> Result<()> {
        for (file, command) in files.iter_mut().zip(commands) {
            let (Outcome::Regenerate(_), Some(command)) = (&file.outcome, command) else {
                continue;
            };
            match folder::find(&command.folder, file.path(), self.context)? {
                FolderSearch::Found(folder) => {
                    let job = self.add_command(command, folder, &file.source);
                    job.files.push(file.path().clone());
                }
                FolderSearch::Missing(missing) => {
                    file.leave_for_person(ManualReason::NoFolderForCommand(missing));
                }
            }
        }
        Ok(())
    }

    /// Adds each `on_change` command whose sources the operation touches.
    pub fn add_on_change(&mut self, policy: &Policy, request: &Request) -> Result<()> {
        if policy.on_change.is_empty() || self.context.operation.kind == OperationKind::None {
            return Ok(());
        }
        let mut touched = self.touched_paths()?;
        touched.retain(|path| request.covers(path));
        for hook in &policy.on_change {
            let command = &hook.command;
            let source = policy.source_of_hook(hook);
            for path in touched.iter().filter(|path| command.sources.matches(path)) {
                match folder::find(&command.folder, path, self.context)? {
                    FolderSearch::Found(folder) if policy.resolves_generated => {
                        self.add_command(command, folder, &source);
                    }
                    FolderSearch::Found(_) => {
                        self.note_not_run(command, NotRun::TurnedOff, &source)
                    }
                    FolderSearch::Missing(missing) => {
                        let path = path.clone();
                        self.note_not_run(command, NotRun::NoFolder { path, missing }, &source);
                    }
                }
            }
        }
        self.notes.dedup();
        Ok(())
    }

    pub fn add_lock_files(&mut self, relocks: Vec<Relock>) {
        self.jobs.extend(relocks.into_iter().map(Job::of_lock_file));
    }

    /// Returns the jobs that can run, in order. The files of the other jobs are left waiting.
    pub fn finish(mut self, files: &mut [FilePlan], notes: &mut Vec<Note>) -> Vec<Job> {
        let mut resolved: BTreeSet<RepoPath> = files
            .iter()
            .filter(|file| matches!(file.outcome, Outcome::Resolve(_)))
            .map(|file| file.path().clone())
            .collect();
        let mut ordered = Vec::new();
        while let Some(job) = self.take_ready_job(&resolved) {
            // A lock file may be left for a reason of its own, such as a missing package manager.
            let mut own_files = job
                .files
                .iter()
                .filter_map(|path| file_plan::find(files, path));
            if own_files.all(FilePlan::resolves) {
                resolved.extend(job.files.iter().cloned());
                ordered.push(job);
            }
        }

        notes.append(&mut self.notes);
        notes.extend(self.notes_on_undeclared_sources(&ordered, &resolved));
        for job in self.jobs {
            let awaited = job.awaited_sources(|path| resolved.contains(path));
            leave_waiting(job, awaited, files, notes);
        }
        ordered
    }

    /// The paths that the other side changed, and those that are in conflict.
    fn touched_paths(&self) -> Result<BTreeSet<RepoPath>> {
        let incoming = self.context.changes(Side::Theirs)?.iter();
        let mut touched: BTreeSet<RepoPath> = incoming.map(|change| change.path.clone()).collect();
        touched.extend(self.context.unmerged.iter().cloned());
        // Without the other side's commit, only the index shows what it brought.
        if self.context.operation.theirs.commit.is_none() {
            touched.extend(self.context.repo.staged_paths()?);
        }
        Ok(touched)
    }

    /// Returns the job that runs `command` in `folder`, and adds it if there is none yet.
    fn add_command(
        &mut self,
        command: &PolicyCommand,
        folder: RepoPath,
        source: &StrategySource,
    ) -> &mut Job {
        let mut jobs = self.jobs.iter();
        let existing = jobs.position(|job| job.line == command.line && job.folder == folder);
        let position = existing.unwrap_or(self.jobs.len());
        if existing.is_none() {
            let job = Job::new(
                command.line.clone(),
                folder,
                command.timeout,
                source.clone(),
            );
            self.jobs.push(job);
        }
        let job = &mut self.jobs[position];
        if self.included.insert((position, command)) {
            include_settings(job, command, &self.context.unmerged);
        }
        job
    }

    fn note_not_run(&mut self, command: &PolicyCommand, cause: NotRun, source: &StrategySource) {
        self.notes.push(Note::CommandDoesNotRun {
            command: command.line.clone(),
            cause,
            source: source.clone(),
        });
    }

    /// Removes and returns the first job that waits for nothing.
    fn take_ready_job(&mut self, resolved: &BTreeSet<RepoPath>) -> Option<Job> {
        let mut jobs = self.jobs.iter();
        let position = jobs.position(|job| {
            job.awaited_sources(|path| resolved.contains(path))
                .is_empty()
        })?;
        Some(self.jobs.remove(position))
    }

    /// A command that declares no sources waits for nothing, so it may read conflict markers.
    fn notes_on_undeclared_sources(
        &self,
        jobs: &[Job],
        resolved: &BTreeSet<RepoPath>,
    ) -> Vec<Note> {
        let mut unresolved = self.context.unmerged.clone();
        unresolved.retain(|path| !resolved.contains(path));
        if unresolved.is_empty() {
            return Vec::new();
        }
        jobs.iter()
            .filter(|job| job.reads.iter().any(|globs| globs.patterns().is_empty()))
            .map(|job| Note::CommandDoesNotWait {
                command: job.line.clone(),
                unresolved: unresolved.clone(),
            })
            .collect()
    }
}

/// Adds to `job` what the policy says that `command` reads and writes, and how long it may take.
fn include_settings(job: &mut Job, command: &PolicyCommand, unmerged: &[RepoPath]) {
    job.timeout = job.timeout.max(command.timeout);
    job.outputs.push(command.outputs.clone());
    job.reads.push(command.sources.clone());
    // A command that runs once in each project does not wait for another project's sources.
    let is_per_project = matches!(command.folder, Folder::Nearest(_));
    for path in unmerged {
        let is_in_reach = !is_per_project || path.is_within(&job.folder);
        if is_in_reach && command.sources.matches(path) {
            job.sources.insert(path.clone());
        }
    }
}

/// Says what `job` waits for: on each of its files, or in a note if it has none.
fn leave_waiting(job: Job, awaited: Vec<RepoPath>, files: &mut [FilePlan], notes: &mut Vec<Note>) {
    let command = job.line;
    if job.files.is_empty() {
        notes.push(Note::CommandWaits {
            command,
            awaited,
            source: job.source,
        });
        return;
    }
    let effect = match job.relock {
        None => FileEffect::WaitsForSources { awaited, command },
        Some(relock) => FileEffect::LockFile(Box::new(LockEffect::Waits {
            awaited,
            command,
            missing_program: relock.missing_program,
        })),
    };
    for path in &job.files {
        if let Some(file) = file_plan::find_mut(files, path) {
            file.leave(Obstacle::Waiting, effect.clone());
        }
    }
}
