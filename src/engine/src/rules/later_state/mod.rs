//! The rule `later-state`: both sides had the same change, and at least one has moved on from it.
//! The later state wins.
//!
//! ```text
//! app.js: settled by later-state
//! base     | theirs earlier | ours      | theirs     | result
//! wait(1); | wait(30);      | wait(30); | wait(TTL); | wait(TTL);
//! ```
//!
//! That happens when a change reached the two sides as different commits, by a squash or a
//! cherry-pick. Git then merges against a base that is too old. So this rule proposes no text of its
//! own. It finds a better base, which has the change that the sides share, and the file is merged
//! against that. The other rules, the doubts and the audit all see that base.

mod edits;
mod in_merge;
mod in_pick;

use super::{MergeInput, Proposal, Segment};
use crate::diff3::{Region, RegionKind};
use crate::evidence::{Evidence, FileHistory, MergeHistory};
use crate::reason::RuleAction;
use crate::text::Text;
use crate::{RuleId, RuleSettings, Side, Sides, form};
use edits::{BaseEdit, VersionReader};

/// A base that is closer to the two sides than git's.
pub struct BetterBase {
    pub text: Vec<u8>,
    /// The regions of the merge against git's base.
    old_regions: Vec<Region>,
}

impl BetterBase {
    /// `None` if the sides have no change in common that bears on the merge.
    pub fn find(texts: &Sides<Text>, settings: &RuleSettings, evidence: &Evidence) -> Option<Self> {
        if evidence.history == FileHistory::Unknown || !settings.allows(RuleId::LaterState) {
            return None;
        }
        let old_regions = texts.regions(&texts.whole());
        let text = match &evidence.history {
            FileHistory::Unknown => return None,
            FileHistory::Merge(history) => base_of_merge(texts, &old_regions, history),
            FileHistory::Pick(history) => {
                let reader = VersionReader::new(texts, &old_regions);
                with_edits(&texts.base, in_pick::edits_in_target(&reader, history))
            }
        };
        (text != texts.base.bytes).then_some(Self { text, old_regions })
    }

    /// Turns each change that is clean only against this base into a settled hunk, so that the user
    /// learns what history decided. `file` is the merge against this base.
    pub fn show_decisions(&self, file: &MergeInput, segments: &mut [Segment]) {
        for segment in segments {
            if let RegionKind::ChangedBy(later) = segment.kind
                && !self.was_clean(segment, later)
                && let Some(text) = file.clean_text(segment)
            {
                let action = match file.evidence.history {
                    FileHistory::Pick(_) if later == Side::Ours => RuleAction::KeptPickedEarlier,
                    _ => RuleAction::KeptLaterState { later },
                };
                *segment = Segment::conflict(segment.span.clone(), Ok(Proposal::new(action, text)));
            }
        }
    }

    /// Whether git's base gives the same clean change of `side`.
    fn was_clean(&self, segment: &Segment, side: Side) -> bool {
        let span = &segment.span;
        let first = self
            .old_regions
            .partition_point(|region| region.lines.ours.start < span.ours.start);
        self.old_regions[first..]
            .iter()
            .take_while(|region| region.lines.ours.start == span.ours.start)
            .any(|region| {
                region.kind == RegionKind::ChangedBy(side) && region.lines.theirs == span.theirs
            })
    }
}

/// The sides can share more changes than a squash holds, so those are looked for on top of it.
fn base_of_merge(texts: &Sides<Text>, regions: &[Region], history: &MergeHistory) -> Vec<u8> {
    let with_shared_edits = |texts: &Sides<Text>, regions: &[Region]| {
        let reader = VersionReader::new(texts, regions);
        with_edits(&texts.base, in_merge::shared_edits(&reader, history))
    };
    let Some(squashed_base) = &history.squashed_base else {
        return with_shared_edits(texts, regions);
    };
    let base = form::evened_out(squashed_base, texts.line_end());
    let texts = Sides::new(&base[..], texts.ours.bytes, texts.theirs.bytes).map(Text::new);
    with_shared_edits(&texts, &texts.regions(&texts.whole()))
}

/// The base with `edits`, which must not overlap.
fn with_edits(base: &Text, edits: Vec<BaseEdit>) -> Vec<u8> {
    let replacements = edits.into_iter().map(|edit| (edit.lines, edit.text));
    base.spliced(&(0..base.line_count()), replacements.collect())
}
