//! The output of `mergefix predict`, for the terminal and as JSON. There is one plan for each ref.

use serde_json::{Value, json};

use super::describe;
use super::json::document;
use super::next_steps::NextStep;
use super::overview::{self, Tense};
use super::screen::Screen;
use super::style::{BAD, GOOD, STRONG, paint};
use crate::plan::Plan;
use crate::words::{count, shell_word};

pub fn text(plans: &[Plan], screen: &Screen) -> String {
    let mut plans: Vec<&Plan> = plans.iter().collect();
    plans.sort_by_key(|plan| (plan.settles_everything(), plan.files.is_empty()));
    let mut text = String::new();
    for plan in &plans {
        let name = paint(STRONG, &plan.operation.theirs.name);
        text += &format!("{name}: {}\n", verdict(plan));
        if !plan.files.is_empty() {
            let files = describe::files_by_priority(plan);
            text += &format!("{}\n", overview::lists(&files, Tense::Predicted, screen));
        }
    }
    let mut text = format!("{}\n", text.trim_end());
    if let Some(conflicting) = plans.first().filter(|plan| !plan.files.is_empty()) {
        let command = format!(
            "mergefix sync {}",
            shell_word(&conflicting.operation.theirs.name)
        );
        text += &NextStep::new(command, "merges it now").render(screen);
    }
    text
}

fn verdict(plan: &Plan) -> String {
    if plan.files.is_empty() {
        return paint(GOOD, "no conflicts");
    }
    let style = if plan.settles_everything() { GOOD } else { BAD };
    paint(
        style,
        format!("{} would conflict", count(plan.files.len(), "file")),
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
