//! Which hunks are asked about, and which of them one answer can decide together.

use mergefix_engine::Side;
use mergefix_engine::internal::words::HunkWords;

use super::explain::{ExplainedFile, ExplainedHunk, Explanation};
use crate::path::RepoPath;
use crate::plan::Choice;

/// One hunk, or one file whose conflict has no lines.
#[derive(Clone, Copy)]
pub struct HunkQuestion<'a> {
    pub file: &'a ExplainedFile<'a>,
    /// Which of the file's hunks it is.
    pub index: usize,
}

impl<'a> HunkQuestion<'a> {
    /// A question for each hunk in the file or folder `path` for which a choice can be made. The open
    /// ones come first.
    pub fn all_within(explanation: &'a Explanation, path: &RepoPath) -> Vec<Self> {
        let mut questions = Vec::new();
        for file in &explanation.files {
            let is_resolved_by_hunks = file.file.resolves() && file.file.merge.is_some();
            if (file.file.takes_choices() || is_resolved_by_hunks)
                && file.file.path().is_within(path)
            {
                questions.extend((0..file.hunks.len()).map(|index| Self { file, index }));
            }
        }
        questions.sort_by_key(|question| !question.explained().is_open());
        questions
    }

    pub fn explained(&self) -> &'a ExplainedHunk<'a> {
        &self.file.hunks[self.index]
    }

    pub fn id(&self) -> &'a str {
        &self.explained().id
    }

    pub fn offers(&self, choice: &Choice) -> bool {
        self.explained()
            .options
            .iter()
            .any(|option| option.choice == choice.name())
    }

    pub fn path(&self) -> &'a RepoPath {
        self.file.file.path()
    }

    /// The hunk between markers, for an editor. `None` if the conflict has no lines.
    pub fn with_markers(&self) -> Option<Vec<u8>> {
        let text = &self.explained().hunk?.text;
        let (ours, theirs) = self.file.file.side_names.pair(Side::Ours);
        let sections = [
            (format!("<<<<<<< {ours}\n"), &text.ours),
            ("||||||| base\n".to_owned(), &text.base),
            ("=======\n".to_owned(), &text.theirs),
        ];
        let mut marked = Vec::new();
        for (marker, text) in sections {
            marked.extend(marker.as_bytes());
            marked.extend(text);
            if !marked.ends_with(b"\n") {
                marked.push(b'\n');
            }
        }
        marked.extend(format!(">>>>>>> {theirs}\n").as_bytes());
        Some(marked)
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
