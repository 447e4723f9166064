//! Letting a person write the text of one hunk in their own editor or merge tool.

use std::path::Path;

use bstr::ByteSlice;

use crate::apply;
use crate::error::{Error, Result};
use crate::history::HunkQuestion;
use crate::path::RepoPath;
use crate::plan::Choice;
use crate::repo::Repo;

/// A program in which a person writes the resolution of a hunk.
#[derive(Clone, Copy)]
pub enum EditingTool {
    /// It gets the hunk between markers, and nothing else.
    Editor,
    /// It also gets the lines around the hunk, which must come back unchanged.
    EditorWithContext,
    MergeTool,
}

/// What it takes to start git's editor or merge tool.
#[derive(Clone, Copy)]
pub struct HunkEditor<'a> {
    pub repo: &'a Repo,
    /// A folder for the files that the tool works on.
    pub scratch: &'a Path,
}

impl HunkEditor<'_> {
    /// Opens the hunk in `tool`, and takes what the user leaves as the choice. The editor starts from
    /// `draft` if there is one, and what the user wrote is left there, whether it is taken or not.
    pub fn edit(
        &self,
        question: &HunkQuestion,
        tool: EditingTool,
        draft: &mut Option<Vec<u8>>,
    ) -> Result<Choice> {
        let explained = question.explained();
        let (Some(hunk), Some(marked)) = (explained.hunk, question.with_markers()) else {
            return Err(Error::new("this conflict has no lines to edit")
                .with_hint("skip it, and change the file yourself"));
        };
        let name = RepoPath::new(question.path().file_name());
        let [before, after] = match tool {
            EditingTool::EditorWithContext => explained.context.each_ref().map(Vec::as_slice),
            EditingTool::Editor | EditingTool::MergeTool => [&[][..]; 2],
        };
        let written = match tool {
            EditingTool::MergeTool => {
                self.repo
                    .merge_with_tool(&name, hunk.text.as_slices(), &marked, self.scratch)?
            }
            EditingTool::Editor | EditingTool::EditorWithContext => {
                let start = draft
                    .clone()
                    .unwrap_or_else(|| [before, &marked, after].concat());
                draft
                    .insert(self.repo.edit(&name, &start, self.scratch)?)
                    .clone()
            }
        };

        let problem = match without_context(&written, before, after) {
            Some(text) => match Choice::of_text(text.to_vec(), &name.to_lossy()) {
                Ok(choice) => return Ok(choice),
                Err(_) => "conflict markers are left in it, so it was not taken",
            },
            None => "the lines around the hunk were changed too, so it was not taken",
        };
        let copy = apply::keep_copy(self.repo, question.path(), &written)?.place;
        Err(Error::new(problem).with_hint(format!("what you wrote is in {copy}")))
    }
}

/// The lines of `text` between `before` and `after`. An editor may trim or convert line ends when it
/// saves, so the white space at the end of a line does not count.
fn without_context<'a>(mut text: &'a [u8], before: &[u8], after: &[u8]) -> Option<&'a [u8]> {
    for expected in before.lines() {
        let line = text.lines_with_terminator().next()?;
        text = text
            .strip_prefix(line)
            .filter(|_| line.trim_end() == expected.trim_end())?;
    }
    for expected in after.lines().rev() {
        let line = text.lines_with_terminator().next_back()?;
        text = text
            .strip_suffix(line)
            .filter(|_| line.trim_end() == expected.trim_end())?;
    }
    Some(text)
}
