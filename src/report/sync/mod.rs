//! The output of `mergefix sync` and of its dry run, for the terminal and as JSON.

pub(super) mod sentences;

use serde_json::{Value, json};

use super::invocation::path_word;
use super::json::{self, document};
use super::next_steps::{self, NextStep};
use super::operation::heading;
use super::overview::{self, Tense};
use super::screen::Screen;
use super::style::{PLAIN, STRONG, paint};
use super::table::paragraph;
use super::{describe, resolve, sections};
use crate::path::RepoPath;
use crate::record::{FileRecord, SyncResult};
use crate::words::printable;
use crate::workflow::sync::SyncPreview;

pub fn json(result: &SyncResult) -> String {
    document(json_fields(result))
}

pub(super) fn json_fields(result: &SyncResult) -> Value {
    let steps: Vec<String> = result
        .steps
        .iter()
        .map(|step| sentences::step(step, result))
        .collect();
    let notes: Vec<String> = result.notes.iter().map(sentences::note).collect();
    let (resolved, blocked): (Vec<_>, Vec<_>) =
        result.files.iter().partition(|file| file.is_resolved());
    json!({ "success": result.is_success(),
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
    })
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
    text += &overview::lists(&result.files, Tense::Done, screen);
    text += &sections::command_runs(&result.commands, screen);
    text.push('\n');
    text += &sections::fixed_files(&result.fixed, screen);
    text += &sections::checks(&result.checks);
    text += &sections::findings(&result.findings, screen);
    text = format!("{}\n", text.trim_end());
    // After an abort, none of the steps holds any longer.
    if !result.was_aborted && !result.steps.is_empty() {
        text.push('\n');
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
    match result.in_progress {
        Some(_) if result.is_success() => conclusion += " The merge is staged, and not committed.",
        Some(kind) => {
            let give_up = format!(" To give up, run `git {} --abort`.", kind.name());
            conclusion += &invocation.in_sentence(&give_up);
        }
        None => {}
    }
    format!(
        "{}\n{}",
        sections::notes(&notes, screen),
        paragraph(PLAIN, &conclusion, screen)
    )
}

fn advice(result: &SyncResult, screen: &Screen) -> String {
    let Some(worktree) = &result.worktree else {
        return next_steps::render_all(&steps_to_conclude(result), screen);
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
    next_steps::render_all(&steps, &after_cd)
}

fn steps_to_conclude(result: &SyncResult) -> Vec<NextStep> {
    if result.in_progress.is_none() {
        return Vec::new();
    }
    let purpose = if result.is_success() {
        "commits the merge"
    } else if result.files.iter().all(FileRecord::is_resolved) {
        "once you have fixed the error above"
    } else {
        "once you have edited the files; or add --interactive"
    };
    vec![NextStep::new("mergefix continue", purpose)]
}

/// The same document as that of `resolve --dry-run`.
pub fn preview_json(preview: &SyncPreview) -> String {
    let mut fields = resolve::json_fields(&preview.plan, &preview.resolution);
    fields["success"] = preview.is_success().into();
    fields["message"] = preview_message(preview).into();
    document(fields)
}

pub fn preview_text(preview: &SyncPreview, screen: &Screen) -> String {
    let SyncPreview {
        plan, resolution, ..
    } = preview;
    let mut text = heading(&plan.operation, plan.files.len(), screen);
    text += &overview::lists(&resolution.files, Tense::Predicted, screen);
    text += &sections::planned_commands(&describe::commands(plan), screen);
    let conclusion = format!("{} Nothing was changed.", preview_message(preview));
    format!("{text}\n{}", paragraph(PLAIN, &conclusion, screen))
}

fn preview_message(preview: &SyncPreview) -> String {
    match preview.exceeded_limit {
        Some(allowed) => format!("Would give up: --max-conflicts allows {allowed}."),
        None => resolve::message(&preview.resolution),
    }
}
