//! A plan as a document, to review or to attach to a pull request.

use super::markdown::{code, table, text};
use super::plan_text::{assessment, result, summary};
use super::{headline, legend, next_steps};
use crate::plan::{FilePlan, Outcome, Plan};
use crate::words::count;

/// `checks` are the names and commands of the policy's checks.
pub fn render(plan: &Plan, checks: &[(&str, String)]) -> String {
    let mut page = format!("# Merge plan\n\n{}.", text(headline(&plan.operation)));
    if plan.is_empty() {
        return page + " There are no conflicts.\n";
    }
    page += &format!(
        " Sides: {}.\n\n## Counts\n\n{}\n\n",
        text(legend(&plan.operation)),
        summary(plan)
    );
    let mut strategies: Vec<_> = plan
        .files
        .iter()
        .map(|file| (file.strategy, file.resolves()))
        .collect();
    strategies.sort();
    let counts = strategies.chunk_by(|a, b| a.0 == b.0).map(|files| {
        [
            files[0].0.to_string(),
            files.len().to_string(),
            files
                .iter()
                .filter(|(_, resolves)| *resolves)
                .count()
                .to_string(),
        ]
    });
    page += &table(["Strategy", "Files", "Settled"], counts);
    page += "\n## Files\n\n";
    let rows = plan.by_priority().into_iter().map(|file| {
        [
            code(file.path()),
            file.conflict.kind.name().to_owned(),
            file.strategy.to_string(),
            result(file).1.to_owned(),
            text(file.reason()),
            text(assessment(&file.assessment)),
        ]
    });
    page += &table(
        [
            "File",
            "Conflict",
            "Strategy",
            "Result",
            "Reason",
            "Assessment",
        ],
        rows,
    );
    if !plan.edits.is_empty() {
        page += "\nOther files that change:\n\n";
        page.extend(
            plan.edits
                .iter()
                .map(|edit| format!("- {}: {}\n", code(&edit.path), text(&edit.reason))),
        );
    }
    page += "\n## Order of work\n\n";
    page.extend(
        order_of_work(plan)
            .iter()
            .zip(1..)
            .map(|(step, number)| format!("{number}. {step}\n")),
    );
    page += "\n## Open questions\n\n";
    let open: Vec<&FilePlan> = plan
        .by_priority()
        .into_iter()
        .filter(|file| !file.resolves())
        .collect();
    page.extend(
        open.iter()
            .map(|file| format!("- [ ] {}: {}\n", code(file.path()), text(&file.effect))),
    );
    page.extend(
        plan.notes
            .iter()
            .map(|note| format!("- [ ] {}\n", text(note))),
    );
    if open.is_empty() && plan.notes.is_empty() {
        page += "None.\n";
    }
    page += "\n## Checks to run\n\n- [ ] `mergefix verify`\n";
    page.extend(
        checks
            .iter()
            .map(|(name, command)| format!("- [ ] {name}: {}\n", text(command))),
    );
    page
}

fn order_of_work(plan: &Plan) -> Vec<String> {
    let files = |wanted: fn(&Outcome) -> bool| {
        plan.files
            .iter()
            .filter(|file| wanted(&file.outcome))
            .count()
    };
    let (settled, narrowed) = (
        files(|outcome| matches!(outcome, Outcome::Settle(_))),
        files(|outcome| matches!(outcome, Outcome::Narrow(_))),
    );
    let mut steps = Vec::new();
    if plan.changes_anything() {
        let also = if narrowed > 0 {
            format!(", and part of {narrowed} more")
        } else {
            String::new()
        };
        steps.push(format!(
            "Run `mergefix resolve`. It settles {}{also}.",
            count(settled, "file")
        ));
    }
    steps.extend(
        plan.jobs
            .iter()
            .map(|job| format!("It then runs {} in {}.", code(&job.line), code(&job.folder))),
    );
    let waiting = files(|outcome| *outcome == Outcome::Leave(crate::plan::Obstacle::Waiting));
    if plan.files.iter().filter(|file| !file.resolves()).count() > waiting {
        steps.push("Answer the open questions, and `git add` each file.".to_owned());
    }
    if waiting > 0 {
        steps.push(format!(
            "Run `mergefix resolve` again, for the {} that waited.",
            count(waiting, "file")
        ));
    }
    steps.push("Run the checks.".to_owned());
    steps.extend(
        next_steps::finish(&plan.operation).map(|(command, _)| format!("Run `{command}`.")),
    );
    steps
}
