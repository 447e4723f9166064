//! One side moved lines out of a file that stays, and the other side edited those lines. If the
//! hunk is resolved by deleting them, the edit can be carried to where they went.

use bstr::ByteSlice;
use mergefix_engine::{Merge, RuleId, Side, Verdict};

use super::candidates::{self, Candidate};
use super::carry::{self, CarryMode, StrandedEdit};
use crate::error::Result;
use crate::plan::decide::Decider;
use crate::plan::edits::{EditTargets, RelatedEdits};
use crate::plan::evidence::context::MergeContext;
use crate::plan::file_plan::{FilePlan, Outcome};
use crate::plan::input::choices::Choice;
use crate::plan::reason::{CarryOutcome, MovedLines};

/// Looks into each file in which a deletion by `deleter` would drop the other side's edits.
pub fn plan(
    files: &mut [FilePlan],
    edits: &mut RelatedEdits,
    deleter: Side,
    context: &MergeContext,
    decider: &Decider,
) -> Result<()> {
    let dropped: Vec<DroppedEdits> = files
        .iter_mut()
        .filter_map(|file| DroppedEdits::find(file, deleter, decider))
        .collect();
    if dropped.is_empty() {
        return Ok(());
    }
    let old_texts: Vec<&[u8]> = dropped.iter().map(|edits| &edits.before[..]).collect();
    let mut candidates = candidates::find(context, deleter, &old_texts)?;
    for (dropped, candidates) in dropped.iter().zip(&mut candidates) {
        candidates.retain(|candidate| candidate.path != *dropped.file.path());
    }
    let targets = EditTargets::read(
        context,
        candidates.iter().flatten().map(|found| &found.path),
    )?;

    for (mut dropped, candidates) in dropped.into_iter().zip(candidates) {
        if candidates.is_empty() {
            continue;
        }
        let carry = dropped.carry(&candidates, &targets, edits);
        dropped.file.moved_lines.push(MovedLines {
            candidates: candidates.iter().map(Candidate::as_new_home).collect(),
            carry,
        });
    }
    Ok(())
}

/// The hunks of one file that one side deleted and the other edited, joined end to end.
struct DroppedEdits<'a> {
    file: &'a mut FilePlan,
    before: Vec<u8>,
    after: Vec<u8>,
    /// Whether the user or the policy has accepted that they are carried.
    is_accepted: bool,
}

impl<'a> DroppedEdits<'a> {
    fn find(file: &'a mut FilePlan, deleter: Side, decider: &Decider) -> Option<Self> {
        if file.is_in_users_hands() {
            return None;
        }
        // A suggestion that a person has accepted no longer shows which rule made it.
        let chose_suggestion = file
            .decisions
            .iter()
            .any(|made| made.choice == Choice::Suggestion);
        let mut before = Vec::new();
        let mut after = Vec::new();
        for hunk in file.merge.iter().flat_map(Merge::hunks) {
            let (Verdict::Suggested(solution) | Verdict::Settled(solution)) = &hunk.verdict else {
                continue;
            };
            // The rule has looked for these lines in all the other files, and they are in none.
            if solution.reason.drops_edit_of(deleter.other()) {
                continue;
            }
            let middle = hunk.trimmed().middle;
            let takes_deletion =
                middle.side(deleter).trim().is_empty() && solution.text == *hunk.text.side(deleter);
            if takes_deletion && (solution.rule == RuleId::DeletionWins || chose_suggestion) {
                before.extend_from_slice(middle.base);
                after.extend_from_slice(middle.side(deleter.other()));
            }
        }
        if before.is_empty() {
            return None;
        }
        let is_accepted = match CarryMode::of(file, decider) {
            CarryMode::Off => return None,
            CarryMode::Suggest => chose_suggestion,
            CarryMode::Apply => true,
        };
        Some(Self {
            file,
            before,
            after,
            is_accepted,
        })
    }

    /// Carries the edits, if that is both possible and accepted.
    fn carry(
        &mut self,
        candidates: &[Candidate],
        targets: &EditTargets,
        edits: &mut RelatedEdits,
    ) -> CarryOutcome {
        let change = StrandedEdit {
            source: self.file.path(),
            before: &self.before,
            after: &self.after,
        };
        let carried = match change.carry_to(candidates, targets, edits) {
            Ok(carried) => carried,
            Err(obstacle) => return CarryOutcome::Impossible(obstacle),
        };
        let paths = carry::paths_of(&carried);
        // The next run merges an unresolved file again, and would then carry the edit a second time.
        let is_resolved = matches!(self.file.outcome, Outcome::Resolve(_));
        if self.is_accepted && is_resolved {
            carry::add_to_plan(carried, self.file, edits);
            CarryOutcome::Carried(paths)
        } else if self.file.has_suggestion() {
            CarryOutcome::Suggested(paths)
        } else {
            CarryOutcome::NotOffered
        }
    }
}
