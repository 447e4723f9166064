//! The rule `changelog`: one side cut a release, while the other added bullets under "Unreleased".
//! Those bullets stay unreleased.
//!
//! ```text
//! CHANGELOG.md: settled by changelog
//! base          | ours          | theirs        | result
//! ## Unreleased | ## Unreleased | ## Unreleased | ## Unreleased
//!               |               |               |
//! - Add search  | ## 1.1.0      | - Add search  | - Fix login
//!               |               | - Fix login   |
//!               | - Add search  |               | ## 1.1.0
//!               |               |               |
//!               |               |               | - Add search
//! ```
//!
//! Git puts the new bullets into the release, often without a conflict. The rule takes them out of
//! the adder's version and puts them into the releaser's. What remains must then merge by lines.

mod edits;
mod placement;
mod sections;

use bstr::ByteSlice;

use super::segment::covering_span;
use super::{MergeInput, Proposal, Replacement, Segment};
use crate::audit::Waiver;
use crate::diff3::merge_cleanly;
use crate::pairing::similarity;
use crate::reason::{Doubt, RuleAction};
use crate::text::without_space;
use crate::{Side, Sides};
use edits::ChangelogEdits;
use sections::{bullets, heading};

/// Each new bullet is compared with each line of the release. This limits both, to limit the time.
const MAX_COMPARED: usize = 300;
/// Two bullets that share this percentage of their words probably describe the same change.
const SAME_BULLET_SIMILARITY: usize = 70;

pub fn apply(file: &MergeInput, segments: &[Segment]) -> Vec<Replacement> {
    let replacement = Side::BOTH
        .into_iter()
        .find_map(|adder| keep_unreleased(file, segments, adder));
    Vec::from_iter(replacement)
}

fn keep_unreleased(file: &MergeInput, segments: &[Segment], adder: Side) -> Option<Replacement> {
    let releaser = adder.other();
    let edits = ChangelogEdits::find(file, adder)?;
    let span = covering_span(segments, &edits.lines());
    let base = file.texts.base.slice(span.base.clone());
    let without_bullets = placement::take_out_bullets(&edits, span.side(adder));
    let with_bullets = placement::put_in_bullets(&edits, span.side(releaser));

    let text = if without_space(&without_bullets) == without_space(base) {
        with_bullets
    } else if keeps_old_bullets(&edits) {
        merge_cleanly(Sides::new(base, &with_bullets, &without_bullets))?
    } else {
        // What looks like a new bullet may be an edit of one that is released now.
        return None;
    };

    let mut proposal = Proposal::new(RuleAction::KeptBulletsUnreleased { releaser }, text)
        .with_waivers(waivers(&edits));
    if release_lists_a_new_bullet(&edits, base) {
        proposal.add_doubt(Doubt::BulletAlreadyReleased);
    }
    Some(Replacement { span, proposal })
}

/// Whether the adder has as many bullets besides its new ones as the base has.
fn keeps_old_bullets(edits: &ChangelogEdits) -> bool {
    let new: usize = edits
        .new_bullets
        .iter()
        .map(|group| group.bullets.len())
        .sum();
    bullets(edits.adder_unreleased).count() == bullets(edits.base_unreleased).count() + new
}

fn release_lists_a_new_bullet(edits: &ChangelogEdits, base: &[u8]) -> bool {
    let released = edits.release.lines.clone().take(MAX_COMPARED);
    let released: Vec<_> = released
        .map(|line| edits.releaser_text.line(line))
        .collect();
    bullets(edits.adder_unreleased)
        .map(|bullet| edits.adder_text.slice(bullet.lines.clone()))
        .filter(|bullet| !base.contains_str(bullet))
        .take(MAX_COMPARED)
        .any(|bullet| {
            released
                .iter()
                .any(|line| similarity(line, bullet) >= SAME_BULLET_SIMILARITY)
        })
}

/// Tells the audit that the bullets move, and that their headings may appear once more or once less.
fn waivers(edits: &ChangelogEdits) -> Vec<Waiver> {
    let mut waivers = Vec::new();
    if edits.release.unreleased.is_none() {
        waivers.push(Waiver::may_add(heading(
            edits.adder_unreleased,
            edits.adder_text,
        )));
    }
    for group in &edits.new_bullets {
        let own_heading = heading(group.section, edits.adder_text);
        waivers.push(Waiver::Moved(group.text(edits.adder_text)));
        waivers.push(Waiver::may_add(own_heading));
        waivers.push(Waiver::may_lack(own_heading));
    }
    waivers
}
