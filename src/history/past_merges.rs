//! Redoes past merge commits in memory, to get back the conflicts that their authors resolved.
//! `replay` and `init --learn` both work on these.

use std::collections::BTreeMap;

use super::score::Score;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, GatheredEvidence, Outcome, Request, forecast};
use crate::policy::Policy;
use crate::progress::ProgressIndicator;
use crate::repo::{Blobs, Commit, Conflict, ObjectId, Operation, Repo, Stages, TreeEntry};
use crate::words::count;

/// Merges are redone this many at a time, which limits the memory that their blobs take.
const BATCH_SIZE: usize = 64;

const SHALLOW_CLONE: &str = "this is a shallow clone, so older merges are out of reach; \
                             `git fetch --unshallow` brings them";

/// Which merge commits to redo. They are counted backwards from `tip`.
pub struct MergeRange {
    pub tip: ObjectId,
    /// How many of the newest merges to leave out.
    pub skip: usize,
    /// The most merges to redo.
    pub limit: usize,
}

/// A merge commit that has conflicts when it is redone.
pub(super) struct PastMerge {
    pub id: ObjectId,
    conflicts: Vec<Conflict>,
    /// The contents of every version of the conflicted files, including the committed one.
    blobs: Blobs,
    evidence: GatheredEvidence,
    /// What the merge commit has at each conflicted path. A deleted file has no entry.
    committed: BTreeMap<RepoPath, TreeEntry>,
}

/// What mergefix would do with one conflict of a [`PastMerge`], and how that compares.
pub(super) struct ScoredFile {
    pub file: FilePlan,
    pub score: Score,
}

/// How much of a [`MergeRange`] could be redone.
pub(super) struct RedoSummary {
    /// The merges that were redone, with or without conflicts.
    pub merges: usize,
    /// Why others could not be.
    pub notes: Vec<String>,
}

/// Redoes the merges of `range`, and calls `on_batch` with those that conflict, a batch at a time.
pub(super) fn redo(
    repo: &Repo,
    range: &MergeRange,
    mut on_batch: impl FnMut(&[PastMerge]),
) -> Result<RedoSummary> {
    let mut merges = list_merges(repo, range)?;
    let mut notes = Vec::new();
    if repo.is_shallow()? {
        // Without its base, every file of a merge would look as if both sides had added it.
        merges.retain(|merge| has_merge_base(repo, merge));
        notes.push(SHALLOW_CLONE.to_owned());
    }
    let mut progress = ProgressIndicator::for_steps("redoing merges", merges.len());
    let mut failures = Vec::new();
    for batch in merges.chunks(BATCH_SIZE) {
        on_batch(&redo_batch(repo, batch, &mut failures)?);
        progress.advance(batch.len());
    }
    if let Some(first) = failures.first() {
        let failed = count(failures.len(), "merge");
        notes.push(format!("{failed} could not be redone, such as {first}"));
    }
    Ok(RedoSummary {
        merges: merges.len() - failures.len(),
        notes,
    })
}

/// The commits of `range` that have exactly two parents, newest first.
fn list_merges(repo: &Repo, range: &MergeRange) -> Result<Vec<Commit>> {
    // Git reads the count as a 32-bit number.
    let limit = range.limit.min(i32::MAX as usize);
    repo.log(&[
        "--min-parents=2",
        "--max-parents=2",
        &format!("--skip={}", range.skip),
        &format!("--max-count={limit}"),
        range.tip.as_str(),
    ])
}

fn has_merge_base(repo: &Repo, merge: &Commit) -> bool {
    match &merge.parents[..] {
        [ours, theirs] => matches!(repo.merge_base(ours, theirs), Ok(Some(_))),
        _ => false,
    }
}

/// Returns those of `merges` that conflict. Each that git cannot redo adds a line to `failures`.
fn redo_batch(
    repo: &Repo,
    merges: &[Commit],
    failures: &mut Vec<String>,
) -> Result<Vec<PastMerge>> {
    let parents: Vec<[ObjectId; 2]> = merges
        .iter()
        .filter_map(|merge| merge.parents.clone().try_into().ok())
        .collect();
    let results = repo.merge_trees(&parents);

    // `repo` remembers attributes. Asking for them all now takes one git process for the batch.
    let conflicted_paths: Vec<&RepoPath> = results
        .iter()
        .flatten()
        .flat_map(|merged| merged.unmerged.keys())
        .collect();
    repo.attributes(&conflicted_paths)?;

    let mut conflicted = Vec::new();
    for (merge, result) in merges.iter().zip(results) {
        match result {
            Ok(merged) if merged.unmerged.is_empty() => {}
            Ok(merged) => conflicted.push(PastMerge::read(repo, merge, merged.unmerged)?),
            Err(error) => failures.push(format!("{}: {error}", merge.id.short())),
        }
    }
    Ok(conflicted)
}

/// The operation that every past merge is planned as. The plan does not need its commits.
fn operation() -> Operation {
    Operation::past_merge([None, None])
}

impl PastMerge {
    fn read(repo: &Repo, merge: &Commit, unmerged: BTreeMap<RepoPath, Stages>) -> Result<Self> {
        let id = &merge.id;
        let committed = repo.entries_in(id, &unmerged.keys().collect::<Vec<_>>())?;
        let (conflicts, mut blobs) = repo.conflicts(unmerged, &operation())?;
        repo.read_more(&mut blobs, committed.values().filter_map(TreeEntry::blob))?;
        let parents = [0, 1].map(|number| merge.parents.get(number).cloned());
        let all: Vec<&Conflict> = conflicts.iter().collect();
        let mut evidence = GatheredEvidence::default();
        let past = Operation::past_merge(parents);
        evidence.add_history(repo, &past, &all, &blobs);
        // The same evidence then serves every policy that is tried on the merge.
        let (policy, request) = (Policy::default(), Request::default());
        let files = forecast(
            conflicts.clone(),
            &blobs,
            &evidence,
            &operation(),
            &policy,
            &request,
        );
        evidence.add_trees_for_plans(repo, &past, &files, &blobs);
        Ok(Self {
            id: id.clone(),
            conflicts,
            blobs,
            evidence,
            committed,
        })
    }

    /// Plans the conflicts at the paths that `is_wanted` accepts, and scores each result.
    pub fn score(
        &self,
        policy: &Policy,
        request: &Request,
        is_wanted: impl Fn(&RepoPath) -> bool,
    ) -> Vec<ScoredFile> {
        let conflicts = self
            .conflicts
            .iter()
            .filter(|conflict| is_wanted(&conflict.path))
            .cloned()
            .collect();
        forecast(
            conflicts,
            &self.blobs,
            &self.evidence,
            &operation(),
            policy,
            request,
        )
        .into_iter()
        .map(|file| ScoredFile {
            score: self.score_of(&file),
            file,
        })
        .collect()
    }

    fn score_of(&self, file: &FilePlan) -> Score {
        let content = match &file.outcome {
            Outcome::Resolve(content) => content,
            Outcome::Regenerate(_) => return Score::NeedsCommand,
            _ => return Score::Left,
        };
        match (self.planned_text(file), self.committed_text(file.path())) {
            (Some(planned), Some(committed)) => Score::of_texts(planned, committed),
            // A deleted file or a submodule has no text to compare.
            _ if *content == Content::of(self.committed.get(file.path())) => Score::Identical,
            _ => Score::Differs,
        }
    }

    /// The text that mergefix would write; `None` if it would not write one.
    pub fn planned_text<'a>(&'a self, file: &'a FilePlan) -> Option<&'a [u8]> {
        match &file.outcome {
            Outcome::Resolve(content) => content.bytes(&self.blobs),
            _ => None,
        }
    }

    /// The text in the merge commit; `None` if it has no such file.
    pub fn committed_text(&self, path: &RepoPath) -> Option<&[u8]> {
        self.blobs.get(&self.committed.get(path)?.id)
    }
}
