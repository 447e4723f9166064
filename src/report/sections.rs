//! The blocks of terminal text that several commands share. Each is empty if it has nothing to
//! list.

use super::screen::Screen;
use super::style::{BAD, DOUBTFUL, FAINT, GOOD, PLAIN, STRONG, paint};
use super::table::{Cell, indented, table, wrap};
use crate::policy::CheckKind;
use crate::record::{
    CheckRecord, CommandRecord, CommandRunRecord, EditRecord, FixedFile, Recorded,
};
use crate::verify::Finding;
use crate::words::{folder_name, one_line, printable, some_of};

/// How many of the other files that change are listed without `--long`.
const SHOWN_EDITS: usize = 3;

/// The changes to files that are not in conflict.
pub(super) fn edits(edits: &[EditRecord], screen: &Screen) -> String {
    let is_cut_short = !screen.is_long && edits.len() > SHOWN_EDITS + 1;
    let shown = if is_cut_short {
        &edits[..SHOWN_EDITS]
    } else {
        edits
    };
    let rows = shown
        .iter()
        .map(|edit| (screen.place(&edit.path, None), edit.reason.clone()));
    let rest = (
        format!("{} more", edits.len() - shown.len()),
        "see --long".to_owned(),
    );
    let rows = rows.chain(is_cut_short.then_some(rest));
    let rows = rows.map(|(label, reason)| indented([(PLAIN, label), (PLAIN, reason)]));
    titled_table(
        &format!("Other files that change ({})", edits.len()),
        rows.collect(),
        screen,
    )
}

/// Commands that have not run.
pub(super) fn planned_commands(commands: &[CommandRecord], screen: &Screen) -> String {
    let rows = commands.iter().map(|command| {
        let line = format!("{} [{}]", command_in_folder(command), command.source);
        indented([(PLAIN, line)])
    });
    titled_table("Commands that would run", rows.collect(), screen)
}

/// "`npm install` in web".
pub(super) fn command_in_folder(command: &CommandRecord) -> String {
    format!("`{}` in {}", command.line, folder_name(&command.folder))
}

pub(super) fn titled_table(title: &str, rows: Vec<Vec<Cell>>, screen: &Screen) -> String {
    if rows.is_empty() {
        return String::new();
    }
    format!("\n{}\n{}", paint(STRONG, title), table(rows, screen.width))
}

/// How each command ended, with the output of those that failed.
pub(super) fn command_runs(runs: &[CommandRunRecord], screen: &Screen) -> String {
    let mut text = String::new();
    for run in runs {
        text += &match &run.failure {
            Some(failure) => {
                let folder = paint(PLAIN, folder_name(&run.command.folder));
                format!("\n{} (in {folder})\n", paint(BAD, failure))
            }
            None => {
                let command = paint(PLAIN, command_in_folder(&run.command));
                let verb = if run.is_program_missing {
                    paint(DOUBTFUL, "tried")
                } else {
                    paint(GOOD, "ran")
                };
                format!("\n{verb} {command}\n")
            }
        };
        text += &quoted_output(&run.output);
        if !run.other_files.is_empty() {
            let paths = run.other_files.iter().map(|path| screen.path(path));
            text += &format!("  it also wrote {}\n", some_of(paths));
        }
        for note in &run.notes {
            text += &format!("  {}\n", paint(DOUBTFUL, note));
        }
    }
    text
}

/// Whether each check passed, with the output of those that failed.
pub(super) fn checks(checks: &[CheckRecord]) -> String {
    let mut text = String::new();
    for check in checks {
        let verdict = if check.passed {
            paint(GOOD, "passed")
        } else {
            paint(BAD, "failed")
        };
        let name = paint(PLAIN, format!("{}: `{}`", check.kind, check.line));
        text += &format!("{verdict} {name}\n{}", quoted_output(&check.output));
    }
    text
}

/// "lint and test".
pub(super) fn check_names(kinds: &[Recorded<CheckKind>]) -> String {
    let names: Vec<&str> = kinds.iter().map(Recorded::name).collect();
    names.join(" and ")
}

fn quoted_output(output: &str) -> String {
    let bar = paint(FAINT, "|");
    output
        .lines()
        .map(|line| format!("  {bar} {}\n", printable(line)))
        .collect()
}

/// Findings as `path:line: message`, which editors can jump to.
pub fn findings(findings: &[Finding], screen: &Screen) -> String {
    let mut text = String::new();
    for finding in findings {
        if !finding.path.is_root() {
            let place = format!("{}:{}", screen.path(&finding.path), finding.line);
            text += &format!("{}: ", paint(STRONG, place));
        }
        if !finding.kind().is_error() {
            text += &paint(DOUBTFUL, "warning: ");
        }
        text += &format!("{}\n", paint(PLAIN, &finding.problem));
    }
    text
}

/// The files that `--fix` changed, each with the switch that changed it.
pub(super) fn fixed_files(files: &[FixedFile], screen: &Screen) -> String {
    let label = paint(GOOD, "fixed");
    files
        .iter()
        .map(|file| {
            format!(
                "{label} {} [{}]\n",
                screen.path(&file.path),
                file.fix.name()
            )
        })
        .collect()
}

pub(super) fn notes(notes: &[String], screen: &Screen) -> String {
    if notes.is_empty() {
        return String::new();
    }
    let mut text = "\n".to_owned();
    let width = screen.width.unwrap_or(usize::MAX) - "note: ".len();
    for note in notes {
        let lines = wrap(&one_line(note), width).join("\n      ");
        text += &format!("{} {lines}\n", paint(DOUBTFUL, "note:"));
    }
    text
}
