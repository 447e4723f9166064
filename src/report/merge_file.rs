//! What `merge-file` did with each hunk.

use mergefix_engine::{Hunk, Merge, Verdict};
use serde::Serialize;

use super::json::document;
use crate::words::one_line;

#[derive(Serialize)]
pub struct FileMerge<'a> {
    path: &'a str,
    resolves: bool,
    note: Option<&'a str>,
    hunks: Vec<HunkVerdict<'a>>,
}

#[derive(Serialize)]
struct HunkVerdict<'a> {
    /// In ours, counted from 1.
    line: usize,
    status: &'static str,
    rule: Option<&'static str>,
    reason: &'a str,
}

impl<'a> HunkVerdict<'a> {
    fn of(hunk: &'a Hunk) -> Self {
        let (status, rule, reason) = match &hunk.verdict {
            Verdict::Settled(found) => ("settled", Some(found.rule), &found.reason),
            Verdict::Suggested(found) => ("suggested", Some(found.rule), &found.reason),
            Verdict::Left { reason } => ("left", None, reason),
        };
        Self {
            line: hunk.lines.ours.start + 1,
            status,
            rule,
            reason,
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
            note: note.or(merge.and_then(Merge::note)),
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
        let note = self.note.map(|note| format!("{path}: {note}"));
        hunks.chain(note).map(|line| one_line(&line))
    }
}
