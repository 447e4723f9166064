//! Lock files, which their package managers settle: each is seeded with an entry-by-entry merge,
//! re-locked once its manifests are settled, and compared with both parents.

mod managers;
mod project;
mod review;
mod wording;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::surroundings::Surroundings;
use super::{Content, FilePlan, Job, Obstacle, Outcome};
use crate::error::Result;
use crate::merge::lock::{self, Lock, Pins, Seed, in_parallel};
use crate::merge::{Side, Sides};
use crate::path::RepoPath;
use crate::policy::{CommandLine, DEFAULT_TIMEOUT, Globs};
use crate::repo::{Blobs, Mode};
use crate::words::{folder_name, some_of};
use managers::Manager;
use project::{ManifestCache, Project};
use review::LockReview;

pub fn is_lock_file(path: &RepoPath) -> bool {
    managers::named(path.file_name()).next().is_some()
}

/// Decides the lock files at `positions` in `files`, and returns their commands. Each is a
/// two-sided text conflict that nobody has edited, and every other file is decided already.
pub fn plan(
    files: &mut [FilePlan],
    positions: &[usize],
    around: &Surroundings,
    blobs: &Blobs,
) -> Result<Vec<Job>> {
    let (mut jobs, mut manifests) = (Vec::new(), ManifestCache::default());
    for &position in positions {
        let decision = decide(&files[position], files, around, blobs, &mut manifests)?;
        let file = &mut files[position];
        match decision {
            Decision::Leave(obstacle, why) => file.leave(obstacle, why),
            Decision::Run { seed, job } => {
                let mode = file.conflict.merged_mode().unwrap_or(Mode::File);
                file.effect = wording::effect(&seed, &job, around.operation);
                file.outcome = Outcome::Regenerate(Content::Text {
                    bytes: seed.bytes,
                    mode,
                });
                jobs.push(*job);
            }
        }
    }
    Ok(jobs)
}

enum Decision {
    Run { seed: Seed, job: Box<Job> },
    Leave(Obstacle, String),
}

fn decide(
    file: &FilePlan,
    files: &[FilePlan],
    around: &Surroundings,
    blobs: &Blobs,
    manifests: &mut ManifestCache,
) -> Result<Decision> {
    let leave = |why: String| Ok(Decision::Leave(Obstacle::NeedsPerson, why));
    let (path, operation) = (file.path(), around.operation);
    let Some(texts) = blobs.texts(&file.conflict.stages) else {
        return leave("a lock file whose versions cannot be read".to_owned());
    };
    let Some(Reading {
        manager,
        seed,
        start,
        pins,
    }) = read(path, texts)
    else {
        return leave(format!(
            "neither side is a {} that mergefix can read; pick one, and re-lock it",
            RepoPath::new(path.file_name())
        ));
    };
    let by_hand = wording::by_hand(manager, path, start, &pins, operation);
    let Some(seed) = seed else {
        let name = &operation.party(start.other()).name;
        return leave(format!(
            "the version in {name} is damaged or in an unknown format; {by_hand}"
        ));
    };

    let project = Project {
        manager,
        folder: path.folder(),
        around,
        files,
    };
    if !project.has_manifest()? {
        return leave(format!(
            "there is no {} beside it to lock from; pick a side",
            manager.manifest
        ));
    }
    let sources = project.sources(&seed.bytes, manifests)?;
    let awaited: Vec<&RepoPath> = sources
        .iter()
        .filter(|source| !project.will_settle(source))
        .collect();
    if !awaited.is_empty() {
        let why = format!(
            "waits for {}; once that is settled and staged, `mergefix resolve` runs `{}` in {}",
            some_of(awaited),
            command_line(manager.command),
            folder_name(&project.folder),
        );
        return Ok(Decision::Leave(Obstacle::Waiting, why));
    }
    if let Some((side, code)) = project.incoming_code()? {
        let name = &operation.party(side).name;
        return leave(format!(
            "{name} changed {code}, which decides what code the package manager runs; if you trust it, {by_hand}"
        ));
    }

    let mut job = job(file, &project, sources);
    let fallback = match manager.offline {
        Some(_) if around.has_work_tree() => Some(review::Fallback {
            seed: seed.bytes.clone(),
            doubts: seed.doubts.clone(),
            manifests: manifests.texts(&project)?,
            movements: Default::default(),
        }),
        _ => None,
    };
    job.review = Some(Arc::new(LockReview {
        manager,
        folder: project.folder,
        dialect: seed.dialect.clone(),
        names: Side::BOTH.map(|side| operation.party(side).name.clone()),
        pins,
        fallback,
        by_hand,
    }));
    Ok(Decision::Run {
        seed,
        job: Box::new(job),
    })
}

fn job(file: &FilePlan, project: &Project, sources: BTreeSet<RepoPath>) -> Job {
    let Project {
        manager, folder, ..
    } = project;
    let line = command_line(manager.command);
    let mut job = Job::new(line, folder.clone(), DEFAULT_TIMEOUT, file.source.clone());
    job.files.push(file.path().clone());
    job.sources = sources;
    job.environment = manager.environment.to_vec();
    job.scratch = manager.scratch;
    if manager.rewrites_manifest {
        let manifest = globset::escape(&folder.join(manager.manifest).to_lossy());
        job.outputs.extend(Globs::new(vec![format!("/{manifest}")]));
    }
    job
}

/// What the three versions of a lock file say by themselves.
struct Reading {
    manager: &'static Manager,
    /// `None` if one side cannot be read.
    seed: Option<Seed>,
    /// The side that a person does best to start from.
    start: Side,
    pins: Sides<Pins>,
}

/// `None` if neither side can be read.
fn read(path: &RepoPath, texts: Sides<&[u8]>) -> Option<Reading> {
    let format = managers::named(path.file_name()).next()?.format;
    let locks = in_parallel(texts, |text| Lock::read(format, text));
    let (seed, pins) = rayon::join(
        || {
            Some(lock::merge(
                locks.base.as_ref(),
                locks.ours.as_ref()?,
                locks.theirs.as_ref()?,
            ))
        },
        || {
            in_parallel(locks.as_ref(), |lock| {
                lock.as_ref().map(Lock::pins).unwrap_or_default()
            })
        },
    );
    let start = match &seed {
        Some(seed) => seed.only_side.unwrap_or(Side::Ours),
        None if locks.ours.is_some() => Side::Ours,
        None => Side::Theirs,
    };
    let dialect = seed
        .as_ref()
        .map_or(&locks.side(start).as_ref()?.dialect, |seed| &seed.dialect);
    let manager = managers::named(path.file_name())
        .find(|row| row.dialect.is_none_or(|only| only == dialect))?;
    Some(Reading {
        manager,
        seed,
        start,
        pins,
    })
}

fn command_line(words: &str) -> CommandLine {
    CommandLine::Words(words.split(' ').map(str::to_owned).collect())
}
