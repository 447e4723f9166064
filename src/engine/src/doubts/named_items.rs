//! Finds a parameter or an argument without a name or a default, that the merge puts after one
//! which has it. Each side's list is in order, but most languages reject the merged one.

use super::hunk_code::{ChangeInTokens, HunkCode};
use super::merged_file::{MergedFile, Part};
use crate::reason::Doubt;
use crate::syntax::TokenKind;

pub fn plain_item_after_named<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let code = HunkCode::read(file, hunk)?;
    let mut pairs = code.neighbouring_changes();
    pairs
        .any(|(first, second)| {
            names_an_item(&code, first) && is_plain_item_after(&code, first, second)
        })
        .then_some(Doubt::PlainItemAfterNamed)
}

/// Whether the change adds the `=` of a default value or of a keyword argument.
fn names_an_item(code: &HunkCode, change: &ChangeInTokens) -> bool {
    let depth = code.depth_of(change);
    let opener = (0..change.tokens.start)
        .rev()
        .find(|&at| code.depths[at] < depth);
    let is_in_parentheses = opener.is_some_and(|at| code.text(at) == b"(");
    is_in_parentheses
        && change
            .tokens
            .clone()
            .any(|at| code.depths[at] == depth && is_lone_equals(code, at))
}

fn is_lone_equals(code: &HunkCode, at: usize) -> bool {
    code.text(at) == b"="
        && at > 0
        && !matches!(code.text(at - 1), b"=" | b"<" | b">" | b"!")
        && !matches!(code.text(at + 1), b"=" | b">")
}

/// Whether `second` adds an item with no `=` to the list that `first` is in.
fn is_plain_item_after(code: &HunkCode, first: &ChangeInTokens, second: &ChangeInTokens) -> bool {
    let depth = code.depth_of(first);
    let rest_of_list =
        (first.tokens.end..code.tokens.len()).take_while(|&at| code.depths[at] >= depth);
    let rest_of_list: Vec<usize> = rest_of_list
        .filter(|&at| code.depths[at] == depth)
        .collect();
    rest_of_list.split(|&at| code.text(at) == b",").any(|item| {
        item.first().is_some_and(|start| {
            second.tokens.contains(start) && code.tokens[*start].token.kind != TokenKind::Mark
        }) && !item.iter().any(|&at| is_lone_equals(code, at))
    })
}
