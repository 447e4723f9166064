//! The stored record of a resolution as Markdown, for `mergefix report` and for pull requests. The
//! commit message shares its summary and its sections.

use super::markdown::{code, table, text};
use super::overview::status_in_words;
use super::reason::source::chosen_by;
use super::sections::command_in_folder;
use crate::record::{CheckRecord, CommandRunRecord, FileRecord, FileStatus, ResolutionRecord};
use crate::words::count;

pub(super) const NO_CONFLICTS: &str = "No file conflicted.";

/// A list with a title, in plain text.
pub(super) struct TitledList {
    pub title: &'static str,
    pub items: Vec<String>,
}

pub fn markdown(record: &ResolutionRecord) -> String {
    let steps: String = record.steps().map(step_as_markdown).collect();
    format!("# Conflict resolution\n{steps}")
}

fn step_as_markdown(step: &ResolutionRecord) -> String {
    let mut page = format!(
        "\n{}. {}\n",
        text(&step.operation.description),
        summary(step)
    );
    if !step.files.is_empty() {
        let titles = ["File", "Conflict", "Strategy", "Result", "How and why"];
        let rows = step.files.iter().map(|file| {
            [
                code(&file.path),
                text(&file.conflict),
                text(&file.strategy),
                text(status_in_words(file.status())),
                text(&file.reason),
            ]
        });
        page += &format!("\n{}", table(titles, rows));
    }
    for list in details(step) {
        page += &format!("\n## {}\n\n", list.title);
        for item in &list.items {
            page += &format!("- {}\n", text(item));
        }
    }
    page
}

/// "3 files conflicted: 2 resolved by mergefix, 1 resolved by hand."
pub(super) fn summary(record: &ResolutionRecord) -> String {
    let files = &record.files;
    if files.is_empty() {
        return NO_CONFLICTS.to_owned();
    }
    let resolved = files
        .iter()
        .filter(|file| *file.status() == FileStatus::Resolved)
        .count();
    let by_hand = files
        .iter()
        .filter(|file| *file.status() == FileStatus::ResolvedByHand)
        .count();
    let by_rerere = files
        .iter()
        .filter(|file| file.by_rerere && file.is_resolved())
        .count();
    let groups = [
        (resolved.saturating_sub(by_rerere), "resolved by mergefix"),
        (by_rerere, "replayed by git rerere"),
        (by_hand, "resolved by hand"),
        (files.len() - resolved - by_hand, "still open"),
    ];
    let parts: Vec<String> = groups
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(number, what)| format!("{number} {what}"))
        .collect();
    format!(
        "{} conflicted: {}.",
        count(files.len(), "file"),
        parts.join(", ")
    )
}

/// The lists that follow the conflicted files. Empty ones are left out.
pub(super) fn details(record: &ResolutionRecord) -> Vec<TitledList> {
    let edits = record
        .edits
        .iter()
        .map(|edit| format!("{}: {}", edit.path, edit.reason));
    let mut lists = vec![
        TitledList {
            title: "Other files changed",
            items: edits.collect(),
        },
        TitledList {
            title: "Choices",
            items: record.files.iter().flat_map(choices).collect(),
        },
        TitledList {
            title: "Commands",
            items: record.commands.iter().map(command).collect(),
        },
        TitledList {
            title: "Checks",
            items: record.checks.iter().map(check).collect(),
        },
    ];
    lists.retain(|list| !list.items.is_empty());
    lists
}

/// Each choice, as `path:line: choice`. A choice for the whole file has no line.
fn choices(file: &FileRecord) -> impl Iterator<Item = String> {
    file.choices.iter().map(|made| {
        let hunk = file.hunks.iter().find(|hunk| hunk.id == made.id);
        let line = hunk.map(|hunk| format!(":{}", hunk.lines().ours.start + 1));
        format!(
            "{}{}: {}{}",
            file.path,
            line.unwrap_or_default(),
            made.choice,
            chosen_by(made.by)
        )
    })
}

fn command(run: &CommandRunRecord) -> String {
    let ending = run.failure.as_deref().unwrap_or("succeeded");
    let mut line = format!("{}: {ending}", command_in_folder(&run.command));
    for note in &run.notes {
        line += &format!("; {note}");
    }
    line
}

fn check(check: &CheckRecord) -> String {
    let verdict = if check.passed { "passed" } else { "failed" };
    format!("{}: `{}` {verdict}", check.kind, check.line)
}
