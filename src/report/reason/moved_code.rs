//! Says where moved code went, and whether the other side's edit follows it.

use mergefix_engine::internal::carry::CarryError;

use super::history;
use crate::plan::FilePlan;
use crate::plan::reason::{CARRY_RULE, CarryObstacle, CarryOutcome, MovedLines, MovedTo, NewHome};
use crate::words::some_of;

/// If this share of the deleted lines is in other files now, the code is said to have moved.
const MOVED_PERCENTAGE: usize = 50;
/// A file with a smaller share than this is not mentioned, since any two files have lines in common.
const NOTABLE_PERCENTAGE: usize = 20;

/// What the two sides did to a file that one of them deleted.
pub fn deletion(moved_to: &MovedTo, file: &FilePlan) -> String {
    let (deleter, changer) = file.side_names.pair(moved_to.deleter);
    if file.is_missing_from_target {
        return history::missing_file(changer, deleter);
    }
    let deleted = format!("{changer} edited this file, which {deleter} deleted");
    match new_place(&moved_to.candidates, "its code") {
        Some(place) => format!("{deleted}; {place}"),
        None => deleted,
    }
}

/// The [`deletion`], and what keeps the edit from following the code, if the user can change that.
pub fn deletion_in_short(moved_to: &MovedTo, file: &FilePlan) -> String {
    let deletion = deletion(moved_to, file);
    match &moved_to.carry {
        CarryOutcome::Impossible(obstacle @ CarryObstacle::Target(_))
            if new_place(&moved_to.candidates, "").is_some() =>
        {
            format!("{deletion}; {}", why_not_carried(obstacle))
        }
        _ => deletion,
    }
}

/// What `--accept-suggestions` would do about a deleted file.
pub fn suggestion(moved_to: &MovedTo) -> Option<String> {
    match &moved_to.carry {
        CarryOutcome::Suggested(paths) => Some(format!(
            "make the edit in {}, and delete this file",
            some_of(paths)
        )),
        _ => None,
    }
}

/// All that is known about a file that one side deleted.
pub fn deleted_file(moved_to: &MovedTo, file: &FilePlan) -> String {
    let mut parts = vec![deletion(moved_to, file)];
    if let Some(commit) = &moved_to.deleted_by {
        parts.push(format!(
            "it was deleted in {} \"{}\"",
            commit.id.short(),
            commit.subject
        ));
    }
    parts.extend(match &moved_to.carry {
        CarryOutcome::Carried(paths) => Some(format!(
            "{CARRY_RULE}: makes the edit in {}, and deletes this file",
            some_of(paths)
        )),
        CarryOutcome::Suggested(_) => {
            suggestion(moved_to).map(|what| format!("suggestion by {CARRY_RULE}: {what}"))
        }
        CarryOutcome::Impossible(obstacle) => {
            new_place(&moved_to.candidates, "").map(|_| why_not_carried(obstacle))
        }
        CarryOutcome::NotOffered => file.is_missing_from_target.then(|| {
            "pick the commit that adds it first, or make the change where it belongs".to_owned()
        }),
    });
    parts.join("; ")
}

/// `None` if there is no good sign that the lines moved.
pub fn deleted_lines(lines: &MovedLines) -> Option<String> {
    let place = new_place(&lines.candidates, "the deleted code");
    Some(match &lines.carry {
        CarryOutcome::Carried(paths) => {
            format!(
                "{CARRY_RULE}: makes the edit in {}, where the code moved",
                some_of(paths)
            )
        }
        CarryOutcome::Suggested(paths) => format!(
            "suggestion by {CARRY_RULE}: make the edit in {}, where the code moved",
            some_of(paths)
        ),
        CarryOutcome::Impossible(obstacle) => format!("{}; {}", place?, why_not_carried(obstacle)),
        CarryOutcome::NotOffered => format!("{}; the edit is not made there", place?),
    })
}

/// Where `code` is now, said with no more confidence than the shared lines give.
fn new_place(candidates: &[NewHome], code: &str) -> Option<String> {
    let is_notable = |home: &&NewHome| home.percentage >= NOTABLE_PERCENTAGE;
    let homes: Vec<&NewHome> = candidates.iter().filter(is_notable).collect();
    let likeliest = homes.first()?;
    Some(if likeliest.percentage >= MOVED_PERCENTAGE {
        format!("{code} moved to {}", likeliest.path)
    } else {
        format!(
            "parts of {code} are now in {}",
            some_of(homes.iter().map(|home| &home.path))
        )
    })
}

fn why_not_carried(obstacle: &CarryObstacle) -> String {
    let cause = match obstacle {
        CarryObstacle::NotText => "it is not text".to_owned(),
        CarryObstacle::ChangesMode => "it changes the file's mode".to_owned(),
        CarryObstacle::Target(obstacle) => obstacle.to_string(),
        CarryObstacle::NoSafePlace(error) => no_safe_place(*error),
        CarryObstacle::FailsAudit { path, reason } => format!("it would break {path}: {reason}"),
    };
    format!("the edit cannot be made there, because {cause}")
}

fn no_safe_place(error: CarryError) -> String {
    match error {
        CarryError::NotFound { line } => {
            format!("the code around line {line} has changed too, or did not move with the rest")
        }
        CarryError::TooShort { line } => {
            format!("the code around line {line} is too short to place the edit safely")
        }
        CarryError::Ambiguous { line } => {
            format!("the code around line {line} appears more than once")
        }
        CarryError::Reindented { line } => {
            format!("the code around line {line} is indented differently")
        }
        CarryError::Overlap => "two of its parts would change the same lines".to_owned(),
        CarryError::FailedAudit => "it would change other lines than it did here".to_owned(),
    }
}
