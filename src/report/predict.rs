//! The output of `mergefix predict`, for the terminal and as JSON. There is one plan for each ref.

use serde_json::{Value, json};

use super::describe;
use super::json::document;
use super::next_steps::{self, NextStep};
use super::plan::file_table;
use super::screen::Screen;
use super::style::{BAD, GOOD, STRONG, paint};
use crate::plan::Plan;
use crate::words::{count, shell_word};

pub fn text(plans: &[Plan], screen: &Screen) -> String {
    let mut text = String::new();
    for plan in plans {
        let name = paint(STRONG, &plan.operation.theirs.name);
        text += &format!("{name}: {}\n", verdict(plan));
        if !plan.files.is_empty() {
            text += &format!("{}\n", file_table(plan, screen));
        }
    }
    let mut steps = Vec::new();
    if let Some(conflicting) = plans.iter().find(|plan| !plan.files.is_empty()) {
        let command = format!(
            "mergefix sync {}",
            shell_word(&conflicting.operation.theirs.name)
        );
        steps.push(NextStep::new(
            command,
            "merge it now, while the conflicts are small",
        ));
    }
    format!(
        "{}\n{}",
        text.trim_end(),
        next_steps::render(&steps, screen)
    )
}

fn verdict(plan: &Plan) -> String {
    if plan.files.is_empty() {
        return paint(GOOD, "no conflicts");
    }
    let conflicts = format!("{} would conflict", count(plan.files.len(), "file"));
    if plan.settles_everything() {
        return paint(GOOD, format!("{conflicts}, and mergefix would settle all"));
    }
    let resolved = plan.files.iter().filter(|file| file.resolves()).count();
    let left = plan.files.len() - resolved;
    paint(
        BAD,
        format!("{conflicts}: {resolved} settled by mergefix, {left} for a person"),
    )
}

pub fn json(plans: &[Plan]) -> String {
    let refs = plans.iter().map(|plan| {
        json!({
            "ref": plan.operation.theirs.name,
            "commit": plan.operation.theirs.commit,
            "needs_person": !plan.settles_everything(),
            "files": describe::files_by_priority(plan),
            "commands": describe::commands(plan),
        })
    });
    document(json!({
        "success": plans.iter().all(Plan::settles_everything),
        "refs": refs.collect::<Value>(),
    }))
}
