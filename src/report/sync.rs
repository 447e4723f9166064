//! What a `sync` did.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::json;

use super::invocation::path_word;
use super::json::{FileJson, document};
use super::next_steps::Step;
use super::resolution::{CheckJson, Resolution, RunJson};
use super::style::{BAD, GOOD, PLAIN, STRONG, paint};
use super::table::table;
use super::{Screen, fixed, next_steps, plan_text, resolve_text, verify};
use crate::path::RepoPath;
use crate::repo::{ObjectId, OperationKind};
use crate::verify::Finding;
use crate::words::printable;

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
    /// The linked worktree that holds the unfinished work, from the repository's root if it is under it.
    pub worktree: Option<String>,
    /// The same worktree, as an absolute path.
    #[serde(skip)]
    pub worktree_folder: Option<PathBuf>,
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
        // Run in the user's own checkout, a command that is meant for the worktree could do harm.
        let in_place = match &self.worktree_folder {
            Some(folder) => screen.invocation.moved_to(Some(folder)),
            None => screen.invocation.clone(),
        };
        let notes: Vec<String> = self
            .notes
            .iter()
            .map(|note| in_place.in_sentence(note))
            .collect();
        text += &plan_text::notes(&notes);
        let pending = if self.success && self.in_progress.is_some() {
            " The merge is staged, and not committed."
        } else {
            ""
        };
        let message = printable(&in_place.in_sentence(&self.message));
        text += &format!("\n{message}{pending}\n");

        text.trim_start().to_owned() + &self.next_steps(screen)
    }

    fn next_steps(&self, screen: &Screen) -> String {
        let Some(folder) = &self.worktree_folder else {
            return next_steps::render(&self.steps_to_conclude(), screen);
        };
        // An absolute path works from a subfolder, after -C, and through a symbolic link.
        let folder = path_word(folder);
        let mut steps = vec![(format!("cd {folder}"), "go on there")];
        steps.extend(self.steps_to_conclude());
        steps.push((format!("git worktree remove {folder}"), "when you are done"));
        let after_cd = Screen {
            invocation: screen.invocation.moved_to(None),
            ..screen.clone()
        };
        next_steps::render(&steps, &after_cd)
    }

    fn steps_to_conclude(&self) -> Vec<Step> {
        let Some(operation) = self.in_progress else {
            return Vec::new();
        };
        if self.success {
            let commit = "mergefix report --format commit | git commit -F -";
            return vec![(commit.to_owned(), "conclude the merge")];
        }
        let (command, purpose) = if self.files.iter().any(|file| !file.resolves) {
            ("mergefix plan", "see what is left")
        } else if self.checks.is_empty() {
            ("mergefix verify", "look again, once it is fixed")
        } else {
            ("mergefix verify --checks", "look again, once it is fixed")
        };
        vec![
            (command.to_owned(), purpose),
            (format!("git {} --abort", operation.name()), "give up"),
        ]
    }
}
