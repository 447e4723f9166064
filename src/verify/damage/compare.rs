//! Compares the result of one file with its base and its two sides.
//!
//! A change to the file as a whole can be lost: for example, a side added the file and the result
//! does not have it. That is found here. Damage inside the text is found by the engine.

use std::collections::{BTreeMap, HashSet};

use mergefix_engine::internal::{damage, is_lock_file, is_text, markers};
use mergefix_engine::{Side, Sides};

use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Attributes, Blobs, MergeAttribute, Operation, SideNames};
use crate::trees::FileVersions;
use crate::verify::{FileLoss, Finding, Problem, fixme};

/// What the comparisons of all the files of one merge have in common.
pub struct DamageFinder<'a> {
    pub operation: &'a Operation,
    pub policy: &'a Policy,
    pub blobs: &'a Blobs,
    pub better_bases: &'a BTreeMap<RepoPath, Option<Vec<u8>>>,
    /// The name, without its folder, of every file in the result. It is only needed for a file that
    /// is missing from the result, so it is empty if there is none.
    pub result_file_names: HashSet<&'a [u8]>,
}

/// What can be said about a result without looking inside its text.
enum WholeFileVerdict<'a> {
    /// The result is right, or someone replaced it on purpose and there is nothing to compare.
    Acceptable,
    Lost(FileLoss),
    /// The text of the result has to be compared with the three versions.
    CompareText(&'a [u8]),
}

impl DamageFinder<'_> {
    /// `result` is `None` if the merge's result has no file at `path`.
    pub fn findings(
        &self,
        path: &RepoPath,
        versions: &FileVersions,
        attributes: &Attributes,
        result: Option<&[u8]>,
    ) -> Vec<Finding> {
        // With a filter such as LFS or git-crypt, the blobs hold pointers or ciphertext.
        if attributes.filter.is_some() {
            return Vec::new();
        }
        let mut texts = versions
            .as_ref()
            .map(|entry| self.blobs.get(&entry.as_ref()?.id));
        if let Some(base) = self.better_bases.get(path) {
            texts.base = base.as_deref();
        }
        match self.judge_whole_file(path, versions, texts, result) {
            WholeFileVerdict::Acceptable => Vec::new(),
            WholeFileVerdict::Lost(loss) => vec![self.lost_change(path, versions, loss)],
            WholeFileVerdict::CompareText(result) => {
                let texts = texts.map(Option::unwrap_or_default);
                let is_one_side = result == texts.ours || result == texts.theirs;
                if is_one_side && self.may_take_one_side(path, attributes) {
                    return Vec::new();
                }
                damage_in_text(path, texts, result, &self.operation.side_names())
            }
        }
    }

    fn judge_whole_file<'r>(
        &self,
        path: &RepoPath,
        versions: &FileVersions,
        texts: Sides<Option<&[u8]>>,
        result: Option<&'r [u8]>,
    ) -> WholeFileVerdict<'r> {
        use WholeFileVerdict::{Acceptable, CompareText, Lost};

        // If the sides do not disagree, git's merge gives this text, or no file for `Some(None)`.
        let clean_merge = texts.trivial();
        if clean_merge == Some(result) {
            return Acceptable;
        }
        let is_new_file = versions.base.is_none();
        let Some(result) = result else {
            return if self.may_have_moved(path) {
                Acceptable
            } else if is_new_file {
                Lost(FileLoss::AddedFileMissing)
            } else {
                Lost(FileLoss::ChangedFileMissing)
            };
        };
        let is_same_as_base = texts.base == Some(result);
        match clean_merge {
            Some(None) if is_same_as_base => Lost(FileLoss::DeletedFileKept),
            Some(None) => Acceptable,
            Some(Some(_)) if is_same_as_base => Lost(FileLoss::ChangeReverted),
            Some(Some(_)) if is_new_file => Acceptable,
            Some(Some(_)) | None => CompareText(result),
        }
    }

    fn lost_change(&self, path: &RepoPath, versions: &FileVersions, loss: FileLoss) -> Finding {
        let changed_by = if versions.base == versions.ours {
            Side::Theirs
        } else {
            Side::Ours
        };
        let side_name = self.operation.party(changed_by).name.clone();
        Finding::of_file(path, Problem::LostFileChange { side_name, loss })
    }

    /// Whether a missing file may be elsewhere now. It may have followed a folder that the other
    /// side renamed, or it may be a record that was given a new number.
    fn may_have_moved(&self, path: &RepoPath) -> bool {
        self.result_file_names.contains(path.file_name()) || self.policy.numbers_records_at(path)
    }

    /// Whether the project's settings allow one side's version to replace the other's.
    fn may_take_one_side(&self, path: &RepoPath, attributes: &Attributes) -> bool {
        let has_custom_driver = match &attributes.merge {
            MergeAttribute::Driver(name) => !matches!(name.as_str(), "mergefix" | "union"),
            _ => false,
        };
        has_custom_driver
            || attributes.generated == Some(true)
            || self.policy.takes_whole_side_at(path)
    }
}

fn damage_in_text(
    path: &RepoPath,
    texts: Sides<&[u8]>,
    result: &[u8],
    names: &SideNames,
) -> Vec<Finding> {
    let name = path.to_lossy();
    let is_all_text = texts.into_array().into_iter().all(is_text) && is_text(result);
    // A package manager rewrites its lock file, so the result need not be a merge of the sides.
    if !is_all_text || is_lock_file(&name) {
        return Vec::new();
    }
    // Markers have a finding of their own, and would only be reported again as damage.
    if !markers::leftovers(result, &name, None).is_empty() {
        return Vec::new();
    }
    let mut damages = damage(texts, result, &name);
    // Findings of one kind on one line are listed alphabetically.
    damages.sort_by_cached_key(|damage| damage.reason.to_string());
    damages
        .into_iter()
        .map(|damage| Finding::of_damage(path, damage, names))
        .chain(fixme::added_or_dropped(path, texts, result))
        .collect()
}
