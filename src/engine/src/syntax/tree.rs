//! Parses a text with tree-sitter and reads its outline off the tree.

use std::cell::Cell;
use std::ops::{ControlFlow, Range};

use foldhash::HashMap;
use tree_sitter::{InputEdit, Node, ParseOptions, ParseState, Parser, Point, Tree};

use super::NoOutline;
use super::grammar::{Grammar, Row};
use super::language::Language;
use super::outline::{Entry, Outline, Role, push_with_comment};
use super::unchanged::Unchanged;
use crate::diff::{Change, changed_lines};
use crate::text::{Text, indentation, is_blank};

const MAX_DEPTH: usize = 256;

/// The YAML scanner overruns a buffer at about 250 levels, and an indentation can open two.
const MAX_INDENTATIONS: usize = 100;

/// Ordinary code takes under one step a byte. A step of recovery from an error costs far more.
const MAX_STEPS_PER_BYTE: usize = 5;
const STEPS_PER_REPORT: usize = 100;
const COST_OF_RECOVERY: usize = 10;

/// Some scanners read the same text over and over, which the count of steps does not show.
const MAX_READS_PER_BYTE: usize = 30;
const BYTES_PER_READ: usize = 256;

pub struct Parsed {
    tree: Tree,
    source: Vec<u8>,
    /// From the version that it was parsed as an edit of.
    changes: Vec<Change>,
}

impl Parsed {
    /// Parses `text`, reusing what it shares with a version already parsed.
    pub fn new(grammar: &Grammar, text: &Text, similar: Option<&Self>) -> Result<Self, NoOutline> {
        // Every byte keeps its place, but a legacy encoding must not look like a syntax error.
        let mut source = text.bytes.to_vec();
        if std::str::from_utf8(&source).is_err() {
            super::tokens::mask_legacy_characters(&mut source);
        }
        (grammar.mask)(&mut source);
        let mut parser = Parser::new();
        parser
            .set_language(&(grammar.parser)())
            .map_err(|_| NoOutline::UnknownFormat)?;
        let mut reports_left = 10_000 + source.len() * MAX_STEPS_PER_BYTE / STEPS_PER_REPORT;
        let reads_left = Cell::new(10_000 + source.len() * MAX_READS_PER_BYTE / BYTES_PER_READ);
        let mut count = |state: &ParseState| {
            reports_left = reports_left.saturating_sub(if state.has_error() {
                COST_OF_RECOVERY
            } else {
                1
            });
            if reports_left == 0 || reads_left.get() == 0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let mut read = |at: usize, _| {
            reads_left.set(reads_left.get().saturating_sub(1));
            let rest = source
                .get(at..)
                .filter(|_| reads_left.get() > 0)
                .unwrap_or_default();
            &rest[..rest.len().min(BYTES_PER_READ)]
        };
        let (old, changes) = similar.map(|similar| similar.edited_into(&source)).unzip();
        let options = ParseOptions::new().progress_callback(&mut count);
        let tree = parser.parse_with_options(&mut read, old.as_ref(), Some(options));
        let tree = tree
            .filter(|_| reads_left.get() > 0)
            .ok_or(NoOutline::TooMuchWork)?;
        Ok(Self {
            tree,
            source,
            changes: changes.unwrap_or_default(),
        })
    }

    fn edited_into(&self, source: &[u8]) -> (Tree, Vec<Change>) {
        let (old, new) = (Text::new(&self.source), Text::new(source));
        let mut tree = self.tree.clone();
        let changes = changed_lines(old.bytes, new.bytes);
        // From the last change to the first, so that the old offsets stay true.
        for change in changes.iter().rev() {
            let (row, start_byte) = (change.before.start, old.offset(change.before.start));
            tree.edit(&InputEdit {
                start_byte,
                old_end_byte: old.offset(change.before.end),
                new_end_byte: start_byte + new.slice(change.after.clone()).len(),
                start_position: Point::new(row, 0),
                old_end_position: Point::new(change.before.end, 0),
                new_end_position: Point::new(row + change.after.len(), 0),
            });
        }
        (tree, changes)
    }

    /// `similar` is the outline of the version that this was parsed as an edit of.
    pub fn outline(
        &self,
        language: &Language,
        grammar: &Grammar,
        text: &Text,
        similar: Option<&Outline>,
    ) -> Result<Outline, NoOutline> {
        let mut rows: HashMap<_, Vec<_>> = HashMap::default();
        for row in grammar.rows {
            for pattern in row.kinds.split(' ') {
                let (parents, kind) = pattern.rsplit_once('>').unwrap_or(("", pattern));
                rows.entry(kind).or_default().push((parents, row));
            }
        }
        let root = self.tree.root_node();
        let mut reader = Reader {
            language,
            grammar,
            text,
            rows,
            unchanged: similar.map(|outline| Unchanged {
                outline,
                changes: &self.changes,
            }),
            ancestors: Vec::new(),
            verbatim: Vec::new(),
        };
        let mut entries = Vec::new();
        reader.read_children(root, &(0..0), &mut entries)?;
        let mut errors = errors(root);
        if errors.is_empty()
            && let Some(offset) = (grammar.hidden_error)(text.bytes)
        {
            let line =
                memchr::memchr_iter(b'\n', text.bytes.get(..offset).unwrap_or_default()).count();
            errors.push(line..line + 1);
        }
        Ok(Outline {
            entries,
            errors,
            verbatim: reader.verbatim,
        })
    }
}

/// Whether a text nests more deeply than the scanners that keep a stack of open blocks can bear.
pub fn nests_too_deeply(language: &Language, text: &Text) -> bool {
    let mut open = Vec::new();
    let too_indented = |line: &[u8]| {
        let margin = indentation(line).len();
        open.truncate(open.partition_point(|&outer| outer < margin));
        // In YAML, `- - key: value` opens three blocks on one line.
        let marks = line[margin..]
            .iter()
            .take_while(|byte| b"-?: \t".contains(byte))
            .count();
        open.extend(
            (margin..=margin + marks)
                .filter(|&at| at == margin || line[at - 1].is_ascii_whitespace()),
        );
        open.len() > MAX_INDENTATIONS
    };
    let mut tags = 0usize;
    let too_many_tags = |pair: &[u8; 2]| {
        match pair {
            b"</" | b"/>" => tags = tags.saturating_sub(1),
            [b'<', next] if next.is_ascii_alphabetic() => tags += 1,
            _ => {}
        }
        tags > MAX_DEPTH
    };
    (language.indentation_matters
        && text
            .lines()
            .filter(|line| !is_blank(line))
            .any(too_indented))
        || (language.starts_comment(b"<!--") && text.bytes.array_windows().any(too_many_tags))
}

fn errors(root: Node) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        let before = pending.len();
        if node.has_error() && !node.is_error() {
            pending.extend(node.children(&mut node.walk()).filter(Node::has_error));
        }
        if node.has_error() && pending.len() == before {
            found.push(node.start_position().row..node.end_position().row + 1);
        }
    }
    found.sort_by_key(|lines| lines.start);
    found
}

struct Reader<'a> {
    language: &'a Language,
    grammar: &'a Grammar,
    text: &'a Text<'a>,
    /// For each kind of node, the rows that may fit and the parents that each asks for.
    rows: HashMap<&'a str, Vec<(&'a str, &'a Row)>>,
    unchanged: Option<Unchanged<'a>>,
    ancestors: Vec<&'a str>,
    verbatim: Vec<Range<usize>>,
}

impl<'a> Reader<'a> {
    /// Collects the outermost nodes under `node` that have lines to themselves. `parent` is the
    /// lines of the entry that they are in.
    fn read_children(
        &mut self,
        node: Node<'a>,
        parent: &Range<usize>,
        entries: &mut Vec<Entry>,
    ) -> Result<(), NoOutline> {
        if self.ancestors.len() >= MAX_DEPTH {
            return Err(NoOutline::TooDeep);
        }
        self.ancestors.push(node.kind());
        let mut attributes: Option<Range<usize>> = None;
        for child in node.named_children(&mut node.walk()) {
            let Some((lines, is_alone)) = self.lines_of(child) else {
                continue;
            };
            let kind = child.kind();
            let is_string = self.grammar.strings.contains(&kind);
            if is_string && lines.len() > 1 {
                self.verbatim.push(lines.clone());
            }
            if !is_alone || lines == *parent || self.grammar.wrappers.contains(&kind) {
                if !is_string && (is_alone || lines.len() > 1) {
                    self.read_children(child, parent, entries)?;
                }
            } else if self.grammar.attributes.contains(&kind)
                || (is_comment(kind) && attributes.is_some())
            {
                attributes = Some(attributes.map_or(lines.start, |above| above.start)..lines.end);
            } else {
                let mut entry = self.entry(child, lines.clone());
                entry.lines.start = attributes.take().map_or(lines.start, |above| above.start);
                if lines.len() > 1
                    && !is_string
                    && !matches!(entry.role, Role::Comment | Role::Import)
                    && !self
                        .unchanged
                        .is_some_and(|known| known.fill(&mut entry, &mut self.verbatim))
                {
                    self.read_children(child, &lines, &mut entry.children)?;
                }
                let trailing = take_trailing_comments(&mut entry, self.text);
                push_with_comment(entries, entry);
                entries.extend(trailing);
            }
        }
        entries.extend(attributes.map(|lines| Entry::new(Role::Ordered, b"", lines)));
        self.ancestors.pop();
        Ok(())
    }

    /// The lines of a node that is not blank, and whether it has them to itself, but for a
    /// separator and a comment after it.
    fn lines_of(&self, node: Node) -> Option<(Range<usize>, bool)> {
        let range = node.byte_range();
        let own = self.text.bytes.get(range.clone())?;
        let start = range.end - own.trim_ascii_start().len();
        let end = range.start + own.trim_ascii_end().len();
        if start >= end {
            return None;
        }
        let line_ends = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
        let first = node.start_position().row + line_ends(&own[..start - range.start]);
        let last = node
            .end_position()
            .row
            .checked_sub(line_ends(&own[end - range.start..]))?;
        let before = self.text.bytes.get(self.text.offset(first)..start)?;
        let after = self
            .text
            .bytes
            .get(end..self.text.offset(last + 1))?
            .trim_ascii_start();
        let after = match after {
            [b',' | b';', rest @ ..] => rest.trim_ascii_start(),
            _ => after,
        };
        let is_alone =
            is_blank(before) && (after.is_empty() || self.language.starts_comment(after));
        Some((first..last + 1, is_alone))
    }

    fn entry(&self, node: Node, lines: Range<usize>) -> Entry {
        if is_comment(node.kind()) {
            return Entry::new(Role::Comment, b"", lines);
        }
        let rows = self.rows.get(node.kind()).into_iter().flatten();
        let identified = rows
            .filter(|(parents, _)| {
                let mut actual = self.ancestors.iter().rev();
                parents.is_empty()
                    || parents
                        .rsplit('>')
                        .all(|parent| actual.next() == Some(&parent))
            })
            .find_map(|(_, row)| Some((row.role, row.identify(node, self.text.bytes)?)));
        let Some((role, parts)) = identified else {
            return Entry::new(Role::Ordered, b"", lines);
        };
        let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'');
        let name: Vec<u8> = parts
            .first()
            .into_iter()
            .copied()
            .flatten()
            .copied()
            .filter(|byte| !is_quote(byte))
            .collect();
        let mut key = parts.join(&b'/');
        key.retain(|byte| !is_quote(byte) && (role == Role::Key || !byte.is_ascii_whitespace()));
        Entry {
            key: key.escape_ascii().to_string(),
            ..Entry::new(role, &name, lines)
        }
    }
}

fn is_comment(kind: &str) -> bool {
    kind.ends_with("omment")
}

/// Where no bracket closes an entry, the parser hands it the comments above the next one.
fn take_trailing_comments(entry: &mut Entry, text: &Text) -> Vec<Entry> {
    let mut trailing = Vec::new();
    while let Some(comment) = entry
        .children
        .pop_if(|last| last.role == Role::Comment && last.lines.end == entry.lines.end)
    {
        entry.lines = text.trim_blank_lines(entry.lines.start..comment.lines.start);
        trailing.push(comment);
    }
    trailing.reverse();
    trailing
}
