//! Looks for damage in a file that holds choices. The engine audits only its own results.

use mergefix_engine::internal::{DamageKind, damage};
use mergefix_engine::{Markers, Merge, Side, Sides};

use super::file_plan::FilePlan;
use crate::verify::Finding;

impl FilePlan {
    /// What is wrong with `result` as a merge of the file's `texts`.
    pub(super) fn audit_text(&self, texts: Sides<&[u8]>, result: &[u8]) -> Vec<Finding> {
        // Without the true base, or with new numbers, the result cannot be compared with the sides.
        let is_comparable = self.conflict.has_base_text && self.renumbered.is_empty();
        damage(texts, result, &self.path().to_lossy())
            .into_iter()
            .filter(|damage| is_comparable || damage.kind == DamageKind::Syntax)
            .map(|damage| Finding::of_damage(self.path(), damage, &self.side_names))
            .collect()
    }

    /// The same for a merge in which hunks may still be open. Damage then counts only if it is there
    /// whichever side those take.
    pub fn audit_hunks(&self, texts: Sides<&[u8]>, merge: &Merge) -> Vec<Finding> {
        if merge.is_settled() {
            return self.audit_text(texts, &merge.render(&Markers::default()));
        }
        let with_side = |side| self.audit_text(texts, &merge.assemble(side).text);
        let mut findings = with_side(Side::Ours);
        if !findings.is_empty() {
            let with_theirs = with_side(Side::Theirs);
            findings.retain(|own| with_theirs.iter().any(|other| own.is_same_damage(other)));
        }
        findings
    }
}
