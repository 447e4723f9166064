//! What became of each hunk of a conflicted file.

use std::ops::Range;

use bstr::ByteSlice;
use mergefix_engine::{Hunk, Merge, Sides, Verdict};
use serde::{Deserialize, Serialize};

use super::recorded::{Recorded, stored_by_name};
use crate::history::{HunkStatus, ResolvedPart};
use crate::path::RepoPath;
use crate::plan::reason::Certainty;
use crate::plan::{RecordedChoice, hunk_ids};
use crate::repo::digest;

/// One hunk: where it is, and how it was resolved or why it was not.
#[derive(Clone, Serialize, Deserialize)]
pub struct HunkRecord {
    /// What `--choose` takes to decide this hunk.
    pub id: String,
    pub status: Recorded<HunkStatus>,
    /// The rule that resolved it.
    pub rule: Option<String>,
    pub reason: String,
    /// How far its resolution can be trusted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certainty: Option<Recorded<Certainty>>,
    lines: HunkLinesRecord,
    /// Recognises its resolution in the file, which a person may have changed since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    result: Option<TextFingerprint>,
}

/// Enough of some lines to tell whether a text has them.
#[derive(Clone, Serialize, Deserialize)]
struct TextFingerprint {
    line_count: usize,
    /// The start of their SHA-256, without the line ends.
    digest: String,
}

impl TextFingerprint {
    const DIGEST_LENGTH: usize = 12;

    fn of(lines: &[&[u8]]) -> Self {
        Self {
            line_count: lines.len(),
            digest: digest(&lines.join(&b'\n'))[..Self::DIGEST_LENGTH].to_owned(),
        }
    }
}

/// Where a hunk starts and ends in each version, counted from 0, the end excluded.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct HunkLinesRecord {
    base: [usize; 2],
    ours: [usize; 2],
    theirs: [usize; 2],
}

stored_by_name!(HunkStatus);
stored_by_name!(Certainty);

impl HunkRecord {
    /// A record for each hunk of the file at `path`. `reason_of` puts a hunk's verdict into words.
    pub fn all(
        path: &RepoPath,
        merge: &Merge,
        choices: &[RecordedChoice],
        reason_of: impl Fn(&Hunk) -> String,
    ) -> Vec<Self> {
        let records = merge.hunks().zip(hunk_ids(path, merge)).map(|(hunk, id)| {
            let choice = choices.iter().find(|choice| choice.id == id);
            Self::new(hunk, id, choice, reason_of(hunk))
        });
        records.collect()
    }

    fn new(hunk: &Hunk, id: String, choice: Option<&RecordedChoice>, reason: String) -> Self {
        let solution = match &hunk.verdict {
            Verdict::Settled(solution) => Some(solution),
            Verdict::Suggested(_) | Verdict::Left { .. } => None,
        };
        let certainty = match choice {
            Some(choice) => Some(Certainty::of_choice(choice.by)),
            None => solution.map(Certainty::of_solution),
        };
        let bounds = hunk.lines.as_ref().map(|lines| [lines.start, lines.end]);
        let [base, ours, theirs] = bounds.into_array();
        Self {
            id,
            status: HunkStatus::of(hunk).into(),
            rule: solution.map(|solution| solution.rule.to_string()),
            reason,
            certainty: certainty.map(Recorded::Known),
            lines: HunkLinesRecord { base, ours, theirs },
            result: solution
                .map(|solution| TextFingerprint::of(&solution.text.lines().collect::<Vec<_>>())),
        }
    }

    /// Whether `part` of a finished file still has the text that the hunk was resolved to. That is
    /// assumed if the record is too old to say.
    pub fn is_still_in(&self, part: &ResolvedPart) -> bool {
        let Some(wanted) = &self.result else {
            return true;
        };
        if wanted.line_count == 0 {
            return part.result.len() <= part.texts.ours.len().min(part.texts.theirs.len());
        }
        let text = [&part.context[0][..], &part.result, &part.context[1]].concat();
        let lines: Vec<&[u8]> = text.lines().collect();
        let mut windows = lines.windows(wanted.line_count);
        windows.any(|window| TextFingerprint::of(window).digest == wanted.digest)
    }

    pub fn is_resolved(&self) -> bool {
        self.status == HunkStatus::Settled
    }

    /// The hunk's lines in each version, counted from 0.
    pub fn lines(&self) -> Sides<Range<usize>> {
        let HunkLinesRecord { base, ours, theirs } = self.lines;
        Sides::new(base, ours, theirs).map(|[start, end]| start..end)
    }
}
