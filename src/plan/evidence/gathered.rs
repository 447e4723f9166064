//! The evidence that has been gathered about the conflicts of one operation.
//!
//! Gathering talks to git, so it happens between the rounds of deciding, for all files at once.
//! Each kind of evidence has a method here that adds it.

use std::collections::BTreeMap;

use mergefix_engine::internal::Evidence;

use super::history::History;
use crate::path::RepoPath;
use crate::plan::reason::HistoryGap;
use crate::repo::{Blobs, Conflict, Operation, Repo};

/// What is known about the conflicts besides their three versions. The default knows nothing.
#[derive(Default)]
pub struct GatheredEvidence {
    /// What the engine is told about each file.
    for_engine: BTreeMap<RepoPath, Evidence>,
    /// The versions that it held have moved to `for_engine`.
    pub history: History,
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
}
