//! The output of `mergefix plan` as a document, to review or to attach to a pull request.

use std::collections::BTreeMap;

use super::describe;
use super::markdown::{code, table, text};
use super::next_steps::NextStep;
use super::operation::{headline, legend};
use super::overview::{assessment_in_words, status_in_words};
use crate::plan::{FilePlan, Obstacle, Outcome, Plan};
use crate::record::FileStatus;
use crate::words::count;
use crate::workflow::checks::EnabledCheck;

pub fn render(plan: &Plan, checks: &[EnabledCheck]) -> String {
    let mut page = format!("# Merge plan\n\n{}.", text(headline(&plan.operation)));
    if plan.is_empty() {
        return page + " There are no conflicts.\n";
    }
    page += &format!(" Sides: {}.\n", text(legend(&plan.operation)));
    let sections = [
        ("Counts", counts(plan)),
        ("Files", files(plan)),
        ("Order of work", order_of_work(plan)),
        ("Open questions", open_questions(plan)),
        ("Checks to run", checks_to_run(checks)),
    ];
    for (title, body) in sections {
        page += &format!("\n## {title}\n\n{body}");
    }
    page
}

fn counts(plan: &Plan) -> String {
    let mut by_strategy = BTreeMap::<_, Vec<&FilePlan>>::new();
    for file in &plan.files {
        by_strategy.entry(file.strategy).or_default().push(file);
    }
    let rows = by_strategy.into_iter().map(|(strategy, files)| {
        let resolved = files.iter().filter(|file| file.resolves()).count();
        [
            strategy.to_string(),
            files.len().to_string(),
            resolved.to_string(),
        ]
    });
    format!(
        "{}\n\n{}",
        summary(plan),
        table(["Strategy", "Files", "Resolved"], rows)
    )
}

fn summary(plan: &Plan) -> String {
    let resolved = count_files(plan, FilePlan::resolves);
    format!(
        "{}: mergefix resolves {resolved} and leaves {} to you.",
        count(plan.files.len(), "conflicted file"),
        plan.files.len() - resolved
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
            status_in_words(&FileStatus::planned_for(file).into()).to_owned(),
            text(file.reason()),
            text(assessment_in_words(&describe::assessment(&file.assessment))),
        ]
    });
    let mut section = table(titles, rows);
    if !plan.edits.is_empty() {
        section += "\nOther files that change:\n\n";
    }
    for edit in describe::edits(plan) {
        section += &format!("- {}: {}\n", code(&edit.path), text(&edit.reason));
    }
    section
}

fn order_of_work(plan: &Plan) -> String {
    let mut steps = Vec::new();
    if plan.changes_anything() {
        steps.push(first_run(plan));
    }
    for command in describe::commands(plan) {
        steps.push(format!(
            "It then runs {} in {}.",
            code(&command.line),
            code(&command.folder)
        ));
    }
    let unresolved = count_files(plan, |file| !file.resolves());
    let waiting = count_files(plan, |file| {
        file.outcome == Outcome::Leave(Obstacle::Waiting)
    });
    if unresolved > waiting {
        steps.push("Answer the open questions, and `git add` each file.".to_owned());
    }
    if waiting > 0 {
        let files = count(waiting, "file");
        steps.push(format!(
            "Run `mergefix resolve` again, for the {files} that waited."
        ));
    }
    steps.push("Run the checks.".to_owned());
    if let Some(conclude) = NextStep::conclude(plan) {
        steps.push(format!("Run `{}`.", conclude.command));
    }
    let numbered = (1..).zip(steps);
    numbered
        .map(|(number, step)| format!("{number}. {step}\n"))
        .collect()
}

fn first_run(plan: &Plan) -> String {
    let wholly = count_files(plan, |file| matches!(file.outcome, Outcome::Resolve(_)));
    let partly = count_files(plan, |file| {
        matches!(file.outcome, Outcome::WriteUnstaged(_))
    });
    let mut step = format!(
        "Run `mergefix resolve`. It resolves {}",
        count(wholly, "file")
    );
    if partly > 0 {
        step += &format!(", and part of {partly} more");
    }
    step + "."
}

fn count_files(plan: &Plan, is_counted: impl Fn(&FilePlan) -> bool) -> usize {
    plan.files.iter().filter(|file| is_counted(file)).count()
}

fn open_questions(plan: &Plan) -> String {
    let mut questions = String::new();
    for file in plan.by_priority() {
        if !file.resolves() {
            questions += &format!(
                "- [ ] {}: {}\n",
                code(file.path()),
                text(file.reason_without_source())
            );
        }
    }
    for note in describe::notes(plan) {
        questions += &format!("- [ ] {}\n", text(note));
    }
    if questions.is_empty() {
        return "None.\n".to_owned();
    }
    questions
}

fn checks_to_run(checks: &[EnabledCheck]) -> String {
    let mut list = "- [ ] `mergefix verify`\n".to_owned();
    for check in checks {
        let command = match &check.line {
            Some(line) => format!("`{line}`"),
            None => "no usual command was found; give one in the policy".to_owned(),
        };
        list += &format!("- [ ] {}: {}\n", check.kind, text(command));
    }
    list
}
