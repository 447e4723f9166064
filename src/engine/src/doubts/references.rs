//! Finds new references to a name that the other side removed, in a file that is not code.
//!
//! A CI job `needs` another by name, a script runs another, and `*base` repeats the anchor `&base`.
//! No format says which values are references. So any word counts as one if it was defined in the
//! file, and the side that removed the definition no longer uses the word in that way.

use std::collections::BTreeMap;
use std::ops::Range;

use bstr::ByteSlice;

use super::merged_file::{MergedFile, Part, SegmentDoubt};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Family, is_word_byte};
use crate::text::Text;

/// Each name is looked up in the whole file, so only this many are.
const MAX_NAMES: usize = 300;

/// The text before a name that defines it.
const DEFINING_PREFIXES: &[&str] = &[
    "&",
    "id: ",
    "id=\"",
    "name=\"",
    "Name=\"",
    " AS ",
    " as ",
    "ARG ",
    "ENV ",
    "export ",
    "function ",
];

/// A name on a line, such as `build`, `lint-js` or `test:unit`.
struct NameOnLine<'a> {
    line: &'a [u8],
    bytes: Range<usize>,
}

pub fn removed_definitions(file: &MergedFile) -> Vec<SegmentDoubt> {
    if file.language.family == Family::Code {
        return Vec::new();
    }
    let mut doubts = Vec::new();
    for remover in Side::BOTH {
        for (name, removed_in) in definitions_removed_by(remover, file)
            .into_iter()
            .take(MAX_NAMES)
        {
            let in_result = find(name, file.text());
            if in_result.iter().any(|(_, found)| found.is_definition(file)) {
                continue;
            }
            let still_used = find(name, file.inputs.side(remover).text);
            for (offset, used) in &in_result {
                let is_gone = !still_used.iter().any(|(_, own)| own.lead() == used.lead());
                let is_wording = file.language.family == Family::Prose && used.lead() != b"[";
                let new_in = file.edits_at(*offset).find(|(_, edit)| {
                    edit.side != remover
                        && edit
                            .changes
                            .iter()
                            .any(|change| change.bytes.contains(offset))
                });
                if let Some((part, _)) = new_in.filter(|_| is_gone && !is_wording) {
                    let doubt = Doubt::UsesRemovedName {
                        remover,
                        name: Excerpt::of(name),
                    };
                    doubts.extend(part.doubted(doubt.clone()));
                    doubts.extend(removed_in.doubted(doubt));
                }
            }
        }
    }
    doubts
}

/// The names that the base defines on lines that `side` changed.
fn definitions_removed_by<'f, 'a>(
    side: Side,
    file: &'f MergedFile<'a>,
) -> BTreeMap<&'a [u8], &'f Part<'a>> {
    let mut removed = BTreeMap::new();
    for part in &file.parts {
        let text = file.versions(part);
        if text.base == *text.side(side) {
            continue;
        }
        let definitions = |text: &'a [u8]| {
            text.lines()
                .flat_map(names_on)
                .filter(|name| name.is_definition(file))
                .map(|name| name.text())
        };
        let kept: foldhash::HashSet<_> = definitions(text.side(side)).collect();
        removed.extend(
            definitions(text.base)
                .filter(|name| !kept.contains(name))
                .map(|name| (name, part)),
        );
    }
    removed
}

/// Each place where `text` has `name`, with its byte offset.
fn find<'a>(name: &[u8], text: &Text<'a>) -> Vec<(usize, NameOnLine<'a>)> {
    let mut lines: Vec<usize> = text
        .bytes
        .find_iter(name)
        .map(|offset| text.line_at(offset))
        .collect();
    lines.dedup();
    let found = lines.into_iter().flat_map(|line| {
        names_on(text.line(line)).map(move |found| (text.offset(line) + found.bytes.start, found))
    });
    found.filter(|(_, found)| found.text() == name).collect()
}

/// A dot can be a part of a name, as in `jdk.level`, or stand between two, as in `needs.build`.
fn names_on(line: &[u8]) -> impl Iterator<Item = NameOnLine<'_>> {
    let dotted = runs_on(line, b"-:.").filter(|name| name.text().contains(&b'.'));
    runs_on(line, b"-:").chain(dotted)
}

/// The runs of letters and of the `marks` on a line, without the marks at their ends.
fn runs_on<'a>(line: &'a [u8], marks: &'static [u8]) -> impl Iterator<Item = NameOnLine<'a>> {
    let mut start = 0;
    line.split(|&byte| !is_word_byte(byte) && !marks.contains(&byte))
        .filter_map(move |run| {
            let name = run.trim_with(|mark| "-:.".contains(mark));
            let name_start = start + run.find(name).unwrap_or_default();
            start += run.len() + 1;
            name.first().filter(|first| !first.is_ascii_digit())?;
            Some(NameOnLine {
                line,
                bytes: name_start..name_start + name.len(),
            })
        })
}

impl<'a> NameOnLine<'a> {
    fn text(&self) -> &'a [u8] {
        &self.line[self.bytes.clone()]
    }

    /// Whether it is the key that its line starts with, an anchor, or the value of an `id`.
    fn is_definition(&self, file: &MergedFile) -> bool {
        let before = &self.line[..self.bytes.start];
        let after = self.line[self.bytes.end..].trim_start_with(|mark| "\"' ".contains(mark));
        if file.language.family == Family::Prose {
            return before == b"[" && after.starts_with(b"]:");
        }
        let starts_line = before.iter().all(|byte| b" \t\"'<[.-".contains(byte));
        let is_key = matches!(
            after,
            [b':' | b'=' | b'>' | b']', ..] | [b'?', b'=', ..] | [b'(', b')', ..]
        );
        (starts_line && is_key)
            || DEFINING_PREFIXES
                .iter()
                .any(|prefix| before.ends_with_str(prefix))
    }

    /// The word or the mark before it, such as `run` in `npm run build`.
    fn lead(&self) -> &'a [u8] {
        let before = self.line[..self.bytes.start].trim_end_with(|mark| "\"' ".contains(mark));
        let word_start = before
            .iter()
            .rposition(|&byte| !is_word_byte(byte))
            .map_or(0, |mark| mark + 1);
        &before[word_start.min(before.len().saturating_sub(1))..]
    }
}
