//! Running the policy's checks: typecheck, lint, build and test.

mod failure;
mod locations;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use crate::apply::{FinishedProcess, Interrupt, Process};
use crate::error::{Error, Result};
use crate::path::RepoPath;
use crate::policy::{CheckKind, CommandLine, Policy};
use crate::record::CheckRecord;
use crate::repo::{Operation, Repo, Situation};
use crate::verify::{FailedCheck, Finding, ProjectRoot};
use crate::words::some_of;

/// Long enough for a large test suite. The policy can set another limit.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30 * 60);

/// How the checks went.
#[derive(Default)]
pub struct Checked {
    pub checks: Vec<CheckRecord>,
    /// The places that the failed checks point to.
    pub findings: Vec<Finding>,
    /// The files among those that had a conflict, each with the first check that failed in it.
    pub suspects: BTreeMap<RepoPath, CheckKind>,
    pub notes: Vec<String>,
}

/// A check that the policy switches on.
pub struct EnabledCheck {
    pub kind: CheckKind,
    /// `None` if the policy asks for the project's usual command, and there is none.
    pub line: Option<CommandLine>,
}

pub fn enabled(repo: &Repo, policy: &Policy) -> Vec<EnabledCheck> {
    let checks = policy.checks.enabled().map(|(kind, check)| EnabledCheck {
        kind,
        line: ProjectRoot(repo.root()).command(kind, check),
    });
    checks.collect()
}

/// Fails if there is no check to run. `--checks` must not seem to pass when nothing was run.
pub fn require_some(repo: &Repo, policy: &Policy) -> Result<()> {
    if commands(repo, policy)?.is_empty() {
        return Err(Error::new("the policy has no checks").with_hint(
            "switch some on in ci-config.yml, as in `checks: {test: true}`; \
             `mergefix init` writes a start",
        ));
    }
    Ok(())
}

/// The command of each enabled check. Fails if one of them has none.
fn commands(repo: &Repo, policy: &Policy) -> Result<Vec<(CheckKind, CommandLine)>> {
    let mut commands = Vec::new();
    for EnabledCheck { kind, line } in enabled(repo, policy) {
        let Some(line) = line else {
            return Err(Error::new(format!(
                "checks.{kind} is true, but no usual {kind} command was found at the root of \
                 this project"
            ))
            .with_hint(format!(
                "give the command in the policy, as in `{kind}: make {kind}`, or set it to false"
            )));
        };
        commands.push((kind, line));
    }
    Ok(commands)
}

/// Runs every enabled check in the work tree, also after one has failed.
pub(super) fn run(
    repo: &Repo,
    situation: &Situation,
    policy: &Policy,
    interrupt: &Interrupt,
) -> Result<Checked> {
    let mut checked = Checked::default();
    let commands = commands(repo, policy)?;
    if commands.is_empty() {
        return Ok(checked);
    }
    let edited_before = edited_since_staged(repo, &situation.operation)?;
    for (kind, line) in commands {
        let process = Process {
            line: &line,
            folder: repo.root(),
            timeout: policy.checks.timeout.unwrap_or(DEFAULT_TIMEOUT),
            shell_arguments: Vec::new(),
            environment: Vec::new(),
        };
        let FinishedProcess { ending, output } = process.run(&std::env::temp_dir(), interrupt)?;
        if ending.is_success() {
            checked.checks.push(CheckRecord::passed(kind, &line));
        } else {
            checked
                .checks
                .push(CheckRecord::failed(kind, &line, &output));
            let check = FailedCheck {
                kind,
                command: line.to_string(),
                how_it_ended: ending.to_string(),
            };
            let traced = failure::trace(repo, situation, &check, &output)?;
            checked.findings.extend(traced.findings);
            for path in traced.conflicted {
                checked.suspects.entry(path).or_insert(kind);
            }
        }
        if interrupt.is_raised() {
            break;
        }
    }
    let edited_by_checks = &edited_since_staged(repo, &situation.operation)? - &edited_before;
    if !edited_by_checks.is_empty() {
        checked.notes.push(format!(
            "{} changed while the checks ran, and that change is not staged. \
             `git add` keeps it and `git restore` drops it; until then git refuses to abort",
            some_of(&edited_by_checks)
        ));
    }
    Ok(checked)
}

/// The files that the operation has staged and that differ from what is staged. While there is one,
/// git refuses to abort the operation.
fn edited_since_staged(repo: &Repo, operation: &Operation) -> Result<BTreeSet<RepoPath>> {
    if !operation.kind.can_be_aborted() {
        return Ok(BTreeSet::new());
    }
    Ok(&repo.staged_paths()? & &repo.edited_paths()?)
}
