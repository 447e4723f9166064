//! Which hunks are asked about, and which of them one answer can decide together.

use mergefix_engine::internal::words::HunkWords;

use crate::history::{ExplainedFile, ExplainedHunk, Explanation, HunkStatus};
use crate::path::RepoPath;
use crate::plan::{Choice, Obstacle, Outcome};

/// One open hunk, or one file whose conflict has no lines.
pub struct HunkQuestion<'a> {
    pub file: &'a ExplainedFile<'a>,
    /// Which of the file's hunks it is.
    pub index: usize,
}

impl<'a> HunkQuestion<'a> {
    /// A question for each open hunk in the file or folder `path`. A file that waits for a command,
    /// or that a person has edited, has none.
    pub fn all_within(explanation: &'a Explanation, path: &RepoPath) -> Vec<Self> {
        let mut questions = Vec::new();
        for file in &explanation.files {
            let needs_person = matches!(
                file.file.outcome,
                Outcome::WriteUnstaged(_) | Outcome::Leave(Obstacle::NeedsPerson)
            );
            if !needs_person || !file.file.path().is_within(path) {
                continue;
            }
            for (index, hunk) in file.hunks.iter().enumerate() {
                if hunk.status != HunkStatus::Settled {
                    questions.push(Self { file, index });
                }
            }
        }
        questions
    }

    pub fn explained(&self) -> &ExplainedHunk<'_> {
        &self.file.hunks[self.index]
    }

    pub fn id(&self) -> &str {
        &self.explained().id
    }

    pub fn offers(&self, choice: &Choice) -> bool {
        self.explained()
            .options
            .iter()
            .any(|option| option.choice == choice.name())
    }

    /// Whether `choice`, made here, also answers `other`.
    pub fn is_like(&self, other: &Self, choice: &Choice) -> bool {
        match (self.explained().hunk, other.explained().hunk, choice) {
            // Text that the user wrote fits only the very same lines.
            (Some(this), Some(that), Choice::Text(_)) => this.text == that.text,
            (Some(this), Some(that), _) => {
                this.replaced_words() == that.replaced_words() && other.offers(choice)
            }
            (None, None, Choice::Ours | Choice::Theirs) => {
                let this = &self.file.file.conflict;
                let that = &other.file.file.conflict;
                this.kind == that.kind && this.absent_side() == that.absent_side()
            }
            _ => false,
        }
    }
}
