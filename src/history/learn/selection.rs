//! Picks the lessons, one at a time.
//!
//! Each round takes the glob and setting that gain the most. The samples that this lesson deals with
//! then no longer count for others. It ends when no glob and setting has enough evidence left.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::samples::{Sample, Vote};
use super::settings::{LearnedSetting, MANUAL};
use super::{Lesson, gain};

pub fn pick_lessons(mut samples: Vec<Sample>) -> Vec<Lesson> {
    let required_precision = gain::required_precision(&samples);
    let mut lessons = Vec::new();
    while let Some(lesson) = best_lesson(&samples, required_precision) {
        for sample in &mut samples {
            if sample.globs.iter().any(|glob| glob.text == lesson.glob) {
                drop_superseded_scores(sample, lesson.setting);
            }
        }
        lessons.push(lesson);
    }
    lessons
}

fn best_lesson(samples: &[Sample], required_precision: f64) -> Option<Lesson> {
    let (_, (glob, setting), samples) = group_by_glob_and_setting(samples)
        .into_iter()
        .filter_map(|((glob, setting), samples)| {
            let gain = gain::of_setting(setting, &samples, required_precision)?;
            Some((gain, (glob, setting), samples))
        })
        // On a tie, the setting that changes less wins, and then the longer glob, which is usually
        // the narrower one.
        .max_by_key(|&(gain, (glob, setting), _)| (gain, Reverse(setting), glob.len()))?;
    Some(Lesson {
        glob: glob.to_owned(),
        setting,
        evidence: evidence(setting, &samples),
    })
}

/// Every glob and setting that could be a lesson, with the samples that it would apply to.
fn group_by_glob_and_setting(samples: &[Sample]) -> BTreeMap<(&str, LearnedSetting), Vec<&Sample>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for sample in samples {
        for glob in &sample.globs {
            for &setting in sample.scores.keys() {
                if !glob.is_broad || is_safe_for_broad_glob(setting) {
                    let key = (glob.text.as_str(), setting);
                    groups.entry(key).or_default().push(sample);
                }
            }
        }
    }
    groups
}

/// A broad glob also matches files that history says nothing about. Taking one side or a union in
/// those could do harm.
fn is_safe_for_broad_glob(setting: LearnedSetting) -> bool {
    !setting.replaces_engine() || setting == MANUAL
}

/// Removes the scores of the settings that a later lesson can no longer apply to `sample`, now that
/// a lesson with the setting `learned` matches its path.
fn drop_superseded_scores(sample: &mut Sample, learned: LearnedSetting) {
    use LearnedSetting::{AcceptDeletions, Otherwise, Promote};

    if sample.scores.contains_key(&learned) {
        sample.scores.clear();
    } else if matches!(learned, Otherwise(_)) {
        // The lesson does not resolve this conflict, but it is written under `rules`, where only the
        // first match is used. Only the settings that are written elsewhere can still apply.
        sample
            .scores
            .retain(|setting, _| matches!(setting, Promote(_) | AcceptDeletions));
    }
}

fn evidence(setting: LearnedSetting, samples: &[&Sample]) -> String {
    let votes = samples.iter().map(|sample| sample.vote_on(setting));
    let in_favour = votes.clone().filter(|&vote| vote == Vote::For).count();
    let total = votes.filter(|&vote| vote != Vote::Neutral).count();
    format!("{} {in_favour} of {total} times", setting.observation())
}
