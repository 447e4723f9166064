//! Deleted on one side, changed on the other: finding where the code went, and carrying the change
//! there.

use std::collections::HashMap;

use super::edits::{self, Edit, Edits};
use super::surroundings::Surroundings;
use super::{Content, FilePlan, Obstacle, Outcome};
use crate::error::Result;
use crate::merge::carry::{Destination, carry, telling_lines};
use crate::merge::{DamageKind, RuleSettings, Side, Sides, damage, is_binary};
use crate::path::RepoPath;
use crate::policy::Strategy;
use crate::repo::{Blobs, Commit, ConflictKind};
use crate::words::some_of;

/// The name by which a policy switches or promotes the suggestion.
pub const RULE: &str = "carried-edit";
const MOST_CANDIDATES: usize = 8;

/// What is known about a deleted file.
#[derive(Clone, Debug, Default)]
pub struct Whereabouts {
    pub deleted_by: Option<Commit>,
    /// Where its code may have gone, likeliest first, with the percentage of its lines found there.
    pub candidates: Vec<(RepoPath, usize)>,
    /// Whether its change can be carried there, and only waits to be accepted.
    pub has_suggestion: bool,
}

struct Candidate {
    path: RepoPath,
    before: Vec<u8>,
    share: usize,
}

pub fn plan(
    files: &mut [FilePlan],
    edits: &mut Edits,
    around: &Surroundings,
    blobs: &Blobs,
    settings: impl Fn(&FilePlan) -> RuleSettings,
) -> Result<()> {
    for deleter in Side::BOTH {
        let is_open = |file: &&mut FilePlan| {
            let conflict = &file.conflict;
            conflict.kind == ConflictKind::ModifyDelete
                && conflict.absent_side() == Some(deleter)
                && file.outcome == Outcome::Leave(Obstacle::NeedsPerson)
        };
        let mut deleted: Vec<&mut FilePlan> = files.iter_mut().filter(is_open).collect();
        let (false, Some(base), Some(tip)) = (
            deleted.is_empty(),
            around.base()?,
            &around.operation.party(deleter).commit,
        ) else {
            continue;
        };
        let paths: Vec<&RepoPath> = deleted.iter().map(|file| file.path()).collect();
        let mut commits = around.repo.deleting_commits(base, tip, &paths)?;
        let old_texts: Vec<&[u8]> = deleted
            .iter()
            .map(|file| text(file, None, blobs).unwrap_or_default())
            .collect();
        let candidates = find_candidates(around, deleter, &old_texts)?;
        let mut paths: Vec<&RepoPath> = candidates
            .iter()
            .flatten()
            .map(|candidate| &candidate.path)
            .collect();
        paths.sort();
        paths.dedup();
        let prepared: HashMap<&RepoPath, _> = paths
            .iter()
            .copied()
            .zip(edits::prepare(around, &paths)?)
            .collect();

        for (file, candidates) in deleted.iter_mut().zip(&candidates) {
            let mut whereabouts = Whereabouts {
                deleted_by: commits.remove(file.path()),
                candidates: candidates
                    .iter()
                    .map(|candidate| (candidate.path.clone(), candidate.share))
                    .collect(),
                has_suggestion: false,
            };
            let mut story = describe(&whereabouts, around, deleter);
            let settings = settings(file);
            let is_named = |rules: &[String]| rules.iter().any(|rule| rule == RULE);
            if file.strategy != Strategy::Auto
                || candidates.is_empty()
                || is_named(&settings.disabled)
            {
                story += "; pick a side";
            } else {
                let targets = candidates.iter().map(|candidate| {
                    edits
                        .get(&candidate.path)
                        .cloned()
                        .map_or_else(|| prepared[&candidate.path].clone(), Ok)
                });
                match carry_to(file, deleter, candidates, targets.collect(), blobs) {
                    Err(why) => story += &format!("; the change cannot be carried there: {why}"),
                    Ok(carried) if settings.accept_suggestions || is_named(&settings.promoted) => {
                        story += &format!(
                            "; {RULE}: carries the change to {} and accepts the deletion",
                            some_of(carried.iter().map(|edit| &edit.path))
                        );
                        file.outcome = Outcome::Settle(Content::Absent);
                        file.needs = carried.iter().map(|edit| edit.path.clone()).collect();
                        edits.extend(carried.into_iter().map(|edit| (edit.path.clone(), edit)));
                    }
                    Ok(carried) => {
                        story += &format!(
                            "; suggestion by {RULE}: carry the change to {} and accept the deletion",
                            some_of(carried.iter().map(|edit| &edit.path))
                        );
                        whereabouts.has_suggestion = true;
                    }
                }
            }
            (file.effect, file.whereabouts) = (story, Some(whereabouts));
        }
    }
    Ok(())
}

/// The text of `side`, or with `None` of the base.
fn text<'b>(file: &FilePlan, side: Option<Side>, blobs: &'b Blobs) -> Option<&'b [u8]> {
    let stages = &file.conflict.stages;
    let entry = side.map_or(stages.base.as_ref(), |side| stages.side(side))?;
    blobs.get(&entry.id).filter(|text| {
        entry.mode.is_regular() && file.conflict.attributes.filter.is_none() && !is_binary(text)
    })
}

fn describe(whereabouts: &Whereabouts, around: &Surroundings, deleter: Side) -> String {
    let name = |side| &around.operation.party(side).name;
    let by = whereabouts
        .deleted_by
        .as_ref()
        .map(|commit| format!(" by {} \"{}\"", commit.id.short(), commit.subject))
        .unwrap_or_default();
    let mut story = format!(
        "deleted in {}{by}, changed in {}",
        name(deleter),
        name(deleter.other())
    );
    if !whereabouts.candidates.is_empty() {
        story += &format!(
            "; its code went to {}",
            some_of(
                whereabouts
                    .candidates
                    .iter()
                    .map(|(path, share)| format!("{path} ({share}%)"))
            )
        );
    }
    story
}

/// For each of `old_texts`, the files in which the deleting side added its lines.
fn find_candidates(
    around: &Surroundings,
    deleter: Side,
    old_texts: &[&[u8]],
) -> Result<Vec<Vec<Candidate>>> {
    let telling: Vec<_> = old_texts.iter().map(|text| telling_lines(text)).collect();
    let mut owners = HashMap::<&[u8], Vec<usize>>::new();
    for (number, lines) in telling.iter().enumerate() {
        lines
            .iter()
            .for_each(|line| owners.entry(line).or_default().push(number));
    }
    // Reading a changed file's old version is needed only if the new one holds any of the lines.
    let changes: Vec<_> = around
        .changes(deleter)?
        .iter()
        .filter_map(|change| {
            Some((
                change,
                change
                    .after
                    .as_ref()
                    .filter(|entry| entry.mode.is_regular())?,
            ))
        })
        .collect();
    let found = around.repo.scan_blobs(
        &changes
            .iter()
            .map(|(_, entry)| &entry.id)
            .collect::<Vec<_>>(),
        |_, text| {
            let lines = if is_binary(text) {
                Default::default()
            } else {
                telling_lines(text)
            };
            lines
                .into_iter()
                .filter_map(|line| owners.get_key_value(line))
                .collect::<Vec<_>>()
        },
    )?;
    let hits: Vec<_> = changes
        .iter()
        .zip(found)
        .filter_map(|((change, _), lines)| Some((change, lines.filter(|lines| !lines.is_empty())?)))
        .collect();
    let earlier = around.repo.blobs(
        hits.iter()
            .filter_map(|(change, _)| change.before.as_ref()?.blob()),
    )?;

    let mut candidates: Vec<Vec<(usize, &RepoPath, &[u8])>> = vec![Vec::new(); old_texts.len()];
    for (change, lines) in &hits {
        let before = change
            .before
            .as_ref()
            .and_then(|entry| earlier.get(&entry.id))
            .unwrap_or_default();
        let old_lines = telling_lines(before);
        let mut counts = HashMap::<usize, usize>::new();
        for &number in lines
            .iter()
            .filter(|(line, _)| !old_lines.contains(**line))
            .flat_map(|(_, owners)| *owners)
        {
            *counts.entry(number).or_default() += 1;
        }
        // A line or two in common is chance: an import, a licence.
        for (number, count) in counts
            .into_iter()
            .filter(|&(number, count)| count >= 3 || count * 4 >= telling[number].len())
        {
            candidates[number].push((count, &change.path, before));
        }
    }
    let ranked = candidates
        .into_iter()
        .zip(&telling)
        .map(|(mut found, lines)| {
            found.sort_by_key(|&(count, path, _)| (std::cmp::Reverse(count), path));
            let best = found.into_iter().take(MOST_CANDIDATES);
            best.map(|(count, path, before)| Candidate {
                path: path.clone(),
                before: before.to_vec(),
                share: (count * 100).div_ceil(lines.len()),
            })
            .collect()
        });
    Ok(ranked.collect())
}

/// The edits that carry `file`'s change. `targets` are the candidates, as planned so far.
fn carry_to(
    file: &FilePlan,
    deleter: Side,
    candidates: &[Candidate],
    targets: Vec<std::result::Result<Edit, String>>,
    blobs: &Blobs,
) -> std::result::Result<Vec<Edit>, String> {
    let (base, changed) = text(file, None, blobs)
        .zip(text(file, Some(deleter.other()), blobs))
        .ok_or("it is not text")?;
    if file
        .conflict
        .stages
        .entries()
        .any(|entry| Some(entry.mode) != file.conflict.stages.base.as_ref().map(|base| base.mode))
    {
        return Err("it changes the file's mode".to_owned());
    }
    // A candidate that cannot be read or written might be the right place, or a second one.
    let targets = targets
        .into_iter()
        .collect::<std::result::Result<Vec<Edit>, String>>()?;
    let destinations: Vec<Destination> = candidates
        .iter()
        .zip(&targets)
        .map(|(candidate, target)| Destination {
            before: &candidate.before,
            now: target.text(),
        })
        .collect();
    let results = carry(base, changed, &destinations)?;
    let carried = results.into_iter().map(|(number, text)| {
        let mut edit = targets[number].clone();
        let unchanged = Sides::new(edit.text(), edit.text(), edit.text());
        let is_breakage = |kind| matches!(kind, DamageKind::Syntax | DamageKind::Doubled);
        let mut found = damage(unchanged, &text, &edit.path.to_lossy()).into_iter();
        if let Some(fault) = found.find(|fault| is_breakage(fault.kind)) {
            return Err(format!(
                "{} would fail the audit: {}",
                edit.path, fault.message
            ));
        }
        edit.set_text(text);
        edit.add_reason(&format!(
            "receives the change made to {} [{RULE}]",
            file.path()
        ));
        edit.needs.push(file.path().clone());
        Ok(edit)
    });
    carried.collect()
}
