//! `mergefix replay`: applies a policy to the conflicts of past merges, and counts how often the
//! result agrees with what was committed. A team can see that way whether to trust the policy.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Verdict;
use rayon::prelude::*;

use super::past_merges::{self, MergeRange, PastMerge, ScoredFile};
use super::score::{Score, ScoreCounts};
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{FilePlan, Request};
use crate::policy::{PathFacts, Policy, Strategy};
use crate::repo::{ObjectId, Repo};

/// How a policy did on past merges.
#[derive(Default)]
pub struct Replay {
    /// How many merges were redone.
    pub merges: usize,
    /// How many of those had conflicts.
    pub conflicted_merges: usize,
    pub total: ScoreCounts,
    /// A file counts under each rule that resolved a part of it.
    pub by_rule: BTreeMap<String, ScoreCounts>,
    /// A file counts under the glob of the policy that matches it, or else under its extension.
    pub by_glob: BTreeMap<String, ScoreCounts>,
    pub disagreements: Vec<Disagreement>,
    /// Why some merges could not be redone.
    pub notes: Vec<String>,
}

/// A file that mergefix would have resolved differently from its author.
pub struct Disagreement {
    /// The merge commit.
    pub merge: ObjectId,
    pub path: RepoPath,
    /// Why mergefix would resolve it as it does.
    pub reason: String,
    /// The text of mergefix and the committed one, if they were asked for. Each is `None` if that
    /// resolution deletes the file.
    pub texts: Option<[Option<Vec<u8>>; 2]>,
}

/// Scores `policy` on the merges of `range`. With `keep_texts`, each disagreement has both texts, so
/// that it can be shown as a diff. They are otherwise dropped, to save memory.
pub fn replay(
    repo: &Repo,
    range: &MergeRange,
    policy: &Policy,
    request: &Request,
    keep_texts: bool,
) -> Result<Replay> {
    let mut replay = Replay::default();
    let summary = past_merges::redo(repo, range, |batch| {
        replay.conflicted_merges += batch.len();
        let files_per_merge: Vec<Vec<ScoredFile>> = batch
            .par_iter()
            .map(|merge| merge.score(policy, request, |_| true))
            .collect();
        for (merge, files) in batch.iter().zip(files_per_merge) {
            for ScoredFile { file, score } in files {
                replay.count(&file, score, policy);
                if score == Score::Differs {
                    replay.disagreements.push(Disagreement {
                        merge: merge.id.clone(),
                        path: file.path().clone(),
                        reason: file.reason().to_string(),
                        texts: keep_texts.then(|| both_texts(merge, &file)),
                    });
                }
            }
        }
    })?;
    replay.merges = summary.merges;
    replay.notes = summary.notes;
    Ok(replay)
}

impl Replay {
    fn count(&mut self, file: &FilePlan, score: Score, policy: &Policy) {
        self.total.add(score);
        let glob = glob_of(file.path(), policy);
        self.by_glob.entry(glob).or_default().add(score);
        if score != Score::Left {
            for rule in rules_of(file) {
                self.by_rule.entry(rule).or_default().add(score);
            }
        }
    }
}

fn both_texts(merge: &PastMerge, file: &FilePlan) -> [Option<Vec<u8>>; 2] {
    [merge.planned_text(file), merge.committed_text(file.path())]
        .map(|text| text.map(<[u8]>::to_vec))
}

/// The engine's rules that resolved the hunks of `file`. If the engine did not resolve it, this is
/// the strategy that did, with the place where that strategy was set.
fn rules_of(file: &FilePlan) -> BTreeSet<String> {
    let mut rules = BTreeSet::new();
    if file.strategy == Strategy::Auto {
        for hunk in file.merge.iter().flat_map(|merge| merge.hunks()) {
            if let Verdict::Settled(solution) = &hunk.verdict {
                rules.insert(solution.rule.to_string());
            }
        }
    }
    if rules.is_empty() {
        rules.insert(format!("{} [{}]", file.strategy, file.source));
    }
    rules
}

/// The policy's own glob for `path`, or else `*.` and its extension, or else its file name.
fn glob_of(path: &RepoPath, policy: &Policy) -> String {
    if let Some(glob) = policy.route(path, &PathFacts::default()).glob {
        return glob.to_owned();
    }
    match path.extension() {
        Some(extension) => format!("*.{}", String::from_utf8_lossy(extension)),
        None => String::from_utf8_lossy(path.file_name()).into_owned(),
    }
}
