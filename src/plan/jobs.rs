//! Turning the files that are to be regenerated into commands: one for each distinct command and
//! folder, ordered so that each runs after the files that it reads.

use std::collections::BTreeSet;
use std::time::Duration;

use super::route::Route;
use super::{FilePlan, Obstacle, Outcome};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::{Command, CommandLine, Folder, Globs};
use crate::repo::Repo;
use crate::words::some_of;

#[derive(Clone, Debug)]
pub struct Job {
    pub line: CommandLine,
    pub folder: RepoPath,
    pub timeout: Duration,
    /// The conflicted files that it settles.
    pub files: Vec<RepoPath>,
    /// Whatever else it may write.
    pub outputs: Vec<Globs>,
    /// The conflicted files that must be settled before it runs.
    pub sources: BTreeSet<RepoPath>,
    /// The rule that it comes from.
    pub source: String,
}

impl Job {
    pub fn may_write(&self, path: &RepoPath) -> bool {
        self.outputs.iter().any(|outputs| outputs.matches(path))
    }
}

pub fn schedule(
    repo: &Repo,
    files: &mut [FilePlan],
    routes: &[Route],
    unselected: &[RepoPath],
) -> Result<Vec<Job>> {
    let unmerged: Vec<RepoPath> = files
        .iter()
        .map(FilePlan::path)
        .chain(unselected)
        .cloned()
        .collect();
    let mut jobs = Vec::new();
    for (file, route) in files.iter_mut().zip(routes) {
        let (Outcome::Regenerate(_), Some(command)) = (&file.outcome, route.command) else {
            continue;
        };
        match folder_for(repo, command, file.path()) {
            Ok(folder) => job_for(&mut jobs, command, folder, &route.source, &unmerged)
                .files
                .push(file.path().clone()),
            Err(why) => file.leave(Obstacle::NeedsPerson, why),
        }
    }
    Ok(in_order(jobs, files))
}

fn job_for<'j>(
    jobs: &'j mut Vec<Job>,
    command: &Command,
    folder: RepoPath,
    source: &str,
    unmerged: &[RepoPath],
) -> &'j mut Job {
    let position = jobs
        .iter()
        .position(|job| job.line == command.line && job.folder == folder)
        .unwrap_or_else(|| {
            let (line, source) = (command.line.clone(), source.to_owned());
            jobs.push(Job {
                line,
                folder,
                timeout: command.timeout,
                files: Vec::new(),
                outputs: Vec::new(),
                sources: BTreeSet::new(),
                source,
            });
            jobs.len() - 1
        });
    let job = &mut jobs[position];
    let is_new = job.files.is_empty()
        || !job
            .outputs
            .iter()
            .any(|outputs| outputs.patterns() == command.outputs.patterns());
    if is_new || job.source != source {
        job.timeout = job.timeout.max(command.timeout);
        job.outputs.push(command.outputs.clone());
        // One project's command does not wait for another project's sources.
        let reach = if matches!(command.folder, Folder::Nearest(_)) {
            &job.folder
        } else {
            &RepoPath::default()
        };
        job.sources.extend(
            unmerged
                .iter()
                .filter(|path| path.is_within(reach) && command.sources.matches(path))
                .cloned(),
        );
    }
    job
}

fn folder_for(
    repo: &Repo,
    command: &Command,
    path: &RepoPath,
) -> std::result::Result<RepoPath, String> {
    match &command.folder {
        Folder::Fixed(folder) if repo.has_real_folder(folder) => Ok(folder.clone()),
        Folder::Fixed(folder) => Err(format!(
            "its command's cwd {folder} is not a folder of the work tree"
        )),
        Folder::Nearest(marks) => path
            .folders()
            .find(|folder| repo.names_in(folder).iter().any(|name| marks.matches(name)))
            .ok_or_else(|| {
                format!(
                    "no folder above it holds {}, which its command's cwd asks for",
                    marks.patterns().join(", ")
                )
            }),
    }
}

/// Drops the jobs whose sources stay in conflict, and leaves their files waiting.
fn in_order(mut pending: Vec<Job>, files: &mut [FilePlan]) -> Vec<Job> {
    let mut settled: BTreeSet<RepoPath> = files
        .iter()
        .filter(|file| matches!(file.outcome, Outcome::Settle(_)))
        .map(|file| file.path().clone())
        .collect();
    for job in &mut pending {
        job.sources.retain(|source| !job.files.contains(source));
    }
    let mut ordered = Vec::new();
    while let Some(ready) = pending
        .iter()
        .position(|job| job.sources.is_subset(&settled))
    {
        let job = pending.remove(ready);
        settled.extend(job.files.iter().cloned());
        ordered.push(job);
    }
    for job in pending {
        for file in files
            .iter_mut()
            .filter(|file| job.files.contains(file.path()))
        {
            file.leave(
                Obstacle::Waiting,
                format!(
                    "waits for {}, then `{}`",
                    some_of(job.sources.difference(&settled)),
                    job.line
                ),
            );
        }
    }
    ordered
}
