//! Lock files, which their package managers resolve. They are planned after all other files, since
//! they depend on what becomes of the manifests. From there the path runs one way:
//!
//! 1. Here, the entries are merged into a seed, and a [`Relock`] records what the result is held to.
//! 2. The schedule puts the `Relock` into a job.
//! 3. `apply::package_manager` runs the tool on the seed, and checks the result.

pub(super) mod managers;
mod project;
pub(super) mod relock;
mod wording;

pub use wording::SEED_STANDS;

use mergefix_engine::internal::lock::{self, LockFile, Pins, Seed, in_parallel};
use mergefix_engine::{Side, Sides};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::decide::Decider;
use crate::plan::evidence::context::MergeContext;
use crate::plan::route::Route;
use crate::plan::{Content, FilePlan, Obstacle, Outcome, WorkFile};
use crate::repo::{Blobs, Conflict, Mode};
use crate::words::{folder_name, some_of};
use managers::{Manager, command_line};
use project::{ManifestCache, Project};
use relock::{Fallback, Relock};

/// Plans the conflicts that are routed to a package manager. `others` are all other conflicts.
pub fn plan(
    conflicts: Vec<(Conflict, Route, WorkFile)>,
    others: &[FilePlan],
    decider: &Decider,
    context: &MergeContext,
) -> Result<(Vec<FilePlan>, Vec<Relock>)> {
    let (mut files, mut relocks) = (Vec::new(), Vec::new());
    let mut manifests = ManifestCache::default();
    for (conflict, route, work_file) in conflicts {
        let mut file = decider.begin(conflict, &route, work_file);
        if let Some(why) = decider.why_unreadable(&file) {
            file.leave(Obstacle::Unreadable, why);
            files.push(file);
            continue;
        }
        let decision = match decider.require_lockable(&file.conflict, &route) {
            Ok(()) => decide(&file, others, context, decider.blobs, &mut manifests)?,
            Err(why) => Decision::Leave(Obstacle::NeedsPerson, why),
        };
        let relock = decision.record_in(&mut file);
        decider.defer_to_user(&mut file, &route);
        if matches!(file.outcome, Outcome::Regenerate(_)) {
            relocks.extend(relock);
        }
        files.push(file);
    }
    Ok((files, relocks))
}

/// What becomes of one lock file.
enum Decision {
    Run {
        seed: Vec<u8>,
        effect: String,
        relock: Box<Relock>,
    },
    Leave(Obstacle, String),
}

impl Decision {
    fn record_in(self, file: &mut FilePlan) -> Option<Relock> {
        match self {
            Self::Leave(obstacle, why) => {
                file.leave(obstacle, why);
                None
            }
            Self::Run {
                seed,
                effect,
                relock,
            } => {
                let mode = file.conflict.merged_mode().unwrap_or(Mode::File);
                let seed = Content::Text { bytes: seed, mode };
                file.settle(Outcome::Regenerate(seed), effect);
                Some(*relock)
            }
        }
    }
}

fn decide(
    file: &FilePlan,
    others: &[FilePlan],
    context: &MergeContext,
    blobs: &Blobs,
    manifests: &mut ManifestCache,
) -> Result<Decision> {
    let leave = |why: String| Ok(Decision::Leave(Obstacle::NeedsPerson, why));
    let (path, operation) = (file.path(), context.operation);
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
    let project = Project {
        manager,
        folder: path.folder(),
        context,
        files: others,
    };
    let command = project.command()?;
    let by_hand = wording::by_hand(manager, &command, path, start, &pins, operation);
    let Some(seed) = seed else {
        let name = &operation.party(start.other()).name;
        return leave(format!(
            "the version in {name} is damaged or in an unknown format; {by_hand}"
        ));
    };
    if !project.has_manifest()? {
        return leave(format!(
            "there is no {} beside it to lock from; pick a side",
            manager.manifest
        ));
    }

    let is_installed = project.is_tool_installed();
    let sources = project.sources(&seed.bytes, manifests)?;
    let awaited = some_of(sources.iter().filter(|source| !project.will_settle(source)));
    if !awaited.is_empty() {
        let mut why = format!(
            "waits for {awaited}; once that is settled and staged, `mergefix resolve` runs `{command}` in {}",
            folder_name(&project.folder),
        );
        if !is_installed {
            why += &format!(", but {} is not installed", manager.program());
        }
        return Ok(Decision::Leave(Obstacle::Waiting, why));
    }
    if let Some((side, code)) = project.incoming_code()? {
        let name = &operation.party(side).name;
        return leave(format!(
            "{name} changed {code}, which decides what code the package manager runs; if you trust it, {by_hand}"
        ));
    }

    // A prediction runs nothing, so it needs the manifests only to speak for a missing tool.
    let fallback = match manager.offline {
        Some(_) if context.has_work_tree() || !is_installed => Some(Fallback {
            doubts: seed.doubts.clone(),
            manifests: manifests.texts(&project)?,
        }),
        _ => None,
    };
    let relock = Box::new(Relock {
        manager,
        path: path.clone(),
        command: command_line(&command),
        sources,
        rule: file.source.clone(),
        format_version: seed.format_version.clone(),
        dialect: seed.dialect.clone(),
        names: Side::BOTH.map(|side| operation.party(side).name.clone()),
        pins,
        fallback,
        by_hand,
    });
    if !is_installed {
        return Ok(decide_without_tool(seed.bytes, relock));
    }
    Ok(Decision::Run {
        effect: wording::effect(&seed, &command, &project.folder, operation),
        seed: seed.bytes,
        relock,
    })
}

/// The plan must not promise what `resolve` cannot do, so the seed is checked now.
fn decide_without_tool(seed: Vec<u8>, relock: Box<Relock>) -> Decision {
    let missing = format!("{} is not installed", relock.manager.program());
    let cause = match relock.without_tool(&seed) {
        Some(Ok(_)) => {
            let effect = format!("{missing}, but {SEED_STANDS}");
            return Decision::Run {
                seed,
                effect,
                relock,
            };
        }
        Some(Err(why)) => format!("{missing}, and {why}"),
        None => missing,
    };
    let advice = format!(
        "install it and run `mergefix resolve` again, or {}",
        relock.by_hand
    );
    Decision::Leave(Obstacle::NeedsPerson, format!("{cause}; {advice}"))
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
    let locks = in_parallel(texts, |text| LockFile::read(format, text));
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
                lock.as_ref().map(LockFile::pins).unwrap_or_default()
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
