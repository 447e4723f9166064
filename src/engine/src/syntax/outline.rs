//! The structure of a file, as a tree of entries that consist of whole lines. It has the same shape
//! for every format, so a rule that is written for outlines works in all of them.
//!
//! ```text
//! import os              Import
//!
//! # A shape.             Declaration "Shape", which starts at its comment
//! class Shape:
//!     def area(self):        Declaration "area"
//!         return 1               Ordered
//! ```

use std::ops::Range;

use crate::text::{Text, is_blank};

/// A changelog's section is unreleased if its heading contains one of these.
const UNRELEASED_PHRASES: [&str; 3] = ["unreleased", "in development", "not yet released"];

/// It is also unreleased if its whole heading is one of these.
const UNRELEASED_TITLES: [&str; 8] = [
    "head",
    "main",
    "master",
    "next",
    "next release",
    "next version",
    "upcoming",
    "vnext",
];

/// The structure of one version of a file. All lines are counted from 0.
#[derive(Debug, Default)]
pub struct Outline {
    /// The top-level entries, in order.
    pub entries: Vec<Entry>,
    /// The lines of each syntax error.
    pub errors: Vec<Range<usize>>,
    /// The strings and code blocks of several lines, in order. White space in them is content.
    pub verbatim: Vec<Range<usize>>,
    /// The syntax tree, for questions about scope. It is kept only for code of a usual size.
    pub(super) tree: Option<tree_sitter::Tree>,
}

/// Whole lines that form a unit: an import, a function, a key with its value, a statement.
#[derive(Debug)]
pub struct Entry {
    pub role: Role,
    /// What a person would call it. Empty if it has no name.
    pub name: String,
    /// What identifies it among its siblings, such as a method's name and parameter types. Empty
    /// if it can be recognised only by its text.
    pub key: String,
    /// Whether a sibling has the same key, as overloads and repeated XML elements do.
    pub shares_key: bool,
    /// Its lines, including the comments and attributes right above it.
    pub lines: Range<usize>,
    /// The first line after those comments and attributes.
    pub head: usize,
    pub children: Vec<Entry>,
}

/// What kind of thing an entry is. That decides which rule may merge it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Import,
    /// Code that has a name, such as a function, a type, a field or a test.
    Declaration,
    /// A key with its value.
    Key,
    /// A heading in prose, with all that is under it.
    Section,
    /// An item of a bulleted list in prose.
    Bullet,
    /// A comment that belongs to no other entry.
    Comment,
    /// Something whose position matters: a statement, an argument, an item of an array.
    Ordered,
}

/// Consecutive siblings in an outline.
#[derive(Clone, Debug)]
pub struct SiblingRun<'a> {
    /// The entries that contain them, outermost first.
    pub parents: Vec<&'a Entry>,
    /// All the children of the innermost parent, including those outside the run.
    pub siblings: &'a [Entry],
    /// Which of the `siblings` are in the run.
    pub range: Range<usize>,
}

impl Entry {
    /// An entry without children, whose key is its name.
    pub fn new(role: Role, name: &[u8], lines: Range<usize>) -> Self {
        let name = String::from_utf8_lossy(name.trim_ascii()).into_owned();
        Self {
            role,
            key: name.clone(),
            name,
            shares_key: false,
            head: lines.start,
            lines,
            children: Vec::new(),
        }
    }

    /// Every entry inside this one, each before its own children.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        depth_first(&self.children)
    }

    /// Whether this is a changelog's section for the changes that are not released yet. Either its
    /// heading says so, or the first line under the heading does.
    pub fn is_unreleased(&self, text: &Text) -> bool {
        if self.role != Role::Section {
            return false;
        }
        let heading = self.name.to_ascii_lowercase();
        let title = heading.trim_matches(|c: char| !c.is_alphanumeric());
        let heading_says_so = UNRELEASED_TITLES.contains(&title)
            || UNRELEASED_PHRASES
                .iter()
                .any(|phrase| heading.contains(phrase));
        let first_line_says_so = self.children.first().is_some_and(|first| {
            let line = text.line(first.head).trim_ascii();
            first.role != Role::Section && line.eq_ignore_ascii_case(b"unreleased")
        });
        heading_says_so || first_line_says_so
    }

    /// Whether the entry has all of `lines`, and at least one more.
    fn strictly_contains(&self, lines: &Range<usize>) -> bool {
        self.lines.start <= lines.start && lines.end <= self.lines.end && self.lines != *lines
    }
}

impl<'a> SiblingRun<'a> {
    /// The siblings that are in the run.
    pub fn entries(&self) -> &'a [Entry] {
        self.siblings.get(self.range.clone()).unwrap_or_default()
    }

    /// The lines from its first entry to its last, unless it is empty.
    pub fn lines(&self) -> Option<Range<usize>> {
        Some(self.entries().first()?.lines.start..self.entries().last()?.lines.end)
    }

    /// Whether `lines` consist of exactly these entries and blank lines.
    pub fn fills(&self, lines: &Range<usize>, text: &Text) -> bool {
        let mut next_line = lines.start;
        for entry in self.entries() {
            let gap = next_line..entry.lines.start;
            if gap.end < gap.start || !is_blank(text.slice(gap)) {
                return false;
            }
            next_line = entry.lines.end;
        }
        next_line <= lines.end && is_blank(text.slice(next_line..lines.end))
    }
}

impl Outline {
    /// The siblings that overlap `lines`. They are children of the innermost entry that has all of
    /// those lines and more.
    pub fn run(&self, lines: &Range<usize>, text: &Text) -> SiblingRun<'_> {
        let lines = text.trim_blank_lines(lines.clone());
        let mut parents = Vec::new();
        let mut siblings = self.entries.as_slice();
        let mut range = overlapping(siblings, &lines);
        while let [only] = &siblings[range.clone()]
            && only.strictly_contains(&lines)
        {
            parents.push(only);
            siblings = &only.children;
            range = overlapping(siblings, &lines);
        }
        SiblingRun {
            parents,
            siblings,
            range,
        }
    }

    /// The entries that contain a line, outermost first.
    pub fn around(&self, line: usize) -> impl Iterator<Item = &Entry> {
        std::iter::successors(entry_at(&self.entries, line), move |entry| {
            entry_at(&entry.children, line)
        })
    }

    /// Whether a line is a part of an import.
    pub fn is_in_import(&self, line: usize) -> bool {
        self.around(line).any(|entry| entry.role == Role::Import)
    }

    /// Every entry, each before its children.
    pub fn all(&self) -> impl Iterator<Item = &Entry> {
        depth_first(&self.entries)
    }

    /// Whether a syntax error overlaps `lines`.
    pub fn has_error_in(&self, lines: &Range<usize>) -> bool {
        self.errors
            .iter()
            .any(|error| error.start < lines.end && lines.start < error.end)
    }

    /// Whether the line starts inside a string or a code block.
    pub fn is_verbatim(&self, line: usize) -> bool {
        let next = self.verbatim.partition_point(|lines| lines.end <= line);
        self.verbatim
            .get(next)
            .is_some_and(|lines| lines.start < line)
    }
}

/// Sets [`Entry::shares_key`] on the entries of a whole outline.
pub(super) fn mark_shared_keys(entries: &mut [Entry]) {
    let mut pending = vec![entries];
    while let Some(siblings) = pending.pop() {
        let mut by_key: Vec<&mut Entry> = siblings
            .iter_mut()
            .filter(|entry| !entry.key.is_empty())
            .collect();
        by_key.sort_unstable_by(|one, other| one.key.cmp(&other.key));
        for group in by_key.chunk_by_mut(|one, other| one.key == other.key) {
            if group.len() > 1 {
                group.iter_mut().for_each(|entry| entry.shares_key = true);
            }
        }
        for entry in siblings {
            if !entry.children.is_empty() {
                pending.push(&mut entry.children);
            }
        }
    }
}

/// Adds an entry to its siblings. A comment right above it becomes part of it.
pub(super) fn push_absorbing_comment_above(siblings: &mut Vec<Entry>, mut entry: Entry) {
    let comment_above = siblings
        .pop_if(|above| above.role == Role::Comment && above.lines.end == entry.lines.start);
    if let Some(comment) = comment_above {
        entry.lines.start = comment.lines.start;
    }
    siblings.push(entry);
}

fn depth_first(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let mut pending: Vec<_> = entries.iter().rev().collect();
    std::iter::from_fn(move || {
        let entry = pending.pop()?;
        pending.extend(entry.children.iter().rev());
        Some(entry)
    })
}

/// The indices of the siblings that overlap `lines`.
fn overlapping(siblings: &[Entry], lines: &Range<usize>) -> Range<usize> {
    let start = siblings.partition_point(|entry| entry.lines.end <= lines.start);
    let end = siblings.partition_point(|entry| entry.lines.start < lines.end);
    start..end.max(start)
}

/// The sibling that contains `line`.
fn entry_at(siblings: &[Entry], line: usize) -> Option<&Entry> {
    let next = siblings.partition_point(|entry| entry.lines.end <= line);
    siblings.get(next).filter(|entry| entry.lines.start <= line)
}
