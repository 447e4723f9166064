//! Splits a lock file into entries by its indentation.
//!
//! Programs write these files, so each entry is one line or one indented block, whether the format
//! is JSON, YAML, TOML or a tool's own. Reading them this way keeps every byte of an entry, and
//! costs nothing for the entries that nobody looks into.
//!
//! ```text
//! "dependencies": {      the head of the block
//!   "a": "^1.0.0",       an entry with the key `a`, and then the gap `,\n`
//!   "b": {               an entry with the key `b`, which can be split in turn
//!     "version": "2"
//!   }
//! }                      the tail
//! ```

use std::borrow::Borrow;
use std::ops::Range;

/// A key with all that belongs to it: one line, or a line and those indented under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LockEntry<'a> {
    pub key: &'a str,
    /// From the start of its first line to the end of its last, without a separating comma.
    pub text: &'a str,
}

/// A text that is split into entries. [`Block::filled_with`] puts it together again.
#[derive(Clone, Debug, Default)]
pub struct Block<'a> {
    /// The text before the first entry.
    pub head: &'a str,
    pub entries: Vec<LockEntry<'a>>,
    /// The text between two entries, if there are at least two.
    pub gap: Option<&'a str>,
    /// The text after the last entry.
    pub tail: &'a str,
}

impl<'a> Block<'a> {
    /// The outermost entries of a file.
    pub fn of_file(text: &'a str) -> Self {
        if text.starts_with('{') {
            return Self::within(text);
        }
        Self::from_ranges(text, &entry_ranges(text, 0, 0), key_of)
    }

    /// The entries that are indented under the first line of `text`.
    pub fn within(text: &'a str) -> Self {
        let opening = first_line(text);
        let mut ranges = entry_ranges(text, opening.len(), indentation(opening) + 1);
        if opens_brackets(opening) {
            // The comma between two entries belongs to the gap.
            for range in &mut ranges {
                if text[..range.end].ends_with(',') {
                    range.end -= 1;
                }
            }
        }
        Self::from_ranges(text, &ranges, key_of)
    }

    /// The tables of a TOML file, each with its first line as its key. A table such as
    /// `[package.extras]` is part of the package above it.
    pub fn of_tables(text: &'a str) -> Self {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for (start, line) in filled_lines(text, 0) {
            let end = start + line.len();
            let starts_table =
                line.starts_with('[') && !line.trim_start_matches('[').starts_with("package.");
            match ranges.last_mut() {
                Some(table) if !starts_table => table.end = end,
                _ => ranges.push(start..end),
            }
        }
        Self::from_ranges(text, &ranges, first_line)
    }

    fn from_ranges(text: &'a str, ranges: &[Range<usize>], key_of: fn(&str) -> &str) -> Self {
        let entries = ranges.iter().map(|range| LockEntry {
            key: key_of(&text[range.clone()]),
            text: &text[range.clone()],
        });
        let start = ranges.first().map_or(text.len(), |first| first.start);
        let end = ranges.last().map_or(text.len(), |last| last.end);
        let gap = match ranges {
            [first, second, ..] => Some(&text[first.end..second.start]),
            _ => None,
        };
        Self {
            head: &text[..start],
            entries: entries.collect(),
            gap,
            tail: &text[end..],
        }
    }

    /// Gives each entry the key that `key_of` finds in it, and joins neighbours that have the same
    /// key into one entry. `text` must be the text that this block was read from.
    pub fn keyed_by(mut self, text: &'a str, key_of: impl Fn(LockEntry<'a>) -> &'a str) -> Self {
        for entry in &mut self.entries {
            entry.key = key_of(*entry);
        }
        self.entries.dedup_by(|next, group| {
            let has_same_key = next.key == group.key;
            if has_same_key {
                let end = offset_in(text, next.text) + next.text.len();
                group.text = &text[offset_in(text, group.text)..end];
            }
            has_same_key
        });
        self
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.entries.iter().map(|entry| entry.key)
    }

    pub fn get(&self, key: &str) -> Option<LockEntry<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    /// The entries inside the entry `key`. There are none if it is absent.
    pub fn under(&self, key: &str) -> Vec<LockEntry<'a>> {
        self.get(key)
            .map_or(Vec::new(), |entry| entry.block().entries)
    }

    /// The value of the entry `key`.
    pub fn value(&self, key: &str) -> Option<&'a str> {
        self.get(key).map(LockEntry::value)
    }

    /// The text of this block, with `entries` in place of its own.
    pub fn filled_with(&self, entries: &[impl Borrow<str>]) -> String {
        let usual_gap = if opens_brackets(self.head.trim_end()) {
            ",\n"
        } else {
            "\n"
        };
        let entries = entries.join(self.gap.unwrap_or(usual_gap));
        [self.head, &entries, self.tail].concat()
    }

    /// The text of this block, with `text` in place of the entry `key`.
    pub fn replacing(&self, key: &str, text: &str) -> String {
        let texts: Vec<&str> = self
            .entries
            .iter()
            .map(|entry| if entry.key == key { text } else { entry.text })
            .collect();
        self.filled_with(&texts)
    }

    /// The texts of all entries but `key`.
    pub fn texts_without(&self, key: &str) -> Vec<&'a str> {
        let others = self.entries.iter().filter(|entry| entry.key != key);
        others.map(|entry| entry.text).collect()
    }
}

impl<'a> LockEntry<'a> {
    /// Splits this entry into those inside it.
    pub fn block(self) -> Block<'a> {
        Block::within(self.text)
    }

    /// What follows the key on its line, without quotes.
    pub fn value(self) -> &'a str {
        value_of(self.text)
    }
}

/// The byte ranges of the entries from the offset `from` on. The first entry sets the indentation
/// of all, and they end at the first line that has less.
fn entry_ranges(text: &str, from: usize, min_indentation: usize) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut entry_indentation = None;
    for (start, line) in filled_lines(text, from) {
        // Comments and YAML's `---` at the top of a file belong to the head.
        if ranges.is_empty() && line.starts_with(['#', '-']) {
            continue;
        }
        let depth = indentation(line);
        let entry_depth = *entry_indentation.get_or_insert(depth.max(min_indentation));
        if depth < entry_depth {
            break;
        }
        let continues_entry =
            depth > entry_depth || line[depth..].starts_with(['}', ']', ':', '#']);
        let end = start + line.len();
        match ranges.last_mut() {
            Some(entry) if continues_entry => entry.end = end,
            _ => ranges.push(start..end),
        }
    }
    ranges
}

fn key_of(entry: &str) -> &str {
    let (key, _) = key_and_value(entry);
    key
}

/// What follows the key on the first line of `entry`, without quotes.
pub fn value_of(entry: &str) -> &str {
    let (_, value) = key_and_value(entry);
    unquoted(value)
}

/// The value of the first line in `text`, at any depth, whose key is `key`.
pub fn first_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    filled_lines(text, 0)
        .map(|(_, line)| key_and_value(line.trim_end_matches(',')))
        .find(|(name, _)| *name == key)
        .map(|(_, value)| unquoted(value))
}

/// Splits `"key": value`, `key: value` and `key = value`. Any other line is a key with no value.
fn key_and_value(entry: &str) -> (&str, &str) {
    let line = first_line(entry).trim();
    let quoted_key = ['"', '\'']
        .into_iter()
        .find_map(|quote| line.strip_prefix(quote)?.split_once(quote));
    if let Some((key, rest)) = quoted_key {
        return (key, rest.trim_start_matches([':', '=', ' ']));
    }
    if let Some((key, rest)) = line.split_once(' ') {
        if key.ends_with(':') {
            return (key.trim_end_matches(':'), rest);
        }
        if let Some(value) = rest.strip_prefix("= ") {
            return (key, value);
        }
    }
    (line.trim_end_matches(':'), "")
}

pub fn unquoted(text: &str) -> &str {
    text.trim_matches(['"', '\''])
}

pub fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

fn opens_brackets(line: &str) -> bool {
    line.ends_with(['{', '['])
}

fn indentation(line: &str) -> usize {
    line.bytes()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()
}

/// Where `part`, which must be a slice of `text`, starts in it.
fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

/// The lines that are not blank, from the offset `from` on, each with its own offset.
fn filled_lines(text: &str, from: usize) -> impl Iterator<Item = (usize, &str)> {
    let ends = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(move |at| from + at);
    let mut next_start = from;
    ends.chain([text.len()]).filter_map(move |end| {
        let start = next_start;
        next_start = end + 1;
        let line = text.get(start..end)?.trim_ascii_end();
        (!line.is_empty()).then_some((start, line))
    })
}
