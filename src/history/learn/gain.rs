//! Measures how much a setting would have helped with some past conflicts, and decides whether that
//! is enough evidence to propose it.

use std::collections::BTreeSet;

use super::samples::{Sample, Vote};
use super::settings::{LearnedSetting, MANUAL};
use crate::history::score::{Score, ScoreCounts};

/// One wrongly resolved file costs about as much time as this many correct ones save.
const COST_OF_WRONG_FILE: f64 = 3.0;

/// A setting needs support from this many merges. Fewer could be a coincidence.
const FEWEST_MERGES: usize = 3;

/// The files of one merge were resolved together, often all in the same way. So together they count
/// as this many files at most.
const MOST_FILES_PER_MERGE: f64 = 3.0;

/// A setting must be right at least this often, even in a repository where the engine is not.
const LOWEST_PRECISION: f64 = 0.8;

/// `manual` is proposed only where the engine was wrong at least this often.
const LOWEST_ERROR_RATE_FOR_MANUAL: f64 = 0.65;

/// How often a setting must be right: at least as often as the engine was, over all `samples`.
pub fn required_precision(samples: &[Sample]) -> f64 {
    let counts: ScoreCounts = samples.iter().map(|sample| sample.default_score).collect();
    let engine_precision = counts.precision().map_or(0.0, |percent| percent / 100.0);
    engine_precision.max(LOWEST_PRECISION)
}

/// What `setting` gains on `samples` compared with no policy, in hundredths of a correctly resolved
/// file. `None` if it gains nothing, or the evidence is too weak.
///
/// Every sample must have a score for `setting`, and those of one merge must be next to each other.
pub fn of_setting(
    setting: LearnedSetting,
    samples: &[&Sample],
    required_precision: f64,
) -> Option<u64> {
    let before = WeightedCounts::of(samples, |sample| sample.default_score);
    let after = WeightedCounts::of(samples, |sample| sample.scores[&setting]);
    let is_reliable = if setting == MANUAL {
        before.cautious_share(before.wrong) >= LOWEST_ERROR_RATE_FOR_MANUAL
    } else {
        after.cautious_share(after.right) >= required_precision
    };
    let supporting_merges: BTreeSet<_> = samples
        .iter()
        .filter(|sample| sample.vote_on(setting) == Vote::For)
        .map(|sample| &sample.merge)
        .collect();
    if !is_reliable || supporting_merges.len() < FEWEST_MERGES {
        return None;
    }
    let gain = (100.0 * (after.benefit() - before.benefit())).round();
    (gain > 0.0).then_some(gain as u64)
}

/// How many files were resolved as the team did and how many were not, with no merge counting for
/// more than [`MOST_FILES_PER_MERGE`].
#[derive(Default)]
struct WeightedCounts {
    right: f64,
    wrong: f64,
}

impl WeightedCounts {
    fn of(samples: &[&Sample], score_of: impl Fn(&Sample) -> Score) -> Self {
        let mut total = Self::default();
        for of_one_merge in samples.chunk_by(|one, next| one.merge == next.merge) {
            let weight = (MOST_FILES_PER_MERGE / of_one_merge.len() as f64).min(1.0);
            let counts: ScoreCounts = of_one_merge.iter().map(|sample| score_of(sample)).collect();
            total.right += weight * counts.agrees as f64;
            total.wrong += weight * counts.differs as f64;
        }
        total
    }

    fn benefit(&self) -> f64 {
        self.right - COST_OF_WRONG_FILE * self.wrong
    }

    /// `part` as a share of the resolved files plus one. The extra file keeps a few lucky cases from
    /// looking certain: 3 of 3 counts as 75%, and 30 of 30 as 97%.
    fn cautious_share(&self, part: f64) -> f64 {
        part / (self.right + self.wrong + 1.0)
    }
}
