//! Finds neighbouring edits that are about one thing, in formats whose names may not be known.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::edit::{Edit, TokenChange};
use super::merged_file::{MergedFile, Part};
use crate::Side;
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Family, is_one_of, name_parts, words};
use crate::text::{indentation, is_blank};

/// Units of time, size and length, without a plural `s`.
const UNITS: &[&str] = &[
    "n",
    "nano",
    "nanosecond",
    "u",
    "micro",
    "microsecond",
    "m",
    "msec",
    "milli",
    "millisecond",
    "",
    "sec",
    "second",
    "min",
    "minute",
    "h",
    "hour",
    "day",
    "week",
    "month",
    "year",
    "bit",
    "byte",
    "kb",
    "kib",
    "kilobyte",
    "mb",
    "mib",
    "megabyte",
    "gb",
    "gib",
    "gigabyte",
    "px",
    "em",
    "rem",
    "pt",
    "dp",
    "mm",
    "cm",
    "km",
    "meter",
    "mile",
    "deg",
    "degree",
    "rad",
    "radian",
    "cent",
    "dollar",
    "percent",
    "celsiu",
    "fahrenheit",
    "gram",
    "kg",
];

/// A change of more tokens than this is more than one fix, and shares a word with others by chance.
const MAX_FIX_TOKENS: usize = 6;

/// One side changed a unit, such as `SECONDS` to `MINUTES`, and the other a number next to it.
pub fn changed_unit<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if file.language.family == Family::Prose {
        return None;
    }
    let edits = file.edits(hunk).iter().filter(|edit| edit.is_in_place());
    for edit in edits.clone() {
        let Some(change) = edit.changes.iter().find(|change| swaps_unit(change)) else {
            continue;
        };
        let is_beside = |other: &&Edit| {
            other.side != edit.side
                && other.lines.start <= edit.lines.end
                && edit.lines.start <= other.lines.end
        };
        if edits
            .clone()
            .filter(is_beside)
            .flat_map(|other| &other.changes)
            .any(has_number)
        {
            return Some(Doubt::UnitChanged {
                changer: edit.side,
                unit: Excerpt::of(change.added.concat()),
            });
        }
    }
    None
}

fn swaps_unit(change: &TokenChange) -> bool {
    let units = |tokens: &[&[u8]]| -> Vec<Vec<u8>> {
        let parts = tokens.iter().flat_map(|token| name_parts(token));
        parts
            .filter(|part| is_one_of(part.strip_suffix(b"s").unwrap_or(part), UNITS))
            .collect()
    };
    let (old, new) = (units(&change.removed), units(&change.added));
    change.added.len() <= MAX_FIX_TOKENS && !old.is_empty() && !new.is_empty() && old != new
}

fn has_number(change: &TokenChange) -> bool {
    change
        .tokens()
        .any(|token| token.first().is_some_and(u8::is_ascii_digit))
}

/// Both sides added a line that sets the same property or variable, in a format with no outline.
pub fn same_key_set_twice<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if file.language.family != Family::Unknown {
        return None;
    }
    let text = file.text();
    let [ours, theirs] = Side::BOTH.map(|side| {
        let added = file.edits_by(side, hunk).filter(|edit| edit.only_adds());
        added
            .flat_map(|edit| edit.lines.clone())
            .filter_map(|line| Some((line, key_set_by(text.line(line))?)))
            .collect::<Vec<_>>()
    });
    let is_one_block = |one: usize, other: usize| {
        let depth = indentation(text.line(one)).len();
        let mut between = (one.min(other)..=one.max(other)).map(|line| text.line(line));
        between.all(|line| is_blank(line) || indentation(line).len() >= depth)
    };
    let (_, key) = ours.iter().find(|(line, key)| {
        theirs
            .iter()
            .any(|(other, their_key)| key == their_key && is_one_block(*line, *other))
    })?;
    Some(Doubt::SetTwice {
        name: Excerpt::of(key),
    })
}

/// The text before the `=` or `:` of a line such as `LIBS = -lm`, with its indentation.
fn key_set_by(line: &[u8]) -> Option<&[u8]> {
    let key = line[..line.find_byteset(b"=:")?].trim_ascii_end();
    let is_name = key
        .iter()
        .all(|byte| byte.is_ascii_alphanumeric() || b"_-. \t".contains(byte));
    (is_name && (1..=2).contains(&key.fields().count())).then_some(key)
}

/// Both sides brought the same new word into neighbouring lines, as `cd web` and `ls web/` do.
/// Where names are known, `values.rs` tells better whether the lines depend on each other.
pub fn same_word_added_twice<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if file.language.family != Family::Unknown {
        return None;
    }
    let edits = file.edits(hunk);
    if !edits.iter().any(Edit::is_in_place) {
        return None;
    }
    let old: HashSet<_> = words(file.versions(hunk).base).collect();
    let [ours, theirs] = Side::BOTH.map(|side| {
        let changes = file.edits_by(side, hunk).flat_map(|edit| &edit.changes);
        let small = changes.filter(|change| change.added.len() <= MAX_FIX_TOKENS);
        let added = small
            .flat_map(|change| change.added.clone())
            .flat_map(words);
        added
            .filter(|word| word.len() > 2 && !old.contains(word))
            .collect::<Vec<_>>()
    });
    let word = ours.into_iter().find(|word| theirs.contains(word))?;
    Some(Doubt::SameFixTwice {
        word: Excerpt::of(word),
    })
}

/// One side changed a line that sets a variable, and the other a line below that has its name. This
/// stands in for `values.rs` in a format with no grammar.
pub fn changed_variable<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if file.language.family != Family::Unknown {
        return None;
    }
    let mut edits = file
        .edits(hunk)
        .iter()
        .filter(|edit| edit.is_in_place() && !edit.changes.is_empty());
    edits.find_map(|edit| {
        let name = words(key_set_by(edit.new).filter(|_| edit.new.contains(&b'='))?).last()?;
        let mut below = file
            .edits_by(edit.side.other(), hunk)
            .filter(|other| other.lines.start >= edit.lines.end && !other.changes.is_empty());
        let user = below.find(|other| words(other.new).any(|word| word == name))?;
        Some(Doubt::UsesChangedValue {
            user: user.side,
            name: Excerpt::of(name),
        })
    })
}

/// One side replaced a path or a file name, and the other side's new line beside it has the old one.
pub fn replaced_value<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    if file.language.family != Family::Unknown {
        return None;
    }
    Side::BOTH.into_iter().find_map(|adder| {
        let replacer = adder.other();
        let edits = file
            .edits_by(replacer, hunk)
            .filter(|edit| edit.is_in_place());
        let removed: HashSet<_> = edits
            .flat_map(|edit| &edit.changes)
            .flat_map(|change| &change.removed)
            .collect();
        let mut added = file
            .edits_by(adder, hunk)
            .flat_map(|edit| &edit.changes)
            .flat_map(|change| &change.added);
        let value = added.find(|token| {
            let mut kept = file.inputs.side(replacer).text.bytes.fields();
            words(token).count() > 1
                && removed.contains(token)
                && !kept.any(|field| field == **token)
        })?;
        Some(Doubt::UsesReplacedName {
            adder,
            name: Excerpt::of(value),
        })
    })
}
