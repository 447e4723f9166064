//! The results of `resolve` and `undo`, for the terminal.

use super::resolution::{Resolution, RunJson};
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::table::table;
use super::{Screen, diff, next_steps, plan_text, verify};
use crate::apply::{Backup, Undone};
use crate::plan::Plan;
use crate::words::{count, folder_name, printable, some_of};

/// `arguments` are the user's own, for the command that follows a dry run.
pub fn render(plan: &Plan, resolution: &Resolution, screen: &Screen, arguments: &str) -> String {
    if plan.is_empty() && resolution.checks.is_empty() {
        return plan_text::nothing_to_do(plan, screen);
    }
    let mut text = plan_text::heading(plan);
    let of_files = resolution.files.iter().map(|file| &file.diff);
    let of_edits = resolution.edits.iter().map(|edit| &edit.diff);
    for changes in of_files.chain(of_edits).flatten() {
        text += &diff::coloured(changes);
        text.push('\n');
    }
    text += &files(plan, resolution, screen);
    text += &plan_text::edits(&resolution.edits, screen);
    if resolution.dry_run {
        text += &plan_text::commands(plan, "Commands that would run:", screen);
    } else {
        text.extend(resolution.commands.iter().map(|run| command(run, screen)));
    }
    if !resolution.checks.is_empty() || !resolution.findings.is_empty() {
        text += &format!(
            "\n{}{}",
            verify::check_lines(&resolution.checks),
            verify::finding_lines(&resolution.findings, screen)
        );
    }
    let backups = resolution.files.iter().filter_map(|file| {
        Some(format!(
            "the changed version of {} is kept in {}",
            screen.path(&file.path),
            file.backup.as_ref()?
        ))
    });
    let notes: Vec<String> = backups.chain(resolution.notes.iter().cloned()).collect();
    text += &format!("{}\n{}", plan_text::notes(&notes), resolution.message);
    if resolution.dry_run {
        text += " Nothing was changed.";
    }
    text.push('\n');
    text + &next(plan, resolution, screen, arguments)
}

fn files(plan: &Plan, resolution: &Resolution, screen: &Screen) -> String {
    let rows = resolution
        .files
        .iter()
        .zip(&plan.files)
        .map(|(shown, file)| {
            let style = if file.resolves() == shown.resolves {
                plan_text::result(file).0
            } else {
                BAD
            };
            vec![
                (style, shown.result.clone()),
                (STRONG, screen.path(&shown.path).to_string()),
                (PLAIN, shown.strategy.clone()),
                (PLAIN, shown.reason.clone()),
            ]
        });
    table(&rows.collect::<Vec<_>>(), screen.width)
}

fn next(plan: &Plan, resolution: &Resolution, screen: &Screen, arguments: &str) -> String {
    let mut steps = Vec::new();
    if resolution.dry_run && plan.changes_anything() {
        steps.push((format!("mergefix resolve{arguments}"), "make these changes"));
    } else {
        steps.extend(next_steps::for_leftovers(
            plan.files
                .iter()
                .zip(&resolution.files)
                .filter(|(_, shown)| !shown.resolves)
                .map(|(file, _)| file),
        ));
        if !resolution.staged
            && !resolution.files_resolved.is_empty()
            && resolution.files_blocked.is_empty()
        {
            steps.push((
                "git add PATH".to_owned(),
                "stage each file once you have read it",
            ));
        }
        steps.push(if plan.unselected.is_empty() {
            next_steps::verify()
        } else {
            ("mergefix plan".to_owned(), "see the other conflicts")
        });
        steps.extend(
            next_steps::finish(&plan.operation)
                .filter(|_| resolution.success && plan.unselected.is_empty()),
        );
    }
    next_steps::render(&steps, screen)
}

pub(super) fn command(run: &RunJson, screen: &Screen) -> String {
    let mut text = match &run.failure {
        Some(failure) => format!(
            "\n{} (in {})\n",
            paint(BAD, failure),
            paint(PLAIN, folder_name(&run.command.cwd))
        ),
        None => format!(
            "\n{} {}\n",
            paint(GOOD, "ran"),
            paint(
                PLAIN,
                format!("`{}` in {}", run.command.run, folder_name(&run.command.cwd))
            )
        ),
    };
    text.extend(
        run.output
            .lines()
            .map(|line| format!("  {} {}\n", paint(FAINT, "|"), printable(line))),
    );
    if !run.outputs.is_empty() {
        text += &format!(
            "  it also wrote {}\n",
            some_of(run.outputs.iter().map(|path| screen.path(path)))
        );
    }
    text.extend(
        run.notes
            .iter()
            .map(|note| format!("  {}\n", paint(DOUBTFUL, note))),
    );
    text
}

pub fn undone_message(undone: &Undone) -> String {
    match undone.restored.len() {
        0 => "Nothing to undo.".to_owned(),
        restored => format!("Put back {}.", count(restored, "file")),
    }
}

pub fn undone(undone: &Undone, screen: &Screen) -> String {
    let restored = undone
        .restored
        .iter()
        .map(|path| format!("{} {}\n", paint(GOOD, "restored"), screen.path(path)));
    let backups = undone.backups.iter().map(|Backup { path, place }| {
        format!(
            "{}\n",
            paint(
                DOUBTFUL,
                format!("the later version of {} is in {place}", screen.path(path))
            )
        )
    });
    restored.chain(backups).collect::<String>() + &undone_message(undone) + "\n"
}
