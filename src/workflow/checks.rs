//! Running the policy's checks, and finding which files a failure points to.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use mergefix_engine::Side;

use super::record;
use crate::apply::{self, Interrupt, Lock, Process};
use crate::error::{Error, Result};
use crate::history::Provenance;
use crate::path::RepoPath;
use crate::plan::Plan;
use crate::policy::{CheckKind, CommandLine, Policy};
use crate::repo::{Operation, OperationKind, Repo, Situation};
use crate::report::resolution::{CheckJson, Resolution, last_lines};
use crate::verify::{
    FailedCheck, FileHistory, Finding, Problem, ProjectRoot, SideCommits, Subject,
};
use crate::words::some_of;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30 * 60);
/// One broken import fails in every file; the first few tell the story.
const MOST_PLACES: usize = 20;

#[derive(Default)]
pub struct Checked {
    pub results: Vec<CheckJson>,
    pub findings: Vec<Finding>,
    /// The files that had a conflict and that a failure points to, with the check.
    pub suspects: BTreeMap<RepoPath, CheckKind>,
    pub notes: Vec<String>,
}

/// The command of each check that is switched on.
pub fn commands(repo: &Repo, policy: &Policy) -> Result<Vec<(CheckKind, CommandLine)>> {
    let commands = policy.checks.enabled().map(|(kind, check)| {
        let line = ProjectRoot(repo.root()).command(kind, check).ok_or_else(|| {
            Error::new(format!("checks.{kind} is true, but no usual {kind} command was found at the root of this project"))
                .with_hint(format!("give the command in the policy, as in `{kind}: make {kind}`, or set it to false"))
        })?;
        Ok((kind, line))
    });
    commands.collect()
}

/// For `--checks`, which asks for something to be run.
pub fn require_some(repo: &Repo, policy: &Policy) -> Result<()> {
    if commands(repo, policy)?.is_empty() {
        return Err(Error::new("the policy has no checks").with_hint(
            "switch some on in ci-config.yml, as in `checks: {test: true}`; \
             `mergefix init` writes a start",
        ));
    }
    Ok(())
}

/// Checks run in the work tree, so they say nothing about another commit.
pub fn require_checked_out(repo: &Repo, subject: &Subject) -> Result<()> {
    match subject {
        Subject::Commit(commit) if *commit != repo.commit("HEAD")? => Err(Error::new(format!(
            "--checks runs in the work tree, and {} is not checked out",
            commit.short()
        ))
        .with_hint("check it out first, or leave out --checks")),
        _ => Ok(()),
    }
}

/// For `resolve --checks`: runs them, and makes each resolution that a failure points to a conflict again.
pub fn after_resolving(
    repo: &Repo,
    lock: &Lock,
    plan: &Plan,
    policy: &Policy,
    interrupt: &Interrupt,
    resolution: &mut Resolution,
) -> Result<()> {
    if !resolution.success || !plan.unselected.is_empty() {
        resolution
            .notes
            .push("the checks were not run, since conflicts remain".to_owned());
        return Ok(());
    }
    let mut checked = run(repo, &Situation::current(repo)?, policy, interrupt)?;
    resolution.notes.append(&mut checked.notes);
    let companions = |path: &RepoPath| {
        plan.file(path)
            .map(|file| &file.needs)
            .or_else(|| Some(&plan.edits.iter().find(|edit| edit.path == *path)?.needs))
            .cloned()
    };
    let suspects: BTreeSet<RepoPath> = checked
        .suspects
        .keys()
        .flat_map(|path| {
            companions(path)
                .unwrap_or_default()
                .into_iter()
                .chain([path.clone()])
        })
        .collect();
    let reopened = apply::reopen(repo, lock, &plan.operation, &suspects)?;
    let why = |path: &RepoPath| {
        checked.suspects.get(path).map_or(
            "it goes with a file that a failed check points to".to_owned(),
            |kind| format!("the {kind} check fails in it"),
        )
    };
    resolution.add_checks(
        checked.results,
        checked.findings,
        reopened
            .iter()
            .map(|path| (path.clone(), why(path)))
            .collect(),
    );
    Ok(())
}

pub fn run(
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
        let (ending, output) = process.run(&std::env::temp_dir(), interrupt)?;
        let passed = ending.is_success();
        checked.results.push(CheckJson {
            name: kind.to_string(),
            run: line.to_string(),
            passed,
            output: if passed {
                String::new()
            } else {
                last_lines(&output)
            },
        });
        if !passed {
            let check = FailedCheck {
                kind,
                command: line.to_string(),
                ending: ending.to_string(),
            };
            checked.explain(repo, situation, check, &output)?;
        }
        if interrupt.is_raised() {
            break;
        }
    }
    let edited = edited_since_staged(repo, &situation.operation)?;
    let newly_edited = some_of(edited.difference(&edited_before));
    if !newly_edited.is_empty() {
        checked.notes.push(format!(
            "{newly_edited} changed while the checks ran, and that change is not staged. \
             `git add` keeps it and `git restore` drops it; until then git refuses to abort"
        ));
    }
    Ok(checked)
}

/// The files that the operation has staged and that differ from what is staged.
fn edited_since_staged(repo: &Repo, operation: &Operation) -> Result<BTreeSet<RepoPath>> {
    if !operation.kind.can_be_aborted() {
        return Ok(BTreeSet::new());
    }
    Ok(&repo.staged_paths()? & &repo.edited_paths()?)
}

impl Checked {
    fn explain(
        &mut self,
        repo: &Repo,
        situation: &Situation,
        check: FailedCheck,
        output: &str,
    ) -> Result<()> {
        let tracked: Vec<RepoPath> = repo.all_stages()?.into_keys().collect();
        let places = places_in(output, &repo.root().to_string_lossy(), &tracked);
        if places.is_empty() {
            let problem = Problem::CheckFailed {
                check,
                history: None,
            };
            self.findings
                .push(Finding::of_file(&RepoPath::default(), problem));
            return Ok(());
        }
        let paths: Vec<&RepoPath> = places.iter().map(|(path, _)| *path).collect();
        let operation = match situation.operation.kind {
            OperationKind::None => repo.operation_of(&repo.commit("HEAD")?)?,
            _ => Some(situation.operation.clone()),
        };
        let conflicted = operation
            .as_ref()
            .map(|operation| conflicted(repo, situation, operation, &paths))
            .transpose()?
            .unwrap_or_default();
        let provenance = operation
            .as_ref()
            .map(|operation| Provenance::read(repo, operation, &paths))
            .transpose()?
            .unwrap_or_default();
        for (path, line) in places {
            let history = match &operation {
                None => None,
                Some(_) if conflicted.contains(path) => {
                    self.suspects.entry(path.clone()).or_insert(check.kind);
                    Some(FileHistory::HadConflict)
                }
                Some(operation) => Some(FileHistory::MergedCleanly(Side::BOTH.map(|side| {
                    let commits = provenance.behind(path, side, None).commits.into_iter();
                    SideCommits {
                        side_name: operation.party(side).name.clone(),
                        commits: commits.map(|commit| (commit.id, commit.subject)).collect(),
                    }
                }))),
            };
            self.findings.push(Finding {
                path: path.clone(),
                line,
                problem: Problem::CheckFailed {
                    check: check.clone(),
                    history,
                },
            });
        }
        Ok(())
    }
}

fn conflicted(
    repo: &Repo,
    situation: &Situation,
    operation: &Operation,
    paths: &[&RepoPath],
) -> Result<BTreeSet<RepoPath>> {
    let recorded = record::of(repo, operation).into_iter().flat_map(|record| {
        record
            .files
            .into_iter()
            .map(|file| file.path)
            .chain(record.edits.into_iter().map(|edit| edit.path))
    });
    Ok(recorded
        .chain(repo.dropped_stages(paths)?.into_keys())
        .chain(situation.unmerged.keys().cloned())
        .collect())
}

/// The tracked files that `output` complains about, each with the first line that it names.
fn places_in<'t>(output: &str, root: &str, tracked: &'t [RepoPath]) -> Vec<(&'t RepoPath, usize)> {
    let mut by_name = BTreeMap::<&[u8], Vec<&RepoPath>>::new();
    tracked
        .iter()
        .for_each(|path| by_name.entry(path.file_name()).or_default().push(path));
    let mut places: Vec<(&RepoPath, usize)> = Vec::new();
    let mut is_warning = false;
    for line in output.replace(root, "").replace('\\', "/").lines() {
        let lower = line.to_lowercase();
        let complains = ["error", "fail"].iter().any(|word| lower.contains(word));
        // rustc and its like put the place on the line below the severity.
        is_warning = !complains
            && (lower.contains("warning") || (is_warning && lower.trim_start().starts_with("-->")));
        let words = line
            .split(|character: char| character.is_whitespace() || "\"'`()[]:,".contains(character));
        for word in words.filter(|_| !is_warning) {
            let written = word.trim_start_matches("./").trim_start_matches('/');
            let candidates = by_name
                .get(written.rsplit('/').next().unwrap_or_default().as_bytes())
                .map_or(&[][..], Vec::as_slice);
            // A tool that runs in a subfolder names files from there.
            let within: Vec<&RepoPath> = candidates
                .iter()
                .copied()
                .filter(|path| path.as_bytes().ends_with(format!("/{written}").as_bytes()))
                .collect();
            let Some(path) = candidates
                .iter()
                .copied()
                .find(|path| path.as_bytes() == written.as_bytes())
                .or(within.first().copied().filter(|_| within.len() == 1))
            else {
                continue;
            };
            let rest = line.split_once(word).map_or("", |(_, rest)| rest);
            let digits = [":[", ":line ", ":", "(", "\", line "]
                .iter()
                .find_map(|lead| rest.strip_prefix(lead))
                .unwrap_or_default();
            let number = digits
                .split(|character: char| !character.is_ascii_digit())
                .next()
                .and_then(|number| number.parse().ok());
            if (number.is_some() || complains || line.trim() == word)
                && places.len() < MOST_PLACES
                && places.iter().all(|(known, _)| *known != path)
            {
                places.push((path, number.unwrap_or(1).max(1)));
            }
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_point_to_files_and_passing_mentions_do_not() {
        let tracked = [
            "src/a.rs",
            "src/b.rs",
            "web/c.ts",
            "d.py",
            "e.py",
            "f.js",
            "pkg/g_test.go",
        ]
        .map(RepoPath::new);
        let output = "warning: unused\n --> src/a.rs:1:1\nerror[E0425]: no `x`\n --> src/b.rs:7:5\nc.ts(3,9): error TS2304\n  File \"/repo/d.py\", line 12, in f\ne.py ....\n/repo/f.js\n    g_test.go:40: got 1\n";
        let places: Vec<String> = places_in(output, "/repo", &tracked)
            .iter()
            .map(|(path, line)| format!("{path}:{line}"))
            .collect();
        assert_eq!(
            places,
            [
                "src/b.rs:7",
                "web/c.ts:3",
                "d.py:12",
                "f.js:1",
                "pkg/g_test.go:40"
            ]
        );
    }
}
