//! The output of `mergefix resolve`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::json::{self, document};
use super::next_steps::NextStep;
use super::operation::heading;
use super::overview::{self, Tense};
use super::plan::nothing_to_do;
use super::screen::Screen;
use super::style::PLAIN;
use super::table::paragraph;
use super::{describe, diff, dry_run, sections};
use crate::plan::{FilePlan, Plan};
use crate::record::{FileStatus, ResolveResult, ResolveSummary, failed_checks};
use crate::words::count;

pub fn json(plan: &Plan, result: &ResolveResult) -> String {
    document(json_fields(plan, result))
}

/// The same after one choice, with whether that was written and passed the audit.
pub fn choice_json(plan: &Plan, result: &ResolveResult) -> String {
    let has_error = result
        .findings
        .iter()
        .any(|finding| finding.kind().is_error());
    let has_failed = result
        .files
        .iter()
        .any(|file| *file.status() == FileStatus::Failed);
    let mut fields = json!({ "accepted": !has_error && !has_failed });
    json::add_fields(&mut fields, json_fields(plan, result));
    document(fields)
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
            record.diff = Some(diff::of_edit(edit));
        }
    }
    result
}

/// `arguments` are the user's own, each after a space, for the command that follows a dry run.
pub fn text(plan: &Plan, result: &ResolveResult, screen: &Screen, arguments: &str) -> String {
    if plan.is_empty() && result.checks.is_empty() {
        return nothing_to_do(plan, screen);
    }
    let mut text = heading(&plan.operation, plan.files.len(), screen);
    text += &outcome(plan, result, screen);
    if result.is_dry_run {
        text += &dry_run::changes(plan, screen);
    }
    let remarks = remarks(result);
    if !remarks.is_empty() {
        text += &format!("\n{}", paragraph(PLAIN, &remarks.join(" "), screen));
    }
    let advice = advice(plan, result, arguments, screen);
    text + &advice.map(|step| step.render(screen)).unwrap_or_default()
}

/// What became of the files, the commands and the checks.
pub(super) fn outcome(plan: &Plan, result: &ResolveResult, screen: &Screen) -> String {
    let tense = if result.is_dry_run {
        Tense::Planned
    } else {
        Tense::Done
    };
    let mut text = overview::lists(&result.files, tense, screen);
    text += &sections::edits(&result.edits, screen);
    if result.is_dry_run {
        text += &sections::planned_commands(&describe::commands(plan), screen);
    } else {
        text += &sections::command_runs(&result.commands, screen);
    }
    if !result.checks.is_empty() || !result.findings.is_empty() {
        text.push('\n');
        text += &sections::checks(&result.checks);
        text += &sections::findings(&result.findings, screen);
    }
    text + &sections::notes(&notes(result, screen), screen)
}

/// What the lists of files do not show.
fn remarks(result: &ResolveResult) -> Vec<String> {
    let summary = result.summary();
    let mut remarks = Vec::from_iter(failed_checks_sentence(result));
    if summary.unselected > 0 {
        let files = count(summary.unselected, "more file");
        remarks.push(format!(
            "There are conflicts in {files}, which you did not name."
        ));
    }
    if summary.is_dry_run {
        remarks.push("Nothing was changed.".to_owned());
    } else if !summary.is_staged && summary.resolved > 0 {
        remarks.push("Nothing is staged.".to_owned());
    }
    remarks
}

fn failed_checks_sentence(result: &ResolveResult) -> Option<String> {
    let failed = failed_checks(&result.checks);
    (!failed.is_empty()).then(|| format!("The {} check failed.", sections::check_names(&failed)))
}

fn notes(result: &ResolveResult, screen: &Screen) -> Vec<String> {
    let mut notes = Vec::new();
    // A file that is still in conflict has lost nothing yet.
    for file in result
        .files
        .iter()
        .filter(|file| file.is_resolved() || screen.is_long)
    {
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
    match failed_checks_sentence(result) {
        None => format!("{summary}."),
        Some(failure) if result.files.is_empty() => failure,
        Some(failure) => format!("{summary}. {failure}"),
    }
}

/// "Resolved 2 of 3 conflicted files; 1 left for you", with no full stop.
pub(super) fn summary(summary: ResolveSummary) -> String {
    let verb = if summary.is_dry_run {
        "Would resolve"
    } else {
        "Resolved"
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

fn advice(
    plan: &Plan,
    result: &ResolveResult,
    arguments: &str,
    screen: &Screen,
) -> Option<NextStep> {
    let again = format!("mergefix resolve{arguments}");
    if result.is_dry_run && plan.changes_anything() {
        return Some(NextStep::new(again, "makes these changes"));
    }
    if let Some(step) = advice_on_unresolved(plan, result, "resolve", screen) {
        return Some(step);
    }
    let summary = result.summary();
    if summary.failed_commands > 0 || !failed_checks(&result.checks).is_empty() {
        return Some(NextStep::new(again, "once you have fixed the error above"));
    }
    if summary.unselected > 0 {
        return Some(NextStep::new("mergefix plan", "lists the other conflicts"));
    }
    if !summary.is_staged && summary.resolved > 0 {
        return Some(NextStep::new(
            "mergefix resolve",
            "stages the files, once you have read them",
        ));
    }
    let verify = NextStep::new("mergefix verify", "checks that nothing is left");
    NextStep::conclude(plan).or(Some(verify))
}

/// `None` if no file needs a decision. One whose command failed needs that command fixed instead.
pub(super) fn advice_on_unresolved(
    plan: &Plan,
    result: &ResolveResult,
    command: &str,
    screen: &Screen,
) -> Option<NextStep> {
    let files = plan.files.iter().zip(&result.files);
    let unresolved: Vec<&FilePlan> = files
        .filter(|(_, record)| !record.is_resolved() && *record.status() != FileStatus::Failed)
        .map(|(file, _)| file)
        .collect();
    if !unresolved.is_empty() {
        return Some(NextStep::for_unresolved(plan, &unresolved, command, screen));
    }
    let has_failed_file = result.files.iter().any(|file| !file.is_resolved());
    let purpose = "once you have fixed the error above, or edited the file";
    has_failed_file.then(|| NextStep::new(format!("mergefix {command}"), purpose))
}
