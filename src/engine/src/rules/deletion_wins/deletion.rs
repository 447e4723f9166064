//! The lines that one side deleted, and the edits that the other side made to them.

use std::ops::Range;

use super::file_changes::FileChanges;
use crate::Side;
use crate::diff::{Change, changes};
use crate::rules::{LineConflict, MergeInput};
use crate::syntax::scope::Scopes;
use crate::syntax::{Language, Outline};
use crate::text::{Text, indentation, is_blank, without_space};
use crate::trees::heads::is_comment;

/// A conflict between a deletion and an edit. All lines are counted from the start of the file.
pub struct Deletion<'a> {
    pub file: &'a MergeInput<'a>,
    pub deleter: Side,
    /// The deleted lines, in the base.
    pub old: Stretch<'a>,
    /// The same lines as the editor has them.
    pub edited: Stretch<'a>,
    /// The changes from `old` to `edited`, apart from those of layout.
    pub edits: Vec<Change>,
    pub changes: &'a FileChanges,
}

/// Some lines of one version of the file.
pub struct Stretch<'a> {
    pub lines: Range<usize>,
    /// The whole version.
    pub text: &'a Text<'a>,
    pub outline: Option<&'a Outline>,
    pub scopes: Option<Scopes<'a>>,
}

impl<'a> Deletion<'a> {
    pub fn new(conflict: &LineConflict<'a>, deleter: Side) -> Self {
        let file = conflict.file;
        let editor = deleter.other();
        let stretch =
            |lines: &Range<usize>, text: &'a Text<'a>, outline: Option<&'a Outline>| Stretch {
                lines: lines.clone(),
                text,
                outline,
                scopes: outline.and_then(|outline| Scopes::of(file.language, text, outline)),
            };
        let outlines = file.outlines;
        let old = stretch(
            &conflict.span.base,
            &file.texts.base,
            outlines.map(|all| &all.base),
        );
        let edited = stretch(
            conflict.span.side(editor),
            file.texts.side(editor),
            outlines.map(|all| all.side(editor)),
        );
        Self {
            file,
            deleter,
            edits: edits_between(&old, &edited, file.language),
            old,
            edited,
            changes: file.deletions.get(file, deleter),
        }
    }

    /// Whether the editor changed nothing but comments and white space.
    pub fn edits_only_comments(&self) -> bool {
        self.edits.iter().all(|edit| {
            let old = edit.before.clone().map(|line| self.old.text.line(line));
            let new = edit.after.clone().map(|line| self.edited.text.line(line));
            old.chain(new).all(|line| !self.is_code(line))
        })
    }

    /// Whether a line has anything but a comment.
    pub fn is_code(&self, line: &[u8]) -> bool {
        !line.trim_ascii().is_empty() && !is_comment(self.file.language, line)
    }
}

impl<'a> Stretch<'a> {
    pub fn bytes(&self) -> Range<usize> {
        self.text.bytes_of(self.lines.clone())
    }

    pub fn slice(&self) -> &'a [u8] {
        self.text.slice(self.lines.clone())
    }

    /// Whether all of `lines` are in the stretch.
    pub fn covers(&self, lines: &Range<usize>) -> bool {
        self.lines.start <= lines.start && lines.end <= self.lines.end
    }

    /// Each line without the white space that has no meaning.
    fn bare_lines(&self, language: &Language) -> Vec<Vec<u8>> {
        let bare = |line: &[u8]| {
            if language.indentation_matters && !is_blank(line) {
                [indentation(line), &without_space(line)].concat()
            } else {
                without_space(line)
            }
        };
        self.lines
            .clone()
            .map(|line| bare(self.text.line(line)))
            .collect()
    }
}

fn edits_between(old: &Stretch, edited: &Stretch, language: &Language) -> Vec<Change> {
    let (before, after) = (old.bare_lines(language), edited.bare_lines(language));
    let shifted = |lines: Range<usize>, by: usize| lines.start + by..lines.end + by;
    changes(&before, &after)
        .into_iter()
        .filter(|edit| before[edit.before.clone()].concat() != after[edit.after.clone()].concat())
        .map(|edit| Change {
            before: shifted(edit.before, old.lines.start),
            after: shifted(edit.after, edited.lines.start),
        })
        .collect()
}
