//! Lock files, which their package managers resolve. They are planned after the other files, since
//! they depend on what becomes of the manifests. From there the path runs one way:
//!
//! 1. Here, the entries of the three versions are merged into a seed for the tool to start from,
//!    and a [`Relock`] records the command and how to check its result.
//! 2. The schedule makes a job of the `Relock`, which waits if a manifest is still in conflict.
//! 3. `apply` runs the tool on the seed, and asks the `Relock` whether the result may be staged.

mod by_hand;
pub mod manager;
pub mod managers;
mod pins;
mod project;
pub mod relock;
mod versions;

use mergefix_engine::internal::lock::Seed;

use super::content::Content;
use super::decide::Decider;
use super::evidence::context::MergeContext;
use super::file_plan::{self, FilePlan, Obstacle, Outcome};
use super::reason::{FileEffect, LockEffect};
use super::route::RoutedConflict;
use crate::error::Result;
use crate::repo::{Blobs, Mode};
use manager::command_line;
use project::{LockProject, ManifestCache};
use relock::{OfflineCheck, Relock};
use versions::LockVersions;

/// Plans the lock files in `conflicts`, and adds them to the other `files`. Returns what the
/// schedule needs to know about each one that has a command.
pub fn plan(
    conflicts: Vec<RoutedConflict>,
    files: &mut Vec<FilePlan>,
    context: &MergeContext,
    decider: &Decider,
) -> Result<Vec<Relock>> {
    let mut manifests = ManifestCache::default();
    let mut relocks = Vec::new();
    for routed in conflicts {
        let mut file = decider.begin(routed.conflict, &routed.route, routed.work_file);
        if !decider.leave_if_unreadable(&mut file) {
            let relock = decide(&mut file, files, context, decider.blobs, &mut manifests)?;
            decider.defer_to_user(&mut file, &routed.route);
            let is_overridden = !matches!(file.effect, FileEffect::LockFile(_));
            if !is_overridden {
                relocks.extend(relock);
            }
        }
        file_plan::insert(files, file);
    }
    Ok(relocks)
}

/// Sets the outcome that `file` has once the files that its package manager reads are resolved.
/// Returns `None` if there is nothing to run the package manager on.
fn decide(
    file: &mut FilePlan,
    others: &[FilePlan],
    context: &MergeContext,
    blobs: &Blobs,
    manifests: &mut ManifestCache,
) -> Result<Option<Relock>> {
    let texts = blobs.texts(&file.conflict.stages);
    let Some(versions) = texts.and_then(|texts| LockVersions::read(file.path(), texts)) else {
        leave(file, LockEffect::NeitherSideReadable);
        return Ok(None);
    };
    let manager = versions.manager;
    let project = LockProject {
        manager,
        folder: file.path().folder(),
        context,
        files: others,
    };
    let command = project.command()?;
    let by_hand = by_hand::steps(file, &versions, &command);
    let Some(seed) = versions.seed else {
        let side = versions.start.other();
        leave(file, LockEffect::OneSideUnreadable { side, by_hand });
        return Ok(None);
    };
    if !project.has_manifest()? {
        leave(file, LockEffect::NoManifest(manager.manifest));
        return Ok(None);
    }

    let relock = Relock {
        manager,
        path: file.path().clone(),
        command: command_line(&command),
        missing_program: project.missing_program(),
        sources: project.sources(&seed.bytes, manifests)?,
        source: file.source.clone(),
        format_version: seed.format_version.clone(),
        dialect: seed.dialect.clone(),
        by_hand,
        side_names: file.side_names.clone(),
        pins: versions.pins,
        offline_check: offline_check(&project, &seed, manifests)?,
    };
    let effect = effect_of(&relock, &seed, &project)?;
    if matches!(
        effect,
        LockEffect::Runs { .. } | LockEffect::SeedStands { .. }
    ) {
        let content = Content::Text {
            bytes: seed.bytes,
            mode: file.conflict.merged_mode().unwrap_or(Mode::File),
        };
        file.set_outcome(
            Outcome::Regenerate(content),
            FileEffect::LockFile(Box::new(effect)),
        );
    } else {
        leave(file, effect);
    }
    Ok(Some(relock))
}

/// Whether the package manager may run, and what happens if it is not installed.
fn effect_of(relock: &Relock, seed: &Seed, project: &LockProject) -> Result<LockEffect> {
    if let Some(code) = project.untrusted_code()? {
        return Ok(LockEffect::UntrustedCode {
            side: code.changed_by,
            path: code.path,
            by_hand: relock.by_hand.clone(),
        });
    }
    let Some(program) = relock.missing_program else {
        return Ok(LockEffect::Runs {
            command: relock.command.clone(),
            only_side: seed.only_side,
        });
    };
    // The plan must not promise what `resolve` cannot do, so the seed is checked now.
    let fault = match relock.without_tool(&seed.bytes) {
        Some(Ok(_)) => return Ok(LockEffect::SeedStands { program }),
        Some(Err(fault)) => Some(fault),
        None => None,
    };
    Ok(LockEffect::NotInstalled {
        program,
        fault,
        by_hand: relock.by_hand.clone(),
    })
}

/// What it takes to check the seed without the package manager, if that is possible and may be
/// needed.
fn offline_check(
    project: &LockProject,
    seed: &Seed,
    manifests: &mut ManifestCache,
) -> Result<Option<OfflineCheck>> {
    // A merge in memory runs nothing, so it needs the check only if the tool is missing.
    let may_be_needed = project.context.has_work_tree() || project.missing_program().is_some();
    if project.manager.offline.is_none() || !may_be_needed {
        return Ok(None);
    }
    Ok(Some(OfflineCheck {
        doubts: seed.doubts.clone(),
        manifests: manifests.texts(project)?,
    }))
}

fn leave(file: &mut FilePlan, effect: LockEffect) {
    file.leave(
        Obstacle::NeedsPerson,
        FileEffect::LockFile(Box::new(effect)),
    );
}
