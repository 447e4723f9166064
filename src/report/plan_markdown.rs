//! A plan as a document, to review or to attach to a pull request.

use std::collections::BTreeMap;

use super::markdown::{code, table, text};
use super::plan_text::{assessment, result, summary};
use super::{headline, legend, next_steps};
use crate::plan::{Outcome, Plan};
use crate::words::count;

/// `checks` are the names and commands of the policy's checks.
pub fn render(plan: &Plan, checks: &[(&str, String)]) -> String {
    let mut page = format!("# Merge plan\n\n{}.", text(headline(&plan.operation)));
    if plan.is_empty() {
        return page + " There are no conflicts.\n";
    }
    page += &format!(" Sides: {}.\n", text(legend(&plan.operation)));
    let steps = (1..).zip(order_of_work(plan));
    let checks: String = checks
        .iter()
        .map(|(name, command)| format!("- [ ] {name}: {}\n", text(command)))
        .collect();
    let sections = [
        ("Counts", counts(plan)),
        ("Files", files(plan)),
        (
            "Order of work",
            steps
                .map(|(number, step)| format!("{number}. {step}\n"))
                .collect(),
        ),
        ("Open questions", open_questions(plan)),
        (
            "Checks to run",
            format!("- [ ] `mergefix verify`\n{checks}"),
        ),
    ];
    page.extend(sections.map(|(title, body)| format!("\n## {title}\n\n{body}")));
    page
}

fn counts(plan: &Plan) -> String {
    let mut by_strategy = BTreeMap::<_, (usize, usize)>::new();
    for file in &plan.files {
        let (all, settled) = by_strategy.entry(file.strategy).or_default();
        *all += 1;
        *settled += usize::from(file.resolves());
    }
    let rows = by_strategy.into_iter().map(|(strategy, (all, settled))| {
        [strategy.to_string(), all.to_string(), settled.to_string()]
    });
    format!(
        "{}\n\n{}",
        summary(plan),
        table(["Strategy", "Files", "Settled"], rows)
    )
}

fn files(plan: &Plan) -> String {
    let titles = [
        "File",
        "Conflict",
        "Strategy",
        "Result",
        "Reason",
        "Assessment",
    ];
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
    let mut section = table(titles, rows);
    if !plan.edits.is_empty() {
        section += "\nOther files that change:\n\n";
    }
    for edit in &plan.edits {
        section += &format!("- {}: {}\n", code(&edit.path), text(edit.reason()));
    }
    section
}

fn open_questions(plan: &Plan) -> String {
    let open = plan
        .by_priority()
        .into_iter()
        .filter(|file| !file.resolves());
    let questions: String = open
        .map(|file| {
            format!(
                "{}: {}",
                code(file.path()),
                text(file.reason_without_source())
            )
        })
        .chain(plan.notes.iter().map(text))
        .map(|question| format!("- [ ] {question}\n"))
        .collect();
    if questions.is_empty() {
        "None.\n".to_owned()
    } else {
        questions
    }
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
