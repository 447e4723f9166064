//! What became of each hunk of a conflicted file.

use std::ops::Range;

use mergefix_engine::{Hunk, Merge, Sides, Verdict};
use serde::{Deserialize, Serialize};

use super::recorded::{Recorded, stored_by_name};
use crate::history::HunkStatus;
use crate::path::RepoPath;
use crate::plan::hunk_ids;

/// One hunk: where it is, and how it was resolved or why it was not.
#[derive(Clone, Serialize, Deserialize)]
pub struct HunkRecord {
    /// What `--choose` takes to decide this hunk.
    pub id: String,
    status: Recorded<HunkStatus>,
    /// The rule that resolved it.
    pub rule: Option<String>,
    pub reason: String,
    lines: HunkLinesRecord,
}

/// Where a hunk starts and ends in each version, counted from 0, the end excluded.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct HunkLinesRecord {
    base: [usize; 2],
    ours: [usize; 2],
    theirs: [usize; 2],
}

stored_by_name!(HunkStatus);

impl HunkRecord {
    /// A record for each hunk of the file at `path`.
    pub fn all(path: &RepoPath, merge: &Merge) -> Vec<Self> {
        let with_ids = merge.hunks().zip(hunk_ids(path, merge));
        with_ids.map(|(hunk, id)| Self::new(hunk, id)).collect()
    }

    fn new(hunk: &Hunk, id: String) -> Self {
        let (rule, reason) = match &hunk.verdict {
            Verdict::Settled(found) => (Some(found.rule.to_string()), found.reason.to_string()),
            Verdict::Suggested(found) => (None, format!("{}: {}", found.rule, found.reason)),
            Verdict::Left { reason } => (None, reason.to_string()),
        };
        let bounds = hunk.lines.as_ref().map(|lines| [lines.start, lines.end]);
        let [base, ours, theirs] = bounds.into_array();
        Self {
            id,
            status: HunkStatus::of(hunk).into(),
            rule,
            reason,
            lines: HunkLinesRecord { base, ours, theirs },
        }
    }

    /// The hunk's lines in each version, counted from 0.
    pub fn lines(&self) -> Sides<Range<usize>> {
        let HunkLinesRecord { base, ours, theirs } = self.lines;
        Sides::new(base, ours, theirs).map(|[start, end]| start..end)
    }
}
