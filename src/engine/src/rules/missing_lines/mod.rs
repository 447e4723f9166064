//! In a cherry-pick, the base is the parent of the picked commit, which the target need not descend
//! from. A line of the base that the target lacks may then come from a commit that it never got.
//! The target has not deleted such a line, and has no opinion about it.
//!
//! So a pick's change next to such lines is safe, unless it builds on them. If it does, it must not
//! be dropped as if it were an edit to deleted code.

mod dependence;

use std::ops::Range;

use foldhash::HashSet;

use super::{Declined, MergeInput, Segment};
use crate::diff::changed_lines;
use crate::diff3::{RegionKind, Span};
use crate::evidence::{Evidence, FileHistory};
use crate::form::evened_out;
use crate::reason::{Doubt, Unsolved};
use crate::syntax::has_words;
use crate::text::{Text, lines};
use crate::{RuleId, Sides};
use dependence::PickedChanges;

/// Which lines of the base the target never had. In a merge there are none.
#[derive(Default)]
pub struct MissingLines {
    /// For each line of the base. A line without a word never counts.
    is_missing: Vec<bool>,
    /// For each line of the target: whether the target has written it since the fork.
    is_own: Vec<bool>,
}

impl MissingLines {
    pub fn find(texts: &Sides<Text>, evidence: &Evidence) -> Self {
        let FileHistory::Pick(history) = &evidence.history else {
            return Self::default();
        };
        let Some(fork) = &history.fork else {
            return Self::default();
        };
        let fork = evened_out(fork, texts.line_end());
        let is_own = new_lines(&fork, &texts.ours);
        let mut is_missing = new_lines(&fork, &texts.base);

        // The target may have got a line by an earlier pick, and may have removed it since.
        let at_fork: HashSet<&[u8]> = trimmed_lines(&fork).collect();
        let versions = history.target.iter().map(Vec::as_slice);
        let got_since: HashSet<&[u8]> = versions
            .chain([texts.ours.bytes])
            .flat_map(trimmed_lines)
            .filter(|line| !at_fork.contains(line))
            .collect();
        for (line, is_missing) in texts.base.lines().zip(&mut is_missing) {
            *is_missing &= !got_since.contains(line.trim_ascii());
        }
        Self { is_missing, is_own }
    }

    /// The missing lines among `lines` of the base.
    fn among(&self, lines: Range<usize>) -> impl Iterator<Item = usize> {
        lines.filter(|&line| self.is_missing.get(line) == Some(&true))
    }

    /// Whether the target differs from the base in `span` only because it lacks some commits.
    pub fn explain_change(&self, span: &Span) -> bool {
        let has_own_line = span
            .ours
            .clone()
            .any(|line| self.is_own.get(line) == Some(&true));
        !has_own_line && self.among(span.base.clone()).next().is_some()
    }
}

/// For each line of `text`: whether it has a word, and is not in its place in `fork`.
fn new_lines(fork: &[u8], text: &Text) -> Vec<bool> {
    let mut is_new = vec![false; text.line_count()];
    for line in changed_lines(fork, text.bytes)
        .into_iter()
        .flat_map(|change| change.after)
    {
        is_new[line] = has_words(text.line(line));
    }
    is_new
}

fn trimmed_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(text).into_iter().map(<[u8]>::trim_ascii)
}

/// Says so wherever the pick builds on a missing line, and takes back any certainty there.
pub fn review(file: &MergeInput, segments: &mut [Segment]) {
    if !file.missing_lines.is_missing.contains(&true) {
        return;
    }
    let picked = PickedChanges::new(file);
    for segment in segments {
        if segment.kind != RegionKind::Conflict {
            continue;
        }
        let span = &segment.span;
        let has_no_place = match &mut segment.result {
            Ok(proposal) => {
                if let Some(line) = picked.needed_by_new_lines(span) {
                    proposal.replace_doubt(Doubt::BuildsOnMissingLine(line));
                }
                proposal.uses_rule(RuleId::DeletionWins)
            }
            Err(declined) => blames_the_sides(declined),
        };
        if has_no_place
            && let Some(line) = picked
                .in_the_way(span)
                .or_else(|| picked.needed_by_new_lines(span))
        {
            segment.result = Err(Unsolved::BuildsOnMissingLine(line).into());
        }
    }
}

/// False if the hunk stays for a reason that holds whatever the target had, such as a limit.
fn blames_the_sides(declined: &Declined) -> bool {
    use Unsolved::{ConflictInBase, LineTooLong, Minified, MixedEncodings, TooLarge};
    !matches!(
        declined,
        Declined::Unsafe(
            ConflictInBase | MixedEncodings | TooLarge { .. } | LineTooLong { .. } | Minified
        )
    )
}
