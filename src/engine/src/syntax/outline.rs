//! A file as a tree of entries made of whole lines: the one view of structure that rules and
//! audit have, whatever the format.

use std::ops::Range;

use crate::text::{Text, is_blank};

#[derive(Debug, Default)]
pub struct Outline {
    pub entries: Vec<Entry>,
    /// The lines of each syntax error.
    pub errors: Vec<Range<usize>>,
    /// Strings and code blocks of several lines, in order.
    pub verbatim: Vec<Range<usize>>,
}

#[derive(Debug)]
pub struct Entry {
    pub role: Role,
    /// As a person would call it. Empty if it has no name.
    pub name: String,
    /// What tells it from its siblings. Empty if nothing but its text does.
    pub key: String,
    /// Whether a sibling has the same key, as overloads and repeated XML elements do.
    pub shares_key: bool,
    /// With the comments and attributes that cling to it, without blank lines around it.
    pub lines: Range<usize>,
    /// The first line after those comments and attributes.
    pub head: usize,
    pub children: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Import,
    Declaration,
    Key,
    Section,
    Bullet,
    Comment,
    /// Its place among its siblings has a meaning: a statement, an argument, an array's item.
    Ordered,
}

/// Siblings that follow each other.
#[derive(Clone, Debug)]
pub struct Run<'a> {
    /// The entries around them, outermost first.
    pub parents: Vec<&'a Entry>,
    pub siblings: &'a [Entry],
    pub range: Range<usize>,
}

impl Entry {
    pub fn new(role: Role, name: &[u8], lines: Range<usize>) -> Self {
        let name = String::from_utf8_lossy(name.trim_ascii()).into_owned();
        let key = name.clone();
        Self {
            role,
            name,
            key,
            shares_key: false,
            head: lines.start,
            lines,
            children: Vec::new(),
        }
    }

    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        depth_first(&self.children)
    }

    /// Whether it is a changelog's section for what is not yet released, by its heading or by a
    /// line of its own right under that.
    pub fn is_unreleased(&self, text: &Text) -> bool {
        if self.role != Role::Section {
            return false;
        }
        let heading = self.name.to_ascii_lowercase();
        let title = heading.trim_matches(|c: char| !c.is_alphanumeric());
        let first_line = self
            .children
            .first()
            .filter(|first| first.role != Role::Section)
            .map(|first| text.line(first.head).trim_ascii());
        ["unreleased", "in development", "not yet released"]
            .iter()
            .any(|mark| heading.contains(mark))
            || [
                "head",
                "main",
                "master",
                "next",
                "next release",
                "next version",
                "upcoming",
                "vnext",
            ]
            .contains(&title)
            || first_line.is_some_and(|line| line.eq_ignore_ascii_case(b"unreleased"))
    }
}

impl<'a> Run<'a> {
    pub fn entries(&self) -> &'a [Entry] {
        self.siblings.get(self.range.clone()).unwrap_or_default()
    }

    /// The lines from its first entry to its last.
    pub fn lines(&self) -> Option<Range<usize>> {
        Some(self.entries().first()?.lines.start..self.entries().last()?.lines.end)
    }

    /// Whether `lines` hold its entries whole, and nothing else but blank lines.
    pub fn fills(&self, lines: &Range<usize>, text: &Text) -> bool {
        let mut at = lines.start;
        for entry in self.entries() {
            if entry.lines.start < at || !is_blank(text.slice(at..entry.lines.start)) {
                return false;
            }
            at = entry.lines.end;
        }
        at <= lines.end && is_blank(text.slice(at..lines.end))
    }
}

impl Outline {
    /// The siblings that `lines` touch, in the innermost entry that holds more than those lines.
    pub fn run(&self, lines: &Range<usize>, text: &Text) -> Run<'_> {
        let lines = text.trim_blank_lines(lines.clone());
        let mut parents = Vec::new();
        let mut siblings = self.entries.as_slice();
        loop {
            let first = siblings.partition_point(|entry| entry.lines.end <= lines.start);
            let end = siblings
                .partition_point(|entry| entry.lines.start < lines.end)
                .max(first);
            match siblings.get(first..end) {
                Some([only])
                    if only.lines.start <= lines.start
                        && lines.end <= only.lines.end
                        && only.lines != lines =>
                {
                    parents.push(only);
                    siblings = &only.children;
                }
                _ => {
                    return Run {
                        parents,
                        siblings,
                        range: first..end,
                    };
                }
            }
        }
    }

    /// The entries that hold a line, outermost first.
    pub fn around(&self, line: usize) -> impl Iterator<Item = &Entry> {
        std::iter::successors(holder(&self.entries, line), move |entry| {
            holder(&entry.children, line)
        })
    }

    /// Every entry, each before its children.
    pub fn all(&self) -> impl Iterator<Item = &Entry> {
        depth_first(&self.entries)
    }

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

pub(super) fn mark_shared_keys(entries: &mut [Entry]) {
    let mut pending = vec![entries];
    while let Some(siblings) = pending.pop() {
        let mut keyed: Vec<_> = (0..siblings.len())
            .filter(|&at| !siblings[at].key.is_empty())
            .collect();
        keyed.sort_unstable_by_key(|&at| &siblings[at].key);
        for pair in keyed.windows(2) {
            if siblings[pair[0]].key == siblings[pair[1]].key {
                pair.iter().for_each(|&at| siblings[at].shares_key = true);
            }
        }
        pending.extend(
            siblings
                .iter_mut()
                .map(|entry| entry.children.as_mut_slice())
                .filter(|children| !children.is_empty()),
        );
    }
}

fn depth_first(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let mut pending: Vec<_> = entries.iter().rev().collect();
    std::iter::from_fn(move || {
        let entry = pending.pop()?;
        pending.extend(entry.children.iter().rev());
        Some(entry)
    })
}

fn holder(entries: &[Entry], line: usize) -> Option<&Entry> {
    let next = entries.partition_point(|entry| entry.lines.end <= line);
    entries.get(next).filter(|entry| entry.lines.start <= line)
}

/// Adds an entry to its siblings, with the comment that stands right above it.
pub(super) fn push_with_comment(siblings: &mut Vec<Entry>, mut entry: Entry) {
    let clings =
        |above: &mut Entry| above.role == Role::Comment && above.lines.end == entry.lines.start;
    if let Some(comment) = siblings.pop_if(clings) {
        entry.lines.start = comment.lines.start;
    }
    siblings.push(entry);
}
