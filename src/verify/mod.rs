//! Findings about the work tree, the index or a commit.

mod django;
mod markers;
mod numbers;
mod subject;

use serde::Serialize;

pub use subject::Subject;

use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Repo, Situation};
use subject::Files;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Unmerged,
    Marker,
    NumberClash,
    MigrationFork,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub path: RepoPath,
    /// Counted from 1. A finding about a whole file is on its first line.
    pub line: usize,
    pub kind: Kind,
    pub message: String,
}

pub struct Verification {
    pub subject: Subject,
    pub files_read: usize,
    pub findings: Vec<Finding>,
}

/// Looks at the files of `subject` within `paths`, or at all of them.
pub fn verify(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
) -> Result<Verification> {
    let is_named =
        |path: &RepoPath| paths.is_empty() || paths.iter().any(|named| path.is_within(named));
    let all = Files::list(repo, &subject, paths)?;
    let files = all.only(is_named);
    let mut findings = markers::find(repo, &files, policy)?;
    // A clash shows only beside the other files of its folder.
    findings.extend(numbers::find(all.paths(), policy));
    findings.extend(django::find(repo, &all)?);
    if !matches!(subject, Subject::Commit(_)) {
        let message = "unmerged: settle it, then `git add` or `git rm` it";
        findings.extend(situation.unmerged.keys().map(|path| Finding {
            path: path.clone(),
            line: 1,
            kind: Kind::Unmerged,
            message: message.to_owned(),
        }));
    }
    findings.retain(|finding| is_named(&finding.path));
    findings.sort();
    Ok(Verification {
        subject,
        files_read: files.len(),
        findings,
    })
}
