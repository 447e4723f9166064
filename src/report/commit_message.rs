//! The messages of the commits that mergefix makes or advises. No line of one starts with `#`,
//! which git would take for a comment.

use super::resolution::{TitledList, details, summary};
use super::table::wrap;
use crate::record::{FixedFile, OperationRecord, PullRequestSummary, ResolutionRecord};
use crate::repo::OperationKind;
use crate::words::one_line;

/// With the two characters that start a list item, this gives git's customary 72 columns.
const ITEM_WIDTH: usize = 70;
const ZERO_WIDTH_SPACE: char = '\u{200b}';

pub fn for_resolution(
    record: &ResolutionRecord,
    pull_request: Option<&PullRequestSummary>,
) -> String {
    let subject = without_mentions(&subject(&record.operation));
    let mut message = format!("{subject}\n\n{}\n", summary(record));
    if let Some(pull) = pull_request {
        message += &without_mentions(&format!("Pull request #{}: {}", pull.number, pull.title));
        message.push('\n');
    }
    if !record.files.is_empty() {
        message += &list(&conflicts(record));
    }
    message.extend(details(record).iter().map(list));
    message
}

pub fn for_fixes(fixed: &[FixedFile]) -> String {
    let mut message = "Apply automatic fixes\n\n".to_owned();
    for file in fixed {
        message += &format!("- {}: {}\n", file.path, file.fix.name());
    }
    message
}

fn subject(operation: &OperationRecord) -> String {
    let ours = &operation.ours.name;
    let theirs = &operation.theirs.name;
    match operation.kind {
        OperationKind::Merge => format!("Merge {theirs} into {ours}"),
        OperationKind::Squash => format!("Squash {theirs} into {ours}"),
        _ => format!("Resolve the conflicts between {ours} and {theirs}"),
    }
}

fn conflicts(record: &ResolutionRecord) -> TitledList {
    let items = record.files.iter().map(|file| {
        format!(
            "{} ({}, {}): {}",
            file.path, file.conflict, file.strategy, file.reason
        )
    });
    TitledList {
        title: "Conflicts",
        items: items.collect(),
    }
}

fn list(list: &TitledList) -> String {
    let mut text = format!("\n{}:\n", list.title);
    for item in &list.items {
        let lines = wrap(&without_mentions(item), ITEM_WIDTH);
        text += &format!("- {}\n", lines.join("\n  "));
    }
    text
}

/// `raw` on one line. GitHub and its like notify whoever a commit message names as `@name`, which
/// an invisible space after the `@` prevents. An e-mail address is left as it is.
fn without_mentions(raw: &str) -> String {
    let mut safe = String::new();
    for character in one_line(raw).chars() {
        let starts_mention = character == '@' && !safe.ends_with(char::is_alphanumeric);
        safe.push(character);
        if starts_mention {
            safe.push(ZERO_WIDTH_SPACE);
        }
    }
    safe
}
