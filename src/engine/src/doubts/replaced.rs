//! Finds new lines that were written for something that the other side has replaced: a name
//! throughout the file, or the whole file.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::edit::Edit;
use super::merged_file::{MergedFile, Part, SegmentDoubt};
use crate::Side;
use crate::pairing::{ALIKE, similarity};
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Family, has_words, words};
use crate::text::is_blank;

/// A shorter word, such as `i` or `to`, comes and goes by chance.
const MIN_NAME_BYTES: usize = 3;

/// In a shorter file, an ordinary edit can change most of the lines.
const MIN_FILE_LINES: usize = 5;

/// A side has replaced a file if it kept less than one in this many of its lines.
const KEPT_ONE_IN: usize = 4;

/// Finds a name in one side's new lines that the other side has edited out of the whole file.
///
/// For example, one side changes every `assertEquals` to `assertEqual`, and the other adds a test
/// that calls `assertEquals`. A name that only went away with deleted lines says nothing.
pub fn names(file: &MergedFile) -> Vec<SegmentDoubt> {
    let mut doubts = Vec::new();
    for adder in Side::BOTH {
        let replacer = adder.other();
        let mut replaced = names_replaced_by(replacer, file);
        if replaced.is_empty() {
            continue;
        }
        let kept: HashSet<_> = words(file.inputs.side(replacer).text.bytes).collect();
        replaced.retain(|(name, _)| !kept.contains(name));

        for hunk in file.resolved_hunks() {
            let mut used = file
                .edits_by(adder, hunk)
                .flat_map(|edit| names_used_by(file, edit));
            let found = used.find(|name| {
                let mut places = replaced
                    .iter()
                    .filter(|(old, _)| old == name)
                    .map(|(_, part)| part.segment);
                // Outside code, a word that was edited once and far away may be there by chance.
                let is_telling = file.language.family == Family::Code || places.clone().count() > 1;
                places.any(|segment| {
                    is_telling
                        || (segment == hunk.segment && file.language.family == Family::Unknown)
                })
            });
            doubts.extend(found.and_then(|name| {
                hunk.doubted(Doubt::UsesReplacedName {
                    adder,
                    name: Excerpt::of(name),
                })
            }));
        }
    }
    doubts
}

/// Each word that `side` took out of a line which it kept, with the part in which it did.
fn names_replaced_by<'f, 'a>(
    side: Side,
    file: &'f MergedFile<'a>,
) -> Vec<(&'a [u8], &'f Part<'a>)> {
    let in_hunks: HashSet<_> = file
        .resolved_hunks()
        .flat_map(|hunk| words(file.merged_text(hunk)))
        .collect();
    let mut found = Vec::new();
    for part in &file.parts {
        let text = file.versions(part);
        let kept: HashSet<_> = words(text.side(side)).collect();
        let is_wanted =
            |word: &&[u8]| is_name(word) && in_hunks.contains(word) && !kept.contains(word);
        if !words(text.base).any(|word| is_wanted(&word)) {
            continue;
        }
        for edit in file.own_edits(side, part) {
            if edit.is_in_place() && similarity(edit.old, edit.new) >= ALIKE / 2 {
                let removed = edit
                    .changes
                    .iter()
                    .flat_map(|change| change.removed.clone());
                found.extend(
                    removed
                        .flat_map(words)
                        .filter(is_wanted)
                        .map(|word| (word, part)),
                );
            }
        }
    }
    found
}

fn is_name(word: &[u8]) -> bool {
    word.len() >= MIN_NAME_BYTES && !word[0].is_ascii_digit()
}

/// The words that an edit adds. In code, those in strings and those that it declares are left out.
fn names_used_by<'a>(file: &MergedFile<'a>, edit: &Edit<'a>) -> Vec<&'a [u8]> {
    let added = edit.changes.iter().flat_map(|change| change.added.clone());
    let Some(scopes) = file.scopes else {
        return added.flat_map(words).collect();
    };
    let mentions = scopes.mentions_in(edit.bytes.clone());
    let is_import = edit
        .lines
        .clone()
        .any(|line| file.result.outline.is_in_import(line));
    let is_declared = |word: &[u8]| {
        mentions
            .iter()
            .any(|name| name.declaration().is_some() && name.name.ends_with(word))
    };
    let code = added.filter(|token| is_import || token.find_byteset(b"\"'").is_none());
    code.flat_map(words)
        .filter(|word| !is_declared(word))
        .collect()
}

/// Finds a side that kept almost nothing of the file, while the other side's changes were merged in.
pub fn whole_file(file: &MergedFile) -> Vec<SegmentDoubt> {
    let Some(replacer) = Side::BOTH
        .into_iter()
        .find(|&side| has_replaced_file(file, side))
    else {
        return Vec::new();
    };
    let hunks = file.resolved_hunks().filter(|hunk| {
        file.edits_by(replacer.other(), hunk)
            .any(|edit| !is_blank(edit.new))
    });
    hunks
        .filter_map(|hunk| hunk.doubted(Doubt::FileReplaced { replacer }))
        .collect()
}

fn has_replaced_file(file: &MergedFile, side: Side) -> bool {
    let (base, own) = (file.inputs.base.text, file.inputs.side(side).text);
    let changed: usize = file.parts.iter().map(|part| part.span.base.len()).sum();
    if changed * 2 < base.line_count() {
        return false;
    }
    let own_lines: HashSet<_> = own.lines().map(<[u8]>::trim_ascii).collect();
    let old: Vec<_> = base.lines().filter(|line| has_words(line)).collect();
    let kept = old
        .iter()
        .filter(|line| own_lines.contains(line.trim_ascii()))
        .count();
    // A formatter changes most lines too, but keeps their words.
    old.len() >= MIN_FILE_LINES
        && kept * KEPT_ONE_IN < old.len()
        && similarity(base.bytes, own.bytes) < ALIKE
}
