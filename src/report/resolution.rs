//! What one run of `resolve` did, or with `--dry-run` would do, as plain data.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};

use super::json::{CommandJson, EditJson, FileJson, OperationJson};
use crate::apply::{Applied, Run};
use crate::path::RepoPath;
use crate::plan::{Plan, RelatedEdit};
use crate::verify::Finding;
use crate::words::count;

#[derive(Clone, Serialize)]
pub struct Resolution {
    pub success: bool,
    pub message: String,
    pub dry_run: bool,
    pub staged: bool,
    pub files_resolved: Vec<RepoPath>,
    pub files_blocked: Vec<RepoPath>,
    pub operation: OperationJson,
    pub files: Vec<FileJson>,
    pub edits: Vec<EditJson>,
    pub commands: Vec<RunJson>,
    pub checks: Vec<CheckJson>,
    /// What the audit of the choices found, and what the failed checks point to.
    #[serde(serialize_with = "findings_json")]
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct CheckJson {
    pub name: String,
    pub run: String,
    pub passed: bool,
    /// The end of what it printed, if it failed.
    pub output: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RunJson {
    #[serde(flatten)]
    pub command: CommandJson,
    pub ran: bool,
    pub failure: Option<String>,
    /// The end of what it printed, if it failed.
    pub output: String,
    pub outputs: Vec<RepoPath>,
    pub notes: Vec<String>,
}

impl Resolution {
    /// `applied` is `None` for a dry run.
    pub fn new(plan: &Plan, applied: Option<&Applied>, staged: bool) -> Self {
        let mut files: Vec<FileJson> = plan.files.iter().map(FileJson::from).collect();
        for (shown, file) in files.iter_mut().zip(&plan.files) {
            shown.backup = applied.and_then(|applied| applied.backups.get(file.path()).cloned());
            match applied.map(|applied| applied.failures.get(file.path())) {
                None => shown.diff = super::diff::of_file(plan, file),
                Some(Some(failure)) => {
                    (shown.resolves, shown.result, shown.reason) = (
                        false,
                        "failed".to_owned(),
                        format!("{failure}; the conflict is as it was [{}]", file.source),
                    )
                }
                Some(None) => {}
            }
        }
        let made = plan.edits.iter().filter(|edit| {
            applied.is_none_or(|applied| !applied.failures.contains_key(&edit.path))
        });
        let diff_of = |edit: &RelatedEdit| {
            applied.is_none().then(|| {
                super::diff::unified(&edit.path, edit.before.as_deref(), Some(edit.text()))
            })
        };
        let edits = made
            .map(|edit| EditJson {
                diff: diff_of(edit),
                ..edit.into()
            })
            .collect();
        let not_run = Run::default();
        let commands = plan.jobs.iter().enumerate().map(|(number, job)| {
            let run = applied
                .and_then(|applied| applied.runs.get(number))
                .unwrap_or(&not_run);
            RunJson {
                command: job.into(),
                ran: run.ending.is_some(),
                failure: run.failure.clone(),
                output: if run.failure.is_some() {
                    last_lines(&run.output)
                } else {
                    String::new()
                },
                outputs: run.outputs.clone(),
                notes: run.notes.clone(),
            }
        });
        let commands: Vec<RunJson> = commands.collect();
        let paths = |resolves| {
            files
                .iter()
                .filter(|file| file.resolves == resolves)
                .map(|file| file.path.clone())
                .collect::<Vec<_>>()
        };
        let (files_resolved, files_blocked) = (paths(true), paths(false));
        let mut resolution = Self {
            success: files_blocked.is_empty() && commands.iter().all(|run| run.failure.is_none()),
            message: String::new(),
            dry_run: applied.is_none(),
            staged,
            files_resolved,
            files_blocked,
            operation: (&plan.operation).into(),
            files,
            edits,
            commands,
            checks: Vec::new(),
            findings: plan
                .files
                .iter()
                .flat_map(|file| file.findings.clone())
                .collect(),
            notes: plan.notes.iter().map(ToString::to_string).collect(),
        };
        resolution.message = resolution.summary(plan.unselected.len());
        resolution
    }

    /// `reopened` are the files that became conflicts again, each with the reason.
    pub fn add_checks(
        &mut self,
        checks: Vec<CheckJson>,
        findings: Vec<Finding>,
        reopened: BTreeMap<RepoPath, String>,
    ) {
        self.checks = checks;
        self.findings.extend(findings);
        self.edits.retain(|edit| !reopened.contains_key(&edit.path));
        self.files_resolved
            .retain(|path| !reopened.contains_key(path));
        for (path, why) in reopened {
            match self.files.iter_mut().find(|file| file.path == path) {
                Some(file) => {
                    (file.resolves, file.result, file.reason) = (
                        false,
                        "failed".to_owned(),
                        format!("a conflict again, since {why}; was: {}", file.reason),
                    )
                }
                None => self.notes.push(format!("{path} is put back, since {why}")),
            }
            self.files_blocked.push(path);
        }
        let failed: Vec<&str> = self
            .checks
            .iter()
            .filter(|check| !check.passed)
            .map(|check| &*check.name)
            .collect();
        if !failed.is_empty() {
            let before = if self.files.is_empty() {
                String::new()
            } else {
                self.summary(0) + " "
            };
            (self.success, self.message) = (
                false,
                format!("{before}The {} check failed.", failed.join(" and ")),
            );
        }
    }

    fn summary(&self, unselected: usize) -> String {
        let verb = if self.dry_run {
            "Would settle"
        } else {
            "Settled"
        };
        let all = count(self.files.len(), "conflicted file");
        let mut message = match (self.files.len(), self.files_blocked.len()) {
            (0, _) => "No conflicts".to_owned(),
            (_, 0) => format!("{verb} {all}"),
            (_, left) => format!(
                "{verb} {} of {all}; {left} left for you",
                self.files_resolved.len()
            ),
        };
        match self
            .commands
            .iter()
            .filter(|run| run.failure.is_some())
            .count()
        {
            0 => {}
            failed => message += &format!("; {} did not succeed", count(failed, "command")),
        }
        if unselected > 0 {
            message += &format!("; {} elsewhere", count(unselected, "more conflicted file"));
        }
        if !self.staged && !self.files_resolved.is_empty() {
            message += "; nothing is staged";
        }
        message + "."
    }
}

pub fn last_lines(output: &str) -> String {
    const SHOWN: usize = 40;
    let lines: Vec<&str> = output.lines().collect();
    lines[lines.len().saturating_sub(SHOWN)..].join("\n")
}

fn findings_json<S: Serializer>(findings: &[Finding], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(findings.iter().map(super::verify::finding_json))
}
