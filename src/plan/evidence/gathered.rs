//! The evidence that has been gathered about the conflicts of one operation.
//!
//! Gathering talks to git, so it happens between the rounds of deciding, for all files at once.
//! Each kind of evidence has a method here that adds it.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::internal::Evidence;

use super::history::History;
use super::trees::{FirstMerge, Trees};
use crate::path::RepoPath;
use crate::plan::file_plan::FilePlan;
use crate::plan::reason::HistoryGap;
use crate::repo::{Blobs, Conflict, Operation, Repo};
use crate::trees::TreeGap;

/// What is known about the conflicts besides their three versions. The default knows nothing.
#[derive(Default)]
pub struct GatheredEvidence {
    /// What the engine is told about each file.
    for_engine: BTreeMap<RepoPath, Evidence>,
    /// The versions that it held have moved to `for_engine`.
    pub history: History,
    /// Why the other files of the merge were not all searched.
    pub tree_gap: Option<TreeGap>,
}

impl GatheredEvidence {
    pub fn for_engine(&self, path: &RepoPath) -> Option<&Evidence> {
        self.for_engine.get(path)
    }

    /// Adds the history of `conflicts`. It is read before the engine first runs, because it can
    /// change any verdict, even one that a rule is sure of.
    pub fn add_history(
        &mut self,
        repo: &Repo,
        operation: &Operation,
        conflicts: &[&Conflict],
        blobs: &Blobs,
    ) {
        // A damaged old commit must not keep anyone from resolving the conflicts of today.
        match History::read(repo, operation, conflicts, blobs) {
            Ok(history) => self.history = history,
            Err(error) => self.history.gap = Some(HistoryGap::Unreadable(error.to_string())),
        }
        for (path, versions) in std::mem::take(&mut self.history.versions) {
            self.for_engine.entry(path).or_default().history = versions;
        }
    }

    /// Adds what the other files of the merge say about `files`. It returns the paths that the
    /// engine has to see again.
    pub fn add_trees(
        &mut self,
        repo: &Repo,
        operation: &Operation,
        files: &[FirstMerge],
    ) -> BTreeSet<RepoPath> {
        let trees = Trees::read(repo, operation, files).unwrap_or_else(|error| Trees {
            gap: Some(TreeGap::Unreadable(error.to_string())),
            ..Trees::default()
        });
        self.tree_gap = trees.gap;
        let paths = trees.files.keys().cloned().collect();
        for (path, found) in trees.files {
            self.for_engine.entry(path).or_default().trees = found;
        }
        paths
    }

    /// The same for files that have been planned.
    pub fn add_trees_for_plans(
        &mut self,
        repo: &Repo,
        operation: &Operation,
        files: &[FilePlan],
        blobs: &Blobs,
    ) -> BTreeSet<RepoPath> {
        let first_merges: Vec<FirstMerge> = files
            .iter()
            .filter_map(|file| FirstMerge::of_plan(file, blobs))
            .collect();
        self.add_trees(repo, operation, &first_merges)
    }
}
