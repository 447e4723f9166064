//! Finds damage that leaves no markers, such as a lost change or a key that appears twice.
//!
//! Each file of the merge's result is compared with its versions in the merge base and on the two
//! sides. `versions.rs` finds those three, `results.rs` finds the result, and `compare.rs` says what
//! is wrong. This file rules out as many files as it can before any text is read or parsed.
//! `stale_uses.rs` finds the damage that lies between two files.

mod compare;
mod results;
mod stale_uses;
mod versions;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use rayon::prelude::*;

use super::Finding;
use super::files::FileList;
use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{ObjectId, Operation, Repo, digest};
use crate::trees::{FileVersions, TreeGap, base_kind};
use compare::DamageFinder;
use results::ResultFile;
use stale_uses::MergeResult;

/// The files of a merge that need no search for damage.
#[derive(Default)]
pub struct Exemptions {
    /// Files that are meant to differ from a plain merge, or that are not resolved yet.
    pub skipped: BTreeSet<RepoPath>,
    /// Files that the engine has audited, each with the digest of the text that it wrote. Such a
    /// file is searched only if it has changed since.
    pub audited: BTreeMap<RepoPath, String>,
    /// Files that are compared with another base than git's, because both sides have had some of
    /// the changes. `None` means that the file does not exist in that base.
    pub better_bases: BTreeMap<RepoPath, Option<Vec<u8>>>,
}

impl Exemptions {
    fn was_audited(&self, path: &RepoPath, text: &[u8]) -> bool {
        let audited = self.audited.get(path);
        audited.is_some_and(|audited| digest(text) == *audited)
    }
}

/// The result of the search, or the reason why there is nothing to compare the files with.
pub enum DamageSearch {
    Done {
        findings: Vec<Finding>,
        /// Why names were not followed through all the files.
        gap: Option<TreeGap>,
    },
    /// Git does not record the commits of this operation.
    SidesUnknown,
    /// The sides have no common ancestor, or a shallow clone lacks it.
    NoMergeBase,
}

/// Searches `files`, which are the result of `operation`.
pub fn find(
    repo: &Repo,
    operation: &Operation,
    files: &FileList,
    policy: &Policy,
    exemptions: &Exemptions,
) -> Result<DamageSearch> {
    let (Some(ours), Some(theirs)) = (&operation.ours.commit, &operation.theirs.commit) else {
        return Ok(DamageSearch::SidesUnknown);
    };
    let bases: Vec<ObjectId> = match &operation.fixed_base {
        Some(base) => vec![base.clone()],
        None => repo.merge_bases(ours, theirs)?,
    };
    let mut findings_per_base = Vec::new();
    let mut gap = None;
    for base in &bases {
        let all_changed = versions::of_changed_files(repo, base, [ours, theirs])?;
        let mut changed = all_changed.clone();
        changed.retain(|path, versions| {
            can_be_judged(versions)
                && !exemptions.skipped.contains(path)
                && !policy.has_command_for(path)
        });
        let results = results::look_up(repo, files, &changed.keys().collect())?;
        let merge = MergeResult {
            base: base_kind(operation),
            side_names: operation.side_names(),
            changed: &all_changed,
            results: &results,
            files,
        };
        let stale = stale_uses::find(repo, &merge)?;
        gap = gap.or(stale.gap);
        let mut findings = find_among(repo, operation, changed, &merge, policy, exemptions)?;
        findings.extend(stale.findings);
        findings_per_base.push(findings);
    }
    let Some(mut findings) = findings_per_base.pop() else {
        return Ok(DamageSearch::NoMergeBase);
    };
    // After merges in both directions there are several bases, and against one of them alone an old
    // change can look new. So a finding counts only if it shows against every base.
    for others in &findings_per_base {
        findings.retain(|finding| others.contains(finding));
    }
    Ok(DamageSearch::Done { findings, gap })
}

/// Compares each of the `changed` files with its result.
fn find_among(
    repo: &Repo,
    operation: &Operation,
    mut changed: BTreeMap<RepoPath, FileVersions>,
    merge: &MergeResult,
    policy: &Policy,
    exemptions: &Exemptions,
) -> Result<Vec<Finding>> {
    let MergeResult { results, files, .. } = merge;
    changed.retain(|path, versions| !has_expected_id(versions, results.get(path)));

    let result_ids = changed.keys().filter_map(|path| results.get(path)?.id());
    let mut blobs = repo.blobs(result_ids)?;
    changed.retain(|path, _| {
        let text = results.get(path).and_then(|result| result.bytes(&blobs));
        !text.is_some_and(|text| exemptions.was_audited(path, text))
    });

    let entries = changed
        .values()
        .flat_map(|versions| versions.as_ref().into_array());
    repo.read_more(&mut blobs, entries.flatten().map(|entry| &entry.id))?;

    let is_any_file_missing = changed.keys().any(|path| !results.contains_key(path));
    let finder = DamageFinder {
        operation,
        policy,
        blobs: &blobs,
        better_bases: &exemptions.better_bases,
        result_file_names: if is_any_file_missing {
            files.paths().map(RepoPath::file_name).collect()
        } else {
            HashSet::new()
        },
    };
    let paths: Vec<&RepoPath> = changed.keys().collect();
    let attributes = repo.attributes(&paths)?;
    let findings = (paths, attributes)
        .into_par_iter()
        .flat_map_iter(|(path, attributes)| {
            let result = results.get(path).and_then(|result| result.bytes(&blobs));
            finder.findings(path, &changed[path], &attributes, result)
        });
    Ok(findings.collect())
}

/// Links and submodules have no text to compare. If one side deleted a file and the other changed
/// it, keeping it and deleting it can both be right.
fn can_be_judged(versions: &FileVersions) -> bool {
    let mut entries = versions.as_ref().into_array().into_iter().flatten();
    let are_all_regular = entries.all(|entry| entry.mode.is_regular());
    let sides_disagree = versions.as_ref().trivial().is_none();
    let one_side_lacks_it = versions.ours.is_none() || versions.theirs.is_none();
    let is_modify_delete = sides_disagree && one_side_lacks_it;
    are_all_regular && !is_modify_delete
}

/// Whether the object ids alone show that the result is right: the sides do not disagree about the
/// file, and the result is the changed version.
fn has_expected_id(versions: &FileVersions, result: Option<&ResultFile>) -> bool {
    let ids = versions
        .as_ref()
        .map(|entry| entry.as_ref().map(|entry| &entry.id));
    let Some(expected_id) = ids.trivial() else {
        return false;
    };
    match result {
        None => expected_id.is_none(),
        Some(ResultFile::Blob(id)) => expected_id == Some(id),
        Some(ResultFile::Edited(_)) => false,
    }
}
