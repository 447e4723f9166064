//! What the user has decided on the merge screen so far, and what the audit makes of it.

use std::collections::{BTreeMap, BTreeSet};

use mergefix_engine::internal::Chooser;

use crate::history::{ExplainedFile, HunkQuestion};
use crate::path::RepoPath;
use crate::plan::{Choice, MadeChoice, Plan};
use crate::verify::Finding;

/// The user's decisions, by the ids of the hunks.
#[derive(Clone, Default)]
pub struct Answers {
    pub choices: BTreeMap<String, Choice>,
    /// The hunks that stay in conflict, although they were resolved.
    pub left_open: BTreeSet<String>,
    /// The files that are to be staged although they fail the audit.
    pub unaudited: Vec<RepoPath>,
}

impl Answers {
    pub fn choose(&mut self, id: &str, choice: Choice) {
        self.left_open.remove(id);
        self.choices.insert(id.to_owned(), choice);
    }

    pub fn reopen(&mut self, question: &HunkQuestion) {
        self.choices.remove(question.id());
        if !question.explained().is_open() {
            self.left_open.insert(question.id().to_owned());
        }
    }

    pub fn is_open(&self, question: &HunkQuestion) -> bool {
        let was_open = question.explained().is_open() || self.left_open.contains(question.id());
        was_open && !self.choices.contains_key(question.id())
    }

    /// The first error in `file` as these answers leave it. A file with no choice has none.
    pub fn audit(&self, file: &ExplainedFile, plan: &Plan) -> Option<Finding> {
        let mut merge = file.file.open_to_choice()?.clone();
        let mut has_choice = !file.file.decisions.is_empty();
        for (hunk, explained) in merge.hunks_mut().zip(&file.hunks) {
            if let Some(choice) = self.choices.get(&explained.id) {
                let made = MadeChoice {
                    choice: choice.clone(),
                    by: Chooser::Person,
                    is_remembered: false,
                };
                has_choice |= made.apply_to(hunk);
            } else if self.left_open.contains(&explained.id) {
                hunk.only_suggest();
            }
        }
        let texts = plan
            .blobs
            .texts(&file.file.conflict.stages)
            .filter(|_| has_choice)?;
        let findings = file.file.audit_hunks(texts, &merge);
        findings
            .into_iter()
            .find(|finding| finding.kind().is_error())
    }
}
