//! Tells when two changes that touch may depend on each other.
//!
//! Each part of the conflict is classified by what it does to the lines of the base. Some pairs of
//! neighbours are a known risk, such as new lines next to a block that the other side deleted.

use std::collections::HashSet;

use bstr::ByteSlice;

use crate::Side;
use crate::diff3::{Region, RegionKind};
use crate::pairing::{ALIKE, similarity};
use crate::reason::Doubt;
use crate::rules::LineConflict;
use crate::syntax::{Family, Language, words};
use crate::text::{indentation, is_blank};
use LineEffect::{Adds, Conflicts, Deletes, DeletesBlock, Edits, Indents, Nothing, Replaces};

/// A deletion of this many lines probably removes a whole construct, to which the lines beside it
/// may belong.
const MIN_BLOCK_LINES: usize = 3;
/// A shorter word, such as `i` or `if`, turns up in unrelated lines by chance.
const MIN_NAME_BYTES: usize = 3;

/// What a part of the conflict does to the lines of the base.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineEffect {
    /// The lines are unchanged or blank, or both sides changed them alike.
    Nothing,
    /// It changes their indentation, in a language where that matters.
    Indents,
    /// It changes them into similar lines.
    Edits,
    /// It changes them into lines that are unlike them.
    Replaces,
    Adds,
    Deletes,
    /// It deletes [`MIN_BLOCK_LINES`] or more.
    DeletesBlock,
    /// Both sides changed them, in different ways.
    Conflicts,
}

/// A part of the conflict, with its text before and after the change.
struct ClassifiedPart<'a> {
    kind: RegionKind,
    effect: LineEffect,
    old: &'a [u8],
    /// The same as `old` if both sides changed the part.
    new: &'a [u8],
}

fn classify<'a>(conflict: &LineConflict<'a>, parts: &[Region]) -> Vec<ClassifiedPart<'a>> {
    let texts = conflict.file.texts;
    let classified = parts.iter().map(|part| {
        let old = texts.slices(&part.lines).base;
        let new = texts.clean_text(part).unwrap_or(old);
        let effect = match part.kind {
            RegionKind::Conflict => Conflicts,
            RegionKind::Unchanged | RegionKind::SameChange => Nothing,
            RegionKind::ChangedBy(side) => {
                let is_only_behind =
                    side == Side::Ours && conflict.file.missing_lines.explain_change(&part.lines);
                match effect_of_change(conflict.file.language, old, new) {
                    // The target of a pick has not chosen to replace a line that it never had.
                    Replaces if is_only_behind => Edits,
                    effect => effect,
                }
            }
        };
        ClassifiedPart {
            kind: part.kind,
            effect,
            old,
            new,
        }
    });
    classified.collect()
}

fn effect_of_change(language: &Language, old: &[u8], new: &[u8]) -> LineEffect {
    match (is_blank(old), is_blank(new)) {
        (true, true) => Nothing,
        (true, false) => Adds,
        (false, true) if old.lines().count() >= MIN_BLOCK_LINES => DeletesBlock,
        (false, true) => Deletes,
        _ if language.indentation_matters && indentation(old) != indentation(new) => Indents,
        _ if similarity(old, new) >= ALIKE => Edits,
        _ => Replaces,
    }
}

/// Whether one side adds lines below a line that the other side made the last of its list or block,
/// by taking away its comma, backslash or opening brace.
pub fn adds_past_end_of_list(conflict: &LineConflict, parts: &[Region]) -> bool {
    if conflict.file.language.family == Family::Prose {
        return false;
    }
    classify(conflict, parts)
        .array_windows()
        .any(|[above, below]| {
            let ends_list = matches!(above.effect, Edits | Replaces)
                && goes_on(above.old)
                && !goes_on(above.new);
            ends_list && below.effect == Adds && above.kind != below.kind
        })
}

/// Whether the end of a text shows that more lines belong to it.
fn goes_on(text: &[u8]) -> bool {
    matches!(text.trim_ascii_end(), [.., b',' | b'\\' | b'{'])
}

/// The first reason to think that the changes of the two sides depend on each other.
pub fn doubt(conflict: &LineConflict, parts: &[Region]) -> Option<Doubt> {
    let mut parts = classify(conflict, parts);
    // Unchanged and blank lines are too little to keep two changes apart here. A change that both
    // sides made does keep them apart.
    parts.retain(|part| part.effect != Nothing || part.kind == RegionKind::SameChange);

    if !additions_by(Side::Ours, &parts).is_disjoint(&additions_by(Side::Theirs, &parts)) {
        return Some(Doubt::SameLinesAddedTwice);
    }
    parts
        .array_windows()
        .filter(|[above, below]| {
            above.kind != below.kind && above.effect != Nothing && below.effect != Nothing
        })
        .find_map(|[above, below]| doubt_about_pair(conflict.file.language, above, below))
}

/// The words of each addition that `side` made.
fn additions_by<'a>(side: Side, parts: &[ClassifiedPart<'a>]) -> HashSet<Vec<&'a [u8]>> {
    parts
        .iter()
        .filter(|part| part.effect == Adds && part.kind == RegionKind::ChangedBy(side))
        .map(|part| words(part.new).collect::<Vec<_>>())
        .filter(|words| !words.is_empty())
        .collect()
}

fn doubt_about_pair(
    language: &Language,
    above: &ClassifiedPart,
    below: &ClassifiedPart,
) -> Option<Doubt> {
    if above.effect == Adds && ends_in_comment(language, above.new) {
        return Some(Doubt::CommentOnChangedLine);
    }
    if below.effect == Adds && ends_in_comment(language, above.old) {
        return Some(Doubt::CommentSeparatedFromSubject);
    }
    doubt_about_effects(language, above, below)
        .or_else(|| doubt_about_effects(language, below, above))
}

/// The risks that are the same whichever of the two parts is above the other.
fn doubt_about_effects(
    language: &Language,
    one: &ClassifiedPart,
    other: &ClassifiedPart,
) -> Option<Doubt> {
    match (one.effect, other.effect) {
        (Adds | Replaces, Indents) => Some(Doubt::NextToIndentedBlock),
        (Adds | Deletes | DeletesBlock | Replaces, Conflicts) => {
            Some(Doubt::ReworkedAroundConflict)
        }
        (Adds | Edits | Replaces, DeletesBlock) => Some(Doubt::NextToDeletedBlock),
        (Adds | Edits | Replaces, Replaces) => Some(Doubt::NextToReplacedLine),
        (Adds, Edits) => doubt_about_copied_line(language, one.new, other),
        _ => None,
    }
}

fn ends_in_comment(language: &Language, text: &[u8]) -> bool {
    let last = text.lines().next_back().unwrap_or_default().trim_ascii();
    language.starts_comment(last) || (language.family == Family::Code && last == b"*/")
}

/// Checks whether `added` repeats the line beside it, as it was before the `edit` or as it is after.
fn doubt_about_copied_line(
    language: &Language,
    added: &[u8],
    edit: &ClassifiedPart,
) -> Option<Doubt> {
    let added_lines: HashSet<_> = added.lines().map(<[u8]>::trim_ascii).collect();
    if edit
        .new
        .lines()
        .all(|line| added_lines.contains(line.trim_ascii()))
    {
        return Some(Doubt::AdditionRepeatsEdit);
    }
    let edited_away = &token_pairs(language, edit.old) - &token_pairs(language, edit.new);
    let in_addition = token_pairs(language, added);
    let mut brought_back = edited_away.intersection(&in_addition).flatten();
    brought_back
        .any(|token| is_name(token))
        .then_some(Doubt::AdditionUsesOldForm)
}

/// Every two tokens that follow each other in `text`.
fn token_pairs<'a>(language: &Language, text: &'a [u8]) -> HashSet<[&'a [u8]; 2]> {
    language
        .tokens(text)
        .array_windows()
        .map(|[first, second]| [first.text, second.text])
        .collect()
}

fn is_name(token: &[u8]) -> bool {
    token.len() >= MIN_NAME_BYTES && token[0].is_ascii_alphabetic()
}
