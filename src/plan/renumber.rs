//! Strategy `renumber`. Where both sides took one number, upstream's record keeps it, the branch's
//! move to the next free ones, and the references that the branch added follow.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::edits::{self, Edit, Edits};
use super::route::Route;
use super::surroundings::Surroundings;
use super::{Content, FilePlan, Obstacle, Outcome, WorkFile};
use crate::error::Result;
use crate::merge::records::{RecordName, Renumbering, follow_references, next_free};
use crate::merge::{Side, is_binary};
use crate::path::RepoPath;
use crate::policy::Strategy;
use crate::repo::{Conflict, Entry, Mode, TreeChange};
use crate::words::some_of;

/// One of the branch's files, on its way to a new number.
struct Move<'p> {
    from: RepoPath,
    to: RepoPath,
    entry: Entry,
    renumbering: Renumbering,
    /// Upstream's file with the old number; none if it only makes room for an earlier record.
    rival: Option<RepoPath>,
    route: Route<'p>,
}

/// `route_of` gives the route of a clash that git does not report, if the user asked about it.
/// Returns notes on references that could not follow.
pub fn plan<'p>(
    files: &mut Vec<FilePlan>,
    edits: &mut Edits,
    around: &Surroundings,
    route_of: impl Fn(&Conflict) -> Option<Route<'p>>,
) -> Result<Vec<String>> {
    let Some(branch) = around.operation.own_side else {
        return Ok(Vec::new());
    };
    let mut moves = find_moves(files, around, branch, route_of)?;
    let in_logs = files
        .iter()
        .filter(|file| !matches!(file.outcome, Outcome::Leave(_)))
        .flat_map(|file| file.renumbered.clone());
    let mut renumberings: Vec<Renumbering> = in_logs.collect();
    if moves.is_empty() && renumberings.is_empty() {
        return Ok(Vec::new());
    }
    let paths: BTreeSet<RepoPath> = moves
        .iter()
        .flat_map(|moved| [moved.from.clone(), moved.to.clone()])
        .collect();
    let outside: Vec<&RepoPath> = paths
        .iter()
        .filter(|path| position(files, path).is_err())
        .collect();
    let prepared = edits::prepare(around, &outside)?;
    let is_hand_edited =
        |path: &&RepoPath| position(files, path).is_ok_and(|at| files[at].work_file.is_edited);
    let obstacle = prepared
        .iter()
        .find_map(|edit| edit.clone().err())
        .or_else(|| {
            Some(format!(
                "{} was edited by hand",
                paths.iter().find(is_hand_edited)?
            ))
        });
    let mut prepared: Edits = prepared
        .into_iter()
        .flatten()
        .map(|edit| (edit.path.clone(), edit))
        .collect();
    for moved in &moves {
        if let Err(at) = position(files, &moved.from) {
            files.insert(at, unreported_clash(moved, prepared.get(&moved.from)));
        }
    }
    if let Some(obstacle) = obstacle {
        for moved in moves.drain(..) {
            if let Ok(at) = position(files, &moved.from) {
                files[at].leave(
                    Obstacle::NeedsPerson,
                    format!("should become {}, but {obstacle}", moved.to),
                );
            }
        }
    }
    renumberings.extend(moves.iter().map(|moved| moved.renumbering.clone()));
    let mut bundle = move_records(
        files,
        edits,
        &mut prepared,
        &moves,
        &renumberings,
        around,
        branch,
    )?;
    let notes = follow_elsewhere(files, edits, &mut bundle, &renumberings, around, branch)?;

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

fn position(files: &[FilePlan], path: &RepoPath) -> std::result::Result<usize, usize> {
    files.binary_search_by(|file| file.path().cmp(path))
}

fn name_of(path: &RepoPath) -> Option<RecordName<'_>> {
    RecordName::parse(path.as_bytes().to_str().ok()?)
}

fn find_moves<'p>(
    files: &[FilePlan],
    around: &Surroundings,
    branch: Side,
    route_of: impl Fn(&Conflict) -> Option<Route<'p>>,
) -> Result<Vec<Move<'p>>> {
    let mut series = BTreeMap::<&str, Vec<(&RepoPath, &Entry, RecordName, Route)>>::new();
    for change in around
        .changes(branch)?
        .iter()
        .filter(|change| change.before.is_none())
    {
        let (Some(name), Some(entry)) = (name_of(&change.path), &change.after) else {
            continue;
        };
        let route = route_of(&Conflict::of_number(change.path.clone(), entry.clone()))
            .filter(|route| route.strategy == Strategy::Renumber);
        series
            .entry(name.series)
            .or_default()
            .extend(route.map(|route| (&change.path, entry, name, route)));
    }
    series.retain(|_, added| !added.is_empty());
    let (false, Some(base), Some(upstream)) = (
        series.is_empty(),
        around.base()?,
        &around.operation.party(branch.other()).commit,
    ) else {
        return Ok(Vec::new());
    };
    let (base, upstream, merged) = (
        around.repo.tree(base)?,
        around.repo.tree(upstream)?,
        around.merged()?,
    );

    let mut moves = Vec::new();
    for (series, mut added) in series {
        let in_series = |(path, _): &&(RepoPath, Entry)| {
            path.as_bytes().starts_with(series.as_bytes())
                && name_of(path).is_some_and(|name| name.series == series)
        };
        let old: BTreeSet<u64> = base
            .iter()
            .filter(in_series)
            .filter_map(|(path, _)| Some(name_of(path)?.number))
            .collect();
        let taken: Vec<(&RepoPath, &Entry, RecordName)> = upstream
            .iter()
            .filter(in_series)
            .filter_map(|(path, entry)| Some((path, entry, name_of(path)?)))
            .collect();
        let is_shared = |path: &RepoPath, entry: &Entry| {
            taken
                .iter()
                .any(|(other, same, _)| *other == path && *same == entry)
        };
        let is_twice_added = |path: &RepoPath| {
            position(files, path).is_ok_and(|at| {
                files[at].strategy == Strategy::Renumber && files[at].merge.is_none()
            })
        };
        // What an earlier run or a person has dealt with is no longer as the branch left it.
        added.retain(|(path, entry, name, _)| {
            !old.contains(&name.number)
                && !is_shared(path, entry)
                && (merged.get(path) == Some(entry) || is_twice_added(path))
        });
        let rivals = |number| taken.iter().filter(move |(.., name)| name.number == number);
        // A file that joins a record that both sides have, such as a late `down`, is no new record.
        added.retain(|(path, _, name, _)| {
            is_twice_added(path)
                || name.title().is_empty()
                || !rivals(name.number).any(|(.., rival)| rival.subject() == name.subject())
        });
        let numbers = next_free(
            &taken.iter().map(|(.., name)| name.number).collect(),
            &added.iter().map(|(_, _, name, _)| name.number).collect(),
        );
        for (path, entry, name, route) in added {
            let Some(&to) = numbers.get(&name.number) else {
                continue;
            };
            let rival_titles = rivals(name.number)
                .map(|(.., rival)| rival.title().to_owned())
                .filter(|title| title != name.title())
                .collect();
            let renumbering = Renumbering {
                from: name.number,
                to,
                label: name.label().to_owned(),
                digits: name.digits.to_owned(),
                title: name.title().to_owned(),
                rival_titles,
            };
            let rival = rivals(name.number).next().map(|(path, ..)| (*path).clone());
            moves.push(Move {
                from: path.clone(),
                to: RepoPath::new(name.with_number(to)),
                entry: entry.clone(),
                renumbering,
                rival,
                route,
            });
        }
    }
    Ok(moves)
}

/// A row in the plan for a record that git sees no conflict in.
fn unreported_clash(moved: &Move, edit: Option<&Edit>) -> FilePlan {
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
    around: &Surroundings,
    branch: Side,
) -> Result<BTreeSet<RepoPath>> {
    let blobs = around
        .repo
        .blobs(moves.iter().filter_map(|moved| moved.entry.blob()))?;
    let upstream = &around.operation.party(branch.other()).name;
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
                Edit {
                    content,
                    reason: format!("was {} [{}]", moved.from, moved.route.source),
                    ..edit
                },
            )),
            _ => {}
        }
    }
    Ok(moves
        .iter()
        .flat_map(|moved| [moved.from.clone(), moved.to.clone()])
        .collect())
}

/// Rewrites the references in the branch's other files, and adds those to `bundle`.
fn follow_elsewhere(
    files: &mut [FilePlan],
    edits: &mut Edits,
    bundle: &mut BTreeSet<RepoPath>,
    renumberings: &[Renumbering],
    around: &Surroundings,
    branch: Side,
) -> Result<Vec<String>> {
    bundle.extend(
        files
            .iter()
            .filter(|file| !file.renumbered.is_empty())
            .map(|file| file.path().clone()),
    );
    let is_text_file = |change: &&TreeChange| {
        change
            .after
            .as_ref()
            .is_some_and(|entry| entry.mode.is_regular())
            && !bundle.contains(&change.path)
    };
    let changes: Vec<&TreeChange> = around
        .changes(branch)?
        .iter()
        .filter(is_text_file)
        .collect();
    let upstream: BTreeMap<&RepoPath, &Entry> = around
        .changes(branch.other())?
        .iter()
        .filter_map(|change| Some((&change.path, change.after.as_ref()?)))
        .collect();
    let versions = |change: &TreeChange| {
        [
            change.after.clone(),
            change.before.clone(),
            upstream.get(&change.path).copied().cloned(),
        ]
    };
    let entries: Vec<Entry> = changes
        .iter()
        .flat_map(|change| versions(change))
        .flatten()
        .collect();
    let blobs = around.repo.blobs(entries.iter().filter_map(Entry::blob))?;
    let follow = |change: &TreeChange, text: Option<&[u8]>| {
        let [own, base, upstream] = versions(change).map(|entry| {
            entry
                .and_then(|entry| blobs.get(&entry.id))
                .unwrap_or_default()
        });
        let text = text.unwrap_or(own);
        (!is_binary(text))
            .then(|| follow_references(text, own, [base, upstream], renumberings, None))
            .filter(|followed| followed != text)
    };
    let referring: Vec<&TreeChange> = changes
        .into_iter()
        .filter(|change| follow(change, None).is_some())
        .collect();
    let prepared = edits::prepare(
        around,
        &referring
            .iter()
            .map(|change| &change.path)
            .collect::<Vec<_>>(),
    )?;
    let mut by_hand = Vec::new();
    for (change, edit) in referring.into_iter().zip(prepared) {
        match (
            position(files, &change.path).map(|at| &mut files[at].outcome),
            edits.get(&change.path).cloned().map_or(edit, Ok),
        ) {
            (Ok(Outcome::Settle(content) | Outcome::Narrow(content)), _) => {
                let Some(bytes) = content
                    .bytes(&blobs)
                    .and_then(|text| follow(change, Some(text)))
                else {
                    continue;
                };
                *content = Content::Text {
                    bytes,
                    mode: content.mode().unwrap_or(Mode::File),
                };
            }
            (Err(_), Ok(mut edit)) => {
                let Some(bytes) = follow(change, Some(edit.text())) else {
                    continue;
                };
                edit.set_text(bytes);
                edit.add_reason("its references follow the new numbers [renumber]");
                edits.insert(change.path.clone(), edit);
            }
            _ => {
                by_hand.push(&change.path);
                continue;
            }
        }
        bundle.insert(change.path.clone());
    }
    let moved: BTreeSet<String> = renumberings
        .iter()
        .map(|moved| format!("{} → {}", moved.from, moved.to))
        .collect();
    Ok(by_hand.into_iter().map(|path| format!("{path} is not rewritten: update the references that the branch added to it by hand ({})", some_of(&moved))).collect())
}
