//! Findings about the work tree, the index or a commit.

mod damage;
mod django;
pub mod fixme;
mod markers;
mod numbers;
mod project;
mod subject;

use std::collections::{BTreeMap, BTreeSet};

pub use project::Project;
pub use subject::Subject;

use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Operation, OperationKind, Repo, Situation};
use subject::Files;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Unmerged,
    Marker,
    NumberClash,
    MigrationFork,
    LostChange,
    Doubled,
    Misplaced,
    Syntax,
    ReleasedBullet,
    RemovedName,
    Fixme,
    Check,
}

impl Kind {
    /// The name in JSON and SARIF, and what it stands for.
    pub fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Unmerged => ("unmerged", "A path is still unmerged"),
            Self::Marker => ("marker", "Conflict markers are left in a file"),
            Self::NumberClash => ("number-clash", "Two records have one number"),
            Self::MigrationFork => ("migration-fork", "Two Django migrations have one parent"),
            Self::LostChange => (
                "lost-change",
                "The result lacks a change that one side made cleanly",
            ),
            Self::Doubled => (
                "doubled",
                "A block, key, declaration or heading stands twice",
            ),
            Self::Misplaced => (
                "misplaced",
                "An addition stands under something other than what it was written for",
            ),
            Self::Syntax => ("syntax", "Both sides parse, and the result does not"),
            Self::ReleasedBullet => (
                "released-bullet",
                "A changelog entry slid into a released section",
            ),
            Self::RemovedName => (
                "removed-name",
                "New lines use a name that the other side removed",
            ),
            Self::Fixme => ("fixme", "A resolution added or dropped a FIXME"),
            Self::Check => ("check", "One of the policy's checks failed"),
        }
    }

    /// Warnings are shown, but leave the exit status at 0.
    pub fn is_error(self) -> bool {
        !matches!(self, Self::RemovedName | Self::Misplaced | Self::Fixme)
    }

    /// Whether the file that it names may be the one of a pair that did not change.
    pub fn spans_files(self) -> bool {
        matches!(self, Self::NumberClash | Self::MigrationFork)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    /// The root, for a failed check that names no file.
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
    /// What could not be looked at.
    pub notes: Vec<String>,
    /// How many warnings were given when the policy was read.
    pub policy_warnings: usize,
}

impl Verification {
    pub fn is_clean(&self) -> bool {
        !self.findings.iter().any(|finding| finding.kind.is_error())
    }
}

/// What is known about a merge's files that spares them the search for damage.
#[derive(Default)]
pub struct Excuses {
    /// Files that were meant to differ from a plain merge, or are not settled yet.
    pub skipped: BTreeSet<RepoPath>,
    /// Files that the engine has audited, with the digest of what it wrote.
    pub audited: BTreeMap<RepoPath, String>,
}

/// Looks at the files of `subject` within `paths`, or at all of them. `excuses` is asked about the
/// merge that they result from, if there is one.
pub fn verify(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
    excuses: impl FnOnce(&Operation) -> Excuses,
) -> Result<Verification> {
    let is_named =
        |path: &RepoPath| paths.is_empty() || paths.iter().any(|named| path.is_within(named));
    let all = Files::list(repo, &subject, paths)?;
    let named = (!paths.is_empty()).then(|| all.only(is_named));
    let files = named.as_ref().unwrap_or(&all);
    let mut findings = markers::find(repo, files, policy)?;
    // A clash shows only beside the other files of its folder.
    findings.extend(numbers::find(all.paths(), policy));
    findings.extend(django::find(repo, &all)?);
    let (operation, unmerged) = match &subject {
        Subject::Commit(commit) => (repo.operation_of(commit)?, Vec::new()),
        _ => (
            Some(situation.operation.clone())
                .filter(|operation| operation.kind != OperationKind::None),
            situation.unmerged.keys().cloned().collect(),
        ),
    };
    let mut notes = Vec::new();
    if let (Subject::Commit(commit), None) = (&subject, &operation)
        && repo.lookup([&format!("{commit}^")])? == [None]
        && repo.is_shallow()?
    {
        notes.push(
            "this shallow clone lacks the commit's parents, so only markers were looked for"
                .to_owned(),
        );
    }
    if let Some(operation) = operation {
        let mut excuses = excuses(&operation);
        excuses.skipped.extend(unmerged.iter().cloned());
        let damage;
        (damage, notes) = damage::find(repo, &operation, &all, policy, &excuses)?;
        findings.extend(damage);
    }
    let message = "unmerged: settle it, then `git add` or `git rm` it";
    findings.extend(unmerged.into_iter().map(|path| Finding {
        path,
        line: 1,
        kind: Kind::Unmerged,
        message: message.to_owned(),
    }));
    findings.retain(|finding| is_named(&finding.path));
    findings.sort();
    Ok(Verification {
        subject,
        files_read: files.len(),
        findings,
        notes,
        policy_warnings: policy.warnings.len(),
    })
}
