//! The output of `mergefix plan`, for the terminal and as JSON.

use serde_json::json;

use super::json::document;
use super::next_steps::NextStep;
use super::operation::heading;
use super::overview::{self, Tense};
use super::screen::Screen;
use super::{describe, sections};
use crate::plan::{FilePlan, Plan, Request};

pub fn json(plan: &Plan, request: &Request) -> String {
    document(json!({
        "operation": describe::operation(&plan.operation),
        "paths": request.paths,
        "accept_suggestions": request.accept_suggestions,
        "files": describe::files_by_priority(plan),
        "edits": describe::edits(plan),
        "notes": describe::notes(plan),
        "commands": describe::commands(plan),
    }))
}

/// `arguments` are the user's own, each after a space. The advised commands repeat them, so that
/// they do what this plan says.
pub fn text(plan: &Plan, screen: &Screen, arguments: &str) -> String {
    if plan.is_empty() {
        return nothing_to_do(plan, screen);
    }
    let described = describe::plan(plan);
    let notes = sections::notes(&described.notes, screen);
    if plan.files.is_empty() && plan.jobs.is_empty() {
        return format!("No file is in conflict.\n{notes}");
    }
    let mut text = heading(&plan.operation, plan.files.len(), screen);
    text += &overview::lists(&described.files, Tense::Planned, screen);
    text += &sections::edits(&described.edits, screen);
    text += &sections::planned_commands(&described.commands, screen);
    text += &notes;
    text + &advice(plan, arguments, screen).render(screen)
}

fn advice(plan: &Plan, arguments: &str, screen: &Screen) -> NextStep {
    if plan.changes_anything() {
        let command = format!("mergefix resolve{arguments}");
        return NextStep::new(command, "--dry-run shows the changes first");
    }
    let unresolved: Vec<&FilePlan> = plan.files.iter().collect();
    NextStep::for_unresolved(plan, &unresolved, "resolve", screen)
}

/// What any command says about a plan with no conflicts.
pub(super) fn nothing_to_do(plan: &Plan, screen: &Screen) -> String {
    if !plan.unselected.is_empty() {
        let elsewhere = NextStep::new("mergefix plan", "lists the conflicts elsewhere");
        return format!(
            "No conflicts in the paths that you named.\n{}",
            elsewhere.render(screen)
        );
    }
    match NextStep::conclude(plan) {
        Some(conclude) => heading(&plan.operation, 0, screen) + &conclude.render(screen),
        None => "No conflicts: nothing to do.\n".to_owned(),
    }
}
