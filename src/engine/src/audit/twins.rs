//! Tells when two siblings may have the same name or text.
//!
//! A getter and a setter share a name, and so do two functions for different platforms.

use bstr::ByteSlice;

use crate::syntax::{Entry, Language, Role, is_one_of, words};
use crate::text::{Text, without_space};

/// What sets `entry` apart from other entries with its key. Two entries are copies of each other
/// only if this is equal. `None` if any number of them may have the key.
pub fn variant(language: &Language, entry: &Entry, text: &Text) -> Option<Vec<u8>> {
    let twins = &language.twins;
    if entry.role != Role::Declaration && entry.role != Role::Import {
        return Some(Vec::new());
    }
    let has_name =
        |line: &[u8]| line.contains_str(&entry.name) && !line.trim_ascii_start().starts_with(b"@");
    let name_line = (entry.head..entry.lines.end)
        .find(|&line| has_name(text.line(line)))
        .unwrap_or(entry.head);
    let keywords = words(text.line(name_line)).take_while(|word| *word != entry.name.as_bytes());

    let mut variant = Vec::new();
    for word in keywords.chain([entry.name.as_bytes()]) {
        if is_one_of(word, twins.repeatable) {
            return None;
        }
        if is_one_of(word, twins.kinds) {
            variant.extend_from_slice(word);
        }
    }
    let above = (entry.lines.start..name_line).map(|line| text.line(line));
    let attributes = above
        .filter(|line| !language.starts_comment(line.trim_ascii()))
        .collect::<Vec<_>>()
        .concat();
    if words(&attributes).any(|word| is_one_of(word, twins.repeatable)) {
        return None;
    }
    if words(&attributes).any(|word| is_one_of(word, twins.attributes)) {
        variant.extend(without_space(&attributes));
    }
    // A prototype only announces the function that is defined elsewhere.
    let code = text.slice(name_line..entry.lines.end).trim_ascii_end();
    if code.ends_with(b");") && code.find_byteset(b"={").is_none() {
        variant.push(b';');
    }
    Some(variant)
}

/// For each of `siblings`, a number that is the same for the bullets of one list. A paragraph
/// between two bullets starts a new list, which may well repeat a bullet of the first.
pub fn list_numbers(siblings: &[Entry]) -> impl Iterator<Item = usize> {
    siblings.iter().scan(0, |number, entry| {
        *number += usize::from(entry.role != Role::Bullet);
        Some(*number)
    })
}
