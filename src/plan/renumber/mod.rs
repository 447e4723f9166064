//! Strategy `renumber`. Where both sides took one number, upstream's record keeps it, the branch's
//! move to the next free ones, and the references that the branch added follow.

mod doubts;
mod moves;
mod one_file;
mod references;

use std::collections::BTreeSet;

use mergefix_engine::Side;
use mergefix_engine::internal::is_binary;
use mergefix_engine::internal::records::{Renumbering, follow_references};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::edits::{self, Edits, RelatedEdit};
use crate::plan::evidence::context::MergeContext;
use crate::plan::route::Route;
use crate::plan::{Content, FilePlan, Obstacle, Outcome, WorkFile};
use crate::policy::Strategy;
use crate::repo::Conflict;
use moves::Move;

/// `route_of` gives the route of a clash that git does not report, if the user asked about it.
/// Returns notes on references that could not follow.
pub fn plan<'p>(
    files: &mut Vec<FilePlan>,
    edits: &mut Edits,
    context: &MergeContext,
    route_of: impl Fn(&Conflict) -> Option<Route<'p>>,
) -> Result<Vec<String>> {
    let Some(mut branch) = context.operation.own_side else {
        return Ok(Vec::new());
    };
    // An earlier `resolve --no-stage` has moved the records, and they only wait to be staged.
    let has_moved_already = |file: &FilePlan| {
        file.strategy == Strategy::Renumber && file.conflict.stages.is_unstaged_result()
    };
    if files.iter().any(has_moved_already) {
        return Ok(Vec::new());
    }
    let mut moves = moves::find(files, context, branch, &route_of)?;
    let in_logs = files
        .iter()
        .filter(|file| !matches!(file.outcome, Outcome::Leave(_)))
        .flat_map(|file| file.renumbered.clone());
    let mut renumberings: Vec<Renumbering> = in_logs.collect();
    if moves.is_empty() && renumberings.is_empty() {
        return Ok(Vec::new());
    }
    if renumberings.is_empty() && doubts::is_any_published(&moves, context)? {
        branch = branch.other();
        moves = moves::find(files, context, branch, &route_of)?;
    }
    let mut prepared = prepare(files, &mut moves, context, branch)?;
    renumberings.extend(moves.iter().map(|moved| moved.renumbering.clone()));
    let mut bundle = move_records(
        files,
        edits,
        &mut prepared,
        &moves,
        &renumberings,
        context,
        branch,
    )?;
    let notes = references::follow(files, edits, &mut bundle, &renumberings, context, branch)?;

    // Half a renumbering is worse than none.
    let bundle: Vec<RepoPath> = bundle.into_iter().collect();
    for path in &bundle {
        match (position(files, path), edits.get_mut(path)) {
            (Ok(at), _) => files[at].needs.extend(bundle.iter().cloned()),
            (_, Some(edit)) => edit.needs.extend(bundle.iter().cloned()),
            _ => {}
        }
    }
    Ok(notes)
}

/// Gives each move a row in the plan, and reads the other paths that the moves touch. If any of
/// them cannot be written, no move is made.
fn prepare(
    files: &mut Vec<FilePlan>,
    moves: &mut Vec<Move>,
    context: &MergeContext,
    branch: Side,
) -> Result<Edits> {
    let paths = paths_of(moves);
    let outside: Vec<&RepoPath> = paths
        .iter()
        .filter(|path| position(files, path).is_err())
        .collect();
    let prepared = edits::prepare(context, &outside)?;
    let hand_edited = paths
        .iter()
        .find(|path| position(files, path).is_ok_and(|at| files[at].work_file.is_edited));
    let obstacle = prepared
        .iter()
        .find_map(|edit| edit.clone().err())
        .or(hand_edited.map(|path| format!("{path} was edited by hand")))
        .or(doubts::obstacle(moves, context, branch)?);
    let prepared: Edits = prepared
        .into_iter()
        .flatten()
        .map(|edit| (edit.path.clone(), edit))
        .collect();
    for moved in moves.iter() {
        let at = position(files, &moved.from).unwrap_or_else(|at| {
            files.insert(at, unreported_clash(moved, prepared.get(&moved.from)));
            at
        });
        if let Some(obstacle) = &obstacle {
            let why = format!("should become {}, but {obstacle}", moved.to);
            files[at].leave(Obstacle::NeedsPerson, why);
        }
    }
    if obstacle.is_some() {
        moves.clear();
    }
    Ok(prepared)
}

fn paths_of(moves: &[Move]) -> BTreeSet<RepoPath> {
    moves
        .iter()
        .flat_map(|moved| [moved.from.clone(), moved.to.clone()])
        .collect()
}

fn position(files: &[FilePlan], path: &RepoPath) -> std::result::Result<usize, usize> {
    files.binary_search_by(|file| file.path().cmp(path))
}

/// A row in the plan for a record that git sees no conflict in.
fn unreported_clash(moved: &Move, edit: Option<&RelatedEdit>) -> FilePlan {
    let mut conflict = Conflict::of_number(moved.from.clone(), moved.entry.clone());
    conflict.attributes.is_converted = edit.is_some_and(|edit| edit.is_converted);
    FilePlan::undecided(
        conflict,
        &moved.route,
        edit.map_or_else(WorkFile::unseen, |edit| {
            WorkFile::clean(edit.seen.clone(), edit.before.clone())
        }),
    )
}

/// Returns the paths that this changes.
fn move_records(
    files: &mut [FilePlan],
    edits: &mut Edits,
    prepared: &mut Edits,
    moves: &[Move],
    renumberings: &[Renumbering],
    context: &MergeContext,
    branch: Side,
) -> Result<BTreeSet<RepoPath>> {
    let blobs = context
        .repo
        .blobs(moves.iter().filter_map(|moved| moved.entry.blob()))?;
    let upstream = &context.operation.party(branch.other()).name;
    for moved in moves {
        let Ok(at) = position(files, &moved.from) else {
            continue;
        };
        let file = &mut files[at];
        let why = match &moved.rival {
            Some(rival) if *rival == moved.from => format!("{upstream}'s record keeps this name"),
            Some(rival) => format!("{upstream} gave this number to {rival}"),
            None => "an earlier record needs this number".to_owned(),
        };
        file.effect = format!("{why}; the branch's becomes {}", moved.to);
        file.outcome = Outcome::Settle(Content::of(file.conflict.stages.side(branch.other())));
    }
    for moved in moves {
        let text = blobs.require(&moved.entry)?;
        let bytes = if is_binary(text) {
            text.to_vec()
        } else {
            follow_references(
                &moved.from.to_lossy(),
                text,
                text,
                [b"", b""],
                renumberings,
                Some(&moved.renumbering),
            )
        };
        let content = Content::Text {
            bytes,
            mode: moved.entry.mode,
        };
        // The new name may be one that another record has just left.
        match (position(files, &moved.to), prepared.remove(&moved.to)) {
            (Ok(at), _) => files[at].outcome = Outcome::Settle(content),
            (_, Some(edit)) => drop(edits.insert(
                moved.to.clone(),
                RelatedEdit {
                    content,
                    reason: format!("was {} [{}]", moved.from, moved.route.source),
                    ..edit
                },
            )),
            _ => {}
        }
    }
    Ok(paths_of(moves))
}
