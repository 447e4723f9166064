//! Finds the pull request that a commit came from. It reads the messages that GitHub and GitLab write
//! when they merge one, so it needs no network.

use std::collections::HashMap;

use crate::repo::{Commit, ObjectId};

/// The number of the pull request of each of `commits`, which are the history of `tip`. That is the
/// one that the commit's own message names, or else the one whose merge brought the commit in.
pub fn numbers_by_commit(commits: &[Commit], tip: &ObjectId) -> HashMap<ObjectId, u64> {
    let mut unvisited: HashMap<&ObjectId, &Commit> =
        commits.iter().map(|commit| (&commit.id, commit)).collect();
    let mut numbers = HashMap::new();
    // Each commit comes with the pull request whose merge led to it, if there is one.
    let mut to_visit = vec![(tip, None)];
    while let Some((id, merged_by)) = to_visit.pop() {
        let Some(commit) = unvisited.remove(id) else {
            continue;
        };
        let number = number_in_message(commit).or(merged_by);
        if let Some(number) = number {
            numbers.insert(id.clone(), number);
        }
        if let Some((first_parent, merged_parents)) = commit.parents.split_first() {
            to_visit.extend(merged_parents.iter().rev().map(|parent| (parent, number)));
            // The first parent is pushed last, so its history is visited first. That way a merge
            // passes its number only to the commits that it brought in.
            to_visit.push((first_parent, merged_by));
        }
    }
    numbers
}

fn number_in_message(commit: &Commit) -> Option<u64> {
    let text = after_github_merge(&commit.subject)
        .or_else(|| after_github_squash(&commit.subject))
        .or_else(|| after_gitlab_merge(&commit.body))?;
    let digits = text.split(|next: char| !next.is_ascii_digit()).next()?;
    digits.parse().ok()
}

/// The text from the number on, in `Merge pull request #12 from owner/branch`.
fn after_github_merge(subject: &str) -> Option<&str> {
    subject.strip_prefix("Merge pull request #")
}

/// The text from the number on, in `Fix the parser (#12)`.
fn after_github_squash(subject: &str) -> Option<&str> {
    let (_, number) = subject.strip_suffix(')')?.rsplit_once("(#")?;
    Some(number)
}

/// The text from the number on, in `See merge request group/project!12`.
fn after_gitlab_merge(body: &str) -> Option<&str> {
    let (_, reference) = body.rsplit_once("See merge request ")?;
    let (_, number) = reference.split_once('!')?;
    Some(number)
}
