//! Makes outlines of the simple formats that have one key on each line, with at most one level of
//! sections. Each format says what a single line is, and [`scan`] builds the entries from that.

use bstr::ByteSlice;

use super::outline::{Entry, Outline, Role, push_absorbing_comment_above};
use crate::text::{Text, is_blank};

/// What a line that is not blank is.
enum KeyedLine {
    Comment,
    /// The heading of the section with this name.
    Section(Vec<u8>),
    /// The bracket that closes a section.
    EndOfSection,
    /// The first line of the entry with this key.
    Key(Vec<u8>),
    /// A line whose position matters.
    Ordered,
    /// A further line of the entry above.
    Continuation,
}

/// The outline of a Java `.properties` file or a `.env` file.
pub fn properties(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#' | b'!', ..] => KeyedLine::Comment,
        line => {
            let assignment = line.strip_prefix(b"export ").unwrap_or(line);
            KeyedLine::Key(up_to(assignment, b"=: \t").to_vec())
        }
    })
}

/// The outline of an INI file. An indented line continues a value, unless it is `key = value`.
pub fn ini(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#' | b';', ..] => KeyedLine::Comment,
        [b'[', name @ .., b']'] => KeyedLine::Section(name.to_vec()),
        trimmed if is_indented(line) && !trimmed.contains_str(" = ") => KeyedLine::Continuation,
        trimmed => KeyedLine::Key(up_to(trimmed, b"=:").to_vec()),
    })
}

/// The outline of a `go.mod` or `go.work` file. A block such as `require ( … )` is a section.
pub fn go_mod(text: &Text) -> Outline {
    scan(text, |line| match *line.fields().collect::<Vec<_>>() {
        [[b'/', b'/', ..], ..] => KeyedLine::Comment,
        [directive, b"(", ..] => KeyedLine::Section(directive.to_vec()),
        [b")", ..] => KeyedLine::EndOfSection,
        [
            directive @ (b"require" | b"replace" | b"exclude" | b"retract" | b"tool" | b"use"),
            module,
            ..,
        ] => KeyedLine::Key([directive, b" ", module].concat()),
        [first, ..] => KeyedLine::Key(first.to_vec()),
        [] => KeyedLine::Continuation,
    })
}

/// The outline of a pip requirements file. The key of an option or a URL is its whole line.
pub fn requirements(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        _ if is_indented(line) => KeyedLine::Continuation,
        [b'#', ..] => KeyedLine::Comment,
        line if line.starts_with(b"-") || line.contains_str("://") => KeyedLine::Key(line.to_vec()),
        line => KeyedLine::Key(requirement_key(line)),
    })
}

/// The package's name, and its environment marker, such as `; python_version < "3.9"`. A package
/// may be listed once for each marker.
pub(super) fn requirement_key(line: &[u8]) -> Vec<u8> {
    let mut key = up_to(line, b"=<>!~[;@ \t#")
        .to_ascii_lowercase()
        .replace("_", "-");
    if let Some(marker_start) = line.find_byte(b';') {
        key.extend_from_slice(up_to(&line[marker_start..], b"#\\"));
    }
    key
}

/// The outline of a list such as `.gitignore`. Only the position of an exception (`!`) matters.
pub fn line_set(text: &Text) -> Outline {
    scan(text, |line| match line.trim_ascii() {
        [b'#', ..] => KeyedLine::Comment,
        [b'!', ..] => KeyedLine::Ordered,
        line => KeyedLine::Key(line.to_vec()),
    })
}

/// The outline of a gettext catalogue. Each paragraph is a message.
pub fn gettext(text: &Text) -> Outline {
    let mut outline = Outline::default();
    let mut start = 0;
    while start < text.line_count() {
        let end = (start..text.line_count())
            .find(|&line| is_blank(text.line(line)))
            .unwrap_or(text.line_count());
        if end > start {
            let key = message_key(text.slice(start..end));
            let role = if key.is_empty() {
                Role::Comment
            } else {
                Role::Key
            };
            outline.entries.push(Entry::new(role, &key, start..end));
        }
        start = end + 1;
    }
    outline
}

/// The `msgctxt` and the `msgid` of a message, however they are wrapped.
fn message_key(paragraph: &[u8]) -> Vec<u8> {
    let key_lines: Vec<&[u8]> = paragraph
        .lines()
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.starts_with(b"#"))
        .take_while(|line| !line.starts_with(b"msgstr") && !line.starts_with(b"msgid_plural"))
        .collect();
    key_lines.concat().replace("\"\"", "")
}

fn is_indented(line: &[u8]) -> bool {
    line.first().is_some_and(u8::is_ascii_whitespace)
}

/// The text before the first of the bytes in `stops`.
fn up_to<'a>(line: &'a [u8], stops: &[u8]) -> &'a [u8] {
    &line[..line.find_byteset(stops).unwrap_or(line.len())]
}

/// Builds an outline from what `classify` says about each line. In all of these formats, a
/// backslash at the end of a line continues the entry on the next.
fn scan(text: &Text, classify: impl Fn(&[u8]) -> KeyedLine) -> Outline {
    let mut builder = SectionBuilder::default();
    let mut follows_backslash = false;
    for (number, line) in text.lines().enumerate() {
        if is_blank(line) {
            continue;
        }
        let kind = if follows_backslash {
            KeyedLine::Continuation
        } else {
            classify(line)
        };
        follows_backslash =
            line.trim_ascii_end().ends_with(b"\\") && !matches!(kind, KeyedLine::Comment);
        builder.add_line(kind, number);
    }
    builder.close_section();
    Outline {
        entries: builder.entries,
        ..Outline::default()
    }
}

/// Collects entries, and groups them under their section's heading when that section ends.
#[derive(Default)]
struct SectionBuilder {
    entries: Vec<Entry>,
    /// The index in `entries` of the open section's heading. The entries after it are its children.
    open_section: Option<usize>,
}

impl SectionBuilder {
    fn add_line(&mut self, kind: KeyedLine, number: usize) {
        match kind {
            KeyedLine::Comment => self.push(Role::Comment, b"", number),
            KeyedLine::Key(name) => self.push(Role::Key, &name, number),
            KeyedLine::Ordered => self.push(Role::Ordered, b"", number),
            KeyedLine::Continuation => match self.entries.last_mut() {
                Some(above) => above.lines.end = number + 1,
                None => self.push(Role::Ordered, b"", number),
            },
            KeyedLine::Section(name) => {
                // The heading takes the comment above it before the previous section can.
                self.push(Role::Key, &name, number);
                let heading = self.entries.pop();
                self.close_section();
                self.open_section = Some(self.entries.len());
                self.entries.extend(heading);
            }
            KeyedLine::EndOfSection => {
                if let Some(section) = self.close_section() {
                    section.lines.end = number + 1;
                }
            }
        }
    }

    fn push(&mut self, role: Role, name: &[u8], line: usize) {
        push_absorbing_comment_above(&mut self.entries, Entry::new(role, name, line..line + 1));
    }

    /// Moves the entries after the open section's heading into that section, and returns it.
    fn close_section(&mut self) -> Option<&mut Entry> {
        let first_child = self.open_section.take()? + 1;
        let children = self.entries.split_off(first_child.min(self.entries.len()));
        let section = self.entries.last_mut()?;
        if let Some(last) = children.last() {
            section.lines.end = last.lines.end;
        }
        section.children = children;
        Some(section)
    }
}
