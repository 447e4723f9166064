//! Applies a choice for a whole file, and audits any result that holds a choice.
//!
//! The engine audits its own results, and a choice can break a file just as well.

use super::Decider;
use crate::plan::content::Content;
use crate::plan::file_plan::{FilePlan, Outcome};
use crate::plan::input::choices::{Choice, Recall};
use crate::plan::input::ids::file_id;
use crate::plan::reason::FileEffect;
use crate::policy::{Route, StrategySource};
use crate::repo::{Conflict, Mode};
use crate::verify::Finding;

impl Decider<'_> {
    /// Applies `--choose FILE_ID=…`, and records the choice in `file`.
    pub(super) fn apply_file_choice(&self, file: &mut FilePlan, route: &Route) {
        let choices = &self.request.choices;
        if !choices.may_concern(file.path(), file.recall) {
            return;
        }
        let recall = match route.source {
            // The route itself comes from a choice, which may be an earlier one.
            StrategySource::Chosen { .. } => Recall::EarlierRunsToo,
            _ => file.recall,
        };
        let id = file_id(&file.conflict);
        let Some(found) = choices.get(&id, recall) else {
            return;
        };
        match &found.choice {
            Choice::Text(bytes) if file.conflict.attributes.filter.is_none() => {
                let content = Content::Text {
                    bytes: bytes.clone(),
                    mode: mode_of_supplied_file(&file.conflict),
                };
                file.set_outcome(
                    Outcome::Resolve(content),
                    FileEffect::Chosen(found.reason()),
                );
            }
            // The route has taken the side already.
            Choice::Ours | Choice::Theirs => {}
            Choice::Text(_) | Choice::Both | Choice::BothReversed | Choice::Suggestion => return,
        }
        // A choice for the whole file would replace the hand edits too.
        file.is_partly_hand_resolved = false;
        file.decisions.push(found.recorded(id, file.path()));
    }

    /// If the audit finds an error, the file is not staged. It is still written, so that no typed
    /// work is lost.
    pub(super) fn audit_choices(&self, file: &mut FilePlan) {
        file.findings = self.findings_in(file);
        if let Some(error) = file.audit_error()
            && let Outcome::Resolve(content) = &file.outcome
        {
            let effect = FileEffect::ChoiceFailsAudit(error.clone());
            file.set_outcome(Outcome::WriteUnstaged(content.clone()), effect);
        }
    }

    fn findings_in(&self, file: &FilePlan) -> Vec<Finding> {
        let mut unaudited = self.request.unaudited.iter();
        if file.decisions.is_empty() || unaudited.any(|path| file.path().is_within(path)) {
            return Vec::new();
        }
        let Ok(texts) = self.plain_texts(&file.conflict) else {
            return Vec::new();
        };
        match (&file.outcome, &file.merge) {
            (Outcome::Resolve(Content::Text { bytes, .. }), _) => file.audit_text(texts, bytes),
            (Outcome::WriteUnstaged(_), Some(merge)) => file.audit_hunks(texts, merge),
            // A side that is taken whole drops the other's changes on purpose.
            _ => Vec::new(),
        }
    }
}

/// A supplied text is a regular file, even if it replaces a link or a submodule.
fn mode_of_supplied_file(conflict: &Conflict) -> Mode {
    let of_last_stage = conflict.stages.entries().last().map(|entry| entry.mode);
    match conflict.merged_mode().or(of_last_stage) {
        Some(mode) if mode.is_regular() => mode,
        _ => Mode::File,
    }
}
