//! The commits behind each side of a conflict.
//!
//! Blame cannot show who deleted a line, and costs a process for each file. So each side's log is
//! read once, and a commit stands behind a hunk if it added or removed one of the hunk's lines.

use std::collections::{BTreeMap, HashMap, HashSet};

use bstr::ByteSlice;
use mergefix_engine::internal::changed_lines;
use mergefix_engine::{Side, Sides};
use serde::Serialize;

use super::intent::Intent;
use crate::error::Result;
use crate::path::RepoPath;
use crate::plan::{lines_only_in, signs};
use crate::repo::{Commit, Entry, ObjectId, Operation, Repo};

/// For each file and side, only this many of the newest commits are looked into.
const MOST_COMMITS: usize = 100;

/// What stands behind one side.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Authorship {
    /// Newest first.
    pub commits: Vec<Contribution>,
    pub intent: Intent,
    pub has_tests: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Contribution {
    pub id: ObjectId,
    pub author: String,
    pub date: String,
    pub subject: String,
    pub pull_request: Option<u64>,
    pub intent: Intent,
    pub has_tests: bool,
}

/// One commit's change to one file.
struct Touch {
    contribution: Contribution,
    added: HashSet<Vec<u8>>,
    removed: HashSet<Vec<u8>>,
}

#[derive(Default)]
pub struct Provenance {
    touches: [BTreeMap<RepoPath, Vec<Touch>>; 2],
    /// Why there is less detail than usual.
    pub notes: Vec<String>,
}

impl Provenance {
    pub fn read(repo: &Repo, operation: &Operation, paths: &[&RepoPath]) -> Result<Self> {
        let mut provenance = Self::default();
        if paths.is_empty() {
            return Ok(provenance);
        }
        if repo.is_shallow()? {
            provenance.notes.push("this is a shallow clone, so commits may be missing; `git fetch --unshallow` brings them".to_owned());
        }
        let Some(base) = repo.base_of(operation)? else {
            provenance.notes.push("git does not record which commits the sides come from, so authors and intent are unknown".to_owned());
            return Ok(provenance);
        };
        for side in Side::BOTH {
            if let Some(tip) = &operation.party(side).commit {
                provenance.touches[side as usize] = touches(repo, &base, tip, paths)?;
            }
        }
        Ok(provenance)
    }

    /// Who made `side` of `hunk`, or with `None` of the whole file.
    pub fn behind(&self, path: &RepoPath, side: Side, hunk: Option<Sides<&[u8]>>) -> Authorship {
        let all = self.touches[side as usize]
            .get(path)
            .map_or(&[][..], Vec::as_slice);
        let mut touches: Vec<&Touch> = Vec::new();
        if let Some(hunk) = hunk {
            // A brace or a blank line says nothing about who wrote the hunk.
            let telling = |text, other| {
                lines_only_in(text, other)
                    .into_iter()
                    .filter(|line| line.iter().any(u8::is_ascii_alphanumeric))
                    .collect::<Vec<_>>()
            };
            let (added, removed) = (
                telling(hunk.side(side), hunk.base),
                telling(hunk.base, hunk.side(side)),
            );
            touches.extend(all.iter().filter(|touch| {
                added.iter().any(|line| touch.added.contains(*line))
                    || removed.iter().any(|line| touch.removed.contains(*line))
            }));
            if touches.is_empty() {
                touches.extend(all.iter().filter(|touch| {
                    hunk.side(side)
                        .lines()
                        .any(|line| !line.trim().is_empty() && touch.added.contains(line.trim()))
                }));
            }
        }
        if touches.is_empty() {
            touches.extend(all);
        }
        let commits: Vec<Contribution> = touches
            .into_iter()
            .map(|touch| touch.contribution.clone())
            .collect();
        Authorship {
            intent: commits
                .iter()
                .map(|commit| commit.intent)
                .max()
                .unwrap_or_default(),
            has_tests: commits.iter().any(|commit| commit.has_tests),
            commits,
        }
    }
}

fn touches(
    repo: &Repo,
    base: &ObjectId,
    tip: &ObjectId,
    paths: &[&RepoPath],
) -> Result<BTreeMap<RepoPath, Vec<Touch>>> {
    let commits = repo.commits_touching(base, tip, paths)?;
    let pull_requests = pull_requests(&repo.log(&[&format!("{base}..{tip}")])?, tip);
    let mut by_path: BTreeMap<&RepoPath, Vec<_>> =
        paths.iter().map(|&path| (path, Vec::new())).collect();
    for commit in &commits {
        let has_tests = commit
            .changes
            .iter()
            .any(|change| signs::is_test(&change.path.to_lossy().to_lowercase()));
        for change in &commit.changes {
            by_path
                .get_mut(&change.path)
                .filter(|found| found.len() < MOST_COMMITS)
                .into_iter()
                .for_each(|found| found.push((commit, change, has_tests)));
        }
    }
    let touches = by_path.into_iter().map(|(path, changes)| {
        let blobs = repo.blobs(
            changes
                .iter()
                .flat_map(|(_, change, _)| [&change.before, &change.after])
                .flatten()
                .filter_map(Entry::blob),
        )?;
        let touches = changes.into_iter().map(|(commit, change, has_tests)| {
            let [before, after] = [&change.before, &change.after].map(|entry| {
                entry
                    .as_ref()
                    .and_then(|entry| blobs.get(&entry.id))
                    .unwrap_or_default()
            });
            let (changes, old, new): (_, Vec<_>, Vec<_>) = (
                changed_lines(before, after),
                before.lines().collect(),
                after.lines().collect(),
            );
            let trimmed = |line: &&[u8]| line.trim().to_vec();
            Touch {
                added: changes
                    .iter()
                    .flat_map(|change| &new[change.after.clone()])
                    .map(trimmed)
                    .collect(),
                removed: changes
                    .iter()
                    .flat_map(|change| &old[change.before.clone()])
                    .map(trimmed)
                    .collect(),
                contribution: Contribution {
                    id: commit.id.clone(),
                    author: commit.author.clone(),
                    date: commit.date.clone(),
                    subject: commit.subject.clone(),
                    pull_request: pull_requests.get(&commit.id).copied(),
                    intent: Intent::of(&commit.subject, &commit.body),
                    has_tests,
                },
            }
        });
        Ok((path.clone(), touches.collect()))
    });
    touches.collect()
}

/// The pull request of each commit: the one that its subject names, or else the one whose merge
/// brought it in.
fn pull_requests(commits: &[Commit], tip: &ObjectId) -> HashMap<ObjectId, u64> {
    let mut unseen: HashMap<&ObjectId, &Commit> =
        commits.iter().map(|commit| (&commit.id, commit)).collect();
    let mut numbers = HashMap::new();
    // The first parent's line is walked first, so a merge labels only what it brought.
    let mut pending = vec![(tip, None)];
    while let Some((id, inherited)) = pending.pop() {
        let Some(commit) = unseen.remove(id) else {
            continue;
        };
        let own = pull_request_in(commit);
        numbers.extend(own.or(inherited).map(|number| (id.clone(), number)));
        pending.extend(
            commit
                .parents
                .iter()
                .enumerate()
                .rev()
                .map(|(position, parent)| {
                    (
                        parent,
                        if position == 0 {
                            inherited
                        } else {
                            own.or(inherited)
                        },
                    )
                }),
        );
    }
    numbers
}

fn pull_request_in(commit: &Commit) -> Option<u64> {
    let squashed = || {
        commit
            .subject
            .strip_suffix(')')?
            .rsplit_once("(#")
            .map(|(_, number)| number)
    };
    let on_gitlab = || {
        commit
            .body
            .rsplit_once("See merge request ")?
            .1
            .split_once('!')
            .map(|(_, number)| number)
    };
    let number = commit
        .subject
        .strip_prefix("Merge pull request #")
        .or_else(squashed)
        .or_else(on_gitlab)?;
    number
        .split(|character: char| !character.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}
