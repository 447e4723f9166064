//! The output of `mergefix resolve`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::json::{self, document};
use super::next_steps::{self, NextStep};
use super::operation::heading;
use super::plan::nothing_to_do;
use super::screen::Screen;
use super::{describe, diff, sections};
use crate::plan::{Content, FilePlan, Plan};
use crate::record::{ResolveResult, ResolveSummary, failed_checks};
use crate::words::count;

pub fn json(plan: &Plan, result: &ResolveResult) -> String {
    document(json_fields(plan, result))
}

pub(super) fn json_fields(plan: &Plan, result: &ResolveResult) -> Value {
    let result = with_diffs(plan, result);
    json!({
        "success": result.is_success(),
        "message": message(&result),
        "dry_run": result.is_dry_run,
        "staged": result.is_staged,
        "files_resolved": result.resolved_paths(),
        "files_blocked": result.blocked_paths(),
        "operation": result.operation,
        "files": result.files,
        "edits": result.edits,
        "commands": result.commands,
        "checks": result.checks,
        "findings": json::findings(&result.findings),
        "notes": result.notes,
    })
}

/// A copy of `result` that, if it is a dry run's, shows each planned change as a diff.
fn with_diffs(plan: &Plan, result: &ResolveResult) -> ResolveResult {
    let mut result = result.clone();
    if result.is_dry_run {
        for (record, file) in result.files.iter_mut().zip(&plan.files) {
            record.diff = diff::of_file(plan, file);
        }
        for (record, edit) in result.edits.iter_mut().zip(&plan.edits) {
            record.diff = Some(diff::unified(
                &edit.path,
                edit.before.as_deref(),
                (edit.content != Content::Absent).then(|| edit.text()),
            ));
        }
    }
    result
}

/// `arguments` are the user's own, each after a space, for the command that follows a dry run.
pub fn text(plan: &Plan, result: &ResolveResult, screen: &Screen, arguments: &str) -> String {
    if plan.is_empty() && result.checks.is_empty() {
        return nothing_to_do(plan, screen);
    }
    let mut text = heading(&plan.operation);
    text += &diffs(&with_diffs(plan, result));
    text += &sections::file_results(&result.files, screen);
    text += &sections::edits(&result.edits, screen);
    if result.is_dry_run {
        text += &commands_that_would_run(plan, screen);
    } else {
        text += &sections::command_runs(&result.commands, screen);
    }
    if !result.checks.is_empty() || !result.findings.is_empty() {
        text.push('\n');
        text += &sections::checks(&result.checks);
        text += &sections::findings(&result.findings, screen);
    }
    text += &sections::notes(&notes(result, screen));
    text += &format!("\n{}", message(result));
    if result.is_dry_run {
        text += " Nothing was changed.";
    }
    text.push('\n');
    text + &next_steps::render(&advice(plan, result, arguments), screen)
}

fn diffs(result: &ResolveResult) -> String {
    let of_files = result.files.iter().filter_map(|file| file.diff.as_ref());
    let of_edits = result.edits.iter().filter_map(|edit| edit.diff.as_ref());
    of_files
        .chain(of_edits)
        .map(|changes| diff::coloured(changes) + "\n")
        .collect()
}

pub(super) fn commands_that_would_run(plan: &Plan, screen: &Screen) -> String {
    sections::planned_commands(
        "Commands that would run:",
        &describe::commands(plan),
        screen,
    )
}

fn notes(result: &ResolveResult, screen: &Screen) -> Vec<String> {
    let mut notes = Vec::new();
    for file in &result.files {
        if let Some(backup) = &file.backup {
            let path = screen.path(&file.path);
            notes.push(format!("the changed version of {path} is kept in {backup}"));
        }
    }
    notes.extend(result.notes.iter().cloned());
    notes
}

/// The run in a sentence or two.
pub(super) fn message(result: &ResolveResult) -> String {
    let summary = summary(result.summary());
    let failed = failed_checks(&result.checks);
    if failed.is_empty() {
        return format!("{summary}.");
    }
    let failure = format!("The {} check failed.", sections::check_names(&failed));
    if result.files.is_empty() {
        failure
    } else {
        format!("{summary}. {failure}")
    }
}

/// "Settled 2 of 3 conflicted files; 1 left for you", with no full stop.
pub(super) fn summary(summary: ResolveSummary) -> String {
    let verb = if summary.is_dry_run {
        "Would settle"
    } else {
        "Settled"
    };
    let all = count(summary.conflicted, "conflicted file");
    let mut text = if summary.conflicted == 0 {
        "No conflicts".to_owned()
    } else if summary.blocked == 0 {
        format!("{verb} {all}")
    } else {
        format!(
            "{verb} {} of {all}; {} left for you",
            summary.resolved, summary.blocked
        )
    };
    if summary.failed_commands > 0 {
        text += &format!(
            "; {} did not succeed",
            count(summary.failed_commands, "command")
        );
    }
    if summary.unselected > 0 {
        text += &format!(
            "; {} elsewhere",
            count(summary.unselected, "more conflicted file")
        );
    }
    if !summary.is_staged && summary.resolved > 0 {
        text += "; nothing is staged";
    }
    text
}

fn advice(plan: &Plan, result: &ResolveResult, arguments: &str) -> Vec<NextStep> {
    if result.is_dry_run && plan.changes_anything() {
        return vec![NextStep::new(
            format!("mergefix resolve{arguments}"),
            "make these changes",
        )];
    }
    let unresolved: Vec<&FilePlan> = plan
        .files
        .iter()
        .zip(&result.files)
        .filter(|(_, record)| !record.is_resolved())
        .map(|(file, _)| file)
        .collect();
    let mut steps = next_steps::for_unresolved(&unresolved);

    let summary = result.summary();
    let only_staging_is_left = !summary.is_staged && summary.resolved > 0 && summary.blocked == 0;
    if only_staging_is_left {
        steps.push(NextStep::new(
            "git add PATH",
            "stage each file once you have read it",
        ));
    }
    if summary.unselected > 0 {
        steps.push(NextStep::new("mergefix plan", "see the other conflicts"));
        return steps;
    }
    steps.push(NextStep::verify());
    if result.is_success() {
        steps.extend(NextStep::conclude(plan));
    }
    steps
}
