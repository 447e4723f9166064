//! Redoing past merges in memory, and comparing what a policy makes of them with what was committed.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::Verdict;
use mergefix_engine::internal::is_binary;
use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, Outcome, Request, forecast};
use crate::policy::{PathFacts, Policy, Strategy};
use crate::progress::ProgressIndicator;
use crate::repo::{Blobs, Commit, Conflict, Entry, ObjectId, Operation, Repo};
use crate::words::count;

/// Merges are redone this many at a time, which bounds the memory that their blobs take.
const BATCH: usize = 64;
const SHALLOW: &str = "this is a shallow clone, so older merges are out of reach; `git fetch --unshallow` brings them";

/// Which merges to redo, counted from the newest.
pub struct MergeRange {
    pub tip: ObjectId,
    pub skip: usize,
    pub limit: usize,
}

/// A merge that conflicts when it is redone.
pub(super) struct PastMerge {
    pub commit: Commit,
    conflicts: Vec<Conflict>,
    blobs: Blobs,
    committed: BTreeMap<RepoPath, Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Score {
    Identical,
    /// The same words and signs, in another layout or order.
    Equivalent,
    Differs,
    /// Replay runs no commands, so it cannot score these.
    NeedsCommand,
    Left,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ScoreCounts {
    pub files: usize,
    pub settled: usize,
    pub agrees: usize,
    pub identical: usize,
    pub differs: usize,
    pub needs_command: usize,
}

impl ScoreCounts {
    fn add(&mut self, score: Score) {
        self.files += 1;
        self.identical += usize::from(score == Score::Identical);
        self.agrees += usize::from(matches!(score, Score::Identical | Score::Equivalent));
        self.differs += usize::from(score == Score::Differs);
        self.needs_command += usize::from(score == Score::NeedsCommand);
        self.settled = self.agrees + self.differs;
    }

    /// In percent of all files.
    pub fn agreement(&self) -> Option<f64> {
        percent(self.agrees, self.files)
    }

    /// In percent of the settled files.
    pub fn precision(&self) -> Option<f64> {
        percent(self.agrees, self.settled)
    }
}

impl FromIterator<Score> for ScoreCounts {
    fn from_iter<I: IntoIterator<Item = Score>>(scores: I) -> Self {
        let mut tally = Self::default();
        scores.into_iter().for_each(|score| tally.add(score));
        tally
    }
}

fn percent(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| (1000.0 * part as f64 / whole as f64).round() / 10.0)
}

pub struct Disagreement {
    pub merge: ObjectId,
    pub path: RepoPath,
    pub reason: String,
    /// What the policy makes, and what was committed; kept only on request.
    pub texts: Option<[Option<Vec<u8>>; 2]>,
}

#[derive(Default)]
pub struct Replay {
    pub merges: usize,
    pub conflicted_merges: usize,
    pub total: ScoreCounts,
    /// A file counts under each rule that settled part of it.
    pub by_rule: BTreeMap<String, ScoreCounts>,
    pub by_glob: BTreeMap<String, ScoreCounts>,
    pub disagreements: Vec<Disagreement>,
    pub notes: Vec<String>,
}

pub fn replay(
    repo: &Repo,
    span: &MergeRange,
    policy: &Policy,
    request: &Request,
    keeps_texts: bool,
) -> Result<Replay> {
    let mut replay = Replay::default();
    let (merges, notes) = each_batch(repo, span, |batch| {
        replay.conflicted_merges += batch.len();
        let scored: Vec<_> = batch
            .par_iter()
            .map(|past| past.score(policy, request, |_| true))
            .collect();
        for (past, files) in batch.iter().zip(scored) {
            for (file, score) in files {
                replay.total.add(score);
                replay
                    .by_glob
                    .entry(glob_of(file.path(), policy))
                    .or_default()
                    .add(score);
                for rule in rules_of(&file).into_iter().filter(|_| score != Score::Left) {
                    replay.by_rule.entry(rule).or_default().add(score);
                }
                if score == Score::Differs {
                    let texts =
                        keeps_texts.then(|| past.texts(&file).map(|text| text.map(<[u8]>::to_vec)));
                    replay.disagreements.push(Disagreement {
                        merge: past.commit.id.clone(),
                        path: file.path().clone(),
                        reason: file.reason(),
                        texts,
                    });
                }
            }
        }
    })?;
    Ok(Replay {
        merges,
        notes,
        ..replay
    })
}

fn rules_of(file: &FilePlan) -> BTreeSet<String> {
    let in_hunks = file
        .merge
        .iter()
        .flat_map(|merge| merge.hunks())
        .filter_map(|hunk| match &hunk.verdict {
            Verdict::Settled(resolution) if file.strategy == Strategy::Auto => {
                Some(resolution.rule.to_string())
            }
            _ => None,
        });
    Some(in_hunks.collect::<BTreeSet<_>>())
        .filter(|rules| !rules.is_empty())
        .unwrap_or_else(|| [format!("{} [{}]", file.strategy, file.source)].into())
}

/// The policy's own glob for `path`, or else its extension or name.
fn glob_of(path: &RepoPath, policy: &Policy) -> String {
    let named = policy.route(path, &PathFacts::default()).glob;
    named.map_or_else(|| kind_glob(path), str::to_owned)
}

pub(super) fn kind_glob(path: &RepoPath) -> String {
    let name = RepoPath::new(path.file_name()).to_lossy().into_owned();
    name.rsplit_once('.')
        .filter(|(stem, _)| !stem.is_empty())
        .map(|(_, extension)| format!("*.{extension}"))
        .unwrap_or(name)
}

/// Hands `take` the merges of `span` that conflict. Returns how many were redone, and notes on the rest.
pub(super) fn each_batch(
    repo: &Repo,
    span: &MergeRange,
    mut take: impl FnMut(&[PastMerge]),
) -> Result<(usize, Vec<String>)> {
    let options = [
        "--min-parents=2",
        "--max-parents=2",
        &format!("--skip={}", span.skip),
        &format!("--max-count={}", span.limit.min(i32::MAX as usize)),
        span.tip.as_str(),
    ];
    let mut merges = repo.log(&options)?;
    let mut notes = Vec::new();
    if repo.is_shallow()? {
        // Without its base, every file of a merge would look added on both sides.
        merges.retain(|merge| match &merge.parents[..] {
            [ours, theirs] => matches!(repo.merge_base(ours, theirs), Ok(Some(_))),
            _ => false,
        });
        notes.push(SHALLOW.to_owned());
    }
    let mut progress = ProgressIndicator::for_steps("redoing merges", merges.len());
    let mut failures = Vec::new();
    let operation = Operation::past_merge([None, None]);
    for batch in merges.chunks(BATCH) {
        let pairs: Vec<[ObjectId; 2]> = batch
            .iter()
            .filter_map(|merge| merge.parents.clone().try_into().ok())
            .collect();
        let results = repo.merge_trees(&pairs);
        // One question to git for the whole batch.
        repo.attributes(
            &results
                .iter()
                .flatten()
                .flat_map(|merged| merged.unmerged.keys())
                .collect::<Vec<_>>(),
        )?;
        let mut conflicted = Vec::new();
        for (commit, result) in batch.iter().zip(results) {
            match result {
                Ok(merged) if merged.unmerged.is_empty() => {}
                Ok(merged) => {
                    let committed =
                        repo.entries_in(&commit.id, &merged.unmerged.keys().collect::<Vec<_>>())?;
                    let (conflicts, mut blobs) = repo.conflicts(merged.unmerged, &operation)?;
                    repo.read_more(&mut blobs, committed.values().filter_map(Entry::blob))?;
                    conflicted.push(PastMerge {
                        commit: commit.clone(),
                        conflicts,
                        blobs,
                        committed,
                    });
                }
                Err(error) => failures.push(format!("{}: {error}", commit.id.short())),
            }
        }
        take(&conflicted);
        progress.advance(batch.len());
    }
    notes.extend(failures.first().map(|first| {
        format!(
            "{} could not be redone, such as {first}",
            count(failures.len(), "merge")
        )
    }));
    Ok((merges.len() - failures.len(), notes))
}

impl PastMerge {
    pub fn score(
        &self,
        policy: &Policy,
        request: &Request,
        is_wanted: impl Fn(&RepoPath) -> bool,
    ) -> Vec<(FilePlan, Score)> {
        let files = forecast(
            self.conflicts
                .iter()
                .filter(|conflict| is_wanted(&conflict.path))
                .cloned()
                .collect(),
            &self.blobs,
            &Operation::past_merge([None, None]),
            policy,
            request,
        );
        let scores: Vec<Score> = files.iter().map(|file| self.compare(file)).collect();
        files.into_iter().zip(scores).collect()
    }

    /// What the plan makes of `file`, and what was committed.
    fn texts<'a>(&'a self, file: &'a FilePlan) -> [Option<&'a [u8]>; 2] {
        let planned = if let Outcome::Settle(content) = &file.outcome {
            content.bytes(&self.blobs)
        } else {
            None
        };
        [
            planned,
            self.committed
                .get(file.path())
                .and_then(|entry| self.blobs.get(&entry.id)),
        ]
    }

    fn compare(&self, file: &FilePlan) -> Score {
        match (&file.outcome, self.texts(file)) {
            (Outcome::Regenerate(_), _) => Score::NeedsCommand,
            (Outcome::Settle(_), [Some(planned), Some(committed)]) if planned == committed => {
                Score::Identical
            }
            (Outcome::Settle(_), [Some(planned), Some(committed)])
                if !is_binary(planned) && has_same_tokens(planned, committed) =>
            {
                Score::Equivalent
            }
            (Outcome::Settle(content), _)
                if *content == Content::of(self.committed.get(file.path())) =>
            {
                Score::Identical
            }
            (Outcome::Settle(_), _) => Score::Differs,
            _ => Score::Left,
        }
    }
}

/// Whether the texts have the same words and signs, commas aside, in any order.
fn has_same_tokens(one: &[u8], other: &[u8]) -> bool {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    // Only where they differ needs counting.
    let shared = |pairs: &mut dyn Iterator<Item = (&u8, &u8)>| {
        pairs
            .take_while(|(a, b)| a == b)
            .enumerate()
            .filter(|(_, (byte, _))| !is_word(byte))
            .last()
            .map_or(0, |(at, _)| at + 1)
    };
    let start = shared(&mut one.iter().zip(other));
    let end = shared(&mut one[start..].iter().rev().zip(other[start..].iter().rev()));
    let [one, other] = [one, other].map(|text| {
        let tokens = text[start..text.len() - end].chunk_by(|a, b| is_word(a) && is_word(b));
        let mut tokens: Vec<&[u8]> = tokens
            .filter(|token| !token[0].is_ascii_whitespace() && *token != b",")
            .collect();
        tokens.sort_unstable();
        tokens
    });
    one == other
}
