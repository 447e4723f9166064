//! Gives keys to the items of the lists that are sets, so that they are merged like a map's entries.

use bstr::ByteSlice;

use super::characters::{is_one_of, words};
use super::keyed_lines::requirement_key;
use super::language::Language;
use super::lists::{Lists, SetKind};
use super::outline::{Entry, Role};
use super::tokens::TokenKind;
use crate::text::Text;

impl SetKind {
    /// What identifies an item. It is `None` if the item's position matters after all, as that of a
    /// pattern that starts with `!` does.
    pub fn key(self, item: &[u8]) -> Option<Vec<u8>> {
        let value = item.trim_with(|character| matches!(character, '"' | '\''));
        if value.is_empty() || value.starts_with(b"!") {
            return None;
        }
        // Without a version, `app[test]` and `app[docs]` can be listed side by side.
        if self == Self::Values || value.ends_with(b"]") {
            return Some(value.to_vec());
        }
        let package = requirement_key(value);
        Some(if package.is_empty() {
            value.to_vec()
        } else {
            package
        })
    }
}

impl Lists {
    /// Whether the line has the name of one of the [`hooks`](Self::hooks).
    pub fn names_a_hook(&self, line: &[u8]) -> bool {
        !self.hooks.is_empty() && words(line).any(|word| is_one_of(word, self.hooks))
    }
}

/// Turns the items of each set among `entries` and their descendants into keys. `path` has the
/// names of their parents.
pub(super) fn key_set_items(
    language: &Language,
    text: &Text,
    entries: &mut [Entry],
    path: &mut Vec<String>,
) {
    for entry in entries {
        if entry.children.is_empty() {
            continue;
        }
        path.push(entry.name.clone());
        let first_line = text.line(entry.head);
        if let Some(kind) = language.lists.set_at(path)
            && opens_a_list(language, first_line)
        {
            key_items(language, text, &mut entry.children, kind);
        } else if language.lists.names_a_hook(first_line) {
            let dependencies = last_array_argument(entry, text);
            key_items(language, text, dependencies, SetKind::Values);
        }
        key_set_items(language, text, &mut entry.children, path);
        path.pop();
    }
}

/// Whether an entry with this first line has a list as its value. A function can have the name of
/// a set too.
fn opens_a_list(language: &Language, line: &[u8]) -> bool {
    let tokens = language.tokens(line);
    let code: Vec<&[u8]> = tokens
        .iter()
        .take_while(|token| !token.in_comment)
        .map(|token| token.text)
        .collect();
    match code[..] {
        [.., b"=" | b":", b"[" | b"("] => true,
        [_key, b":"] => language.has_bare_values(),
        _ => false,
    }
}

/// The items of the array that a call ends with.
fn last_array_argument<'a>(call: &'a mut Entry, text: &Text) -> &'a mut [Entry] {
    let has_own_lines = call
        .children
        .last()
        .is_some_and(|last| text.line(last.head).trim_ascii() == b"[");
    if has_own_lines {
        return match call.children.last_mut() {
            Some(array) => &mut array.children,
            None => &mut [],
        };
    }
    let first_item = call.children.iter().rposition(|child| {
        let above = text.line(child.lines.start.saturating_sub(1));
        above.trim_ascii_end().ends_with(b", [")
    });
    match first_item {
        Some(first) => &mut call.children[first..],
        None => &mut [],
    }
}

fn key_items(language: &Language, text: &Text, items: &mut [Entry], kind: SetKind) {
    let mut keyed = Vec::new();
    for item in items {
        let is_one_line = item.head + 1 == item.lines.end;
        if item.role != Role::Ordered || !is_one_line {
            continue;
        }
        let Some(value) = plain_value(language, text.line(item.head)) else {
            continue;
        };
        // An exception applies to the patterns above it, so the order of them all matters.
        let Some(key) = kind.key(value) else {
            return;
        };
        keyed.push((item, key));
    }
    for (item, key) in keyed {
        item.role = Role::Key;
        item.name = key.to_str_lossy().into_owned();
        item.key = key.escape_ascii().to_string();
    }
}

/// The string or name on an item's line, without a dash, a comma or a comment. It is `None` for an
/// item that has parts, such as a map.
fn plain_value<'a>(language: &Language, line: &'a [u8]) -> Option<&'a [u8]> {
    let line = line.trim_ascii();
    let line = line.strip_prefix(b"- ").unwrap_or(line);
    let mut end = 0;
    for token in language.tokens(line) {
        if token.in_comment {
            break;
        }
        if token.kind == TokenKind::Mark && matches!(token.text, b":" | b"{" | b"[" | b"(") {
            return None;
        }
        end += token.space.len() + token.text.len();
    }
    let value = &line[..end];
    Some(value.strip_suffix(b",").unwrap_or(value).trim_ascii())
}
