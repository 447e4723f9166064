//! Parses a text with tree-sitter, and stops the parser if it does too much work.
//!
//! The limit counts the parser's steps and reads. A time limit would make the result of a merge
//! depend on the speed of the machine.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use tree_sitter::{InputEdit, Node, ParseOptions, ParseState, Parser, Point, Tree};

use super::characters::mask_legacy_characters;
use super::grammar::Grammar;
use super::limits::NoOutline;
use crate::diff::{Change, changed_lines};
use crate::text::Text;

/// Ordinary code takes less than one parser step for each byte.
const MAX_STEPS_PER_BYTE: usize = 5;
/// Tree-sitter reports its progress once in this many steps.
const STEPS_PER_REPORT: usize = 100;
/// A step that recovers from a syntax error is far slower, so it counts as this many steps.
const COST_OF_RECOVERY: usize = 10;

/// Some scanners read the same text again and again, which the count of steps does not show.
const MAX_READS_PER_BYTE: usize = 30;
/// The parser gets the text in pieces of this size, so that its reads can be counted.
const BYTES_PER_READ: usize = 256;

/// Every text is allowed this many more reports and reads, so that a small one is never stopped.
const BASIC_ALLOWANCE: usize = 10_000;

/// A text that tree-sitter has parsed.
pub struct SyntaxTree {
    tree: Tree,
    /// The text as the parser saw it. It has the same offsets as the real text.
    source: Vec<u8>,
    /// The lines that differ from the version whose tree was reused, if one was.
    pub changes: Vec<Change>,
}

impl SyntaxTree {
    /// Parses `text`. The parts that it shares with a `similar` version are not parsed again.
    pub fn parse(
        grammar: &Grammar,
        text: &Text,
        similar: Option<&Self>,
    ) -> Result<Self, NoOutline> {
        let load_grammar = grammar.loader.ok_or(NoOutline::GrammarDisabled)?;
        let mut parser = Parser::new();
        parser
            .set_language(&load_grammar())
            .map_err(|_| NoOutline::UnknownFormat)?;

        let source = masked(grammar, text);
        let mut changes = Vec::new();
        let mut old_tree = None;
        if let Some(similar) = similar {
            changes = changed_lines(&similar.source, &source);
            old_tree = Some(similar.edited(&changes, &source));
        }
        let tree = parse_within_limits(&mut parser, &source, old_tree.as_ref())?;
        Ok(Self {
            tree,
            source,
            changes,
        })
    }

    /// The tree itself. Copies of a tree share its nodes.
    pub fn shared(&self) -> Tree {
        self.tree.clone()
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root_node()
    }

    /// The lines of each of the innermost nodes that have a syntax error, in order.
    pub fn errors(&self) -> Vec<Range<usize>> {
        let mut errors = Vec::new();
        let mut pending = Vec::new();
        if self.root().has_error() {
            pending.push(self.root());
        }
        while let Some(node) = pending.pop() {
            let faulty_children: Vec<_> = node
                .children(&mut node.walk())
                .filter(Node::has_error)
                .collect();
            if node.is_error() || faulty_children.is_empty() {
                errors.push(node.start_position().row..node.end_position().row + 1);
            } else {
                pending.extend(faulty_children);
            }
        }
        errors.sort_by_key(|lines| lines.start);
        errors
    }

    /// A copy of the tree in which the `changes` that lead to `new_source` are marked as edited.
    fn edited(&self, changes: &[Change], new_source: &[u8]) -> Tree {
        let old = Text::new(&self.source);
        let new = Text::new(new_source);
        let mut tree = self.tree.clone();
        // The last change goes first, so that the offsets of the others stay valid.
        for change in changes.iter().rev() {
            let row = change.before.start;
            let start_byte = old.offset(row);
            tree.edit(&InputEdit {
                start_byte,
                old_end_byte: old.offset(change.before.end),
                new_end_byte: start_byte + new.slice(change.after.clone()).len(),
                start_position: Point::new(row, 0),
                old_end_position: Point::new(change.before.end, 0),
                new_end_position: Point::new(row + change.after.len(), 0),
            });
        }
        tree
    }
}

/// A copy of the text without the bytes that the parser would wrongly take for a syntax error.
fn masked(grammar: &Grammar, text: &Text) -> Vec<u8> {
    let mut source = text.bytes.to_vec();
    if std::str::from_utf8(&source).is_err() {
        mask_legacy_characters(&mut source);
    }
    (grammar.mask)(&mut source);
    source
}

fn parse_within_limits(
    parser: &mut Parser,
    source: &[u8],
    old_tree: Option<&Tree>,
) -> Result<Tree, NoOutline> {
    let mut reports_left = BASIC_ALLOWANCE + source.len() * MAX_STEPS_PER_BYTE / STEPS_PER_REPORT;
    let reads_left =
        Cell::new(BASIC_ALLOWANCE + source.len() * MAX_READS_PER_BYTE / BYTES_PER_READ);

    let mut on_progress = |state: &ParseState| {
        let cost = if state.has_error() {
            COST_OF_RECOVERY
        } else {
            1
        };
        reports_left = reports_left.saturating_sub(cost);
        if reports_left == 0 || reads_left.get() == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let mut read = |offset: usize, _| {
        reads_left.set(reads_left.get().saturating_sub(1));
        if reads_left.get() == 0 {
            // The only way to stop a scanner is to tell it that the text has ended.
            return &source[..0];
        }
        let rest = source.get(offset..).unwrap_or_default();
        &rest[..rest.len().min(BYTES_PER_READ)]
    };
    let options = ParseOptions::new().progress_callback(&mut on_progress);
    match parser.parse_with_options(&mut read, old_tree, Some(options)) {
        Some(tree) if reads_left.get() > 0 => Ok(tree),
        _ => Err(NoOutline::TooMuchWork),
    }
}
