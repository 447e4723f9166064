//! Damage that has no markers: each file of a merge is held against its base and both sides.

use std::collections::{BTreeMap, HashSet};

use mergefix_engine::{Side, Sides};
use rayon::prelude::*;

use super::subject::{Files, Stored};
use super::{Exemptions, FileLoss, Finding, Problem, fixme};
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{
    Attributes, Blobs, Entry, MergeAttribute, ObjectId, Operation, Repo, TreeChange, digest,
};

/// A file that a side changed, under the name that it should have after the merge.
type Versions = BTreeMap<RepoPath, Sides<Option<Entry>>>;

/// Also returns notes on what could not be looked at.
pub fn find(
    repo: &Repo,
    operation: &Operation,
    files: &Files,
    policy: &Policy,
    exemptions: &Exemptions,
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
            exemptions,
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
    let changes = repo.changes_of_both(base, tips)?;
    let mut versions = Versions::new();
    for (side, changes) in Side::BOTH.into_iter().zip(changes) {
        for TreeChange {
            path,
            before,
            after,
            ..
        } in changes
        {
            let unchanged = || Sides::new(before.clone(), before.clone(), before.clone());
            *versions
                .entry(path)
                .or_insert_with(unchanged)
                .side_mut(side) = after;
        }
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
            *file.side_mut(side) = rename.after;
            versions.insert(rename.path, file);
        }
    }
    Ok(versions)
}

/// The findings against one merge base.
fn against(
    repo: &Repo,
    operation: &Operation,
    mut versions: Versions,
    files: &Files,
    policy: &Policy,
    exemptions: &Exemptions,
) -> Result<Vec<Finding>> {
    versions.retain(|path, file| {
        has_right_answer(file)
            && !exemptions.skipped.contains(path)
            && !policy.has_command_for(path)
    });
    let results = files.stored_as(repo, &versions.keys().collect())?;
    versions.retain(|path, file| !is_as_expected(file, results.get(path)));
    let mut blobs = repo.blobs(versions.keys().filter_map(|path| results.get(path)?.id()))?;
    versions.retain(|path, _| {
        let result = || results.get(path)?.bytes(&blobs);
        let audited = exemptions.audited.get(path);
        audited.is_none_or(|known| result().is_none_or(|text| digest(text) != *known))
    });
    let entries = versions
        .values()
        .flat_map(|file| file.as_ref().into_array());
    repo.read_more(&mut blobs, entries.flatten().map(|entry| &entry.id))?;

    let any_is_missing = versions.keys().any(|path| !results.contains_key(path));
    let names = files
        .paths()
        .take_while(|_| any_is_missing)
        .map(RepoPath::file_name);
    let judge = Judge {
        operation,
        policy,
        blobs: &blobs,
        file_names: names.collect(),
    };
    let paths: Vec<&RepoPath> = versions.keys().collect();
    let attributes = repo.attributes(&paths)?;
    let findings = (paths, attributes)
        .into_par_iter()
        .flat_map_iter(|(path, attributes)| {
            let result = results.get(path).and_then(|result| result.bytes(&blobs));
            judge.findings(path, &versions[path], &attributes, result)
        });
    Ok(findings.collect())
}

/// Links and submodules are not read, and a deletion against a change may end either way.
fn has_right_answer(file: &Sides<Option<Entry>>) -> bool {
    let mut entries = file.as_ref().into_array().into_iter().flatten();
    entries.all(|entry| entry.mode.is_regular())
        && (file.as_ref().trivial().is_some() || (file.ours.is_some() && file.theirs.is_some()))
}

/// Whether the ids alone show that the result is what one side made of it, against no change.
fn is_as_expected(file: &Sides<Option<Entry>>, result: Option<&Stored>) -> bool {
    let ids = file
        .as_ref()
        .map(|entry| entry.as_ref().map(|entry| &entry.id));
    match result {
        None => ids.trivial() == Some(None),
        Some(Stored::Blob(id)) => ids.trivial() == Some(Some(id)),
        Some(Stored::Edited(_)) => false,
    }
}

struct Judge<'a> {
    operation: &'a Operation,
    policy: &'a Policy,
    blobs: &'a Blobs,
    /// Of all files in the result, if any file is missing from it.
    file_names: HashSet<&'a [u8]>,
}

impl Judge<'_> {
    fn findings(
        &self,
        path: &RepoPath,
        file: &Sides<Option<Entry>>,
        attributes: &Attributes,
        result: Option<&[u8]>,
    ) -> Vec<Finding> {
        let texts = file
            .as_ref()
            .map(|entry| self.blobs.get(&entry.as_ref()?.id));
        let expected = texts.trivial();
        if expected == Some(result) || attributes.filter.is_some() {
            return Vec::new();
        }
        let (is_new, is_as_before) = (file.base.is_none(), result == texts.base);
        let loss = match (expected, result) {
            (_, None) if self.may_have_moved(path) => return Vec::new(),
            (_, None) if is_new => FileLoss::AddedFileMissing,
            (_, None) => FileLoss::ChangedFileMissing,
            (Some(None), _) if is_as_before => FileLoss::DeletedFileKept,
            (Some(None), _) => return Vec::new(),
            (Some(_), _) if is_as_before => FileLoss::ChangeReverted,
            (Some(_), _) if is_new => return Vec::new(),
            (_, Some(result)) => {
                let texts = texts.map(Option::unwrap_or_default);
                return in_text(path, texts, result, self.may_drop_a_side(path, attributes));
            }
        };
        let changer = if file.base == file.ours {
            Side::Theirs
        } else {
            Side::Ours
        };
        let side_name = self.operation.party(changer).name.clone();
        vec![Finding::of_file(
            path,
            Problem::LostFileChange { side_name, loss },
        )]
    }

    /// It may have followed a folder that the other side renamed, or taken a new number.
    fn may_have_moved(&self, path: &RepoPath) -> bool {
        self.file_names.contains(path.file_name()) || self.policy.numbers_records_at(path)
    }

    fn may_drop_a_side(&self, path: &RepoPath, attributes: &Attributes) -> bool {
        let has_own_driver = match &attributes.merge {
            MergeAttribute::Driver(name) => !matches!(name.as_str(), "mergefix" | "union"),
            _ => false,
        };
        has_own_driver
            || attributes.generated == Some(true)
            || self.policy.takes_whole_side_at(path)
    }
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
        .all(mergefix_engine::internal::is_text);
    // Markers are a finding of their own, and would only be reported again as damage.
    if !is_text
        || (may_drop_a_side && is_one_side)
        || mergefix_engine::internal::is_lock_file(&name)
        || !mergefix_engine::internal::markers::leftovers(result, &name, None).is_empty()
    {
        return Vec::new();
    }
    let damage = mergefix_engine::internal::damage(texts, result, &name)
        .into_iter()
        .map(|damage| Finding::of_damage(path, damage));
    damage.chain(fixme::changed(path, texts, result)).collect()
}
