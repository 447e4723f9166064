//! Finds new lines that use what the other side of the merge removed in another file. Git reports
//! no conflict for those, and each file is right by itself.

use std::collections::BTreeMap;

use mergefix_engine::Side;
use mergefix_engine::internal::trees::{
    BaseKind, CheckedFile, NameSearch, has_known_names, may_share_names,
};

use super::results::ResultFile;
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::{Repo, SideNames};
use crate::trees::{ChangedTexts, FileVersions, TreeGap};
use crate::verify::Finding;
use crate::verify::files::FileList;

/// A merge, and what it has come to.
pub struct MergeResult<'a> {
    pub base: BaseKind,
    pub side_names: SideNames,
    /// Every file that a side changed.
    pub changed: &'a BTreeMap<RepoPath, FileVersions>,
    /// The results of those among them that are to be checked.
    pub results: &'a BTreeMap<RepoPath, ResultFile>,
    /// All the files after the merge.
    pub files: &'a FileList,
}

/// The warnings, and why there may be more.
#[derive(Default)]
pub struct StaleUses {
    pub findings: Vec<Finding>,
    pub gap: Option<TreeGap>,
}

pub fn find(repo: &Repo, merge: &MergeResult) -> Result<StaleUses> {
    let users: Vec<_> = merge
        .results
        .iter()
        .filter(|(path, _)| may_have_stale_use(path, merge))
        .collect();
    let names: Vec<_> = users.iter().map(|(path, _)| path.to_lossy()).collect();
    if users.is_empty()
        || !Side::BOTH
            .into_iter()
            .all(|side| may_matter(merge.changed, side, &names))
    {
        return Ok(StaleUses::default());
    }
    let mut texts = ChangedTexts::default();
    let gap = match texts.read_versions(repo, merge.changed, may_share_names(&names))? {
        None => texts.read(repo, users.iter().filter_map(|(_, result)| result.id()))?,
        gap => gap,
    };
    if gap.is_some() {
        return Ok(StaleUses {
            findings: Vec::new(),
            gap,
        });
    }

    let mut merged = Vec::new();
    for ((path, result), name) in users.iter().zip(&names) {
        let versions = merge.changed[*path].as_ref();
        merged.push(CheckedFile {
            path: name,
            versions: versions.map(|entry| {
                entry
                    .as_ref()
                    .map_or(&[][..], |entry| texts.text(&entry.id))
            }),
            merged: match result {
                ResultFile::Blob(id) => texts.text(id),
                ResultFile::Edited(bytes) => bytes,
            },
        });
    }
    let search = NameSearch::start(&texts.for_engine(merge.changed), &merged, merge.base);
    let gap = search.is_cut_short.then_some(TreeGap::TooMuchToParse);
    let others = files_that_may_clear(repo, merge.files, &search)?;
    let others: Vec<(&str, &[u8])> = others
        .iter()
        .map(|(path, text)| (&**path, &**text))
        .collect();
    let findings = search.finish(&others).into_iter().filter_map(|stale| {
        let (path, _) = users[names.iter().position(|name| *name == stale.path)?];
        Some(Finding::of_damage(path, stale.into(), &merge.side_names))
    });
    Ok(StaleUses {
        findings: findings.collect(),
        gap,
    })
}

fn may_have_stale_use(path: &RepoPath, merge: &MergeResult) -> bool {
    merge.changed.contains_key(path) && has_known_names(&path.to_lossy())
}

/// Whether `side` deleted a file, or changed code that shares names with the files at `paths`.
fn may_matter<P: AsRef<str>>(
    changed: &BTreeMap<RepoPath, FileVersions>,
    side: Side,
    paths: &[P],
) -> bool {
    let shares_names = may_share_names(paths);
    let mut own = changed
        .iter()
        .filter(|(_, versions)| *versions.side(side) != versions.base);
    own.any(|(path, versions)| versions.side(side).is_none() || shares_names(&path.to_lossy()))
}

/// The files of the result that may still declare what the search misses. Whoever resolved the
/// merge may have put it back.
fn files_that_may_clear(
    repo: &Repo,
    files: &FileList,
    search: &NameSearch,
) -> Result<Vec<(String, Vec<u8>)>> {
    if !search.has_questions() {
        return Ok(Vec::new());
    }
    let concerned = files.only(|path| search.concerns(&path.to_lossy()));
    let scan = concerned.scan(repo, |path, text| {
        search.needs(&path.to_lossy(), text).then(|| text.to_vec())
    })?;
    Ok(scan
        .found
        .into_iter()
        .map(|(path, text)| (path.to_lossy().into_owned(), text))
        .collect())
}
