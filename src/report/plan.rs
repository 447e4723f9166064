//! The output of `mergefix plan`, for the terminal and as JSON.

use serde_json::json;

use super::json::document;
use super::next_steps::{self, NextStep};
use super::operation::{heading, headline};
use super::screen::Screen;
use super::style::{FAINT, PLAIN, STRONG, paint};
use super::table::{Cell, table};
use super::{describe, sections};
use crate::plan::{Assessment, FilePlan, Plan, Request};
use crate::record::FileStatus;
use crate::words::count;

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
    let notes = sections::notes(&describe::notes(plan));
    if plan.files.is_empty() && plan.jobs.is_empty() {
        return format!("No file is in conflict.\n{notes}");
    }
    let mut text = heading(&plan.operation);
    text += &file_table(plan, screen);
    text += &sections::edits(&describe::edits(plan), screen);
    let title = "Commands that resolve runs afterwards:";
    text += &sections::planned_commands(title, &describe::commands(plan), screen);
    text += &notes;
    text += &format!("\n{}\n", summary(plan));
    text + &next_steps::render(&advice(plan, arguments), screen)
}

fn advice(plan: &Plan, arguments: &str) -> Vec<NextStep> {
    let mut steps = Vec::new();
    if plan.changes_anything() {
        steps.extend([
            NextStep::new(
                format!("mergefix resolve --dry-run{arguments}"),
                "see the changes",
            ),
            NextStep::new(
                format!("mergefix resolve{arguments}"),
                "make them; `mergefix undo` takes them back",
            ),
        ]);
    }
    let unresolved: Vec<&FilePlan> = plan.files.iter().filter(|file| !file.resolves()).collect();
    steps.extend(next_steps::for_unresolved(&unresolved));
    steps
}

/// A row for each conflicted file, with those that need a person first.
pub(super) fn file_table(plan: &Plan, screen: &Screen) -> String {
    let titles = [
        "FILE",
        "CONFLICT",
        "STRATEGY",
        "RESULT",
        "ASSESSMENT",
        "WHY",
    ];
    let mut rows = vec![titles.map(|title| (FAINT, title.to_owned())).to_vec()];
    rows.extend(
        plan.by_priority()
            .into_iter()
            .map(|file| file_row(file, screen)),
    );
    table(rows, screen.width)
}

fn file_row(file: &FilePlan, screen: &Screen) -> Vec<Cell> {
    let status = FileStatus::planned_for(file);
    let mut why = file.reason().to_string();
    let factors = describe::assessment(&file.assessment).factors;
    if !file.resolves() && !factors.is_empty() {
        why += &format!("; complexity: {}", factors.join(", "));
    }
    vec![
        (STRONG, screen.path(file.path()).to_string()),
        (PLAIN, file.conflict.kind.name().to_owned()),
        (PLAIN, file.strategy.to_string()),
        (sections::status_style(status), status.name().to_owned()),
        (FAINT, short_assessment(&file.assessment)),
        (PLAIN, why),
    ]
}

/// "P1 3/10 low logic".
fn short_assessment(assessment: &Assessment) -> String {
    format!(
        "{:?} {}/10 {} {}",
        assessment.impact,
        assessment.complexity,
        assessment.risk.name(),
        assessment.category.name()
    )
}

/// The assessment with its reasons, for where there is room.
pub(super) fn long_assessment(assessment: &Assessment) -> String {
    let assessment = describe::assessment(assessment);
    let mut text = format!(
        "{}, impact {:?} ({}), {} risk, complexity {}/10",
        assessment.category.name(),
        assessment.impact,
        assessment.impact_reason,
        assessment.risk.name(),
        assessment.complexity
    );
    if !assessment.factors.is_empty() {
        text += &format!(": {}", assessment.factors.join(", "));
    }
    text
}

pub(super) fn summary(plan: &Plan) -> String {
    let resolved = plan.files.iter().filter(|file| file.resolves()).count();
    format!(
        "{}: mergefix settles {resolved} and leaves {} to you.",
        count(plan.files.len(), "conflicted file"),
        plan.files.len() - resolved
    )
}

/// What any command says about a plan with no conflicts.
pub(super) fn nothing_to_do(plan: &Plan, screen: &Screen) -> String {
    if !plan.unselected.is_empty() {
        return format!(
            "No conflicts in the paths that you named; `mergefix plan` lists the {} elsewhere.\n",
            plan.unselected.len()
        );
    }
    match NextStep::conclude(plan) {
        Some(conclude) => format!(
            "{}: no conflicts are left.\n{}",
            paint(STRONG, headline(&plan.operation)),
            next_steps::render(&[NextStep::verify(), conclude], screen)
        ),
        None => "No conflicts: nothing to do.\n".to_owned(),
    }
}
