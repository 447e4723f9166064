//! Tells when a larger edit has the lines of a smaller one, but under something else.
//!
//! If one side adds a package to `[dependencies]`, and the other adds `[dev-dependencies]` with the
//! same package, the second has every token of the first. It is still not the same edit.

use std::collections::HashSet;

use crate::Side;
use crate::diff::changes;
use crate::pairing::similar_pairs;
use crate::rules::LineConflict;
use crate::syntax::{Entry, Family, Outline, Role, has_words};

/// Whether `larger` has a line that the other side added under another key, heading, declaration or
/// condition.
pub fn moves_addition(conflict: &LineConflict, larger: Side) -> bool {
    let smaller = larger.other();
    let lines = conflict
        .lines()
        .map(|lines| Vec::from_iter(lines.into_iter().map(<[u8]>::trim_ascii)));
    let old: HashSet<_> = lines.base.iter().collect();
    let has_sections = conflict.file.language.family == Family::Unknown;
    let blocks = lines
        .as_ref()
        .map(|lines| block_of_each_line(lines, has_sections));
    let starts = conflict.span.starts();
    // A line that repeats may be paired with the wrong copy, so any copy in the right place counts.
    let mut in_larger = HashSet::new();
    if let Some(outlines) = conflict.file.outlines {
        for (number, line) in conflict.span.side(larger).clone().zip(lines.side(larger)) {
            in_larger.insert((*line, containers(outlines.side(larger), number)));
        }
    }

    for (own, other) in matching_lines(lines.side(smaller), lines.side(larger)) {
        let line = lines.side(smaller)[own];
        if old.contains(&line) || !has_words(line) {
            continue;
        }
        if blocks.side(smaller)[own] != blocks.side(larger)[other] {
            return true;
        }
        if let Some(outlines) = conflict.file.outlines {
            let meant = containers(outlines.side(smaller), starts.side(smaller) + own);
            // If the container is gone, the larger edit renamed it.
            if !in_larger.contains(&(lines.side(larger)[other], meant.clone()))
                && has_container(&outlines.side(larger).entries, &meant)
            {
                return true;
            }
        }
    }
    false
}

/// Pairs each line of `smaller` with the same line in `larger`, or with its edited form.
fn matching_lines(smaller: &[&[u8]], larger: &[&[u8]]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let (mut own, mut other) = (0, 0);
    for change in changes(smaller, larger) {
        pairs.extend((own..change.before.start).zip(other..));
        let edited = similar_pairs(
            &smaller[change.before.clone()],
            &larger[change.after.clone()],
        );
        for (from, to) in edited {
            pairs.push((change.before.start + from, change.after.start + to));
        }
        (own, other) = (change.before.end, change.after.end);
    }
    pairs.extend((own..smaller.len()).zip(other..));
    pairs
}

/// The names of the keys, sections and declarations that a line is inside, outermost first.
fn containers(outline: &Outline, line: usize) -> Vec<&str> {
    let around = outline.around(line).filter(|entry| entry.head < line);
    // The lines of a key or a declaration without children are only its own wrapped text.
    let parents = around.filter(|entry| {
        let first_child = entry.children.first();
        is_named(entry) && first_child.is_some_and(|child| child.lines.start <= line)
    });
    parents.map(|entry| entry.name.as_str()).collect()
}

fn is_named(entry: &Entry) -> bool {
    matches!(entry.role, Role::Key | Role::Section | Role::Declaration)
}

fn has_container(entries: &[Entry], path: &[&str]) -> bool {
    let [name, inner @ ..] = path else {
        return true;
    };
    entries.iter().any(|entry| {
        if is_named(entry) {
            entry.name == *name && has_container(&entry.children, inner)
        } else {
            has_container(&entry.children, path)
        }
    })
}

/// Where a line is among the blocks that no outline shows, counted from the start of the hunk.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct TextBlock<'a> {
    /// How many more conditions, such as `#if`, were opened than closed.
    depth: isize,
    is_else: bool,
    /// The last `[section]` line.
    section: &'a [u8],
}

fn block_of_each_line<'a>(lines: &[&'a [u8]], has_sections: bool) -> Vec<TextBlock<'a>> {
    let mut block = TextBlock::default();
    let mut blocks = Vec::new();
    for line in lines {
        blocks.push(block);
        let first = line
            .split(u8::is_ascii_whitespace)
            .next()
            .unwrap_or_default();
        match first {
            b"#if" | b"#ifdef" | b"#ifndef" | b"ifdef" | b"ifndef" | b"ifeq" | b"ifneq" => {
                block.depth += 1;
                block.is_else = false;
            }
            b"#else" | b"#elif" | b"#elseif" => block.is_else = true,
            b"#endif" | b"endif" => {
                block.depth -= 1;
                block.is_else = false;
            }
            _ if has_sections && matches!(line, [b'[', .., b']']) => block.section = line,
            _ => {}
        }
    }
    blocks
}
