//! The tokens of a hunk's code, with the depth of each in brackets and the changes of both sides.

use std::ops::Range;

use super::edit::{CodeToken, Edit, TokenChange, code_tokens};
use super::merged_file::{MergedFile, Part};

/// How many lines above and below a hunk are read, to see the list that its lines are items of.
const CONTEXT_LINES: usize = 3;

/// A change, with the indexes of the tokens that it added.
pub struct ChangeInTokens<'f, 'a> {
    pub edit: &'f Edit<'a>,
    pub change: &'f TokenChange<'a>,
    pub tokens: Range<usize>,
}

/// The code of a hunk with a few lines around it, and the changes of both sides in it.
pub struct HunkCode<'f, 'a> {
    pub tokens: Vec<CodeToken<'a>>,
    /// How many brackets are open around each token. A bracket is outside its own pair.
    pub depths: Vec<isize>,
    changes: Vec<ChangeInTokens<'f, 'a>>,
}

impl<'f, 'a> HunkCode<'f, 'a> {
    /// `None` unless the hunk is code in which both sides changed something.
    pub fn read(file: &'f MergedFile<'a>, hunk: &'f Part<'a>) -> Option<Self> {
        if !file.language.family.may_be_code() {
            return None;
        }
        let outline = file.result.outline;
        let is_code = |line: usize| !outline.is_verbatim(line) && !outline.is_in_import(line);
        let edits = file
            .edits(hunk)
            .iter()
            .filter(|edit| !edit.only_deletes() && is_code(edit.lines.start));

        let lines = hunk.lines.start.saturating_sub(CONTEXT_LINES)..hunk.lines.end + CONTEXT_LINES;
        let tokens = code_tokens(
            file.language,
            file.text().slice(lines.clone()),
            file.text().offset(lines.start),
        );
        let mut changes = Vec::new();
        for edit in edits {
            changes.extend(edit.changes.iter().map(|change| {
                let start = tokens.partition_point(|code| code.bytes.start < change.bytes.start);
                let end = tokens.partition_point(|code| code.bytes.start < change.bytes.end);
                ChangeInTokens {
                    edit,
                    change,
                    tokens: start..end,
                }
            }));
        }
        changes.sort_by_key(|change| (change.tokens.start, change.tokens.end));
        Some(Self {
            depths: depths(&tokens),
            tokens,
            changes,
        })
    }

    /// Each two changes by different sides that have no other change between them.
    pub fn neighbouring_changes(
        &self,
    ) -> impl Iterator<Item = (&ChangeInTokens<'f, 'a>, &ChangeInTokens<'f, 'a>)> {
        let pairs = self
            .changes
            .array_windows()
            .map(|[first, second]| (first, second));
        pairs.filter(|(first, second)| {
            first.change.side != second.change.side && first.tokens.end <= second.tokens.start
        })
    }

    pub fn depth_of(&self, change: &ChangeInTokens) -> isize {
        let own = self.depths[change.tokens.clone()].iter().min();
        let beside = self.depths[change.tokens.start.saturating_sub(1)..]
            .iter()
            .take(2)
            .max();
        own.or(beside).copied().unwrap_or_default()
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.tokens
            .get(at)
            .is_some_and(|code| code.token.space.contains(&b'\n'))
    }

    pub fn text(&self, at: usize) -> &'a [u8] {
        self.tokens.get(at).map_or(b"", |code| code.token.text)
    }
}

fn depths(tokens: &[CodeToken]) -> Vec<isize> {
    let mut open = 0;
    let each = tokens.iter().map(|code| match code.token.text {
        b"(" | b"[" | b"{" => {
            open += 1;
            open - 1
        }
        b")" | b"]" | b"}" => {
            open -= 1;
            open
        }
        _ => open,
    });
    each.collect()
}
