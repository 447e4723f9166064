//! Collects what is known about the place of a list: the keys, variables and calls that it is in.

use bstr::ByteSlice;

use super::split::TokenizedText;
use crate::rules::LineConflict;
use crate::syntax::{Role, TokenKind};

/// What the file's outline says about the place of a text.
#[derive(Clone, Default)]
pub struct ListContext {
    /// The names of the keys, variables and calls around the text, outermost first.
    pub path: Vec<String>,
    /// The name that the text declares, if it is the start of a declaration.
    pub declared: Option<String>,
    /// Whether the text belongs to the call of a hook, and to no statement inside that.
    pub is_in_hook: bool,
    /// Whether the text is further lines of a list that starts above it.
    pub continues_entry: bool,
}

impl ListContext {
    pub fn of(conflict: &LineConflict) -> Self {
        let Some(outlines) = conflict.file.outlines else {
            return Self::default();
        };
        let line = conflict.span.base.start;
        let text = &conflict.file.texts.base;
        let around: Vec<_> = outlines.base.around(line).collect();
        let mut first_lines = around.iter().map(|entry| text.line(entry.head));
        let statement = first_lines.rfind(|first| !first.trim_ascii().starts_with(b"["));
        let lists = &conflict.file.language.lists;
        let innermost = around.last();
        Self {
            path: around.iter().map(|entry| entry.name.clone()).collect(),
            declared: innermost
                .filter(|entry| entry.role == Role::Declaration)
                .map(|entry| entry.name.clone()),
            is_in_hook: statement.is_some_and(|first| lists.names_a_hook(first)),
            continues_entry: innermost.is_some_and(|entry| entry.head < line),
        }
    }

    /// The context of the items of a list that starts at the token `start`.
    pub fn of_items(&self, text: &TokenizedText, start: usize) -> Self {
        let mut path = self.path.clone();
        for bracket in text.open_before(start) {
            if let Some(label) = label_of(text, bracket)
                && path.last() != Some(&label)
            {
                path.push(label);
            }
        }
        Self {
            path,
            ..Self::default()
        }
    }
}

/// The key, variable or function that is named right before a bracket.
fn label_of(text: &TokenizedText, bracket: usize) -> Option<String> {
    let is_joining = |index: &usize| matches!(text.word(*index), b"=" | b":" | b"+" | b"!");
    let label = (0..bracket).rfind(|index| !is_joining(index))?;
    let is_name = !text.is(label, TokenKind::Mark) || text.word(label) == b"#";
    is_name.then(|| text.word(label).to_str_lossy().replace(['"', '\''], ""))
}
