//! Tells an edit of the deleted lines from an addition among them. A new function, test or item is
//! wanted even if its neighbours are gone.

use std::ops::Range;

use bstr::ByteSlice;

use super::deletion::{Deletion, Stretch};
use crate::diff::Change;
use crate::pairing::{similar_pairs, similarity};
use crate::reason::{DeletionDoubt, Excerpt};
use crate::syntax::scope::DeclarationKind;
use crate::syntax::{Role, has_words, words};
use crate::text::{indentation, lines};
use crate::trees::telling_words;

/// Lines that are this alike as a whole were only wrapped differently.
const REWRAPPED_PERCENTAGE: usize = 95;

/// What one of the editor's changed lines is, compared with the lines that it replaced.
#[derive(Clone, Copy)]
enum Novelty {
    /// It is an old line with a change.
    Edited,
    /// It is like no old line, but stands in for one.
    Substitute,
    /// It is like no old line, and there are more lines than before.
    Extra,
}

/// What a line is a part of, among the deleted lines.
#[derive(Clone, Copy)]
enum Container {
    /// Nothing: what is around it stays.
    None,
    /// A block, a class or a key.
    Block,
    /// A named function. Its statements have no use without it.
    Function,
}

/// The first line that the editor added, and that is more than a part of what was deleted.
pub fn by_editor(deletion: &Deletion) -> Option<DeletionDoubt> {
    for edit in &deletion.edits {
        for (line, novelty) in edit.after.clone().zip(novelties(deletion, edit)) {
            if is_addition(deletion, edit, line, novelty) {
                let text = deletion.edited.text.line(line);
                return Some(DeletionDoubt::EditorAdded(Excerpt::of(text)));
            }
        }
    }
    None
}

fn is_addition(deletion: &Deletion, edit: &Change, line: usize, novelty: Novelty) -> bool {
    let text = deletion.edited.text.line(line);
    if !has_words(text) {
        return false;
    }
    if !deletion.is_code(text) {
        return !matches!(novelty, Novelty::Edited) && is_about_surviving_code(deletion, line);
    }
    match (container(deletion, line), novelty) {
        (Container::None, Novelty::Edited) => is_list(text) && has_new_word(deletion, edit, text),
        (Container::None, _) | (Container::Block, Novelty::Extra) => true,
        (_, Novelty::Edited) => false,
        (Container::Block | Container::Function, _) => declares_new_item(deletion, line),
    }
}

fn novelties(deletion: &Deletion, edit: &Change) -> Vec<Novelty> {
    let before = deletion.old.text.slice(edit.before.clone());
    let after = deletion.edited.text.slice(edit.after.clone());
    if words(after).count() <= words(before).count()
        && similarity(before, after) >= REWRAPPED_PERCENTAGE
    {
        return vec![Novelty::Edited; edit.after.len()];
    }
    let unpaired = if edit.after.len() > edit.before.len() {
        Novelty::Extra
    } else {
        Novelty::Substitute
    };
    let mut novelties = vec![unpaired; edit.after.len()];
    for (_, new) in similar_pairs(&lines(before), &lines(after)) {
        novelties[new] = Novelty::Edited;
    }
    novelties
}

/// A comment is about the code below it.
fn is_about_surviving_code(deletion: &Deletion, line: usize) -> bool {
    let mut below = line..deletion.edited.lines.end;
    !below.any(|line| deletion.is_code(deletion.edited.text.line(line)))
}

fn container(deletion: &Deletion, line: usize) -> Container {
    let edited = &deletion.edited;
    if function_around(edited, line)
        .is_some_and(|lines| lines.start < line && edited.covers(&lines))
    {
        return Container::Function;
    }
    let depth = indentation(edited.text.line(line)).len();
    let mut above = (edited.lines.start..line)
        .rev()
        .map(|line| edited.text.line(line));
    if above.any(|text| deletion.is_code(text) && indentation(text).len() < depth) {
        Container::Block
    } else {
        Container::None
    }
}

/// The lines of the innermost declaration around `line`, if that is a function. A new test inside a
/// `describe` is thus its own function, and not a statement of the outer one.
fn function_around(stretch: &Stretch, line: usize) -> Option<Range<usize>> {
    let around = stretch.outline?.around(line);
    let declaration = around
        .filter(|entry| entry.role == Role::Declaration)
        .last()?;
    let line_end = stretch.text.offset(line + 1).saturating_sub(1);
    let function = stretch.scopes?.function_at(line_end)?;
    let is_its_own = stretch.text.line_at(function.whole.start) >= declaration.head;
    is_its_own.then_some(declaration.head..declaration.lines.end)
}

/// Whether the line declares a function or a type that the deleted lines did not have.
fn declares_new_item(deletion: &Deletion, line: usize) -> bool {
    let edited = &deletion.edited;
    let Some(scopes) = edited.scopes else {
        return false;
    };
    let mut mentions = scopes
        .mentions_in(edited.text.bytes_of(line..line + 1))
        .into_iter();
    mentions.any(|mention| {
        let is_item = mention
            .declaration()
            .is_some_and(|found| found.kind == DeclarationKind::Item);
        is_item && !words(deletion.old.slice()).any(|word| word == mention.name)
    })
}

/// Whether a line holds a list, or is one item of a list. A new word in it may be a new item.
fn is_list(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let has_array = [" [", "=[", "(["]
        .iter()
        .any(|start| line.contains_str(start));
    has_array || line.ends_with(b",") || line.starts_with(b"- ")
}

fn has_new_word(deletion: &Deletion, edit: &Change, line: &[u8]) -> bool {
    let before = deletion.old.text.slice(edit.before.clone());
    telling_words(line).any(|word| !words(before).any(|old| old.eq_ignore_ascii_case(word)))
}
