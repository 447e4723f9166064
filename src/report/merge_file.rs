//! The output of `mergefix merge-file`: what became of each hunk. Lines count from 1, in our
//! version.

use mergefix_engine::{Hunk, Merge, Verdict};
use serde::Serialize;
use serde_json::json;

use super::json::document;
use crate::history::HunkStatus;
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
    fn of(hunk: &Hunk) -> Self {
        let (rule, reason) = match &hunk.verdict {
            Verdict::Settled(found) | Verdict::Suggested(found) => {
                (Some(found.rule.name()), found.reason.to_string())
            }
            Verdict::Left { reason } => (None, reason.to_string()),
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
        "hunks": hunks(result),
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
    } in hunks(result)
    {
        lines.push(match rule {
            Some(rule) => format!("{path}:{line}: {status} by {rule}: {reason}"),
            None => format!("{path}:{line}: {status}: {reason}"),
        });
    }
    if let Some(note) = note(result) {
        lines.push(format!("{path}: {note}"));
    }
    lines.iter().map(|line| one_line(line)).collect()
}

fn hunks(result: &MergeFileResult) -> Vec<ShownHunk> {
    result
        .merge
        .iter()
        .flat_map(Merge::hunks)
        .map(ShownHunk::of)
        .collect()
}

fn note(result: &MergeFileResult) -> Option<String> {
    const LINES_ONLY: &str = "merged by lines only and left to `mergefix resolve`";
    Some(match &result.limitation {
        Some(MergeLimitation::NotText) => "it is not text, so ours stays as it is".to_owned(),
        Some(MergeLimitation::NotForEngine(why)) => format!("{LINES_ONLY}, as {why}"),
        Some(MergeLimitation::PolicyUnusable(error)) => {
            format!("{LINES_ONLY}, as the policy cannot be used: {error}")
        }
        None => result.merge.as_ref()?.note()?.to_string(),
    })
}
