//! Unified diffs of what a plan changes.

use bstr::ByteSlice;
use mergefix_engine::internal::{decoded, is_binary};
use similar::TextDiff;

use super::style::{BAD, COMMAND, GOOD, PLAIN, STRONG};
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, Outcome, Plan};
use crate::repo::{Entry, Mode};
use crate::words::printable;

/// From the work tree to the planned result; `None` if the plan writes nothing by itself.
pub fn of_file(plan: &Plan, file: &FilePlan) -> Option<String> {
    let (Outcome::Settle(content) | Outcome::Narrow(content)) = &file.outcome else {
        return None;
    };
    let path = file.path();
    if let Content::Stored(Entry {
        mode: Mode::Submodule,
        id,
    }) = content
    {
        return Some(format!("Submodule {path} is set to commit {id}\n"));
    }
    let (before, after) = (file.work_file.stored_bytes(), content.bytes(&plan.blobs));
    let was_executable = file
        .work_file
        .state
        .as_ref()
        .is_ok_and(|state| state.is_executable());
    let mode_change = match (
        before.and(after),
        was_executable,
        content.mode() == Some(Mode::Executable),
    ) {
        (Some(_), false, true) => format!("{path} becomes executable\n"),
        (Some(_), true, false) => format!("{path} is no longer executable\n"),
        _ => String::new(),
    };
    Some(if before == after && mode_change.is_empty() {
        format!("{path} is staged as it stands\n")
    } else {
        mode_change + &unified(path, before, after)
    })
}

/// `None` stands for a file that does not exist.
pub fn unified(path: &RepoPath, before: Option<&[u8]>, after: Option<&[u8]>) -> String {
    let name = |prefix: &str, text: Option<&[u8]>| {
        text.map_or("/dev/null".to_owned(), |_| {
            RepoPath::new(prefix).join(path.as_bytes()).to_string()
        })
    };
    let (old_name, new_name) = (name("a", before), name("b", after));
    let texts = [before, after].map(Option::unwrap_or_default);
    if before == after {
        return String::new();
    }
    // Only UTF-16 is decoded, so that a byte-order mark that comes or goes still shows.
    let texts = texts.map(|text| {
        if is_binary(text) {
            decoded(text)
        } else {
            text.into()
        }
    });
    if texts.iter().any(|text| is_binary(text)) {
        return format!("Binary files {old_name} and {new_name} differ\n");
    }
    let [old, new] = texts
        .each_ref()
        .map(|text| text.lines_with_terminator().collect::<Vec<_>>());
    let diff = TextDiff::configure().diff_slices(&old, &new);
    let mut text = format!("--- {old_name}\n+++ {new_name}\n");
    for hunk in diff.unified_diff().iter_hunks() {
        text += &format!("{}\n", hunk.header());
        for change in hunk.iter_changes() {
            text += &format!("{}{}", change.tag(), change.value().to_str_lossy());
            if !change.value().ends_with(b"\n") {
                text += "\n\\ No newline at end of file\n";
            }
        }
    }
    text
}

pub fn coloured(diff: &str) -> String {
    let lines = diff.lines().map(|line| {
        let style = match line.as_bytes() {
            [b'-', b'-', b'-', b' ', ..] | [b'+', b'+', b'+', b' ', ..] => STRONG,
            [b'-', ..] => BAD,
            [b'+', ..] => GOOD,
            [b'@', ..] => COMMAND,
            _ => PLAIN,
        };
        format!("{style}{}{style:#}\n", printable(line))
    });
    lines.collect()
}
