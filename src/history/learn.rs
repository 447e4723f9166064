//! Finding the policy that a repository's past merges support.
//!
//! Every past conflict is settled in each of a few ways and compared with what was committed.
//! Lessons are then picked greedily: the glob and way that gain the most on the files that no earlier
//! lesson claims, as long as the evidence spans several merges and is as reliable as the engine.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Verdict;
use rayon::prelude::*;

use super::replay::{MergeRange, PastMerge, Score, ScoreCounts, each_batch, kind_glob};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Request};
use crate::policy::{Pick, Policy, Strategy, literal_glob};
use crate::repo::{ObjectId, Repo};

/// A wrong merge costs about as much as this many right ones save.
const COST_OF_WRONG: f64 = 3.0;
/// Fewer merges than this are one person's afternoon, not a habit.
const FEWEST_MERGES: usize = 3;
/// The files of one merge were decided together, so they count as this many at most.
const MOST_PER_MERGE: f64 = 3.0;
const LEAST_PRECISION: f64 = 0.8;
/// How often the engine must have been wrong before a path is taken from it.
const LEAST_DISAGREEMENT: f64 = 0.65;

/// A way to treat a file other than the usual one. The gentlest come first, and win a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LearnedSetting {
    /// Apply the suggestions of this rule.
    Promote(&'static str),
    AcceptDeletions,
    /// This side, where the engine gives up.
    Otherwise(Pick),
    Strategy(Strategy),
}

const MANUAL: LearnedSetting = LearnedSetting::Strategy(Strategy::Manual);

/// The ways that are tried by a policy of their own, with that policy's `conflict_resolution`.
const TRIED: [(LearnedSetting, &str); 7] = [
    (LearnedSetting::AcceptDeletions, "accept_deletions: '**'"),
    (
        LearnedSetting::Otherwise(Pick::Branch),
        "rules: [{paths: '**', strategy: auto, otherwise: branch}]",
    ),
    (
        LearnedSetting::Otherwise(Pick::Upstream),
        "rules: [{paths: '**', strategy: auto, otherwise: upstream}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Union),
        "rules: [{paths: '**', strategy: union}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Branch),
        "rules: [{paths: '**', strategy: branch}]",
    ),
    (
        LearnedSetting::Strategy(Strategy::Upstream),
        "rules: [{paths: '**', strategy: upstream}]",
    ),
    (MANUAL, "default: manual"),
];

impl LearnedSetting {
    /// Whether it takes the place of the engine, and does not only go on where that stops.
    fn replaces_engine(self) -> bool {
        matches!(self, Self::Strategy(_))
    }

    /// Completes "… 41 of 43 times".
    fn claim(self) -> String {
        match self {
            Self::Promote(rule) => format!("the team did as {rule} suggests"),
            Self::AcceptDeletions => "the deletion won".to_owned(),
            Self::Otherwise(side) => format!("where the engine gave up, {side} won"),
            Self::Strategy(Strategy::Manual) => "the engine disagreed with the team".to_owned(),
            Self::Strategy(Strategy::Union) => "both sides were kept".to_owned(),
            Self::Strategy(side) => format!("{side} won"),
        }
    }
}

pub struct Lesson {
    pub glob: String,
    pub way: LearnedSetting,
    pub evidence: String,
}

pub struct Lessons {
    /// Rules must stand in this order.
    pub lessons: Vec<Lesson>,
    pub merges: usize,
    pub conflicts: usize,
    pub notes: Vec<String>,
}

struct Sample {
    merge: ObjectId,
    /// The globs that cover its path, and whether each covers more than one file name.
    globs: Vec<(String, bool)>,
    /// With no policy.
    usual: Score,
    /// The ways that bear on it.
    by_way: BTreeMap<LearnedSetting, Score>,
}

impl Sample {
    /// Whether what the team did speaks for `way` or against it, if it says anything.
    fn verdict_on(&self, way: LearnedSetting) -> Option<bool> {
        let score = if way == MANUAL {
            self.usual
        } else {
            *self.by_way.get(&way)?
        };
        match score {
            Score::Identical | Score::Equivalent => Some(way != MANUAL),
            Score::Differs => Some(way == MANUAL),
            Score::NeedsCommand | Score::Left => None,
        }
    }
}

pub fn learn(repo: &Repo, span: &MergeRange) -> Result<Lessons> {
    let policy_of = |(way, section): &(LearnedSetting, &str)| {
        Ok((
            *way,
            Policy::load(
                "learned",
                format!("conflict_resolution: {{{section}}}").as_bytes(),
                &[],
            )?,
        ))
    };
    let policies = TRIED.iter().map(policy_of).collect::<Result<Vec<_>>>()?;
    let mut samples = Vec::new();
    let (merges, notes) = each_batch(repo, span, |batch| {
        samples.par_extend(
            batch
                .par_iter()
                .flat_map_iter(|past| samples_of(past, &policies)),
        )
    })?;
    Ok(Lessons {
        conflicts: samples.len(),
        lessons: pick_lessons(samples),
        merges,
        notes,
    })
}

fn samples_of(past: &PastMerge, policies: &[(LearnedSetting, Policy)]) -> Vec<Sample> {
    let (usual, plain) = (Policy::default(), Request::default());
    // Lock files, generated files and records have better rules than history could teach.
    let files: Vec<(FilePlan, Score)> = past
        .score(&usual, &plain, |_| true)
        .into_iter()
        .filter(|(file, _)| matches!(file.strategy, Strategy::Auto | Strategy::Manual))
        .collect();
    let left: BTreeSet<&RepoPath> = files
        .iter()
        .filter(|(_, score)| *score == Score::Left)
        .map(|(file, _)| file.path())
        .collect();
    let scores =
        |policy, request, is_wanted: &dyn Fn(&RepoPath) -> bool| -> BTreeMap<RepoPath, Score> {
            past.score(policy, request, is_wanted)
                .into_iter()
                .map(|(file, score)| (file.path().clone(), score))
                .collect()
        };
    let tried: Vec<_> = policies
        .iter()
        .map(|(way, policy)| {
            (
                *way,
                scores(policy, &plain, &|path| {
                    way.replaces_engine() || left.contains(path)
                }),
            )
        })
        .collect();
    let accepting = Request {
        accept_suggestions: true,
        ..Request::default()
    };
    let suggested = scores(&usual, &accepting, &|path| {
        files
            .iter()
            .any(|(file, _)| file.path() == path && file.has_suggestion())
    });
    let samples = files.iter().map(|(file, usual)| {
        let promoted = only_suggester(file)
            .and_then(|rule| Some((LearnedSetting::Promote(rule), *suggested.get(file.path())?)));
        let by_way = tried
            .iter()
            .filter_map(|(way, scores)| Some((*way, *scores.get(file.path())?)))
            .chain(promoted);
        let by_way = by_way
            .filter(|(way, score)| way.replaces_engine() || *score != Score::Left)
            .collect();
        tracing::debug!(
            "learning from {} {:?}: {usual:?} {by_way:?}",
            past.commit.id,
            file.path()
        );
        Sample {
            merge: past.commit.id.clone(),
            globs: globs_of(file.path()),
            usual: *usual,
            by_way,
        }
    });
    samples.collect()
}

/// The rule behind all of a file's suggestions, if there is just one.
fn only_suggester(file: &FilePlan) -> Option<&'static str> {
    let mut rules = file.merge.as_ref()?.hunks().filter_map(|hunk| {
        if let Verdict::Suggested(resolution) = &hunk.verdict {
            Some(resolution.rule.name())
        } else {
            None
        }
    });
    rules
        .next()
        .filter(|first| rules.all(|other| other == *first))
}

fn globs_of(path: &RepoPath) -> Vec<(String, bool)> {
    let literal = |path: &RepoPath| literal_glob(&path.to_lossy());
    let mut globs = vec![
        (format!("/{}", literal(path)), false),
        (literal(&RepoPath::new(path.file_name())), false),
    ];
    let kind = kind_glob(path)
        .strip_prefix("*.")
        .map(|extension| format!("*.{}", literal_glob(extension)));
    for folder in path.folders().filter(|folder| !folder.is_root()) {
        globs.extend(
            kind.iter()
                .map(|kind| (format!("{}/**/{kind}", literal(&folder)), true)),
        );
        globs.push((format!("{}/**", literal(&folder)), true));
    }
    globs.extend(
        kind.into_iter()
            .chain(["**".to_owned()])
            .map(|glob| (glob, true)),
    );
    globs
}

fn pick_lessons(mut open: Vec<Sample>) -> Vec<Lesson> {
    let engine = open
        .iter()
        .map(|sample| sample.usual)
        .collect::<ScoreCounts>()
        .precision()
        .map_or(0.0, |percent| percent / 100.0);
    let mut lessons = Vec::new();
    loop {
        let mut offers = BTreeMap::<(&String, LearnedSetting), Vec<&Sample>>::new();
        for sample in &open {
            for ((glob, is_broad), &way) in sample
                .globs
                .iter()
                .flat_map(|glob| sample.by_way.keys().map(move |way| (glob, way)))
            {
                // A side or a union would also swallow whatever else comes to match a broad glob.
                if !is_broad || !way.replaces_engine() || way == MANUAL {
                    offers.entry((glob, way)).or_default().push(sample);
                }
            }
        }
        let weighed = offers.iter().filter_map(|(&(glob, way), samples)| {
            Some((gain(samples, way, engine.max(LEAST_PRECISION))?, way, glob))
        });
        // Of equal gains, the longest glob claims the least.
        let best = weighed.max_by_key(|&(gain, way, glob)| (gain, Reverse(way), glob.len()));
        let Some((_, way, glob)) = best else {
            return lessons;
        };
        let evidence = evidence(&offers[&(glob, way)], way);
        let glob = glob.clone();
        for sample in open
            .iter_mut()
            .filter(|sample| sample.globs.iter().any(|(own, _)| *own == glob))
        {
            if sample.by_way.contains_key(&way) {
                sample.by_way.clear();
            } else if matches!(way, LearnedSetting::Otherwise(_)) {
                // Only the first rule that matches counts, so no later one could reach this file.
                sample.by_way.retain(|other, _| {
                    matches!(
                        other,
                        LearnedSetting::Promote(_) | LearnedSetting::AcceptDeletions
                    )
                });
            }
        }
        lessons.push(Lesson {
            glob,
            way,
            evidence,
        });
    }
}

/// How many files agreed with the team and how many did not, with no merge counting for too many.
#[derive(Default)]
struct Votes {
    agree: f64,
    differ: f64,
}

impl Votes {
    fn count(samples: &[&Sample], score_of: impl Fn(&Sample) -> Score) -> Self {
        let mut votes = Self::default();
        for of_merge in samples.chunk_by(|a, b| a.merge == b.merge) {
            let weight = (MOST_PER_MERGE / of_merge.len() as f64).min(1.0);
            let tally: ScoreCounts = of_merge.iter().map(|sample| score_of(sample)).collect();
            votes.agree += weight * tally.agrees as f64;
            votes.differ += weight * tally.differs as f64;
        }
        votes
    }

    fn worth(&self) -> f64 {
        self.agree - COST_OF_WRONG * self.differ
    }

    /// One imagined miss keeps a short lucky run from counting as certain.
    fn share(&self, part: f64) -> f64 {
        part / (self.agree + self.differ + 1.0)
    }
}

/// What `way` gains on `samples`, in hundredths of a file; `None` if history does not support it.
fn gain(samples: &[&Sample], way: LearnedSetting, least_precision: f64) -> Option<u64> {
    let before = Votes::count(samples, |sample| sample.usual);
    let after = Votes::count(samples, |sample| sample.by_way[&way]);
    let is_reliable = match way {
        MANUAL => before.share(before.differ) >= LEAST_DISAGREEMENT,
        _ => after.share(after.agree) >= least_precision,
    };
    let supporting = samples
        .iter()
        .filter(|sample| sample.verdict_on(way) == Some(true));
    let merges: BTreeSet<&ObjectId> = supporting.map(|sample| &sample.merge).collect();
    let gain = (100.0 * (after.worth() - before.worth())).round();
    (merges.len() >= FEWEST_MERGES && is_reliable && gain > 0.0).then_some(gain as u64)
}

fn evidence(samples: &[&Sample], way: LearnedSetting) -> String {
    let verdicts = samples.iter().filter_map(|sample| sample.verdict_on(way));
    let right = verdicts.clone().filter(|&supports| supports).count();
    format!("{} {right} of {} times", way.claim(), verdicts.count())
}
