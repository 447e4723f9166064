//! What the index holds for one path: one version if it is merged, up to three if it is in conflict.

use mergefix_engine::Side;
use serde::{Deserialize, Serialize};

use super::TreeEntry;

/// All that the index holds for one path. An absent stage is not an empty file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stages {
    /// Stage 0, which excludes the others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub merged: Option<TreeEntry>,
    /// Stage 1: the version that both sides started from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base: Option<TreeEntry>,
    /// Stage 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ours: Option<TreeEntry>,
    /// Stage 3.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theirs: Option<TreeEntry>,
}

impl Stages {
    /// A path that is resolved as `entry`, or as deleted.
    pub fn settled(entry: Option<TreeEntry>) -> Self {
        Self {
            merged: entry,
            ..Self::default()
        }
    }

    /// Stands for a result that `--no-stage` wrote to a file that git had merged. Git itself never
    /// gives a path three equal stages.
    pub fn unstaged_result(entry: &TreeEntry) -> Self {
        Self {
            merged: None,
            base: Some(entry.clone()),
            ours: Some(entry.clone()),
            theirs: Some(entry.clone()),
        }
    }

    pub fn is_unstaged_result(&self) -> bool {
        self.base.is_some() && self.base == self.ours && self.base == self.theirs
    }

    pub fn is_unmerged(&self) -> bool {
        self.merged.is_none() && self.entries().next().is_some()
    }

    pub fn side(&self, side: Side) -> Option<&TreeEntry> {
        match side {
            Side::Ours => self.ours.as_ref(),
            Side::Theirs => self.theirs.as_ref(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &TreeEntry> {
        self.numbered().map(|(_, entry)| entry)
    }

    /// Each entry with the number of its stage, as git counts them.
    pub(super) fn numbered(&self) -> impl Iterator<Item = (usize, &TreeEntry)> {
        let stages = [&self.merged, &self.base, &self.ours, &self.theirs]
            .into_iter()
            .enumerate();
        stages.filter_map(|(stage, entry)| Some((stage, entry.as_ref()?)))
    }
}
