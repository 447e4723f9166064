//! Findings about the work tree, the index or a commit.

mod damage;
mod django;
mod finding;
pub mod fixme;
mod markers;
mod numbers;
mod project;
mod subject;

use std::collections::{BTreeMap, BTreeSet};

pub use finding::{FailedCheck, FileHistory, FileLoss, Finding, FindingKind, Problem, SideCommits};
pub use project::ProjectRoot;
pub use subject::Subject;

use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Operation, OperationKind, Repo, Situation};
use subject::Files;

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
        !self
            .findings
            .iter()
            .any(|finding| finding.kind().is_error())
    }
}

/// What is known about a merge's files that spares them the search for damage.
#[derive(Default)]
pub struct Exemptions {
    /// Files that were meant to differ from a plain merge, or are not settled yet.
    pub skipped: BTreeSet<RepoPath>,
    /// Files that the engine has audited, with the digest of what it wrote.
    pub audited: BTreeMap<RepoPath, String>,
}

/// Looks at the files of `subject` within `paths`, or at all of them. `exemptions` is asked about the
/// merge that they result from, if there is one.
pub fn verify(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
    exemptions: impl FnOnce(&Operation) -> Exemptions,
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
        let mut exemptions = exemptions(&operation);
        exemptions.skipped.extend(unmerged.iter().cloned());
        let damage;
        (damage, notes) = damage::find(repo, &operation, &all, policy, &exemptions)?;
        findings.extend(damage);
    }
    findings.extend(
        unmerged
            .iter()
            .map(|path| Finding::of_file(path, Problem::Unmerged)),
    );
    findings.retain(|finding| is_named(&finding.path));
    findings.sort_by_cached_key(|finding| (finding.path.clone(), finding.line, finding.kind()));
    Ok(Verification {
        subject,
        files_read: files.len(),
        findings,
        notes,
        policy_warnings: policy.warnings.len(),
    })
}
