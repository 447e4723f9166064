//! The output of `mergefix explain`: each hunk, laid out for a person or a program to decide.

mod json;
mod text;

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::Range;

use mergefix_engine::internal::words::HunkWords;
use mergefix_engine::internal::{decoded, is_text};
use mergefix_engine::{Hunk, Side, Verdict};

pub use json::json;
pub use text::{ExplainOptions, commit_line, question, recommendation, text};

use super::hunk_view::{Folding, HunkFrame, ShownLine};
use super::reason::hunks;
use crate::history::{ExplainedHunk, HunkReason};
use crate::plan::{FilePlan, Plan};
use crate::repo::TreeEntry;

impl Display for HunkReason<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::WholeFile(reason) => write!(out, "{reason}"),
            Self::Verdict(hunk, names) => match &hunk.verdict {
                Verdict::Settled(solution) => {
                    write!(out, "{}: {}", solution.rule, names.word(&solution.reason))
                }
                _ => out.write_str(&hunks::verdict(hunk, names)),
            },
        }
    }
}

/// Why it is open, or how it is resolved. A suggestion is left out, since it is shown by itself.
pub fn reason(explained: &ExplainedHunk) -> String {
    match explained.reason {
        HunkReason::Verdict(hunk, names) if explained.is_open() => {
            hunks::why_open_in_full(hunk, names)
        }
        HunkReason::Verdict(hunk, names) => hunks::verdict(hunk, names),
        HunkReason::WholeFile(reason) => reason.to_string(),
    }
}

/// What one side did to a hunk or a whole file.
pub enum SideChange {
    Lines(Vec<ShownLine>),
    /// A sentence, for a change that has no lines to show.
    Summary(&'static str),
}

pub fn side_change(
    plan: &Plan,
    file: &FilePlan,
    explained: &ExplainedHunk,
    side: Side,
    folding: Folding,
) -> SideChange {
    if let Some(hunk) = explained.hunk {
        return SideChange::Lines(frame(explained, hunk, folding).change_to(hunk.text.side(side)));
    }
    match (whole_texts(plan, file, side), file.conflict.version(side)) {
        (Some([base, text]), _) => {
            let frame = HunkFrame {
                base: &base,
                context: [&[], &[]],
                folding,
            };
            SideChange::Lines(frame.change_to(&text))
        }
        (None, Some(_)) => SideChange::Summary("(not text)"),
        (None, None) if file.conflict.stages.base.is_none() || file.is_missing_from_target => {
            SideChange::Summary("(has no such file)")
        }
        (None, None) if file.conflict.related.is_empty() => {
            SideChange::Summary("(deleted the file)")
        }
        (None, None) => SideChange::Summary("(renamed the file)"),
    }
}

pub fn frame<'a>(explained: &'a ExplainedHunk, hunk: &'a Hunk, folding: Folding) -> HunkFrame<'a> {
    HunkFrame {
        base: &hunk.text.base,
        context: explained.context.each_ref().map(Vec::as_slice),
        folding,
    }
}

/// The base's version of the whole file and that of `side`, if the side has it and both are text.
fn whole_texts<'p>(plan: &'p Plan, file: &FilePlan, side: Side) -> Option<[Cow<'p, [u8]>; 2]> {
    let text_of = |entry: &TreeEntry| {
        let bytes = plan.blobs.get(entry.blob()?)?;
        is_text(bytes).then(|| decoded(bytes))
    };
    let base = match &file.conflict.stages.base {
        Some(entry) => text_of(entry)?,
        None => Cow::default(),
    };
    Some([base, text_of(file.conflict.version(side)?)?])
}

/// The text that the engine resolved the hunk to, or suggests for it.
fn proposal(hunk: &Hunk) -> Option<&[u8]> {
    match &hunk.verdict {
        Verdict::Settled(resolution) | Verdict::Suggested(resolution) => Some(&resolution.text),
        Verdict::Left { .. } => None,
    }
}

/// The byte ranges of the base text that either side changed.
fn changed_in_base(hunk: &Hunk) -> Vec<Range<usize>> {
    let changes = Side::BOTH
        .into_iter()
        .flat_map(|side| hunk.changed_words(side));
    changes.map(|change| change.before).collect()
}

/// The byte ranges of one side's text that differ from the base.
fn changed_in_side(hunk: &Hunk, side: Side) -> Vec<Range<usize>> {
    let changes = hunk.changed_words(side).into_iter();
    changes.map(|change| change.after).collect()
}
