//! A lock file read by its indentation. Programs write these files, one entry to a line or to an
//! indented block, in JSON, YAML, TOML and formats of their own alike. Reading them so keeps every
//! byte of an entry, and costs nothing for the entries that nobody looks into.

use std::borrow::Borrow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry<'a> {
    pub key: &'a str,
    /// From the start of its first line to the end of its last, less a separating comma.
    pub text: &'a str,
}

/// A text as `head`, the entries with a `gap` between each two, and `tail`.
#[derive(Clone, Debug, Default)]
pub struct Block<'a> {
    pub head: &'a str,
    pub entries: Vec<Entry<'a>>,
    pub gap: Option<&'a str>,
    pub tail: &'a str,
}

impl<'a> Block<'a> {
    /// The outermost entries of a file.
    pub fn of_file(text: &'a str) -> Self {
        if text.starts_with('{') {
            Self::within(text)
        } else {
            Self::scan(text, 0, 0)
        }
    }

    /// The entries that are indented under the first line of `text`.
    pub fn within(text: &'a str) -> Self {
        let first = first_line(text);
        Self::scan(text, first.len(), indentation(first) + 1)
    }

    /// The tables of a TOML file, keyed by their first line. `[package.x]` stays with its package.
    pub fn of_tables(text: &'a str) -> Self {
        let starts_table = |line: &str| {
            line.starts_with('[') && !line.trim_start_matches('[').starts_with("package.")
        };
        let mut spans: Vec<(usize, usize)> = Vec::new();
        for (start, line) in lines(text, 0) {
            match spans.last_mut() {
                Some(span) if !starts_table(line) => span.1 = start + line.len(),
                _ => spans.push((start, start + line.len())),
            }
        }
        Self::of_spans(text, &spans, first_line)
    }

    fn scan(text: &'a str, from: usize, least_indentation: usize) -> Self {
        let mut spans: Vec<(usize, usize)> = Vec::new();
        let mut level = None;
        for (start, line) in lines(text, from) {
            let depth = indentation(line);
            let content = &line[depth..];
            if spans.is_empty() && content.starts_with(['#', '-']) && depth == 0 {
                continue;
            }
            let level = *level.get_or_insert(depth.max(least_indentation));
            match spans.last_mut() {
                _ if depth < level => break,
                Some(span) if depth > level || content.starts_with(['}', ']', ':', '#']) => {
                    span.1 = start + line.len();
                }
                _ => spans.push((start, start + line.len())),
            }
        }
        if opens_brackets(first_line(text)) && from > 0 {
            for (_, end) in &mut spans {
                *end -= usize::from(text[..*end].ends_with(','));
            }
        }
        Self::of_spans(text, &spans, |entry| key_and_value(entry).0)
    }

    fn of_spans(text: &'a str, spans: &[(usize, usize)], key: fn(&str) -> &str) -> Self {
        let entries = spans.iter().map(|&(start, end)| Entry {
            key: key(&text[start..end]),
            text: &text[start..end],
        });
        Self {
            head: &text[..spans.first().map_or(text.len(), |span| span.0)],
            entries: entries.collect(),
            gap: spans.get(1).map(|second| &text[spans[0].1..second.0]),
            tail: &text[spans.last().map_or(text.len(), |span| span.1)..],
        }
    }

    /// Gives each entry the key that `key` finds in it. Neighbours with one key become one entry.
    /// `text` is what this block was read from.
    pub fn keyed_by(mut self, text: &'a str, key: impl Fn(Entry<'a>) -> &'a str) -> Self {
        let offset = |part: &str| part.as_ptr() as usize - text.as_ptr() as usize;
        for entry in &mut self.entries {
            entry.key = key(*entry);
        }
        self.entries.dedup_by(|next, group| {
            let is_same = next.key == group.key;
            if is_same {
                group.text = &text[offset(group.text)..offset(next.text) + next.text.len()];
            }
            is_same
        });
        self
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    /// The entries under `key`; none if it is absent.
    pub fn under(&self, key: &str) -> Vec<Entry<'a>> {
        self.get(key)
            .map_or(Vec::new(), |entry| entry.block().entries)
    }

    pub fn value(&self, key: &str) -> Option<&'a str> {
        self.get(key).map(Entry::value)
    }

    /// This block with other entries.
    pub fn filled_with(&self, entries: &[impl Borrow<str>]) -> String {
        let usual_gap = if opens_brackets(self.head.trim_end()) {
            ",\n"
        } else {
            "\n"
        };
        let entries = entries.join(self.gap.unwrap_or(usual_gap));
        [self.head, &entries, self.tail].concat()
    }

    /// This block with `text` in place of the entry under `key`.
    pub fn with(&self, key: &str, text: &str) -> String {
        let texts = self
            .entries
            .iter()
            .map(|entry| if entry.key == key { text } else { entry.text });
        self.filled_with(&texts.collect::<Vec<_>>())
    }
}

impl<'a> Entry<'a> {
    pub fn block(self) -> Block<'a> {
        Block::within(self.text)
    }

    /// What follows the key on its line, without quotes.
    pub fn value(self) -> &'a str {
        value_of(self.text)
    }
}

pub fn value_of(entry: &str) -> &str {
    unquoted(key_and_value(entry).1)
}

/// The value of the first line in `text`, at any depth, whose key is `key`.
pub fn first_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut fields = lines(text, 0).map(|(_, line)| key_and_value(line.trim_end_matches(',')));
    fields.find_map(|(name, value)| (name == key).then(|| unquoted(value)))
}

/// Splits `"key": value`, `key: value` and `key = value`. Any other line is all key.
fn key_and_value(entry: &str) -> (&str, &str) {
    let line = first_line(entry).trim();
    let quoted = ['"', '\'']
        .into_iter()
        .find_map(|quote| line.strip_prefix(quote)?.split_once(quote));
    match quoted {
        Some((key, rest)) => (key, rest.trim_start_matches([':', '=', ' '])),
        None => match line.split_once(' ') {
            Some((key, value)) if key.ends_with(':') => (key.trim_end_matches(':'), value),
            Some((key, value)) if value.starts_with("= ") => (key, &value[2..]),
            _ => (line.trim_end_matches(':'), ""),
        },
    }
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

/// The lines from `from` on that are not blank, each with its offset.
fn lines(text: &str, from: usize) -> impl Iterator<Item = (usize, &str)> {
    let ends = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(move |at| from + at);
    let mut next = from;
    ends.chain([text.len()]).filter_map(move |end| {
        let start = std::mem::replace(&mut next, end + 1);
        let line = text.get(start..end)?.trim_ascii_end();
        (!line.is_empty()).then_some((start, line))
    })
}
