//! `verify`: apply the automatic fixes, look for what a merge broke, and run the policy's checks.

use bstr::ByteSlice;

use super::fixes::{self, FixStaging};
use super::front_end::FrontEnd;
use super::opened_repo::OpenedRepo;
use super::resolve::{Resolver, lock_and_recover};
use super::{checks, unfinished};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::plan::better_bases;
use crate::policy::{Policy, Strategy};
use crate::record::{FileRecord, FileStatus, Fixes, ResolutionRecord, VerifyResult, store};
use crate::repo::{ConflictKind, Operation, OperationKind, Repo, Situation};
use crate::verify::{Exemptions, FindingKind, Subject, Verification};

/// What `verify` was asked to do.
pub struct VerifyOptions {
    pub subject: Subject,
    /// Files and folders; none means all of them.
    pub paths: Vec<RepoPath>,
    pub applies_fixes: bool,
    pub runs_checks: bool,
}

pub fn verify(
    opened: &OpenedRepo,
    options: VerifyOptions,
    front_end: FrontEnd,
) -> Result<VerifyResult> {
    let OpenedRepo {
        repo,
        situation,
        policy,
    } = opened;
    if options.runs_checks {
        checks::require_some(repo, policy)?;
        require_checked_out(repo, &options.subject)?;
    }
    let earlier_warnings = front_end.warnings.count();
    let fixes = if options.applies_fixes {
        apply_fixes(opened, front_end)?
    } else {
        Fixes::default()
    };

    let mut verification = find_problems(repo, situation, policy, options.subject, &options.paths)?;
    if let Some(note) = unfinished::note(repo, &situation.operation, None) {
        verification.notes.push(note.to_string());
    }

    let mut checks = Vec::new();
    if options.runs_checks {
        let checked = checks::run(repo, situation, policy, front_end.interrupt)?;
        store::set_checks(
            repo,
            &situation.operation,
            &checked.checks,
            front_end.warnings,
        );
        verification.findings.extend(checked.findings);
        verification.notes.extend(checked.notes);
        checks = checked.checks;
    }
    verification.other_warnings += front_end.warnings.count() - earlier_warnings;
    Ok(VerifyResult {
        verification,
        checks,
        fixes,
    })
}

/// Checks run in the work tree, so they say nothing about another commit.
fn require_checked_out(repo: &Repo, subject: &Subject) -> Result<()> {
    if let Subject::Commit(commit) = subject
        && *commit != repo.commit("HEAD")?
    {
        let commit = commit.short();
        let message = format!("--checks runs in the work tree, and {commit} is not checked out");
        return Err(Error::new(message).with_hint("check it out first, or leave out --checks"));
    }
    Ok(())
}

/// During a merge or the like, the fixes are staged and so become part of it.
fn apply_fixes(opened: &OpenedRepo, front_end: FrontEnd) -> Result<Fixes> {
    let resolver = Resolver {
        repo: &opened.repo,
        lock: &lock_and_recover(&opened.repo, front_end.warnings)?,
        policy: &opened.policy,
        front_end,
    };
    let staging = match opened.situation.operation.kind {
        OperationKind::None => FixStaging::LeaveUnstaged,
        _ => FixStaging::Stage,
    };
    fixes::apply(resolver, &opened.situation, staging)
}

/// The problems that the operation in progress has brought in. One that was there before does not
/// count. `committed` are the paths that it has changed in commits that are made already.
pub(super) fn find_new_problems(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    committed: &[RepoPath],
) -> Result<Verification> {
    let staged = repo.staged_paths()?;
    let mut verification = find_problems(repo, situation, policy, Subject::WorkTree, &[])?;
    verification.findings.retain(|finding| {
        // These come from this merge, even in a file that is now as the user's own side has it.
        if matches!(
            finding.kind(),
            FindingKind::RemovedName | FindingKind::LostChange
        ) {
            return true;
        }
        if !finding.kind().spans_files() {
            return staged.contains(&finding.path);
        }
        // A clash of two files may be reported on the one that did not change.
        let folder = finding.path.folder();
        !staged.is_empty() || committed.iter().any(|path| path.is_within(&folder))
    });
    Ok(verification)
}

/// Looks for problems, knowing from the record what mergefix was told to do. For example, a side
/// that was taken whole has lost the other side's changes on purpose.
fn find_problems(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    subject: Subject,
    paths: &[RepoPath],
) -> Result<Verification> {
    let recorded = |operation: &Operation| {
        store::find(repo, operation)
            .map(intended_changes)
            .unwrap_or_default()
    };
    let mut merge = None;
    let verification =
        crate::verify::verify(repo, situation, policy, subject, paths, |operation| {
            merge = Some(operation.clone());
            recorded(operation)
        })?;

    // A change is not lost if the other side had it too, and has removed it since. Only history
    // shows that, so it is read for the few files that seem to have lost a change.
    let findings = verification.findings.iter();
    let lost = findings.filter(|finding| finding.kind() == FindingKind::LostChange);
    let mut suspects: Vec<&RepoPath> = lost.map(|finding| &finding.path).collect();
    suspects.dedup();
    let better_bases = match &merge {
        Some(operation) if !suspects.is_empty() => better_bases(repo, operation, &suspects)?,
        _ => return Ok(verification),
    };
    if better_bases.is_empty() {
        return Ok(verification);
    }
    let subject = verification.subject;
    crate::verify::verify(repo, situation, policy, subject, paths, |operation| {
        Exemptions {
            better_bases,
            ..recorded(operation)
        }
    })
}

/// The files in which a difference from a plain merge is mergefix's own doing, and so no damage.
fn intended_changes(record: ResolutionRecord) -> Exemptions {
    let mut intended = Exemptions::default();
    for edit in record.edits {
        intended.skipped.insert(edit.path);
    }
    for command in record.commands {
        intended.skipped.extend(command.other_files);
    }
    for file in record.files {
        if *file.status() != FileStatus::Resolved || file.by_rerere {
            continue;
        }
        intended.skipped.extend(name_before_moved_aside(&file));
        let was_not_merged_by_hunks = file.hunks.is_empty() || file.strategy == Strategy::Renumber;
        if let Some(digest) = file.audited_digest {
            intended.audited.insert(file.path, digest);
        } else if was_not_merged_by_hunks {
            intended.skipped.insert(file.path);
        }
    }
    intended
}

/// Git moves a file that is in a folder's way to `NAME~BRANCH`, but its history knows it as `NAME`.
fn name_before_moved_aside(file: &FileRecord) -> Option<RepoPath> {
    if file.conflict != ConflictKind::FileDirectory {
        return None;
    }
    let (name, _branch) = file.path.as_bytes().rsplit_once_str("~")?;
    Some(RepoPath::new(name))
}
