//! The output of `mergefix undo`, for the terminal and as JSON.

use serde_json::{Value, json};

use super::json::document;
use super::next_steps::NextStep;
use super::screen::Screen;
use super::style::{DOUBTFUL, GOOD, paint};
use crate::words::count;
use crate::workflow::undo::UndoResult;

pub fn text(result: &UndoResult, screen: &Screen) -> String {
    let mut text = String::new();
    for path in result.restored() {
        text += &format!("{} {}\n", paint(GOOD, "restored"), screen.path(path));
    }
    for backup in result.backups() {
        let path = screen.path(&backup.path);
        let line = format!("the later version of {path} is in {}", backup.place);
        text += &format!("{}\n", paint(DOUBTFUL, line));
    }
    text += &format!("{}\n", message(result));
    if let UndoResult::Reopened(_) = result {
        let step = if screen.is_terminal {
            NextStep::new("mergefix resolve --interactive", "or edit it by hand")
        } else {
            NextStep::new(
                "mergefix explain --all",
                "shows each hunk; or edit it by hand",
            )
        };
        text += &step.render(screen);
    }
    text
}

pub fn json(result: &UndoResult) -> String {
    let backups = result.backups().iter();
    let backups = backups.map(|backup| json!({ "path": backup.path, "backup": backup.place }));
    document(json!({
        "success": true,
        "message": message(result),
        "files_restored": result.restored(),
        "backups": backups.collect::<Value>(),
    }))
}

fn message(result: &UndoResult) -> String {
    match result {
        UndoResult::KilledSync => "Cleared up after a sync that was cut short.".to_owned(),
        UndoResult::Reopened(undone) => {
            format!("Reopened {}.", count(undone.restored.len(), "file"))
        }
        UndoResult::LastRun(undone) if undone.restored.is_empty() => "Nothing to undo.".to_owned(),
        UndoResult::LastRun(undone) => {
            format!("Put back {}.", count(undone.restored.len(), "file"))
        }
    }
}
