//! The audit of what a person chose. The engine audits its own results, and a choice can break a
//! file just as well.

use mergefix_engine::internal::DamageKind;

use crate::plan::decide::Decider;
use crate::plan::{Content, FilePlan, Outcome};
use crate::verify::Finding;

impl Decider<'_> {
    /// Audits a result that holds a choice. If that finds an error, the file is still written, so
    /// that no typed work is lost, but it is not staged.
    pub(in crate::plan) fn audit_choices(&self, file: &mut FilePlan) {
        file.findings = self.findings_in(file);
        let (Some(error), Outcome::Settle(content)) = (file.audit_error(), &file.outcome) else {
            return;
        };
        let effect = format!(
            "the choice fails the audit, so it is not staged: {}",
            error.problem
        );
        file.settle(Outcome::Narrow(content.clone()), effect);
    }

    fn findings_in(&self, file: &FilePlan) -> Vec<Finding> {
        // A side that is taken whole is `Content::Stored`, and drops the other's changes on purpose.
        let Outcome::Settle(Content::Text { bytes, .. }) = &file.outcome else {
            return Vec::new();
        };
        let mut overruled = self.request.unaudited.iter();
        if file.decisions.is_empty() || overruled.any(|path| file.path().is_within(path)) {
            return Vec::new();
        }
        let Ok(texts) = self.plain_texts(&file.conflict) else {
            return Vec::new();
        };
        // Without the true base, or with new numbers, the result cannot be compared with the sides.
        let is_comparable = file.conflict.has_base_text && file.renumbered.is_empty();
        mergefix_engine::internal::damage(texts, bytes, &file.path().to_lossy())
            .into_iter()
            .filter(|damage| is_comparable || damage.kind == DamageKind::Syntax)
            .map(|damage| Finding::of_damage(file.path(), damage))
            .collect()
    }
}

impl FilePlan {
    /// The first finding that keeps a choice from being staged.
    pub fn audit_error(&self) -> Option<&Finding> {
        self.findings
            .iter()
            .find(|finding| finding.kind().is_error())
    }
}
