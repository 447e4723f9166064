//! Turns a tree-sitter syntax tree into an outline.
//!
//! The engine merges whole lines, so only a node that has its lines to itself becomes an entry.
//!
//! Each language has a table in `languages/`, whose [`Grammar`] lists [`Row`]s. A row says what some
//! kinds of node are, and how to recognise one in another version. For example, Python's row
//! `declaration("function_definition", "name")` makes `def f():` a declaration with the name `f`.

use std::ops::Range;

use foldhash::HashMap;
use tree_sitter::Node;

use super::grammar::{Grammar, Row};
use super::language::Language;
use super::limits::{MAX_DEPTH, MAX_KEPT_TREE_BYTES, NoOutline};
use super::node_identity::identify;
use super::outline::{Entry, Outline, Role, push_absorbing_comment_above};
use super::parse::SyntaxTree;
use super::unchanged::SimilarOutline;
use crate::text::{Text, count_line_ends, is_blank};

/// The outline of `text`, whose syntax tree is `tree`.
///
/// `similar` only saves time. If `tree` was parsed as an edit of another version, pass that version's
/// outline, and each unchanged entry copies its children from there.
pub fn read_outline(
    tree: &SyntaxTree,
    language: &Language,
    grammar: &Grammar,
    text: &Text,
    similar: Option<&Outline>,
) -> Result<Outline, NoOutline> {
    let mut reader = TreeReader {
        language,
        grammar,
        text,
        rows_by_kind: rows_by_kind(grammar),
        similar: similar.map(|outline| SimilarOutline {
            outline,
            changes: &tree.changes,
        }),
        ancestors: Vec::new(),
        verbatim: Vec::new(),
    };
    let mut entries = Vec::new();
    let no_parent = 0..0;
    reader.read_children(tree.root(), &no_parent, &mut entries)?;

    let mut errors = tree.errors();
    // A parser may accept text that the format forbids.
    if errors.is_empty()
        && let Some(offset) = (grammar.hidden_error)(text.bytes)
    {
        let line = count_line_ends(text.bytes.get(..offset).unwrap_or_default());
        errors.push(line..line + 1);
    }
    Ok(Outline {
        entries,
        errors,
        verbatim: reader.verbatim,
        tree: (grammar.scope.is_some() && text.bytes.len() <= MAX_KEPT_TREE_BYTES)
            .then(|| tree.shared()),
    })
}

/// A row of the grammar's table that may fit a certain kind of node.
struct CandidateRow<'a> {
    /// The kinds of the node's nearest ancestors, as `grandparent>parent`. Empty if any will do.
    required_parents: &'a str,
    row: &'a Row,
}

fn rows_by_kind(grammar: &Grammar) -> HashMap<&str, Vec<CandidateRow<'_>>> {
    let mut rows: HashMap<_, Vec<_>> = HashMap::default();
    for row in grammar.rows {
        for pattern in row.kinds.split(' ') {
            let (required_parents, kind) = pattern.rsplit_once('>').unwrap_or(("", pattern));
            rows.entry(kind).or_default().push(CandidateRow {
                required_parents,
                row,
            });
        }
    }
    rows
}

/// Where a node is in the text.
struct NodeLines {
    lines: Range<usize>,
    /// Whether nothing else is on these lines, apart from a separator and a comment after the node.
    is_alone: bool,
}

/// What a node contributes to the outline.
enum NodeUse {
    /// It becomes an entry.
    Entry,
    /// It belongs to the next entry.
    Attribute,
    /// It is no entry itself, but nodes inside it may be.
    Container,
    /// Neither it nor anything inside it is an entry.
    Nothing,
}

/// The state of one walk through a syntax tree.
struct TreeReader<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    text: &'a Text<'a>,
    rows_by_kind: HashMap<&'a str, Vec<CandidateRow<'a>>>,
    similar: Option<SimilarOutline<'a>>,
    /// The kinds of the nodes around the one that is being read, outermost first.
    ancestors: Vec<&'a str>,
    /// The strings of several lines that were found so far.
    verbatim: Vec<Range<usize>>,
}

impl<'a> TreeReader<'a> {
    /// Adds to `entries` the outermost nodes inside `node` that have their lines to themselves.
    /// `parent_lines` are the lines of the entry that they will be the children of.
    fn read_children(
        &mut self,
        node: Node<'a>,
        parent_lines: &Range<usize>,
        entries: &mut Vec<Entry>,
    ) -> Result<(), NoOutline> {
        if self.ancestors.len() >= MAX_DEPTH {
            return Err(NoOutline::TooDeep);
        }
        self.ancestors.push(node.kind());
        // The lines of the attributes that wait for their entry. If their own node shares its line
        // and so is no entry, they and that line go with the next one, which keeps them together.
        let mut attributes: Option<Range<usize>> = None;
        for child in node.named_children(&mut node.walk()) {
            let Some(place) = self.lines_of(child) else {
                continue;
            };
            let kind = child.kind();
            let lines = place.lines.clone();
            if lines.len() > 1 && self.is_string(kind) {
                self.verbatim.push(lines.clone());
            }
            let first_line = attributes.as_ref().map_or(lines.start, |above| above.start);
            match self.classify(child, &place, parent_lines) {
                NodeUse::Nothing => {}
                NodeUse::Container => self.read_children(child, parent_lines, entries)?,
                NodeUse::Attribute => attributes = Some(first_line..lines.end),
                // A comment between an attribute and its entry must not separate the two.
                NodeUse::Entry if attributes.is_some() && is_comment(kind) => {
                    attributes = Some(first_line..lines.end);
                }
                NodeUse::Entry => {
                    attributes = None;
                    let mut entry = self.read_entry(child, &lines, first_line)?;
                    let trailing_comments = take_trailing_comments(&mut entry, self.text);
                    push_absorbing_comment_above(entries, entry);
                    entries.extend(trailing_comments);
                }
            }
        }
        if let Some(lines) = attributes {
            entries.push(anonymous_entry(lines));
        }
        self.ancestors.pop();
        Ok(())
    }

    fn classify(&self, node: Node, place: &NodeLines, parent_lines: &Range<usize>) -> NodeUse {
        let kind = node.kind();
        // A node that fills its parent's lines, such as the call in a statement, is the same entry
        // again. A wrapper, such as the body of a class, only groups the entries inside it.
        let has_own_lines = place.is_alone && place.lines != *parent_lines;
        if has_own_lines && !self.is_wrapper(node) {
            return if self.grammar.attributes.contains(&kind) {
                NodeUse::Attribute
            } else {
                NodeUse::Entry
            };
        }
        let may_hold_whole_lines = place.is_alone || place.lines.len() > 1;
        if may_hold_whole_lines && !self.is_string(kind) {
            NodeUse::Container
        } else {
            NodeUse::Nothing
        }
    }

    fn is_wrapper(&self, node: Node) -> bool {
        if self.grammar.document != Some(node.kind()) {
            return self.grammar.wrappers.contains(&node.kind());
        }
        let neighbours = [node.prev_named_sibling(), node.next_named_sibling()];
        !neighbours
            .iter()
            .flatten()
            .any(|neighbour| neighbour.kind() == node.kind())
    }

    fn is_string(&self, kind: &str) -> bool {
        self.grammar.strings.contains(&kind)
    }

    /// The entry for a node on `lines`, with its children. Its attributes start at `first_line`.
    fn read_entry(
        &mut self,
        node: Node<'a>,
        lines: &Range<usize>,
        first_line: usize,
    ) -> Result<Entry, NoOutline> {
        let mut entry = self.childless_entry(node, lines.clone());
        entry.lines.start = first_line;

        let is_indivisible = lines.len() <= 1
            || self.is_string(node.kind())
            || matches!(entry.role, Role::Comment | Role::Import);
        if is_indivisible {
            return Ok(entry);
        }
        match self.similar.and_then(|similar| similar.contents_of(&entry)) {
            Some(copied) => {
                entry.children = copied.children;
                self.verbatim.extend(copied.verbatim);
            }
            None => self.read_children(node, lines, &mut entry.children)?,
        }
        Ok(entry)
    }

    /// The lines of a node, without the white space at its ends. A blank node has none.
    fn lines_of(&self, node: Node) -> Option<NodeLines> {
        let bytes = self.text.bytes;
        let range = node.byte_range();
        let node_text = bytes.get(range.clone())?;
        let start = range.end - node_text.trim_ascii_start().len();
        let end = range.start + node_text.trim_ascii_end().len();
        if start >= end {
            return None;
        }
        let first_line = node.start_position().row + count_line_ends(&bytes[range.start..start]);
        let trailing_line_ends = count_line_ends(&bytes[end..range.end]);
        let last_line = node.end_position().row.checked_sub(trailing_line_ends)?;

        let before = bytes.get(self.text.offset(first_line)..start)?;
        let after = bytes.get(end..self.text.offset(last_line + 1))?;
        let after_separator = match after.trim_ascii_start() {
            [b',' | b';', rest @ ..] => rest.trim_ascii_start(),
            rest => rest,
        };
        let ends_its_line =
            after_separator.is_empty() || self.language.starts_comment(after_separator);
        Some(NodeLines {
            lines: first_line..last_line + 1,
            is_alone: is_blank(before) && ends_its_line,
        })
    }

    /// The entry for a node, with the role and the identity from the first row that fits it.
    fn childless_entry(&self, node: Node, lines: Range<usize>) -> Entry {
        if is_comment(node.kind()) {
            return Entry::new(Role::Comment, b"", lines);
        }
        let candidates = self.rows_by_kind.get(node.kind()).into_iter().flatten();
        for candidate in candidates {
            if self.is_under(candidate.required_parents)
                && let Some(parts) = identify(node, candidate.row.identity, self.text.bytes)
            {
                return named_entry(candidate.row.role, &parts, lines);
            }
        }
        anonymous_entry(lines)
    }

    /// Whether the nearest ancestors have the kinds in `parents`, such as `class_definition>block`.
    fn is_under(&self, parents: &str) -> bool {
        let mut ancestors = self.ancestors.iter().rev();
        parents.is_empty()
            || parents
                .rsplit('>')
                .all(|parent| ancestors.next() == Some(&parent))
    }
}

/// An entry that no row recognises. It is known only by its text and its place among its siblings.
fn anonymous_entry(lines: Range<usize>) -> Entry {
    Entry::new(Role::Ordered, b"", lines)
}

/// For a Java method with the `parts` `add` and `(int, int)`, the entry's `name` is `add`, which is
/// what other code calls it. Its `key` is `add/(int,int)`, which tells it from its overloads.
///
/// Neither has quotes. The `key` has no white space either, except in a data file, where `a b` and
/// `ab` are different entries.
fn named_entry(role: Role, parts: &[&[u8]], lines: Range<usize>) -> Entry {
    let mut name = parts.first().copied().unwrap_or_default().to_vec();
    name.retain(|&byte| !is_quote(byte));
    let mut key = parts.join(&b'/');
    key.retain(|&byte| !is_quote(byte));
    if role != Role::Key {
        key.retain(|byte| !byte.is_ascii_whitespace());
    }
    Entry {
        key: key.escape_ascii().to_string(),
        ..Entry::new(role, &name, lines)
    }
}

fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'')
}

/// Grammars call these nodes `comment`, `line_comment`, `Comment` and so on.
fn is_comment(kind: &str) -> bool {
    kind.ends_with("comment") || kind.ends_with("Comment")
}

/// Removes the comments at the very end of an entry, and returns them.
///
/// If no bracket closes an entry, as in Python or YAML, the parser counts the comments above the
/// next entry as part of this one.
fn take_trailing_comments(entry: &mut Entry, text: &Text) -> Vec<Entry> {
    let mut comments = Vec::new();
    while let Some(comment) = entry
        .children
        .pop_if(|last| last.role == Role::Comment && last.lines.end == entry.lines.end)
    {
        entry.lines = text.trim_blank_lines(entry.lines.start..comment.lines.start);
        comments.push(comment);
    }
    comments.reverse();
    comments
}
