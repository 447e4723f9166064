//! `mergefix init --learn`: proposes policy entries from how a team resolved its past conflicts.
//!
//! For example, if conflicts in `AUTHORS` were nearly always resolved by keeping both sides, it
//! proposes `strategy: union` for that file. There are two steps:
//!
//! 1. `samples.rs` resolves each past conflict with every setting in `settings.rs`, and compares each
//!    result with what was committed.
//! 2. `selection.rs` picks the globs and settings that would have helped most. `gain.rs` decides
//!    whether there is enough evidence for one.

mod gain;
mod samples;
mod selection;
mod settings;

use rayon::prelude::*;

pub use settings::LearnedSetting;

use super::past_merges::{self, MergeRange};
use crate::error::Result;
use crate::repo::Repo;

/// One entry to propose for the policy.
pub struct Lesson {
    pub glob: String,
    pub setting: LearnedSetting,
    /// What supports it, such as "both sides were kept 41 of 43 times".
    pub evidence: String,
}

/// All that was learned from a range of merges.
pub struct Lessons {
    /// The policy must list them in this order, because the first rule that matches a file is used.
    pub lessons: Vec<Lesson>,
    /// How many merges were redone.
    pub merges: usize,
    /// How many conflicted files were learned from.
    pub conflicts: usize,
    /// Why some merges could not be redone.
    pub notes: Vec<String>,
}

pub fn learn(repo: &Repo, range: &MergeRange) -> Result<Lessons> {
    let trials = settings::trial_policies()?;
    let mut samples = Vec::new();
    let summary = past_merges::redo(repo, range, |batch| {
        let of_batch = batch
            .par_iter()
            .flat_map_iter(|merge| samples::of_merge(merge, &trials));
        samples.par_extend(of_batch);
    })?;
    Ok(Lessons {
        conflicts: samples.len(),
        lessons: selection::pick_lessons(samples),
        merges: summary.merges,
        notes: summary.notes,
    })
}
