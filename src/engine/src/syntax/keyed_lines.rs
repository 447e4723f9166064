//! Outlines of the formats that hold one key a line, under at most one level of sections.

use bstr::ByteSlice;

use super::outline::{Entry, Outline, Role, push_with_comment};
use crate::text::{Text, is_blank};

enum Line {
    Comment,
    Section(Vec<u8>),
    EndOfSection,
    Key(Vec<u8>),
    /// A line whose place matters.
    Ordered,
    /// More of the entry above.
    Continuation,
}

/// Java's `.properties` and `.env`.
pub fn properties(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#' | b'!', ..] => Line::Comment,
        line => Line::Key(up_to(line.strip_prefix(b"export ").unwrap_or(line), b"=: \t").to_vec()),
    })
}

pub fn ini(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#' | b';', ..] => Line::Comment,
        [b'[', name @ .., b']'] => Line::Section(name.to_vec()),
        trimmed if is_indented(line) && !trimmed.contains_str(" = ") => Line::Continuation,
        trimmed => Line::Key(up_to(trimmed, b"=:").to_vec()),
    })
}

pub fn go_mod(text: &Text) -> Outline {
    scan(text, |line| match *line.fields().collect::<Vec<_>>() {
        [[b'/', b'/', ..], ..] => Line::Comment,
        [directive, b"(", ..] => Line::Section(directive.to_vec()),
        [b")", ..] => Line::EndOfSection,
        [
            directive @ (b"require" | b"replace" | b"exclude" | b"retract" | b"tool" | b"use"),
            module,
            ..,
        ] => Line::Key([directive, b" ", module].concat()),
        [first, ..] => Line::Key(first.to_vec()),
        [] => Line::Continuation,
    })
}

/// Pip's requirements. One package may stand once for each environment marker.
pub fn requirements(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        _ if is_indented(line) => Line::Continuation,
        [b'#', ..] => Line::Comment,
        line if line.starts_with(b"-") || line.contains_str("://") => Line::Key(line.to_vec()),
        line => {
            let name = up_to(line, b"=<>!~[;@ \t#")
                .to_ascii_lowercase()
                .replace("_", "-");
            let marker = line
                .find_byte(b';')
                .map_or(&line[..0], |at| up_to(&line[at..], b"#\\"));
            Line::Key([&name, marker].concat())
        }
    })
}

/// Lists such as `.gitignore`, in which only an exception (`!`) depends on its place.
pub fn line_set(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#', ..] => Line::Comment,
        [b'!', ..] => Line::Ordered,
        line => Line::Key(line.to_vec()),
    })
}

/// Gettext catalogues: a message is a paragraph, known by its context and its id.
pub fn gettext(text: &Text) -> Outline {
    let mut entries = Vec::new();
    let mut at = 0;
    while at < text.line_count() {
        let end = (at..text.line_count())
            .find(|&line| is_blank(text.line(line)))
            .unwrap_or(text.line_count());
        if end > at {
            let lines = (at..end)
                .map(|line| text.line(line).trim_ascii())
                .filter(|line| !line.starts_with(b"#"));
            let id = lines.take_while(|line| {
                !line.starts_with(b"msgstr") && !line.starts_with(b"msgid_plural")
            });
            let id = id.collect::<Vec<_>>().concat().replace("\"\"", "");
            entries.push(Entry::new(
                if id.is_empty() {
                    Role::Comment
                } else {
                    Role::Key
                },
                &id,
                at..end,
            ));
        }
        at = end + 1;
    }
    Outline {
        entries,
        ..Outline::default()
    }
}

fn is_indented(line: &[u8]) -> bool {
    line.first().is_some_and(u8::is_ascii_whitespace)
}

fn up_to<'a>(line: &'a [u8], stops: &[u8]) -> &'a [u8] {
    &line[..line.find_byteset(stops).unwrap_or(line.len())]
}

fn scan(text: &Text, classify: impl Fn(&[u8]) -> Line) -> Outline {
    let mut entries: Vec<Entry> = Vec::new();
    // Where the open section's heading stands in `entries`; its keys follow it until it closes.
    let mut section = None;
    let mut is_continued = false;
    for (at, line) in text.lines().enumerate().filter(|(_, line)| !is_blank(line)) {
        let kind = if is_continued {
            Line::Continuation
        } else {
            classify(line)
        };
        is_continued = line.trim_ascii_end().ends_with(b"\\") && !matches!(kind, Line::Comment);
        let entry = |role, name: &[u8]| Entry::new(role, name, at..at + 1);
        match kind {
            Line::Comment => push_with_comment(&mut entries, entry(Role::Comment, b"")),
            Line::Key(name) => push_with_comment(&mut entries, entry(Role::Key, &name)),
            Line::Ordered => push_with_comment(&mut entries, entry(Role::Ordered, b"")),
            Line::Continuation => match entries.last_mut() {
                Some(last) => last.lines.end = at + 1,
                None => entries.push(entry(Role::Ordered, b"")),
            },
            Line::Section(name) => {
                push_with_comment(&mut entries, entry(Role::Key, &name));
                let heading = entries.pop();
                close(&mut entries, section.take(), 0);
                section = Some(entries.len());
                entries.extend(heading);
            }
            Line::EndOfSection => close(&mut entries, section.take(), at + 1),
        }
    }
    close(&mut entries, section, 0);
    Outline {
        entries,
        ..Outline::default()
    }
}

/// Moves the entries after a section's heading into it, and makes it reach `end` at least.
fn close(entries: &mut Vec<Entry>, section: Option<usize>, end: usize) {
    let Some(section) = section else { return };
    let children = entries.split_off((section + 1).min(entries.len()));
    if let Some(heading) = entries.last_mut() {
        heading.lines.end = children
            .last()
            .map_or(heading.lines.end, |last| last.lines.end)
            .max(end);
        heading.children = children;
    }
}
