//! What the two trees say about the conflicted files: whether deleted lines are gone for good, and
//! whether new lines use something that the other side removed in another file.
//!
//! This is read after the engine has first seen the files, and only if it could change a verdict.

use std::collections::BTreeMap;
use std::sync::Arc;

use mergefix_engine::internal::is_lock_file;
use mergefix_engine::internal::trees::{
    BaseKind, CheckedFile, NameSearch, NewLines, TreeAdditions, TreeEvidence, has_known_names,
    may_share_names,
};
use mergefix_engine::{Markers, Merge, RuleId, Side, Sides, Solution, Verdict};

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::file_plan::FilePlan;
use crate::policy::Strategy;
use crate::repo::{Blobs, ConflictKind, ObjectId, Operation, Repo};
use crate::trees::{ChangedTexts, FileVersions, TreeGap, base_kind, changed_files};

/// What the engine made of a conflicted file without the trees.
pub struct FirstMerge<'a> {
    pub path: &'a RepoPath,
    pub texts: Sides<&'a [u8]>,
    pub merge: &'a Merge,
}

/// What the trees say about one operation. The default knows nothing.
#[derive(Default)]
pub struct Trees {
    /// For each file whose verdicts may change.
    pub files: BTreeMap<RepoPath, TreeEvidence>,
    /// Why they say less than they could.
    pub gap: Option<TreeGap>,
}

/// The changed files of an operation, and those of their texts that have been read so far.
struct ChangedFileReader<'a> {
    repo: &'a Repo,
    base: &'a ObjectId,
    base_kind: BaseKind,
    changed: BTreeMap<RepoPath, FileVersions>,
    texts: ChangedTexts,
}

impl Trees {
    pub fn read(repo: &Repo, operation: &Operation, files: &[FirstMerge]) -> Result<Self> {
        let mut trees = Self::default();
        // The edits in a stash were never committed, so they are not dropped without asking.
        let may_drop_edits = operation.fixed_base.is_none() || operation.is_pick();
        let waiting: Vec<&FirstMerge> = files
            .iter()
            .filter(|file| may_drop_edits && file.waits_for_trees())
            .collect();
        let code: Vec<&FirstMerge> = files
            .iter()
            .filter(|file| file.may_resolve_code())
            .collect();
        let (Some(ours), Some(theirs)) = (&operation.ours.commit, &operation.theirs.commit) else {
            return Ok(trees);
        };
        if waiting.is_empty() && code.is_empty() {
            return Ok(trees);
        }
        if repo.config().may_lack_trees() {
            trees.gap = Some(TreeGap::PartialClone);
            return Ok(trees);
        }
        let Some(base) = &repo.base_of(operation)? else {
            return Ok(trees);
        };
        let mut reader = ChangedFileReader {
            repo,
            base,
            base_kind: base_kind(operation),
            changed: changed_files(repo, base, [ours, theirs])?,
            texts: ChangedTexts::default(),
        };
        if !code.is_empty() {
            trees.gap = trees.add_stale_uses(&mut reader, &code)?;
        }
        if !waiting.is_empty() {
            let gap = trees.add_additions(&mut reader, &waiting)?;
            trees.gap = gap.or(trees.gap);
        }
        Ok(trees)
    }

    fn add_additions(
        &mut self,
        reader: &mut ChangedFileReader,
        files: &[&FirstMerge],
    ) -> Result<Option<TreeGap>> {
        if let Some(gap) = reader.read_changed(|path| !is_lock_file(path))? {
            return Ok(Some(gap));
        }
        let changed = reader.texts.for_engine(&reader.changed);
        let [ours, theirs] = Side::BOTH.map(|side| NewLines::of(&changed, side));
        let additions = Arc::new(TreeAdditions {
            base: reader.base_kind,
            ours,
            theirs,
        });
        for file in files {
            self.of(file.path).additions = Some(Arc::clone(&additions));
        }
        Ok(None)
    }

    fn add_stale_uses(
        &mut self,
        reader: &mut ChangedFileReader,
        files: &[&FirstMerge],
    ) -> Result<Option<TreeGap>> {
        let paths: Vec<_> = files.iter().map(|file| file.path.to_lossy()).collect();
        if let Some(gap) = reader.read_changed(may_share_names(&paths))? {
            return Ok(Some(gap));
        }
        let results: Vec<Vec<u8>> = files.iter().map(|file| file.likely_result()).collect();
        let merged: Vec<CheckedFile> = (0..files.len())
            .map(|index| CheckedFile {
                path: &paths[index],
                versions: files[index].texts,
                merged: &results[index],
            })
            .collect();
        let search = NameSearch::start(
            &reader.texts.for_engine(&reader.changed),
            &merged,
            reader.base_kind,
        );
        let gap = search.is_cut_short.then_some(TreeGap::TooMuchToParse);
        if !search.has_questions() {
            return Ok(gap);
        }

        // The search has seen the changed files. The others are as the base has them.
        let mut unchanged = reader.repo.tree(reader.base)?;
        unchanged.retain(|(path, _)| {
            !reader.changed.contains_key(path) && search.concerns(&path.to_lossy())
        });
        let mut texts = ChangedTexts::default();
        if let Some(gap) = texts.read(
            reader.repo,
            unchanged.iter().filter_map(|(_, entry)| entry.blob()),
        )? {
            return Ok(Some(gap));
        }
        let names: Vec<_> = unchanged.iter().map(|(path, _)| path.to_lossy()).collect();
        let others = names
            .iter()
            .zip(&unchanged)
            .map(|(name, (_, entry))| (&**name, texts.text(&entry.id)));
        for stale in search.finish(&others.collect::<Vec<_>>()) {
            if let Some(index) = paths.iter().position(|path| *path == stale.path) {
                self.of(files[index].path).stale_uses.push(stale);
            }
        }
        Ok(gap)
    }

    fn of(&mut self, path: &RepoPath) -> &mut TreeEvidence {
        self.files.entry(path.clone()).or_default()
    }
}

impl ChangedFileReader<'_> {
    fn read_changed(&mut self, is_wanted: impl Fn(&str) -> bool) -> Result<Option<TreeGap>> {
        self.texts
            .read_versions(self.repo, &self.changed, is_wanted)
    }
}

impl<'a> FirstMerge<'a> {
    /// `None` unless the engine's rules merged the file's stages.
    pub fn of_plan(file: &'a FilePlan, blobs: &'a Blobs) -> Option<Self> {
        // Markers without stages may come from an earlier operation.
        if file.strategy != Strategy::Auto || file.conflict.kind == ConflictKind::Markers {
            return None;
        }
        Some(Self {
            path: file.path(),
            texts: blobs.texts(&file.conflict.stages)?,
            merge: file.merge.as_ref()?,
        })
    }

    fn waits_for_trees(&self) -> bool {
        let mut hunks = self.merge.hunks();
        hunks.any(|hunk| matches!(&hunk.verdict, Verdict::Suggested(found) if found.reason.waits_for_trees()))
    }

    /// Whether it is code in which a hunk is resolved, or may be once the trees are known.
    fn may_resolve_code(&self) -> bool {
        let mut hunks = self.merge.hunks();
        let has_resolved_hunk = hunks.any(|hunk| matches!(hunk.verdict, Verdict::Settled(_)));
        has_known_names(&self.path.to_lossy()) && (has_resolved_hunk || self.waits_for_trees())
    }

    /// The file with each suggestion accepted, and with our lines in each other open hunk. Markers
    /// would keep it from being parsed.
    fn likely_result(&self) -> Vec<u8> {
        let mut merge = self.merge.clone();
        for hunk in merge.hunks_mut() {
            hunk.verdict = Verdict::Settled(match hunk.verdict.clone() {
                Verdict::Settled(solution) | Verdict::Suggested(solution) => solution,
                Verdict::Left { reason } => {
                    Solution::new(RuleId::Prefer(Side::Ours), reason, hunk.text.ours.clone())
                }
            });
        }
        merge.render(&Markers::default())
    }
}
