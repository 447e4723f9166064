//! A plan as a table for the terminal.

use anstyle::Style;

use super::json::EditJson;
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::table::table;
use super::{Screen, headline, legend, next_steps};
use crate::plan::reason::ComplexityFactor;
use crate::plan::{Assessment, FilePlan, Obstacle, Outcome, Plan};
use crate::words::{count, folder_name};

/// `arguments` are the user's own, so that the suggested commands do what this plan says.
pub fn render(plan: &Plan, screen: &Screen, arguments: &str) -> String {
    if plan.is_empty() {
        return nothing_to_do(plan, screen);
    }
    if plan.files.is_empty() && plan.jobs.is_empty() {
        return format!("No file is in conflict.\n{}", notes(&plan.notes));
    }
    let mut text = heading(plan) + &files(plan, screen);
    text += &edits(
        &plan.edits.iter().map(EditJson::from).collect::<Vec<_>>(),
        screen,
    );
    text += &commands(plan, "Commands that resolve runs afterwards:", screen);
    text += &notes(&plan.notes);
    text += &format!("\n{}\n", summary(plan));
    let mut steps = Vec::new();
    if plan.changes_anything() {
        steps.push((
            format!("mergefix resolve --dry-run{arguments}"),
            "see the changes",
        ));
        steps.push((
            format!("mergefix resolve{arguments}"),
            "make them; `mergefix undo` takes them back",
        ));
    }
    steps.extend(next_steps::for_leftovers(
        plan.files.iter().filter(|file| !file.resolves()),
    ));
    text + &next_steps::render(&steps, screen)
}

pub(super) fn files(plan: &Plan, screen: &Screen) -> String {
    let header = [
        "FILE",
        "CONFLICT",
        "STRATEGY",
        "RESULT",
        "ASSESSMENT",
        "WHY",
    ]
    .map(|title| (FAINT, title.to_owned()))
    .to_vec();
    let rows = plan.by_priority().into_iter().map(|file| {
        let (style, result) = result(file);
        let Assessment {
            category,
            impact,
            risk,
            complexity,
            factors,
            ..
        } = &file.assessment;
        let rating = format!(
            "{impact:?} {complexity}/10 {} {}",
            risk.name(),
            category.name()
        );
        let factors =
            Some(listed(factors)).filter(|factors| !factors.is_empty() && !file.resolves());
        let why = file.reason().to_string()
            + &factors
                .map(|factors| format!("; complexity: {factors}"))
                .unwrap_or_default();
        let path = screen.path(file.path()).to_string();
        vec![
            (STRONG, path),
            (PLAIN, file.conflict.kind.name().to_owned()),
            (PLAIN, file.strategy.to_string()),
            (style, result.to_owned()),
            (FAINT, rating),
            (PLAIN, why),
        ]
    });
    table(
        &[header].into_iter().chain(rows).collect::<Vec<_>>(),
        screen.width,
    )
}

/// The plan of an operation that has not started.
pub fn preview(plan: &Plan, message: &str, screen: &Screen) -> String {
    let listed = if plan.files.is_empty() {
        String::new()
    } else {
        files(plan, screen) + &commands(plan, "Commands that would run:", screen) + "\n"
    };
    format!("{}{listed}{message} Nothing was changed.\n", heading(plan))
}

fn listed(factors: &[ComplexityFactor]) -> String {
    let factors: Vec<String> = factors.iter().map(ToString::to_string).collect();
    factors.join(", ")
}

/// An assessment in words.
pub(super) fn assessment(
    Assessment {
        category,
        impact,
        impact_reason,
        risk,
        complexity,
        factors,
    }: &Assessment,
) -> String {
    let factors = if factors.is_empty() {
        String::new()
    } else {
        format!(": {}", listed(factors))
    };
    format!(
        "{}, impact {impact:?} ({impact_reason}), {} risk, complexity {complexity}/10{factors}",
        category.name(),
        risk.name()
    )
}

pub(super) fn heading(plan: &Plan) -> String {
    format!(
        "{}\n{}\n\n",
        paint(STRONG, headline(&plan.operation)),
        paint(FAINT, legend(&plan.operation))
    )
}

pub(super) fn result(file: &FilePlan) -> (Style, &'static str) {
    match file.outcome {
        Outcome::Settle(_) | Outcome::Regenerate(_) => (GOOD, "settled"),
        Outcome::Narrow(_) if file.audit_error().is_some() => (BAD, "unstaged"),
        Outcome::Narrow(_) => (DOUBTFUL, "partly"),
        Outcome::Leave(Obstacle::Waiting) => (DOUBTFUL, "waits"),
        Outcome::Leave(Obstacle::EditedByHand) => (DOUBTFUL, "edited"),
        Outcome::Leave(Obstacle::NeedsPerson | Obstacle::Unreadable) => (BAD, "left"),
    }
}

pub(super) fn summary(plan: &Plan) -> String {
    let settled = plan.files.iter().filter(|file| file.resolves()).count();
    format!(
        "{}: mergefix settles {settled} and leaves {} to you.",
        count(plan.files.len(), "conflicted file"),
        plan.files.len() - settled
    )
}

pub(super) fn commands(plan: &Plan, title: &str, screen: &Screen) -> String {
    let rows = plan.jobs.iter().map(|job| {
        vec![
            (PLAIN, String::new()),
            (
                PLAIN,
                format!(
                    "`{}` in {} [{}]",
                    job.line,
                    folder_name(&job.folder),
                    job.source
                ),
            ),
        ]
    });
    if plan.jobs.is_empty() {
        String::new()
    } else {
        format!(
            "\n{}\n{}",
            paint(STRONG, title),
            table(&rows.collect::<Vec<_>>(), screen.width)
        )
    }
}

pub(super) fn edits(edits: &[EditJson], screen: &Screen) -> String {
    let rows = edits.iter().map(|edit| {
        vec![
            (PLAIN, String::new()),
            (STRONG, screen.path(&edit.path).to_string()),
            (PLAIN, edit.reason.clone()),
        ]
    });
    if edits.is_empty() {
        String::new()
    } else {
        format!(
            "\n{}\n{}",
            paint(STRONG, "Other files that change:"),
            table(&rows.collect::<Vec<_>>(), screen.width)
        )
    }
}

pub(super) fn notes(notes: &[impl std::fmt::Display]) -> String {
    let lines: String = notes
        .iter()
        .map(|note| format!("{} {}\n", paint(DOUBTFUL, "note:"), paint(PLAIN, note)))
        .collect();
    if lines.is_empty() {
        lines
    } else {
        format!("\n{lines}")
    }
}

pub(super) fn nothing_to_do(plan: &Plan, screen: &Screen) -> String {
    if !plan.unselected.is_empty() {
        return format!(
            "No conflicts in the paths that you named; `mergefix plan` lists the {} elsewhere.\n",
            plan.unselected.len()
        );
    }
    match next_steps::finish(&plan.operation) {
        Some(finish) => format!(
            "{}: no conflicts are left.\n{}",
            paint(STRONG, headline(&plan.operation)),
            next_steps::render(&[next_steps::verify(), finish], screen)
        ),
        None => "No conflicts: nothing to do.\n".to_owned(),
    }
}
