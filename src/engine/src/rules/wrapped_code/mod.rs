//! The rule `wrapped-code`: one side indented lines, as when it wraps them in an `if`, a `try` or
//! a parent key, and the other side edited them. The edit is made in the indented lines.
//!
//! ```text
//! app.py: settled by wrapped-code
//! base    | ours        | theirs  | result
//! save(a) | with lock:  | save(b) | with lock:
//! log()   |     save(a) | log()   |     save(b)
//!         |     log()   |         |     log()
//! ```
//!
//! New lines at the start or the end of the wrapped lines could belong inside or outside, so the
//! rule leaves those to others.

mod blocks;
mod lines;

use std::ops::Range;

use super::{Declined, LineConflict, Proposal, RuleResult};
use crate::diff::{Change, changes};
use crate::pairing::{similar_pairs, similarity};
use crate::reason::RuleAction;
use crate::syntax::{Family, has_words};
use crate::text::{Text, indentation, is_blank};
use crate::{Side, Sides};
use blocks::{KeptBlock, LineIndents, Reindent, added_lines, kept_blocks, reindents_a_line};
use lines::{count_at, depth, filled, is_edit_of, parent_line};

/// A line that shares this percentage of its words with another is a copy of it.
const COPY_SIMILARITY: usize = 80;

pub fn apply(conflict: &LineConflict) -> RuleResult {
    for indenter in Side::BOTH {
        let merge = IndentedMerge {
            conflict,
            lines: conflict.lines(),
            indenter,
        };
        if let Some(text) = merge.text() {
            return Ok(Proposal::new(
                RuleAction::EditedIndentedLines { indenter },
                text,
            ));
        }
    }
    Err(Declined::NotApplicable)
}

/// A conflict in which one side may have indented the lines that the other edited.
struct IndentedMerge<'a> {
    conflict: &'a LineConflict<'a>,
    lines: Sides<Vec<&'a [u8]>>,
    indenter: Side,
}

impl<'a> IndentedMerge<'a> {
    fn text(&self) -> Option<Vec<u8>> {
        let indented = self.lines.side(self.indenter);
        let blocks = kept_blocks(&self.lines.base, indented);
        if !blocks.iter().any(|block| block.is_reindented) {
            return None;
        }
        let added = added_lines(indented, &blocks);
        let mut splices = Vec::new();
        let mut edits_indented_lines = false;
        for edit in changes(&self.lines.base, self.lines.side(self.indenter.other())) {
            let (block, text) = blocks
                .iter()
                .filter(|block| block.base.start <= edit.before.start)
                .take_while(|block| block.base.start <= edit.before.end)
                .filter(|block| edit.before.end <= block.base.end)
                .find_map(|block| Some((block, self.edit_in_block(&edit, block)?)))?;
            if self.resembles_added_line(&edit, block, &added) {
                return None;
            }
            edits_indented_lines |= block.is_reindented;
            splices.push((
                block.new_line(edit.before.start)..block.new_line(edit.before.end),
                text,
            ));
        }
        let text = Text::new(self.conflict.text().side(self.indenter));
        edits_indented_lines.then(|| text.spliced(&(0..indented.len()), splices))
    }

    /// The new lines of an edit, indented for the block. `None` unless they clearly belong there.
    fn edit_in_block(&self, edit: &Change, block: &KeptBlock) -> Option<Vec<u8>> {
        let base = &self.lines.base;
        let old = &base[edit.before.clone()];
        let new = &self.lines.side(self.indenter.other())[edit.after.clone()];
        // Brackets alone are matched by chance.
        let is_real_match = base[block.base.clone()].iter().any(|line| has_words(line));
        if !is_real_match || reindents_a_line(old, new) || self.adds_string(edit) {
            return None;
        }

        let is_nested_as_before = self.is_nested_as_before(block);
        if !self.stays_inside(edit, block, is_nested_as_before) {
            return None;
        }
        let of_block = self.indent_changes(block, block.base.clone());
        let reindent = match Reindent::explaining(&of_block, is_nested_as_before) {
            Some(reindent) => reindent,
            None if old.len() == new.len() => {
                Reindent::explaining(&self.indent_changes(block, edit.before.clone()), false)?
            }
            None => return None,
        };

        let mut text = Vec::new();
        for line in new {
            if is_blank(line) {
                text.extend_from_slice(line);
            } else {
                let indent = indentation(line);
                text.extend(reindent.apply(indent)?);
                text.extend_from_slice(&line[indent.len()..]);
            }
        }
        Some(text)
    }

    /// Whether the edit leaves something of the block, and adds nothing that could as well be meant
    /// for the place before or after it.
    fn stays_inside(&self, edit: &Change, block: &KeptBlock, is_nested_as_before: bool) -> bool {
        let base = &self.lines.base;
        let new = &self.lines.side(self.indenter.other())[edit.after.clone()];
        let is_at_top = filled(&base[block.base.start..edit.before.start])
            .next()
            .is_none();
        let is_at_bottom = filled(&base[edit.before.end..block.base.end])
            .next()
            .is_none();
        let Some(first_new) = filled(new).next() else {
            return !(is_at_top && is_at_bottom);
        };
        let depths = filled(&base[block.base.clone()]).map(depth);
        let margin = depths.min().unwrap_or_default();
        let adds_at_margin = count_at(margin, new) > count_at(margin, &base[edit.before.clone()]);

        if adds_at_margin && !is_nested_as_before {
            // Keys have no order, so a new one is not inside just because it is between two others.
            let has_order = self.conflict.file.language.family != Family::Data;
            let old = &base[edit.before.clone()];
            let may_be_above = is_at_top && !is_edit_of(filled(old).next(), Some(first_new));
            let may_be_below = is_at_bottom && !is_edit_of(filled(old).last(), filled(new).last());
            return has_order && !may_be_above && !may_be_below;
        }
        if !edit.before.is_empty() || !(is_at_top || is_at_bottom) {
            return true;
        }
        // An insertion at an end of the block must not compete with a change of the indenter.
        let indented = self.lines.side(self.indenter);
        if is_at_top {
            let starts_hunk = block.base.start == 0 && block.new_line(0) == 0;
            return block.is_reindented && starts_hunk && depth(first_new) == margin;
        }
        let next = filled(&indented[block.new_line(block.base.end)..]).next();
        block.is_reindented && next.is_none_or(|line| depth(line) < self.new_margin(block))
    }

    /// Whether the indenter added a line like one of the edit. It may have copied the code into
    /// another branch, which then needs the edit too, or it may have made the edit itself.
    fn resembles_added_line(&self, edit: &Change, block: &KeptBlock, added: &[&[u8]]) -> bool {
        let old = &self.lines.base[edit.before.clone()];
        let new = &self.lines.side(self.indenter.other())[edit.after.clone()];
        let edited: Vec<_> = old
            .iter()
            .chain(new)
            .copied()
            .filter(|line| has_words(line))
            .collect();
        let margin = self.new_margin(block);
        similar_pairs(&edited, added)
            .into_iter()
            .any(|(own, other)| {
                // The lines of the wrapper itself, such as `if user:`, often share a name with the code.
                depth(added[other]) >= margin
                    || similarity(edited[own], added[other]) >= COPY_SIMILARITY
            })
    }

    /// How far the indenter indents the outermost lines of the block.
    fn new_margin(&self, block: &KeptBlock) -> usize {
        let lines = &self.lines.side(self.indenter)[block.new_lines()];
        filled(lines).map(depth).min().unwrap_or_default()
    }

    fn indent_changes(&self, block: &KeptBlock, lines: Range<usize>) -> Vec<LineIndents<'a>> {
        let indented = self.lines.side(self.indenter);
        lines
            .filter(|&line| !is_blank(self.lines.base[line]))
            .map(|line| LineIndents {
                old: indentation(self.lines.base[line]),
                new: indentation(indented[block.new_line(line)]),
            })
            .collect()
    }

    /// Whether the block is still indented under the same line, so that only its layout changed.
    fn is_nested_as_before(&self, block: &KeptBlock) -> bool {
        let lines = block
            .base
            .clone()
            .filter(|&line| !is_blank(self.lines.base[line]));
        let Some(outermost) = lines.min_by_key(|&line| depth(self.lines.base[line])) else {
            return false;
        };
        let texts = self.conflict.file.texts;
        let starts = self.conflict.span.starts();
        let new_line = starts.side(self.indenter) + block.new_line(outermost);
        parent_line(&texts.base, starts.base + outermost)
            == parent_line(texts.side(self.indenter), new_line)
    }

    /// Whether the edit adds a string of several lines to code. Indenting it would change its value.
    fn adds_string(&self, edit: &Change) -> bool {
        let file = self.conflict.file;
        let Some(outlines) = file.outlines else {
            return false;
        };
        let editor = self.indenter.other();
        let starts = self.conflict.span.starts();
        let mut new_lines = edit.after.clone().map(|line| starts.side(editor) + line);
        file.language.family == Family::Code
            && !outlines.base.is_verbatim(starts.base + edit.before.start)
            && new_lines.any(|line| outlines.side(editor).is_verbatim(line))
    }
}
