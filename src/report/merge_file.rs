//! The output of `mergefix merge-file`: what became of each hunk. Lines count from 1, in our
//! version.

use mergefix_engine::{Hunk, Merge, Verdict};
use serde::Serialize;
use serde_json::json;

use super::json::document;
use super::reason::hunks;
use crate::history::HunkStatus;
use crate::repo::SideNames;
use crate::words::one_line;
use crate::workflow::merge_file::{MergeFileResult, MergeLimitation};

/// One hunk, as it is shown.
#[derive(Serialize)]
struct ShownHunk {
    line: usize,
    status: &'static str,
    /// The rule that resolved it, or that has a suggestion for it.
    rule: Option<&'static str>,
    reason: String,
}

impl ShownHunk {
    fn of(hunk: &Hunk, names: &SideNames) -> Self {
        let (rule, reason) = match &hunk.verdict {
            Verdict::Settled(found) => (Some(found.rule.name()), hunks::verdict(hunk, names)),
            Verdict::Suggested(found) => {
                let suggestion = names.word(&found.reason).suggestion();
                let why = hunks::why_open_in_full(hunk, names);
                (
                    Some(found.rule.name()),
                    format!("{why}; suggestion: {suggestion}"),
                )
            }
            Verdict::Left { .. } => (None, hunks::verdict(hunk, names)),
        };
        Self {
            line: hunk.lines.ours.start + 1,
            status: HunkStatus::of(hunk).name(),
            rule,
            reason,
        }
    }
}

pub fn json(path: &str, result: &MergeFileResult) -> String {
    document(json!({
        "path": path,
        "resolves": result.is_resolved,
        "note": note(result),
        "hunks": shown_hunks(result),
    }))
}

/// A line for each hunk, and one for any note.
pub fn lines(path: &str, result: &MergeFileResult) -> Vec<String> {
    let mut lines = Vec::new();
    for ShownHunk {
        line,
        status,
        rule,
        reason,
    } in shown_hunks(result)
    {
        lines.push(match rule {
            Some(rule) if status == HunkStatus::Settled.name() => {
                format!("{path}:{line}: resolved by {rule}: {reason}")
            }
            _ => format!("{path}:{line}: conflict: {reason}"),
        });
    }
    let repeats_hunk =
        result.limitation.is_none() && result.merge.as_ref().and_then(hunks::note).is_none();
    if let Some(note) = note(result).filter(|_| !repeats_hunk) {
        lines.push(format!("{path}: {note}"));
    }
    lines.iter().map(|line| one_line(line)).collect()
}

fn shown_hunks(result: &MergeFileResult) -> Vec<ShownHunk> {
    result
        .merge
        .iter()
        .flat_map(Merge::hunks)
        .map(|hunk| ShownHunk::of(hunk, &result.side_names))
        .collect()
}

fn note(result: &MergeFileResult) -> Option<String> {
    const LINES_ONLY: &str = "merged by lines only and left to `mergefix resolve`";
    Some(match &result.limitation {
        Some(MergeLimitation::NotText) => "it is not text, so our version stays".to_owned(),
        Some(MergeLimitation::NotForEngine(why)) => format!("{LINES_ONLY}, as {why}"),
        Some(MergeLimitation::PolicyUnusable(error)) => {
            format!("{LINES_ONLY}, as the policy cannot be used: {error}")
        }
        None => result
            .side_names
            .word(result.merge.as_ref()?.note()?)
            .to_string(),
    })
}
