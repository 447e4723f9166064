//! `predict`: planning merges that have not been started. Git merges in memory, so neither the work
//! tree nor the repository changes.

use super::source::{self, Fetch, MergeSource};
use crate::error::Result;
use crate::plan::{Plan, Request};
use crate::policy::Policy;
use crate::repo::{ObjectId, Operation, OperationKind, Party, Repo, Situation};

/// What `predict` was asked to do.
pub struct PredictOptions {
    /// What to compare `HEAD` with. None means the policy's `deploy_targets`, or else the default
    /// branch.
    pub refs: Vec<String>,
    /// Whether remote branches are fetched first.
    pub fetches: bool,
}

/// The plan for merging each ref into `HEAD`.
pub fn predict(repo: Repo, policy: &Policy, options: &PredictOptions) -> Result<Vec<Plan>> {
    // What is fetched is to be kept, so this comes before the switch to scratch objects.
    let sources = find_sources(&repo, policy, options)?;
    let repo = repo.with_scratch_objects()?;
    let prediction = Prediction {
        branch: repo.current_branch()?,
        tip: repo.commit("HEAD")?,
        kind: OperationKind::Merge,
    };
    prediction.plans(&repo, &sources, policy, Request::default())
}

fn find_sources(
    repo: &Repo,
    policy: &Policy,
    options: &PredictOptions,
) -> Result<Vec<MergeSource>> {
    let fetch = if options.fetches {
        Fetch::Refs
    } else {
        Fetch::No
    };
    if options.refs.is_empty() {
        source::defaults(repo, policy, fetch)
    } else if options.fetches {
        options
            .refs
            .iter()
            .map(|name| source::named(repo, name, fetch))
            .collect()
    } else {
        find_without_fetching(repo, &options.refs)
    }
}

/// Looks all the names up with one git process, since there may be hundreds.
fn find_without_fetching(repo: &Repo, names: &[String]) -> Result<Vec<MergeSource>> {
    let mut revisions = Vec::new();
    for name in names {
        source::require_plain_name(name)?;
        revisions.push(format!("{name}^{{commit}}"));
    }
    let commits = repo.lookup_all(&revisions)?;
    let sources = names
        .iter()
        .zip(commits)
        .map(|(name, commit)| match commit {
            Some(commit) => Ok(MergeSource::local(name, commit)),
            None => source::named(repo, name, Fetch::No),
        });
    sources.collect()
}

/// The user's branch, and how other commits would be brought into it.
pub(super) struct Prediction {
    /// `None` on a detached `HEAD`.
    pub branch: Option<String>,
    pub tip: ObjectId,
    /// A merge or a rebase. A rebase is predicted as one merge with the sides swapped.
    pub kind: OperationKind,
}

impl Prediction {
    /// One plan for each of `sources`. `repo` must have scratch objects.
    pub fn plans(
        &self,
        repo: &Repo,
        sources: &[MergeSource],
        policy: &Policy,
        mut request: Request,
    ) -> Result<Vec<Plan>> {
        let situations = self.merge_in_memory(repo, sources)?;
        // The repository caches attributes, so this one question to git serves all the plans.
        let conflicted = situations
            .iter()
            .flat_map(|situation| situation.unmerged.keys());
        repo.attributes(&conflicted.collect::<Vec<_>>())?;
        request.has_no_records =
            request.strategy.is_none() && !self.has_numbered_records(repo, policy)?;
        situations
            .into_iter()
            .map(|situation| Plan::build(repo, situation, policy, &request))
            .collect()
    }

    fn merge_in_memory(&self, repo: &Repo, sources: &[MergeSource]) -> Result<Vec<Situation>> {
        let pairs: Vec<[ObjectId; 2]> = sources
            .iter()
            .map(|source| self.as_ours_and_theirs(self.tip.clone(), source.commit.clone()))
            .collect();
        let merges = repo
            .merge_trees(&pairs)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;

        let mut situations = Vec::new();
        for (source, merge) in sources.iter().zip(merges) {
            // Asking costs a process, so it is done only if the conflicts suggest unrelated
            // histories.
            let no_conflict_has_base = merge.unmerged.values().all(|stages| stages.base.is_none());
            if !merge.unmerged.is_empty() && no_conflict_has_base {
                repo.require_shared_history(&self.tip, &source.commit)?;
            }
            situations.push(Situation {
                operation: self.operation(source),
                unmerged: merge.unmerged,
                tree: Some(merge.tree),
            });
        }
        Ok(situations)
    }

    fn operation(&self, source: &MergeSource) -> Operation {
        let own = Party {
            name: self.branch.as_deref().unwrap_or("HEAD").to_owned(),
            commit: Some(self.tip.clone()),
        };
        let other = Party {
            name: source.revision.clone(),
            commit: Some(source.commit.clone()),
        };
        let [ours, theirs] = self.as_ours_and_theirs(own, other);
        Operation::in_memory(self.kind, ours, theirs)
    }

    /// In a rebase, git calls the user's own side "theirs".
    fn as_ours_and_theirs<T>(&self, own: T, other: T) -> [T; 2] {
        match self.kind {
            OperationKind::Rebase => [other, own],
            _ => [own, other],
        }
    }

    fn has_numbered_records(&self, repo: &Repo, policy: &Policy) -> Result<bool> {
        let tree = repo.tree(&self.tip)?;
        Ok(tree.iter().any(|(path, _)| policy.numbers_records_at(path)))
    }
}
