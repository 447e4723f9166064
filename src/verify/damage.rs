//! Damage that has no markers: each file of a merge is held against its base and both sides.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use rayon::prelude::*;

use super::subject::Files;
use super::{Excuses, Finding, Kind, fixme};
use crate::error::Result;
use crate::merge::{self, DamageKind, Side, Sides};
use crate::path::RepoPath;
use crate::policy::{Policy, Strategy};
use crate::repo::{Entry, MergeAttribute, ObjectId, Operation, Repo, TreeChange, digest};

/// A file that a side changed, under the name that it should have after the merge.
type Versions = BTreeMap<RepoPath, Sides<Option<Entry>>>;

/// Also returns notes on what could not be looked at.
pub fn find(
    repo: &Repo,
    operation: &Operation,
    files: &Files,
    policy: &Policy,
    excuses: &Excuses,
) -> Result<(Vec<Finding>, Vec<String>)> {
    let (Some(ours), Some(theirs)) = (&operation.ours.commit, &operation.theirs.commit) else {
        return Ok((
            Vec::new(),
            vec![
                "git does not record the sides of this operation, so only markers were looked for"
                    .to_owned(),
            ],
        ));
    };
    let bases = operation
        .fixed_base
        .clone()
        .map_or_else(|| repo.merge_bases(ours, theirs), |base| Ok(vec![base]))?;
    let mut per_base = Vec::new();
    for base in &bases {
        per_base.push(against(
            repo,
            operation,
            versions(repo, base, [ours, theirs])?,
            files,
            policy,
            excuses,
        )?);
    }
    let Some(mut findings) = per_base.pop() else {
        return Ok((
            Vec::new(),
            vec![
                "the sides have no common ancestor here, so only markers were looked for"
                    .to_owned(),
            ],
        ));
    };
    // After merges in both directions, one base alone makes old changes look new.
    findings.retain(|finding| per_base.iter().all(|others| others.contains(finding)));
    Ok((findings, Vec::new()))
}

fn versions(repo: &Repo, base: &ObjectId, tips: [&ObjectId; 2]) -> Result<Versions> {
    let changes = [repo.changes(base, tips[0])?, repo.changes(base, tips[1])?];
    let mut versions = Versions::new();
    for (
        side,
        TreeChange {
            path,
            before,
            after,
            ..
        },
    ) in Side::BOTH
        .into_iter()
        .zip(&changes)
        .flat_map(|(side, changes)| changes.iter().map(move |change| (side, change)))
    {
        let file = versions
            .entry(path.clone())
            .or_insert_with(|| Sides::new(before.clone(), before.clone(), before.clone()));
        *(if side == Side::Ours {
            &mut file.ours
        } else {
            &mut file.theirs
        }) = after.clone();
    }
    // Finding renames is slow, and matters only if the other side touched a file that is gone.
    for (side, tip) in Side::BOTH.into_iter().zip(tips) {
        let is_contested = |file: &Sides<Option<Entry>>| {
            file.base.is_some()
                && file.side(side).is_none()
                && *file.side(side.other()) != file.base
        };
        if !versions.values().any(is_contested) {
            continue;
        }
        for rename in repo.renames(base, tip)? {
            let Some(mut file) = rename.renamed_from.and_then(|source| {
                versions
                    .get(&source)
                    .filter(|file| is_contested(file))
                    .cloned()
            }) else {
                continue;
            };
            *(if side == Side::Ours {
                &mut file.ours
            } else {
                &mut file.theirs
            }) = rename.after;
            versions.insert(rename.path, file);
        }
    }
    Ok(versions)
}

fn against(
    repo: &Repo,
    operation: &Operation,
    mut versions: Versions,
    files: &Files,
    policy: &Policy,
    excuses: &Excuses,
) -> Result<Vec<Finding>> {
    let is_chosen = |path: &RepoPath| {
        policy
            .rules
            .iter()
            .find(|rule| rule.paths.matches(path))
            .is_some_and(|rule| rule.strategy == Strategy::Regenerate)
    };
    let is_written_by_command = |path: &RepoPath| {
        policy
            .on_change
            .iter()
            .any(|hook| hook.command.outputs.matches(path))
    };
    versions.retain(|path, file| {
        let is_plain = file
            .as_ref()
            .into_array()
            .into_iter()
            .flatten()
            .all(|entry| entry.mode.is_regular());
        // A deletion against a change has no right answer to hold the result against.
        let is_decidable =
            file.as_ref().trivial().is_some() || (file.ours.is_some() && file.theirs.is_some());
        is_plain
            && is_decidable
            && !excuses.skipped.contains(path)
            && !is_chosen(path)
            && !is_written_by_command(path)
    });
    let results = files.stored_as(repo, &versions.keys().collect())?;
    versions.retain(|path, file| {
        file.as_ref()
            .map(|entry| entry.as_ref().map(|entry| &entry.id))
            .trivial()
            != Some(
                results
                    .get(path)
                    .map(|result| result.id.as_ref())
                    .unwrap_or_default(),
            )
            || results.get(path).is_some_and(|result| result.id.is_none())
    });
    let paths: Vec<&RepoPath> = versions.keys().collect();
    let attributes = repo.attributes(&paths)?;
    let mut blobs = repo.blobs(
        results
            .iter()
            .filter(|(path, _)| versions.contains_key(path))
            .filter_map(|(_, result)| result.id.as_ref()),
    )?;
    let text_of = |path: &RepoPath, blobs: &crate::repo::Blobs| {
        results.get(path).and_then(|result| {
            result
                .edited
                .clone()
                .or_else(|| blobs.get(result.id.as_ref()?).map(<[u8]>::to_vec))
        })
    };
    let audited: BTreeSet<&RepoPath> = excuses
        .audited
        .iter()
        .filter(|(path, known)| text_of(path, &blobs).is_some_and(|text| digest(&text) == **known))
        .map(|(path, _)| path)
        .collect();
    repo.read_more(
        &mut blobs,
        versions
            .iter()
            .filter(|(path, _)| !audited.contains(path))
            .flat_map(|(_, file)| file.as_ref().into_array())
            .flatten()
            .map(|entry| &entry.id),
    )?;
    let names: HashSet<&[u8]> = if versions.keys().all(|path| results.contains_key(path)) {
        HashSet::new()
    } else {
        files.paths().map(RepoPath::file_name).collect()
    };

    let findings = (paths, attributes).into_par_iter().filter(|(path, _)| !audited.contains(path)).flat_map_iter(|(path, attributes)| {
        let (file, result) = (&versions[path], text_of(path, &blobs));
        let texts = file.as_ref().map(|entry| entry.as_ref().and_then(|entry| blobs.get(&entry.id)));
        let has_own_driver = matches!(&attributes.merge, MergeAttribute::Driver(name) if !matches!(name.as_str(), "mergefix" | "union"));
        let may_drop_a_side = policy.takes_whole_side_at(path) || has_own_driver || attributes.generated == Some(true);
        let changer = if file.base == file.ours { Side::Theirs } else { Side::Ours };
        let lost = |what: &str| vec![Finding { path: path.clone(), line: 1, kind: Kind::LostChange, message: format!("{} {what}", operation.party(changer).name) }];
        match (texts.trivial(), result.as_deref()) {
            (Some(expected), result) if expected == result => Vec::new(),
            _ if attributes.filter.is_some() => Vec::new(),
            // It may have followed a folder that the other side renamed, or taken a new number.
            (_, None) if names.contains(path.file_name()) || policy.numbers_records_at(path) => Vec::new(),
            (_, None) => lost(if file.base.is_some() { "changed this file, and the result lacks it" } else { "added this file, and the result lacks it" }),
            (Some(None), Some(result)) if Some(result) == texts.base => lost("deleted this file, and the result still has it"),
            (Some(None), _) => Vec::new(),
            (Some(_), Some(result)) if Some(result) == texts.base => lost("changed this file, and the result is as it was before"),
            (Some(_), _) if file.base.is_none() => Vec::new(),
            (_, Some(result)) => in_text(path, texts.map(Option::unwrap_or_default), result, may_drop_a_side),
        }
    });
    Ok(findings.collect())
}

fn in_text(
    path: &RepoPath,
    texts: Sides<&[u8]>,
    result: &[u8],
    may_drop_a_side: bool,
) -> Vec<Finding> {
    let is_one_side = [texts.ours, texts.theirs].contains(&result);
    let name = path.to_lossy();
    let is_text = texts
        .into_array()
        .into_iter()
        .chain([result])
        .all(merge::is_text);
    // Markers are a finding of their own, and would only be reported again as damage.
    if !is_text
        || (may_drop_a_side && is_one_side)
        || merge::is_lock_file(&name)
        || !merge::markers::leftovers(result, &name, None).is_empty()
    {
        return Vec::new();
    }
    let damage = merge::damage(texts, result, &name)
        .into_iter()
        .map(|damage| {
            let kind = match damage.kind {
                DamageKind::LostChange => Kind::LostChange,
                DamageKind::Doubled => Kind::Doubled,
                DamageKind::Misplaced => Kind::Misplaced,
                DamageKind::Syntax => Kind::Syntax,
                DamageKind::ReleasedBullet => Kind::ReleasedBullet,
                DamageKind::RemovedName => Kind::RemovedName,
            };
            Finding {
                path: path.clone(),
                line: damage.line,
                kind,
                message: damage.message,
            }
        });
    damage.chain(fixme::changed(path, texts, result)).collect()
}
