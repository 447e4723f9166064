//! What a `sync` did.

use serde::Serialize;
use serde_json::json;

use super::json::{FileJson, document};
use super::resolution::{CheckJson, Resolution, RunJson};
use super::style::{BAD, GOOD, PLAIN, STRONG, paint};
use super::table::table;
use super::{Screen, fixed, next_steps, plan_text, resolve_text, verify};
use crate::path::RepoPath;
use crate::repo::{ObjectId, OperationKind};
use crate::verify::Finding;
use crate::words::shell_word;

#[derive(Clone, Debug, Serialize)]
pub struct PullRequestSummary {
    pub number: u64,
    pub title: String,
    pub description: String,
    pub url: String,
}

#[derive(Default, Serialize)]
pub struct SyncReport {
    pub success: bool,
    pub message: String,
    pub source: String,
    pub branch: Option<String>,
    pub pull_request: Option<PullRequestSummary>,
    pub steps: Vec<String>,
    /// In a rebase, those of every commit that stopped.
    pub files: Vec<FileJson>,
    pub commands: Vec<RunJson>,
    /// Each file that `--fix` changed, with the switch that changed it.
    #[serde(skip)]
    pub fixed: Vec<(RepoPath, &'static str)>,
    pub checks: Vec<CheckJson>,
    #[serde(skip)]
    pub findings: Vec<Finding>,
    /// The branch's new tip, once the result is committed.
    pub commit: Option<ObjectId>,
    pub pushed: Vec<String>,
    /// The merge or rebase that is left for the user to conclude.
    pub in_progress: Option<OperationKind>,
    /// Whether the starting state was restored.
    pub aborted: bool,
    /// The linked worktree that holds the unfinished work.
    pub worktree: Option<String>,
    pub notes: Vec<String>,
}

impl SyncReport {
    pub fn new(
        source: &str,
        branch: Option<String>,
        pull_request: Option<PullRequestSummary>,
    ) -> Self {
        Self {
            source: source.to_owned(),
            branch,
            pull_request,
            ..Self::default()
        }
    }

    pub fn add(&mut self, resolution: Resolution) {
        self.files.extend(resolution.files);
        self.commands.extend(resolution.commands);
        self.notes.extend(resolution.notes);
    }

    pub fn conclude(&mut self, trouble: Option<String>) {
        self.success = trouble.is_none();
        self.message = match trouble {
            Some(why) if self.aborted => format!("Stopped: {why}. Everything is as it was."),
            Some(why) => format!("Stopped: {why}."),
            None => format!(
                "{} is up to date with {}.",
                self.branch.as_deref().unwrap_or("HEAD"),
                self.source
            ),
        };
    }

    pub fn json(&self) -> String {
        let paths = |resolves| {
            self.files
                .iter()
                .filter(|file| file.resolves == resolves)
                .map(|file| &file.path)
                .collect::<Vec<_>>()
        };
        let mut body = json!(self);
        body["fixed"] = fixed::json(&self.fixed);
        body["findings"] = self.findings.iter().map(verify::finding_json).collect();
        (body["files_resolved"], body["files_blocked"]) = (json!(paths(true)), json!(paths(false)));
        document(body)
    }

    pub fn text(&self, screen: &Screen) -> String {
        let mut text = self
            .pull_request
            .as_ref()
            .map(|pull| paint(STRONG, format!("#{} {}", pull.number, pull.title)) + "\n")
            .unwrap_or_default();
        let rows = self.files.iter().map(|file| {
            vec![
                (if file.resolves { GOOD } else { BAD }, file.result.clone()),
                (STRONG, screen.path(&file.path).to_string()),
                (PLAIN, file.strategy.clone()),
                (PLAIN, file.reason.clone()),
            ]
        });
        text += &table(&rows.collect::<Vec<_>>(), screen.width);
        text.extend(
            self.commands
                .iter()
                .map(|run| resolve_text::command(run, screen)),
        );
        text += &fixed::lines(&self.fixed, screen);
        text +=
            &(verify::check_lines(&self.checks) + &verify::finding_lines(&self.findings, screen));
        text += if text.is_empty() { "" } else { "\n" };
        text.extend(
            self.steps
                .iter()
                .filter(|_| !self.aborted)
                .map(|step| format!("- {}\n", paint(PLAIN, step))),
        );
        text += &plan_text::notes(&self.notes);
        let pending = if self.success && self.in_progress.is_some() {
            " The merge is staged, and not committed."
        } else {
            ""
        };
        text += &format!("\n{}{pending}\n", crate::words::printable(&self.message));

        let mut steps = Vec::from_iter(self.worktree.iter().map(|folder| {
            (
                format!("cd {}", shell_word(folder)),
                "go on there; `git worktree remove` it afterwards",
            )
        }));
        match self.in_progress {
            Some(_) if self.success => steps.push((
                "mergefix report --format commit | git commit -F -".to_owned(),
                "conclude the merge",
            )),
            Some(kind) => steps.extend([
                if self.files.iter().any(|file| !file.resolves) {
                    ("mergefix plan".to_owned(), "see what is left")
                } else {
                    let checks = if self.checks.is_empty() {
                        ""
                    } else {
                        " --checks"
                    };
                    (
                        format!("mergefix verify{checks}"),
                        "look again, once it is mended",
                    )
                },
                (format!("git {} --abort", kind.name()), "give up"),
            ]),
            None => {}
        }
        text.trim_start().to_owned() + &next_steps::render(&steps, screen)
    }
}
