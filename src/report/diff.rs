//! Unified diffs, for dry runs and for `replay --diff`.

use std::borrow::Cow;

use bstr::ByteSlice;
use mergefix_engine::internal::{decoded, is_binary};
use similar::TextDiff;

use super::style::{BAD, COMMAND, GOOD, PLAIN, STRONG};
use crate::path::RepoPath;
use crate::plan::{Content, FilePlan, Outcome, Plan, RelatedEdit};
use crate::repo::{Mode, TreeEntry};
use crate::words::printable;

/// From the work tree to the planned result; `None` if the plan writes nothing by itself.
pub fn of_file(plan: &Plan, file: &FilePlan) -> Option<String> {
    let (Outcome::Resolve(content) | Outcome::WriteUnstaged(content)) = &file.outcome else {
        return None;
    };
    let path = file.path();
    if let Content::Stored(TreeEntry {
        mode: Mode::Submodule,
        id,
    }) = content
    {
        return Some(format!("Submodule {path} is set to commit {id}\n"));
    }
    let before = file.work_file.stored_bytes();
    let after = content.bytes(&plan.blobs);
    let mode_change = if before.is_some() && after.is_some() {
        mode_change(file, content)
    } else {
        String::new()
    };
    if before == after && mode_change.is_empty() {
        return Some(format!("{path} is staged as it stands\n"));
    }
    Some(mode_change + &unified(path, before, after))
}

pub fn of_edit(edit: &RelatedEdit) -> String {
    let after = (edit.content != Content::Absent).then(|| edit.text());
    unified(&edit.path, edit.before.as_deref(), after)
}

/// A line on the executable bit if that changes, and otherwise nothing.
pub fn mode_change(file: &FilePlan, content: &Content) -> String {
    let was_executable = file
        .work_file
        .state
        .as_ref()
        .is_ok_and(|state| state.is_executable());
    let is_executable = content.mode() == Some(Mode::Executable);
    if is_executable == was_executable {
        String::new()
    } else if is_executable {
        format!("{} becomes executable\n", file.path())
    } else {
        format!("{} is no longer executable\n", file.path())
    }
}

/// `None` stands for a file that does not exist.
pub fn unified(path: &RepoPath, before: Option<&[u8]>, after: Option<&[u8]>) -> String {
    if before == after {
        return String::new();
    }
    let old_name = header_name("a", path, before);
    let new_name = header_name("b", path, after);
    let texts = [before, after].map(|text| comparable(text.unwrap_or_default()));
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

/// The name of one version in a diff's header, as git writes it.
fn header_name(prefix: &str, path: &RepoPath, version: Option<&[u8]>) -> String {
    match version {
        Some(_) => RepoPath::new(prefix).join(path.as_bytes()).to_string(),
        None => "/dev/null".to_owned(),
    }
}

/// Decodes UTF-16, which looks binary. Other text stays as it is, so that a byte-order mark that
/// comes or goes still shows.
fn comparable(text: &[u8]) -> Cow<'_, [u8]> {
    if is_binary(text) {
        decoded(text)
    } else {
        text.into()
    }
}

/// `diff` in git's colours.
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
