//! What `merge-file` did with each hunk.

use mergefix_engine::{Hunk, Merge, Verdict};
use serde::Serialize;

use super::json::document;
use crate::words::one_line;

#[derive(Serialize)]
pub struct FileMerge<'a> {
    path: &'a str,
    resolves: bool,
    note: Option<String>,
    hunks: Vec<HunkVerdict>,
}

#[derive(Serialize)]
struct HunkVerdict {
    /// In ours, counted from 1.
    line: usize,
    status: &'static str,
    rule: Option<&'static str>,
    reason: String,
}

impl HunkVerdict {
    fn of(hunk: &Hunk) -> Self {
        let (status, rule, reason) = match &hunk.verdict {
            Verdict::Settled(found) => ("settled", Some(found.rule.name()), &found.reason),
            Verdict::Suggested(found) => ("suggested", Some(found.rule.name()), &found.reason),
            Verdict::Left { reason } => ("left", None, reason),
        };
        Self {
            line: hunk.lines.ours.start + 1,
            status,
            rule,
            reason: reason.to_string(),
        }
    }
}

impl<'a> FileMerge<'a> {
    pub fn new(
        path: &'a str,
        resolves: bool,
        merge: Option<&'a Merge>,
        note: Option<&'a str>,
    ) -> Self {
        let hunks = merge.into_iter().flat_map(Merge::hunks);
        Self {
            path,
            resolves,
            note: note
                .map(str::to_owned)
                .or_else(|| Some(merge?.note()?.to_string())),
            hunks: hunks.map(HunkVerdict::of).collect(),
        }
    }

    pub fn json(&self) -> String {
        document(self)
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let path = self.path;
        let hunks = self.hunks.iter().map(move |hunk| {
            let by = hunk
                .rule
                .map(|rule| format!(" by {rule}"))
                .unwrap_or_default();
            format!("{path}:{}: {}{by}: {}", hunk.line, hunk.status, hunk.reason)
        });
        let note = self.note.as_ref().map(|note| format!("{path}: {note}"));
        hunks.chain(note).map(|line| one_line(&line))
    }
}
