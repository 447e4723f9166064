//! The output of `mergefix sync` and of its dry run, for the terminal and as JSON.

pub(super) mod sentences;

use serde_json::json;

use super::invocation::path_word;
use super::json::{self, document};
use super::next_steps::{self, NextStep};
use super::operation::heading;
use super::screen::Screen;
use super::style::{PLAIN, STRONG, paint};
use super::{plan, resolve, sections};
use crate::path::RepoPath;
use crate::record::{FileRecord, SyncResult};
use crate::words::printable;
use crate::workflow::sync::SyncPreview;

pub fn json(result: &SyncResult) -> String {
    let steps: Vec<String> = result
        .steps
        .iter()
        .map(|step| sentences::step(step, result))
        .collect();
    let notes: Vec<String> = result.notes.iter().map(sentences::note).collect();
    let (resolved, blocked): (Vec<_>, Vec<_>) =
        result.files.iter().partition(|file| file.is_resolved());
    document(json!({
        "success": result.is_success(),
        "message": sentences::conclusion(result),
        "source": result.source,
        "branch": result.branch,
        "pull_request": result.pull_request,
        "steps": steps,
        "files": result.files,
        "commands": result.commands,
        "checks": result.checks,
        "commit": result.commit,
        "pushed": result.pushed,
        "in_progress": result.in_progress,
        "aborted": result.was_aborted,
        "worktree": result.worktree.as_ref().map(|kept| kept.from_root.to_string_lossy()),
        "notes": notes,
        "fixed": json::fixed_files(&result.fixed),
        "findings": json::findings(&result.findings),
        "files_resolved": paths(resolved),
        "files_blocked": paths(blocked),
    }))
}

fn paths(files: Vec<&FileRecord>) -> Vec<&RepoPath> {
    files.into_iter().map(|file| &file.path).collect()
}

pub fn text(result: &SyncResult, screen: &Screen) -> String {
    let mut text = String::new();
    if let Some(pull) = &result.pull_request {
        text += &format!(
            "{}\n",
            paint(STRONG, format!("#{} {}", pull.number, pull.title))
        );
    }
    text += &sections::file_results(&result.files, screen);
    text += &sections::command_runs(&result.commands, screen);
    text += &sections::fixed_files(&result.fixed, screen);
    text += &sections::checks(&result.checks);
    text += &sections::findings(&result.findings, screen);
    text.push('\n');
    // After an abort, none of the steps holds any longer.
    if !result.was_aborted {
        for step in &result.steps {
            text += &format!("- {}\n", paint(PLAIN, sentences::step(step, result)));
        }
    }
    text += &notes_and_conclusion(result, screen);
    text.trim_start().to_owned() + &advice(result, screen)
}

fn notes_and_conclusion(result: &SyncResult, screen: &Screen) -> String {
    // Run in the user's own checkout, a command that is meant for the worktree could do harm.
    let invocation = match &result.worktree {
        Some(worktree) => screen.invocation.moved_to(Some(&worktree.folder)),
        None => screen.invocation.clone(),
    };
    let notes: Vec<String> = result
        .notes
        .iter()
        .map(|note| invocation.in_sentence(&sentences::note(note)))
        .collect();
    let mut conclusion = printable(&invocation.in_sentence(&sentences::conclusion(result)));
    if result.is_success() && result.in_progress.is_some() {
        conclusion += " The merge is staged, and not committed.";
    }
    format!("{}\n{conclusion}\n", sections::notes(&notes))
}

fn advice(result: &SyncResult, screen: &Screen) -> String {
    let Some(worktree) = &result.worktree else {
        return next_steps::render(&steps_to_conclude(result), screen);
    };
    // An absolute path works from a subfolder, after -C, and through a symbolic link.
    let folder = path_word(&worktree.folder);
    let mut steps = vec![NextStep::new(format!("cd {folder}"), "go on there")];
    steps.extend(steps_to_conclude(result));
    steps.push(NextStep::new(
        format!("git worktree remove {folder}"),
        "when you are done",
    ));
    let after_cd = Screen {
        invocation: screen.invocation.moved_to(None),
        ..screen.clone()
    };
    next_steps::render(&steps, &after_cd)
}

fn steps_to_conclude(result: &SyncResult) -> Vec<NextStep> {
    let Some(operation) = result.in_progress else {
        return Vec::new();
    };
    if result.is_success() {
        let commit = "mergefix report --format commit | git commit -F -";
        return vec![NextStep::new(commit, "conclude the merge")];
    }
    let go_on = if result.files.iter().any(|file| !file.is_resolved()) {
        NextStep::new("mergefix plan", "see what is left")
    } else if result.checks.is_empty() {
        NextStep::new("mergefix verify", "look again, once it is fixed")
    } else {
        NextStep::new("mergefix verify --checks", "look again, once it is fixed")
    };
    let give_up = NextStep::new(format!("git {} --abort", operation.name()), "give up");
    vec![go_on, give_up]
}

/// The same document as that of `resolve --dry-run`.
pub fn preview_json(preview: &SyncPreview) -> String {
    let mut fields = resolve::json_fields(&preview.plan, &preview.resolution);
    fields["success"] = preview.is_success().into();
    fields["message"] = preview_message(preview).into();
    document(fields)
}

pub fn preview_text(preview: &SyncPreview, screen: &Screen) -> String {
    let mut text = heading(&preview.plan.operation);
    if !preview.plan.files.is_empty() {
        text += &plan::file_table(&preview.plan, screen);
        text += &resolve::commands_that_would_run(&preview.plan, screen);
        text.push('\n');
    }
    format!("{text}{} Nothing was changed.\n", preview_message(preview))
}

fn preview_message(preview: &SyncPreview) -> String {
    match preview.exceeded_limit {
        Some(allowed) => format!("Would give up: --max-conflicts allows {allowed}."),
        None => resolve::message(&preview.resolution),
    }
}
