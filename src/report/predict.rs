//! What merging other branches would bring.

use serde_json::json;

use super::json::{CommandJson, FileJson, document};
use super::style::{BAD, GOOD, STRONG, paint};
use super::{Screen, next_steps, plan_text};
use crate::plan::Plan;
use crate::words::{count, shell_word};

pub fn text(plans: &[Plan], screen: &Screen) -> String {
    let mut text = String::new();
    for plan in plans {
        let (all, left) = (
            plan.files.len(),
            plan.files.iter().filter(|file| !file.resolves()).count(),
        );
        let verdict = match (all, left) {
            (0, _) => paint(GOOD, "no conflicts"),
            (_, 0) => paint(
                GOOD,
                format!(
                    "{} would conflict, and mergefix would settle all",
                    count(all, "file")
                ),
            ),
            _ => paint(
                BAD,
                format!(
                    "{} would conflict: {} settled by mergefix, {left} for a person",
                    count(all, "file"),
                    all - left
                ),
            ),
        };
        text += &format!(
            "{}: {verdict}\n",
            paint(STRONG, &plan.operation.theirs.name)
        );
        if all > 0 {
            text += &format!("{}\n", plan_text::files(plan, screen));
        }
    }
    let conflicting = plans.iter().find(|plan| !plan.files.is_empty());
    let steps = Vec::from_iter(conflicting.map(|plan| {
        (
            format!("mergefix sync {}", shell_word(&plan.operation.theirs.name)),
            "merge it now, while the conflicts are small",
        )
    }));
    text.trim_end().to_owned() + "\n" + &next_steps::render(&steps, screen)
}

pub fn json(plans: &[Plan]) -> String {
    let refs = plans.iter().map(|plan| {
        json!({
            "ref": plan.operation.theirs.name,
            "commit": plan.operation.theirs.commit,
            "needs_person": !plan.settles_everything(),
            "files": plan.by_priority().into_iter().map(FileJson::from).collect::<Vec<_>>(),
            "commands": plan.jobs.iter().map(CommandJson::from).collect::<Vec<_>>(),
        })
    });
    document(json!({
        "success": plans.iter().all(Plan::settles_everything),
        "refs": refs.collect::<Vec<_>>(),
    }))
}
