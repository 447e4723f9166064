//! Makes an edit in the files to which the edited code was moved.

use mergefix_engine::Sides;
use mergefix_engine::internal::carry::{Destination, carry};
use mergefix_engine::internal::{DamageKind, damage};

use super::candidates::Candidate;
use crate::path::RepoPath;
use crate::plan::decide::Decider;
use crate::plan::edits::{EditTargets, RelatedEdit, RelatedEdits};
use crate::plan::file_plan::FilePlan;
use crate::plan::reason::{CARRY_RULE, CarryObstacle, EditReason};
use crate::policy::Strategy;

/// Whether the edits to a file's moved code are carried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CarryMode {
    Off,
    Suggest,
    Apply,
}

impl CarryMode {
    /// Carrying is a rule of the strategy `auto`, and has the same switches as the engine's rules.
    pub fn of(file: &FilePlan, decider: &Decider) -> Self {
        let settings = decider.rule_settings(file.path());
        if file.strategy != Strategy::Auto || settings.disables(CARRY_RULE) {
            Self::Off
        } else if settings.applies_suggestions_of(CARRY_RULE) {
            Self::Apply
        } else {
            Self::Suggest
        }
    }
}

/// One side's edit to code that the other side took out of the file `source`.
pub struct StrandedEdit<'a> {
    pub source: &'a RepoPath,
    pub before: &'a [u8],
    pub after: &'a [u8],
}

impl StrandedEdit<'_> {
    /// The edits that make this change in the `candidates`, on top of what is `planned` for them.
    pub fn carry_to(
        &self,
        candidates: &[Candidate],
        targets: &EditTargets,
        planned: &RelatedEdits,
    ) -> Result<Vec<RelatedEdit>, CarryObstacle> {
        // A candidate that cannot be changed might be the right place, or a second one. So every
        // candidate must be usable.
        let current: Vec<RelatedEdit> = candidates
            .iter()
            .map(|candidate| targets.edit(&candidate.path, planned))
            .collect::<Result<_, _>>()
            .map_err(CarryObstacle::Target)?;
        let destinations: Vec<Destination> = candidates
            .iter()
            .zip(&current)
            .map(|(candidate, edit)| Destination {
                before: &candidate.before,
                now: edit.text(),
            })
            .collect();
        let new_texts = carry(self.before, self.after, &destinations);

        let mut carried = Vec::new();
        for (position, text) in new_texts.map_err(CarryObstacle::NoSafePlace)? {
            let mut edit = current[position].clone();
            require_unbroken(&edit, &text)?;
            edit.content.set_text(text);
            edit.reasons
                .push(EditReason::ReceivesChange(self.source.clone()));
            edit.needs.push(self.source.clone());
            carried.push(edit);
        }
        Ok(carried)
    }
}

/// Fails if `new_text` has a syntax error or a doubled declaration that the file does not have now.
fn require_unbroken(edit: &RelatedEdit, new_text: &[u8]) -> Result<(), CarryObstacle> {
    let unchanged = Sides::new(edit.text(), edit.text(), edit.text());
    let breakage = damage(unchanged, new_text, &edit.path.to_lossy())
        .into_iter()
        .find(|damage| matches!(damage.kind, DamageKind::Syntax | DamageKind::Doubled));
    match breakage {
        None => Ok(()),
        Some(damage) => Err(CarryObstacle::FailsAudit {
            path: edit.path.clone(),
            reason: damage.reason,
        }),
    }
}

pub fn paths_of(edits: &[RelatedEdit]) -> Vec<RepoPath> {
    edits.iter().map(|edit| edit.path.clone()).collect()
}

/// Adds the `carried` edits to the plan. They and `file` are then written together or not at all.
pub fn add_to_plan(carried: Vec<RelatedEdit>, file: &mut FilePlan, edits: &mut RelatedEdits) {
    for edit in carried {
        file.needs.push(edit.path.clone());
        edits.insert(edit.path.clone(), edit);
    }
}
