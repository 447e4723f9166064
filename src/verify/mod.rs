//! Looks for what a merge left wrong in the work tree, the index or a commit.
//!
//! Some problems show in the files alone: conflict markers, two records with one number, and Django
//! migrations that fork. Others show only when the files are compared with the two sides of the
//! merge that made them. `damage/` finds those.
//!
//! Nothing here changes a file or runs a command of the project. `project/` only says which
//! command a check should run.

mod damage;
mod django;
mod files;
mod finding;
pub mod fixme;
mod markers;
mod numbers;
mod project;

use std::collections::BTreeSet;

pub use damage::Exemptions;
pub use files::Subject;
pub use finding::{FailedCheck, FileLoss, Finding, FindingKind, HowMerged, Problem, SideCommits};
pub use project::ProjectRoot;

use crate::error::Result;
use crate::path::RepoPath;
use crate::policy::Policy;
use crate::repo::{Operation, OperationKind, Repo, Situation};
use crate::trees::TreeGap;
use damage::DamageSearch;
use files::{FileList, UnreadFile, is_selected};

const NO_PARENTS: &str =
    "this shallow clone lacks the commit's parents, so only markers were looked for";
const NO_SIDES: &str =
    "git does not record the sides of this operation, so only markers were looked for";
const NO_BASE: &str = "the sides have no common ancestor here, so only markers were looked for";

/// The result of [`verify`].
pub struct Verification {
    pub subject: Subject,
    pub files_read: usize,
    /// Sorted by path and line.
    pub findings: Vec<Finding>,
    /// What could not be looked at. A run with a note is not called clean.
    pub notes: Vec<String>,
    /// How many warnings the run gave besides its findings, such as those about the policy.
    pub other_warnings: usize,
}

impl Verification {
    /// Whether no finding is an error. There may still be warnings and notes.
    pub fn is_clean(&self) -> bool {
        !self
            .findings
            .iter()
            .any(|finding| finding.kind().is_error())
    }
}

/// What the searches have found so far, and which files they had to skip.
#[derive(Default)]
struct SearchResult {
    findings: Vec<Finding>,
    unread: BTreeSet<UnreadFile>,
}

impl SearchResult {
    fn add(&mut self, other: Self) {
        self.findings.extend(other.findings);
        self.unread.extend(other.unread);
    }
}

/// Verifies the files of `subject` that are within `paths`, or all of them if `paths` is empty.
///
/// If the files are the result of a merge, `exemptions_of` is called with that merge.
pub fn verify(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
    exemptions_of: impl FnOnce(&Operation) -> Exemptions,
) -> Result<Verification> {
    let all_files = FileList::of(repo, &subject, paths)?;
    let selected_files = if paths.is_empty() {
        &all_files
    } else {
        &all_files.only(|path| is_selected(path, paths))
    };

    let mut found = markers::find(repo, selected_files, policy)?;
    // These problems are about two files, of which only one may be selected.
    found.findings.extend(numbers::find(&all_files, policy));
    found.add(django::find(repo, &all_files)?);
    let mut findings = found.findings;
    let mut notes: Vec<String> = found.unread.iter().map(UnreadFile::note).collect();

    let unmerged = unmerged_paths(situation, &subject);
    for path in &unmerged {
        findings.push(Finding::of_file(path, Problem::Unmerged));
    }

    if let Some(operation) = merge_behind(repo, situation, &subject)? {
        let mut exemptions = exemptions_of(&operation);
        exemptions.skipped.extend(unmerged);
        match damage::find(repo, &operation, &all_files, policy, &exemptions)? {
            DamageSearch::Done {
                findings: damage,
                gap,
            } => {
                findings.extend(damage);
                notes.extend(gap.as_ref().map(note_on_gap));
            }
            DamageSearch::SidesUnknown => notes.push(NO_SIDES.to_owned()),
            DamageSearch::NoMergeBase => notes.push(NO_BASE.to_owned()),
        }
    } else if has_parents_cut_off(repo, &subject)? {
        notes.push(NO_PARENTS.to_owned());
    }

    findings.retain(|finding| is_selected(&finding.path, paths));
    findings.sort_by_cached_key(|finding| (finding.path.clone(), finding.line, finding.kind()));
    Ok(Verification {
        subject,
        files_read: selected_files.len(),
        findings,
        notes,
        other_warnings: policy.warnings.len(),
    })
}

/// The uses of removed names in the index, as the result of `operation`, and a note if there may be
/// more.
pub fn removed_names(
    repo: &Repo,
    operation: &Operation,
    policy: &Policy,
) -> Result<(Vec<Finding>, Option<String>)> {
    let files = FileList::of(repo, &Subject::Staged, &[])?;
    match damage::find(repo, operation, &files, policy, &Exemptions::default())? {
        DamageSearch::Done { mut findings, gap } => {
            findings.retain(|finding| finding.kind() == FindingKind::RemovedName);
            Ok((findings, gap.as_ref().map(note_on_gap)))
        }
        DamageSearch::SidesUnknown | DamageSearch::NoMergeBase => Ok((Vec::new(), None)),
    }
}

fn note_on_gap(gap: &TreeGap) -> String {
    format!("not all files were searched for uses of removed names: {gap}")
}

fn unmerged_paths(situation: &Situation, subject: &Subject) -> Vec<RepoPath> {
    match subject {
        Subject::WorkTree | Subject::Staged => situation.unmerged.keys().cloned().collect(),
        Subject::Commit(_) => Vec::new(),
    }
}

/// The merge that `subject` is the result of: the commit's own, or the operation in progress.
fn merge_behind(
    repo: &Repo,
    situation: &Situation,
    subject: &Subject,
) -> Result<Option<Operation>> {
    match subject {
        Subject::Commit(commit) => repo.operation_of(commit),
        _ if situation.operation.kind == OperationKind::None => Ok(None),
        _ => Ok(Some(situation.operation.clone())),
    }
}

/// Whether `subject` is a commit at the edge of a shallow clone. It may be a merge, but git shows
/// it with no parents.
fn has_parents_cut_off(repo: &Repo, subject: &Subject) -> Result<bool> {
    let Subject::Commit(commit) = subject else {
        return Ok(false);
    };
    let [parent] = repo.lookup([&format!("{commit}^")])?;
    Ok(parent.is_none() && repo.is_shallow()?)
}
