//! The order in which a plan is made: each conflict by itself, then whatever spans files.

use mergefix_engine::ConflictStyle;
use rayon::prelude::*;

use super::commands::Schedule;
use super::decide::{self, Decider};
use super::edits::Edits;
use super::evidence::context::MergeContext;
use super::evidence::hand_edits;
use super::evidence::marked_files;
use super::input::selection;
use super::moved_code::deleted_file;
use super::moved_code::deleted_lines;
use super::route::{self, Route};
use super::{
    Choice, FilePlan, Obstacle, Outcome, Plan, RecordedChoice, Request, WorkFile, assess, file_id,
    hunk_ids, lock_files, renumber,
};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Blobs, Conflict, Operation, Repo, Situation};

impl Plan {
    pub fn build(
        repo: &Repo,
        situation: Situation,
        policy: &Policy,
        request: &Request,
    ) -> Result<Self> {
        if let Some(saved) = &request.saved {
            saved.require_current(repo)?;
        }
        let Situation {
            operation,
            unmerged,
            tree,
        } = situation;
        let context = MergeContext::new(
            repo,
            &operation,
            tree.as_ref(),
            unmerged.keys().cloned().collect(),
        );
        let (conflicts, mut blobs) = repo.conflicts(unmerged, &operation)?;
        let (conflicts, unselected) = selection::select(repo, conflicts, &request.paths)?;
        let (conflicts, work_files) = with_work_files(conflicts, &mut blobs, &context, request)?;
        let decider = Decider {
            operation: &operation,
            policy,
            request,
            blobs: &blobs,
            style: ConflictStyle::from_config(repo.config().get("merge.conflictstyle")),
        };
        let (locks, others) = routed(&decider, conflicts, work_files)
            .partition(|(_, route, _)| route.runs_package_manager());
        let (mut files, routes) = decide_each(&decider, others);

        let mut schedule = Schedule::new(&context);
        schedule.add_regenerated(&mut files, &routes)?;
        schedule.add_on_change(policy, request)?;
        let (locks, relocks) = lock_files::plan(locks, &files, &decider, &context)?;
        schedule.add_lock_files(relocks);
        files.extend(locks);
        files.sort_by(|one, other| one.path().cmp(other.path()));
        decide::hold_back_broken_families(&mut files);

        let mut edits = Edits::new();
        follow_moved_code(&mut files, &mut edits, &context, &decider)?;
        let route_of = |conflict: &Conflict| {
            request
                .covers(&conflict.path)
                .then(|| route::route(conflict, policy, request, &blobs))
        };
        let mut notes = if request.has_no_records {
            Vec::new()
        } else {
            renumber::plan(&mut files, &mut edits, &context, route_of)?
        };
        let (jobs, waiting) = schedule.finish(&mut files);
        notes.extend(waiting);

        require_choices_applied(&files, request)?;
        files
            .par_iter_mut()
            .for_each(|file| file.assessment = assess::assess(file, &blobs));
        Ok(Self {
            operation,
            files,
            edits: edits.into_values().collect(),
            jobs,
            unselected,
            notes,
            blobs,
        })
    }
}

/// What `policy` makes of each conflict by itself, with no repository to look around in and no
/// commands to schedule.
pub fn forecast(
    conflicts: Vec<Conflict>,
    blobs: &Blobs,
    operation: &Operation,
    policy: &Policy,
    request: &Request,
) -> Vec<FilePlan> {
    let work_files = vec![WorkFile::unseen(); conflicts.len()];
    let decider = Decider {
        operation,
        policy,
        request,
        blobs,
        style: ConflictStyle::Merge,
    };
    decide_each(&decider, routed(&decider, conflicts, work_files).collect()).0
}

/// Each conflict with its route and its file in the work tree.
fn routed<'p>(
    decider: &Decider<'p>,
    conflicts: Vec<Conflict>,
    work_files: Vec<WorkFile>,
) -> impl Iterator<Item = (Conflict, Route<'p>, WorkFile)> + use<'p> {
    let routes = route::route_all(
        &conflicts,
        decider.policy,
        decider.request,
        decider.operation,
        decider.blobs,
    );
    let all = conflicts.into_iter().zip(routes).zip(work_files);
    all.map(|((conflict, route), work_file)| (conflict, route, work_file))
}

fn decide_each<'p>(
    decider: &Decider<'p>,
    conflicts: Vec<(Conflict, Route<'p>, WorkFile)>,
) -> (Vec<FilePlan>, Vec<Route<'p>>) {
    let (mut files, routes): (Vec<FilePlan>, Vec<Route>) = conflicts
        .into_par_iter()
        .map(|(conflict, route, work_file)| (decider.plan(conflict, &route, work_file), route))
        .unzip();
    decide::hold_back_broken_families(&mut files);
    (files, routes)
}

fn follow_moved_code(
    files: &mut [FilePlan],
    edits: &mut Edits,
    context: &MergeContext,
    decider: &Decider,
) -> Result<()> {
    let request = decider.request;
    let is_accepted = |file: &FilePlan| {
        matches!(
            request
                .choices
                .get(&file_id(&file.conflict), file.recalls_choices),
            Some((Choice::Suggestion, _))
        )
    };
    let settings = |file: &FilePlan| {
        decider
            .rule_settings(file.path())
            .accepting_suggestions(request.accept_suggestions || is_accepted(file))
    };
    deleted_file::plan(files, edits, context, decider.blobs, settings)?;
    deleted_lines::plan(files, edits, context, settings)?;
    for file in files
        .iter_mut()
        .filter(|file| file.moved_to.is_some() && file.resolves() && is_accepted(file))
    {
        file.decisions.push(RecordedChoice {
            id: file_id(&file.conflict),
            path: file.path().clone(),
            choice: Choice::Suggestion,
        });
    }
    Ok(())
}

/// Reads the conflicted files, and adds the named ones that hold markers but have no stages.
fn with_work_files(
    conflicts: Vec<Conflict>,
    blobs: &mut Blobs,
    context: &MergeContext,
    request: &Request,
) -> Result<(Vec<Conflict>, Vec<WorkFile>)> {
    if !context.has_work_tree() {
        let unseen = vec![WorkFile::unseen(); conflicts.len()];
        return Ok((conflicts, unseen));
    }
    let work_files = hand_edits::inspect(
        context.repo,
        &conflicts,
        blobs,
        context.operation,
        &request.own_writes,
    )?;
    let named: Vec<&RepoPath> = request
        .paths
        .iter()
        .filter(|path| context.unmerged.binary_search(path).is_err())
        .collect();
    let mut all: Vec<_> = conflicts
        .into_iter()
        .zip(work_files)
        .chain(marked_files::read(context.repo, &named, blobs)?)
        .collect();
    all.sort_by(|a, b| a.0.path.cmp(&b.0.path));
    all.dedup_by(|a, b| a.0.path == b.0.path);
    Ok(all.into_iter().unzip())
}

/// A choice that silently did nothing would pass for a decision.
fn require_choices_applied(files: &[FilePlan], request: &Request) -> Result<()> {
    for (id, choice) in &request.choices.made {
        let has_id = |file: &&FilePlan| {
            file_id(&file.conflict) == *id
                || file
                    .open_to_choice()
                    .is_some_and(|merge| hunk_ids(file.path(), merge).contains(id))
        };
        let applied = files
            .iter()
            .find(|file| file.decisions.iter().any(|decision| decision.id == *id));
        let problem = match (applied, applied.or_else(|| files.iter().find(has_id))) {
            (Some(file), _) if file.outcome != Outcome::Leave(Obstacle::EditedByHand) => continue,
            (Some(file), _) => format!(
                "{} was edited by hand, so the choice for {id} would overwrite that",
                file.path()
            ),
            (None, Some(file)) => format!(
                "{id} in {} has no option \"{}\"",
                file.path(),
                choice.name()
            ),
            (None, None) => format!("no conflict has the id {id}"),
        };
        return Err(Error::new(problem + "; nothing was changed")
            .with_hint("`mergefix explain` lists the current ids and the options of each"));
    }
    Ok(())
}
