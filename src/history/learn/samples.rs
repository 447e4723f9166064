//! Turns each past conflict into a sample: how it scores with no policy, and how it scores with each
//! setting that could be learned.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Verdict;

use super::settings::{LearnedSetting, MANUAL, TrialPolicy};
use crate::history::past_merges::{PastMerge, ScoredFile};
use crate::history::score::Score;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Request};
use crate::policy::{Policy, Strategy, literal_glob};
use crate::repo::ObjectId;

/// One conflicted file of one past merge.
pub struct Sample {
    /// The merge commit.
    pub merge: ObjectId,
    /// The globs that match the file's path and that a lesson could use.
    pub globs: Vec<CandidateGlob>,
    /// The score with no policy.
    pub default_score: Score,
    /// The score with each setting that applies to this conflict.
    pub scores: BTreeMap<LearnedSetting, Score>,
}

/// A glob that a lesson could use.
pub struct CandidateGlob {
    pub text: String,
    /// Whether it matches files with other names too, as `*.json` and `docs/**` do.
    pub is_broad: bool,
}

/// What a sample says about a setting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vote {
    For,
    Against,
    Neutral,
}

impl Sample {
    pub fn vote_on(&self, setting: LearnedSetting) -> Vote {
        // `manual` has no result of its own. It is the right setting where the engine was wrong.
        if setting == MANUAL {
            return match self.default_score {
                Score::Differs => Vote::For,
                Score::Identical | Score::Equivalent => Vote::Against,
                Score::NeedsCommand | Score::Left => Vote::Neutral,
            };
        }
        match self.scores.get(&setting) {
            Some(Score::Identical | Score::Equivalent) => Vote::For,
            Some(Score::Differs) => Vote::Against,
            Some(Score::NeedsCommand | Score::Left) | None => Vote::Neutral,
        }
    }
}

/// The scores of the files of one merge, by path and setting.
type ScoresByPath = BTreeMap<RepoPath, BTreeMap<LearnedSetting, Score>>;

pub fn of_merge(merge: &PastMerge, trials: &[TrialPolicy]) -> Vec<Sample> {
    let mut files = merge.score(&Policy::default(), &Request::default(), |_| true);
    // Lock files, generated files and records have better rules than history could teach.
    files.retain(|scored| matches!(scored.file.strategy, Strategy::Auto | Strategy::Manual));

    let mut scores_by_path = ScoresByPath::new();
    try_policies(merge, &files, trials, &mut scores_by_path);
    try_suggestions(merge, &files, &mut scores_by_path);

    let mut samples = Vec::new();
    for ScoredFile { file, score } in files {
        let path = file.path();
        let mut scores = scores_by_path.remove(path).unwrap_or_default();
        // A setting that only adds to the engine does not apply where it resolves nothing either.
        scores.retain(|setting, score| setting.replaces_engine() || *score != Score::Left);
        tracing::debug!("learning from {} {path:?}: {score:?} {scores:?}", merge.id);
        samples.push(Sample {
            merge: merge.id.clone(),
            globs: globs_matching(path),
            default_score: score,
            scores,
        });
    }
    samples
}

/// Adds the score of each of `files` with each trial policy that could change its result.
fn try_policies(
    merge: &PastMerge,
    files: &[ScoredFile],
    trials: &[TrialPolicy],
    scores_by_path: &mut ScoresByPath,
) {
    let unresolved: BTreeSet<&RepoPath> = files
        .iter()
        .filter(|scored| scored.score == Score::Left)
        .map(|scored| scored.file.path())
        .collect();
    for TrialPolicy { setting, policy } in trials {
        let is_affected = |path: &RepoPath| setting.replaces_engine() || unresolved.contains(path);
        for ScoredFile { file, score } in merge.score(policy, &Request::default(), is_affected) {
            let scores = scores_by_path.entry(file.path().clone()).or_default();
            scores.insert(*setting, score);
        }
    }
}

/// Adds the score of each of `files` with its suggestions accepted. That counts for promoting a rule
/// only if all the suggestions in the file come from that rule.
fn try_suggestions(merge: &PastMerge, files: &[ScoredFile], scores_by_path: &mut ScoresByPath) {
    let with_suggestions: BTreeMap<&RepoPath, &FilePlan> = files
        .iter()
        .filter(|scored| scored.file.has_suggestion())
        .map(|scored| (scored.file.path(), &scored.file))
        .collect();
    let request = Request {
        accept_suggestions: true,
        ..Request::default()
    };
    let accepted = merge.score(&Policy::default(), &request, |path| {
        with_suggestions.contains_key(path)
    });
    for ScoredFile { file, score } in accepted {
        if let Some(original) = with_suggestions.get(file.path())
            && let Some(rule) = only_suggesting_rule(original)
        {
            let scores = scores_by_path.entry(file.path().clone()).or_default();
            scores.insert(LearnedSetting::Promote(rule), score);
        }
    }
}

/// The rule that made the suggestions in `file`; `None` if there are none, or several rules did.
fn only_suggesting_rule(file: &FilePlan) -> Option<&'static str> {
    let mut rules = BTreeSet::new();
    for hunk in file.merge.as_ref()?.hunks() {
        if let Verdict::Suggested(solution) = &hunk.verdict {
            rules.insert(solution.rule.name());
        }
    }
    if rules.len() == 1 {
        rules.pop_first()
    } else {
        None
    }
}

/// For `docs/a.md`, these are `/docs/a.md`, `a.md`, `docs/**/*.md`, `docs/**`, `*.md` and `**`.
fn globs_matching(path: &RepoPath) -> Vec<CandidateGlob> {
    let narrow = [
        format!("/{}", escaped(path.as_bytes())),
        escaped(path.file_name()),
    ];
    let same_extension = path
        .extension()
        .map(|extension| format!("*.{}", escaped(extension)));
    let mut broad = Vec::new();
    for folder in path.folders().filter(|folder| !folder.is_root()) {
        let folder = escaped(folder.as_bytes());
        if let Some(same_extension) = &same_extension {
            broad.push(format!("{folder}/**/{same_extension}"));
        }
        broad.push(format!("{folder}/**"));
    }
    broad.extend(same_extension);
    broad.push("**".to_owned());

    let narrow = narrow.into_iter().map(|text| CandidateGlob {
        text,
        is_broad: false,
    });
    let broad = broad.into_iter().map(|text| CandidateGlob {
        text,
        is_broad: true,
    });
    narrow.chain(broad).collect()
}

/// `name` as a part of a glob, in which a character such as `*` stands only for itself.
fn escaped(name: &[u8]) -> String {
    literal_glob(&String::from_utf8_lossy(name))
}
