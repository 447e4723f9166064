//! Findings about the work tree, the index or a commit.

mod markers;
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
    let files = Files::list(repo, &subject, paths)?;
    let mut findings = markers::find(repo, &files, policy)?;
    if !matches!(subject, Subject::Commit(_)) {
        let unmerged = situation
            .unmerged
            .keys()
            .filter(|path| paths.is_empty() || paths.iter().any(|named| path.is_within(named)));
        findings.extend(unmerged.map(|path| Finding {
            path: path.clone(),
            line: 1,
            kind: Kind::Unmerged,
            message: "unmerged: settle it, then `git add` or `git rm` it".to_owned(),
        }));
    }
    findings.sort();
    Ok(Verification {
        subject,
        files_read: files.len(),
        findings,
    })
}
