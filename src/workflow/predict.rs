//! What merging other branches would bring, without merging them.

use super::source::{self, Fetch, Source};
use crate::error::Result;
use crate::plan::{Plan, Request};
use crate::policy::Policy;
use crate::repo::{Operation, OperationKind, Party, Repo, Situation};

/// The plan for merging each of `names`, or each default target, into `HEAD`.
pub fn predict(
    repo: Repo,
    names: &[String],
    fetches: bool,
    policy: &Policy,
    request: &Request,
) -> Result<(Repo, Vec<Plan>)> {
    let fetch = if fetches { Fetch::Refs } else { Fetch::No };
    let sources = match (names, fetch) {
        ([], _) => source::defaults(&repo, policy, fetch)?,
        (_, Fetch::No) => as_they_stand(&repo, names)?,
        _ => names
            .iter()
            .map(|name| source::named(&repo, name, fetch))
            .collect::<Result<_>>()?,
    };
    let repo = repo.with_scratch_objects()?;
    let head = Party {
        name: repo.current_branch()?.unwrap_or_else(|| "HEAD".to_owned()),
        commit: Some(repo.commit("HEAD")?),
    };
    let plans = plans(
        &repo,
        &head,
        &sources,
        OperationKind::Merge,
        policy,
        request,
    )?;
    Ok((repo, plans))
}

/// One question to git for all the names that exist here.
fn as_they_stand(repo: &Repo, names: &[String]) -> Result<Vec<Source>> {
    names
        .iter()
        .try_for_each(|name| source::require_plain(name))?;
    let commits = repo.lookup_all(
        &names
            .iter()
            .map(|name| format!("{name}^{{commit}}"))
            .collect::<Vec<_>>(),
    )?;
    let sources = names
        .iter()
        .zip(commits)
        .map(|(name, commit)| match commit {
            Some(commit) => Ok(Source {
                revision: name.clone(),
                name: name.clone(),
                commit,
            }),
            None => source::named(repo, name, Fetch::No),
        });
    sources.collect()
}

/// `repo` must have scratch objects. A rebase is predicted as one merge with the sides swapped.
pub(super) fn plans(
    repo: &Repo,
    own: &Party,
    sources: &[Source],
    kind: OperationKind,
    policy: &Policy,
    request: &Request,
) -> Result<Vec<Plan>> {
    let Some(head) = &own.commit else {
        return Ok(Vec::new());
    };
    let operations: Vec<Operation> = sources
        .iter()
        .map(|source| Party {
            name: source.revision.clone(),
            commit: Some(source.commit.clone()),
        })
        .map(|other| {
            if kind == OperationKind::Rebase {
                Operation::in_memory(kind, other, own.clone())
            } else {
                Operation::in_memory(kind, own.clone(), other)
            }
        })
        .collect();
    let pairs = operations.iter().filter_map(|operation| {
        Some([
            operation.ours.commit.clone()?,
            operation.theirs.commit.clone()?,
        ])
    });
    let merges = repo
        .merge_trees(&pairs.collect::<Vec<_>>())
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    for (source, merge) in sources.iter().zip(&merges) {
        let mut conflicts = merge.unmerged.values().peekable();
        if conflicts.peek().is_some() && conflicts.all(|stages| stages.base.is_none()) {
            repo.require_shared_history(head, &source.commit)?;
        }
    }
    // Asked once for all the refs.
    repo.attributes(
        &merges
            .iter()
            .flat_map(|merge| merge.unmerged.keys())
            .collect::<Vec<_>>(),
    )?;
    let request = Request {
        has_no_records: request.strategy.is_none()
            && !repo
                .tree(head)?
                .iter()
                .any(|(path, _)| policy.numbers_records_at(path)),
        ..request.clone()
    };
    let situations = operations
        .into_iter()
        .zip(merges)
        .map(|(operation, merge)| Situation {
            operation,
            unmerged: merge.unmerged,
            tree: Some(merge.tree),
        });
    situations
        .map(|situation| Plan::build(repo, situation, policy, &request))
        .collect()
}
