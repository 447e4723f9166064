//! Finding the rules that a repository's past merges support.
//!
//! Every past conflict is settled in each of a few ways and compared with what was committed. Rules
//! are then picked greedily: the glob and way that gain the most over the files that no earlier rule
//! claims, as long as the evidence is broad and at least as reliable as the engine itself.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::replay::{PastMerge, Score, Span, Tally, each_batch, kind_glob};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::Request;
use crate::policy::{Policy, Strategy, literal_glob};
use crate::repo::{ObjectId, Repo};

/// A wrong merge costs about as much as this many right ones save.
const COST_OF_WRONG: usize = 3;
/// Fewer merges than this are one person's afternoon, not a habit.
const FEWEST_MERGES: usize = 4;
const LEAST_PRECISION: f64 = 0.8;

struct Way {
    /// The rule's keys, as YAML.
    keys: &'static [&'static str],
    /// Completes "… 41 of 43 times".
    evidence: &'static str,
    /// Whether it may be learned for a whole folder or extension, and not only for one file name.
    is_broad: bool,
}

/// The gentlest first, which wins a tie.
const WAYS: [Way; 6] = [
    Way {
        keys: &["strategy: auto", "otherwise: branch"],
        evidence: "where the engine gave up, the branch won",
        is_broad: true,
    },
    Way {
        keys: &["strategy: auto", "otherwise: upstream"],
        evidence: "where the engine gave up, upstream won",
        is_broad: true,
    },
    Way {
        keys: &["strategy: union"],
        evidence: "both sides were kept",
        is_broad: false,
    },
    Way {
        keys: &["strategy: branch"],
        evidence: "the branch won",
        is_broad: false,
    },
    Way {
        keys: &["strategy: upstream"],
        evidence: "upstream won",
        is_broad: false,
    },
    Way {
        keys: &["strategy: manual"],
        evidence: "the engine disagreed with the team",
        is_broad: true,
    },
];
const MANUAL: usize = WAYS.len() - 1;

pub struct Lesson {
    pub glob: String,
    pub keys: &'static [&'static str],
    pub evidence: String,
}

#[derive(Default)]
pub struct Lessons {
    /// In the order in which they must stand.
    pub rules: Vec<Lesson>,
    pub merges: usize,
    pub conflicts: usize,
    pub notes: Vec<String>,
}

struct Sample {
    merge: ObjectId,
    path: RepoPath,
    /// With no policy.
    usual: Score,
    by_way: Vec<Score>,
}

pub fn learn(repo: &Repo, span: &Span) -> Result<Lessons> {
    let policy_of = |way: &Way| {
        Policy::load(
            "learned",
            format!(
                "conflict_resolution: {{rules: [{{paths: '**', {}}}]}}",
                way.keys.join(", ")
            )
            .as_bytes(),
            &[],
        )
    };
    let policies = WAYS
        .iter()
        .map(policy_of)
        .collect::<Result<Vec<Policy>>>()?;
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
        rules: pick_rules(samples),
        merges,
        notes,
    })
}

fn samples_of(past: &PastMerge, policies: &[Policy]) -> Vec<Sample> {
    let request = Request::default();
    let by_way: Vec<_> = policies
        .iter()
        .map(|policy| past.score(policy, &request))
        .collect();
    let usual = past
        .score(&Policy::default(), &request)
        .into_iter()
        .enumerate();
    // Lock files, generated files and records have better rules than history could teach.
    let learnable =
        usual.filter(|(_, (file, _))| matches!(file.strategy, Strategy::Auto | Strategy::Manual));
    let sample = |(number, (file, usual)): (usize, (crate::plan::FilePlan, Score))| Sample {
        merge: past.commit.id.clone(),
        path: file.path().clone(),
        usual,
        by_way: by_way.iter().map(|scores| scores[number].1).collect(),
    };
    learnable.map(sample).collect()
}

/// The globs that cover `path`, from the narrowest, and whether each is broad.
fn globs_of(path: &RepoPath) -> Vec<(String, bool)> {
    let literal = |path: &RepoPath| literal_glob(&path.to_lossy());
    let mut globs = vec![
        (format!("/{}", literal(path)), false),
        (literal(&RepoPath::new(path.file_name())), false),
    ];
    let kind = Some(kind_glob(path))
        .filter(|glob| glob.starts_with("*."))
        .map(|glob| format!("*.{}", literal_glob(&glob[2..])));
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

fn tally(scores: impl Iterator<Item = Score>) -> Tally {
    scores.fold(Tally::default(), |mut tally, score| {
        tally.add(score);
        tally
    })
}

fn pick_rules(samples: Vec<Sample>) -> Vec<Lesson> {
    let least_precision = tally(samples.iter().map(|sample| sample.usual))
        .precision()
        .map_or(0.0, |percent| percent / 100.0)
        .max(LEAST_PRECISION);
    let mut open: Vec<(Sample, Vec<(String, bool)>)> = samples
        .into_iter()
        .map(|sample| (globs_of(&sample.path), sample))
        .map(|(globs, sample)| (sample, globs))
        .collect();
    let mut lessons = Vec::new();
    loop {
        let mut covered = BTreeMap::<&(String, bool), Vec<&Sample>>::new();
        for (sample, globs) in &open {
            globs
                .iter()
                .for_each(|glob| covered.entry(glob).or_default().push(sample));
        }
        let offers = covered.iter().flat_map(|((glob, is_broad), samples)| {
            let ways = (0..WAYS.len()).filter(move |&way| WAYS[way].is_broad || !is_broad);
            ways.filter_map(move |way| Some((weigh(samples, way, least_precision)?, way, glob)))
        });
        // Of equal gains, the longest glob claims the least.
        let Some(((_, evidence), way, glob)) = offers
            .max_by_key(|((gain, _), way, glob)| (*gain, std::cmp::Reverse(*way), glob.len()))
        else {
            return lessons;
        };
        let glob = glob.clone();
        open.retain(|(_, globs)| globs.iter().all(|(own, _)| *own != glob));
        lessons.push(Lesson {
            glob,
            keys: WAYS[way].keys,
            evidence,
        });
    }
}

/// What `way` gains on `samples`, with its evidence; `None` if history does not support it.
fn weigh(samples: &[&Sample], way: usize, least_precision: f64) -> Option<(usize, String)> {
    let (before, after) = (
        tally(samples.iter().map(|sample| sample.usual)),
        tally(samples.iter().map(|sample| sample.by_way[way])),
    );
    let gain = (after.agrees + COST_OF_WRONG * before.differs)
        .checked_sub(before.agrees + COST_OF_WRONG * after.differs)
        .filter(|&gain| gain > 0)?;
    // What `otherwise` adds is judged apart from what the engine does anyway.
    let is_evidence =
        |sample: &&&Sample| !WAYS[way].is_broad || way == MANUAL || sample.usual == Score::Left;
    let outcome = |sample: &Sample| {
        if way == MANUAL {
            sample.usual
        } else {
            sample.by_way[way]
        }
    };
    let seen = tally(
        samples
            .iter()
            .filter(is_evidence)
            .map(|sample| outcome(sample)),
    );
    let (right, is_right): (usize, fn(Score) -> bool) = if way == MANUAL {
        (seen.differs, |score| score == Score::Differs)
    } else {
        (seen.agrees, |score| {
            matches!(score, Score::Identical | Score::Equivalent)
        })
    };
    let merges: BTreeSet<&ObjectId> = samples
        .iter()
        .filter(is_evidence)
        .filter(|sample| is_right(outcome(sample)))
        .map(|sample| &sample.merge)
        .collect();
    // One imagined miss keeps a short lucky run from counting as certain.
    let is_reliable = right as f64 / (seen.settled + 1) as f64
        >= if way == MANUAL { 0.5 } else { least_precision };
    (merges.len() >= FEWEST_MERGES && is_reliable).then(|| {
        (
            gain,
            format!("{} {right} of {} times", WAYS[way].evidence, seen.settled),
        )
    })
}
