//! The order in which a plan is made: each conflict by itself, then whatever spans files.

use mergefix_engine::ConflictStyle;
use rayon::prelude::*;

use super::commands::schedule::Schedule;
use super::decide::Decider;
use super::edits::RelatedEdits;
use super::evidence::context::MergeContext;
use super::evidence::gathered::GatheredEvidence;
use super::evidence::history::History;
use super::evidence::work_file::{ConflictedFile, WorkFile};
use super::evidence::{hand_edits, marked_files};
use super::file_plan::{FilePlan, Obstacle, Outcome};
use super::input::choices::Choice;

use super::input::request::Request;
use super::input::selection::Selection;
use super::reason::Note;
use super::route::RoutedConflict;
use super::{
    Plan, assess, empty_pick, lock_files, missing_commits, moved_code, renumber, route, squashed,
};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Blobs, Conflict, Operation, Repo, Situation};

impl Plan {
    /// Decides what to do about the conflicts of `situation`.
    pub fn build(
        repo: &Repo,
        situation: Situation,
        policy: &Policy,
        request: &Request,
    ) -> Result<Self> {
        if let Some(saved) = &request.saved {
            saved.require_current(repo)?;
        }
        let operation = situation.operation;
        let unmerged = situation.unmerged.keys().cloned().collect();
        let context = MergeContext::new(repo, &operation, situation.tree.as_ref(), unmerged);

        let (conflicts, mut blobs) = repo.conflicts(situation.unmerged, &operation)?;
        let selection = Selection::new(repo, conflicts, &request.paths)?;
        let conflicts = read_work_tree(selection.conflicts, &mut blobs, &context, request)?;

        let without_evidence = Decider {
            operation: &operation,
            policy,
            request,
            blobs: &blobs,
            evidence: &GatheredEvidence::default(),
            style: ConflictStyle::from_config(repo.config().get("merge.conflictstyle")),
        };
        let routed = route::route_all(conflicts, policy, request, &operation, &blobs);
        let mut evidence = gather_evidence(&routed, &context, &without_evidence)?;
        let decider = Decider {
            evidence: &evidence,
            ..without_evidence
        };
        let (locks, others): (Vec<_>, Vec<_>) = routed
            .into_iter()
            .partition(|routed| decider.goes_to_package_manager(routed));
        let commands: Vec<_> = others.iter().map(|routed| routed.route.command).collect();
        let routes = others.iter().map(|routed| routed.route.clone()).collect();
        let mut files = decider.plan_all(others);

        let affected = evidence.add_trees_for_plans(repo, &operation, &files, &blobs);
        let decider = Decider {
            evidence: &evidence,
            ..without_evidence
        };
        decider.plan_again(&mut files, routes, &affected);

        let mut schedule = Schedule::new(&context);
        schedule.add_regenerated(&mut files, &commands)?;
        schedule.add_on_change(policy, request)?;

        let mut edits = RelatedEdits::new();
        let mut notes = squashed::plan(&files, &mut edits, &context, &decider)?;
        moved_code::plan(&mut files, &mut edits, &context, &decider)?;
        schedule.add_lock_files(lock_files::plan(locks, &mut files, &context, &decider)?);
        notes.extend(renumber::plan(&mut files, &mut edits, &context, &decider)?);
        let jobs = schedule.finish(&mut files, &mut notes);

        if request.names_missing_commits
            && let (Some(parent), Some(fork)) = (&operation.fixed_base, &evidence.history.fork)
            && let Some(target) = &operation.ours.commit
        {
            missing_commits::name(&mut files, repo, parent, fork, target)?;
        }
        // With everything resolved, nobody needs to hear that more history could have helped.
        if !files.iter().all(FilePlan::resolves) {
            notes.extend(evidence.history.gap.clone().map(Note::HistoryIsIncomplete));
        }
        notes.extend(evidence.tree_gap.clone().map(Note::TreesAreIncomplete));
        let leaves_pick_empty =
            jobs.is_empty() && empty_pick::leaves_nothing(&files, &edits, &context, &blobs)?;

        for (id, choice) in &request.choices.made {
            require_choice_applied(id, choice, &files)?;
        }
        files
            .par_iter_mut()
            .for_each(|file| file.assessment = assess::assess(file, &blobs));
        Ok(Self {
            operation,
            files,
            edits: edits.into_values().collect(),
            jobs,
            unselected: selection.unselected,
            notes,
            leaves_pick_empty,
            blobs,
        })
    }
}

/// Gathers what the engine is to know when it first sees the files.
fn gather_evidence(
    routed: &[RoutedConflict],
    context: &MergeContext,
    decider: &Decider,
) -> Result<GatheredEvidence> {
    let mut evidence = GatheredEvidence::default();
    if context.unmerged.is_empty() && decider.request.checks_clean_merge {
        evidence.history = History::read_squash(context.repo, context.operation)?;
        return Ok(evidence);
    }
    let wanted = routed.iter().filter(|routed| decider.needs_history(routed));
    let conflicts: Vec<&Conflict> = wanted.map(|routed| &routed.conflict).collect();
    evidence.add_history(context.repo, context.operation, &conflicts, decider.blobs);
    Ok(evidence)
}

/// What `policy` makes of each conflict by itself. This needs no repository, so it leaves out the
/// steps that span files, and schedules no commands.
pub fn forecast(
    conflicts: Vec<Conflict>,
    blobs: &Blobs,
    evidence: &GatheredEvidence,
    operation: &Operation,
    policy: &Policy,
    request: &Request,
) -> Vec<FilePlan> {
    let decider = Decider {
        operation,
        policy,
        request,
        blobs,
        evidence,
        style: ConflictStyle::Merge,
    };
    let conflicts = without_work_tree(conflicts);
    decider.plan_all(route::route_all(
        conflicts, policy, request, operation, blobs,
    ))
}

/// Reads the file of each conflict, and adds the files that the user named and that hold markers
/// but have no stages. The result is sorted by path.
fn read_work_tree(
    conflicts: Vec<Conflict>,
    blobs: &mut Blobs,
    context: &MergeContext,
    request: &Request,
) -> Result<Vec<ConflictedFile>> {
    if !context.has_work_tree() {
        return Ok(without_work_tree(conflicts));
    }
    let mut files = hand_edits::inspect(conflicts, blobs, context, &request.own_writes)?;
    let named = request.paths.iter();
    let not_unmerged: Vec<&RepoPath> = named.filter(|path| !context.is_unmerged(path)).collect();
    files.extend(marked_files::read(context.repo, &not_unmerged, blobs)?);
    files.sort_by(|one, other| one.conflict.path.cmp(&other.conflict.path));
    files.dedup_by(|one, other| one.conflict.path == other.conflict.path);
    Ok(files)
}

fn without_work_tree(conflicts: Vec<Conflict>) -> Vec<ConflictedFile> {
    let files = conflicts.into_iter().map(|conflict| ConflictedFile {
        conflict,
        work_file: WorkFile::unread(),
    });
    files.collect()
}

/// Fails if a choice had no effect, since the user would believe that it had.
fn require_choice_applied(id: &str, choice: &Choice, files: &[FilePlan]) -> Result<()> {
    let applied_in = files
        .iter()
        .find(|file| file.decisions.iter().any(|applied| applied.id == id));
    let problem = match applied_in {
        Some(file) if file.outcome == Outcome::Leave(Obstacle::EditedByHand) => format!(
            "{} was edited by hand, so the choice for {id} would overwrite that",
            file.path()
        ),
        Some(_) => return Ok(()),
        None => match files.iter().find(|file| file.has_id(id)) {
            Some(file) => format!(
                "{id} in {} has no option \"{}\"",
                file.path(),
                choice.name()
            ),
            None => format!("no conflict has the id {id}"),
        },
    };
    Err(Error::new(problem + "; nothing was changed")
        .with_hint("`mergefix explain` lists the current ids and the options of each"))
}
