//! Finds deletions that do not go with the other side's change: two that together remove more than
//! either author meant to, and one that should have taken the other side's addition with it.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::edit::code_tokens;
use super::merged_file::{MergedFile, Part};
use crate::Side;
use crate::diff::common_ends;
use crate::pairing::{ALIKE, similarity};
use crate::reason::{Doubt, Excerpt};
use crate::syntax::{Family, Role, has_words, words};
use crate::text::{indentation, is_blank, lines};

/// Two statements that share this percentage of their words do the same thing.
const SAME_STATEMENT_SIMILARITY: usize = 75;

/// Two keys that start with this many of the same bytes belong to one group.
const MIN_SHARED_PREFIX: usize = 8;

/// Each side left something in a block, and the result leaves nothing.
pub fn emptied_block<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let versions = file.versions(hunk);
    let has_code = |text: &[u8]| !code_tokens(file.language, text, 0).is_empty();
    if file.language.family == Family::Prose
        || has_code(file.merged_text(hunk))
        || !has_code(versions.ours)
        || !has_code(versions.theirs)
    {
        return None;
    }
    let text = file.text();
    let opener = (0..hunk.lines.start)
        .rev()
        .map(|line| text.line(line))
        .find(|line| has_code(line))?;
    let below = (hunk.lines.end..text.line_count())
        .map(|line| text.line(line))
        .find(|line| has_code(line));
    let first_deleted = lines(versions.base)
        .into_iter()
        .find(|line| !is_blank(line))?;
    let depth = indentation(first_deleted).len();
    let is_emptied = indentation(opener).len() < depth
        && below.is_none_or(|below| indentation(below).len() < depth);
    is_emptied.then(|| Doubt::BlockEmptied {
        opener: Excerpt::of(opener),
    })
}

/// The base did one thing twice, and each side deleted another of the two copies.
pub fn both_copies_deleted<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let is_statement = file
        .inputs
        .base
        .outline
        .around(hunk.span.base.start)
        .last()
        .is_none_or(|entry| entry.role == Role::Ordered);
    if !file.language.family.may_be_code() || !is_statement {
        return None;
    }
    let [ours, theirs] = Side::BOTH.map(|side| {
        let deletions = file
            .edits_by(side, hunk)
            .filter(|edit| edit.only_deletes() && !edit.changes.is_empty());
        deletions.map(|edit| edit.old).collect::<Vec<_>>()
    });
    let ([ours], [theirs]) = (&ours[..], &theirs[..]) else {
        return None;
    };
    (similarity(ours, theirs) >= SAME_STATEMENT_SIMILARITY).then(|| Doubt::BothCopiesDeleted {
        line: Excerpt::of(ours),
    })
}

/// One side deleted a group of like entries, and the other added one more in the middle of it.
pub fn addition_among_deleted_lines<'a>(file: &MergedFile<'a>, hunk: &Part<'a>) -> Option<Doubt> {
    let versions = file.versions(hunk);
    for adder in Side::BOTH {
        let kept: HashSet<_> = lines(versions.side(adder.other()))
            .into_iter()
            .map(<[u8]>::trim_ascii)
            .collect();
        let deleted: HashSet<_> = file
            .edits_by(adder.other(), hunk)
            .filter(|edit| edit.only_deletes() || similarity(edit.old, edit.new) < ALIKE)
            .flat_map(|edit| lines(edit.old))
            .collect();
        let own = file.inputs.side(adder).text;
        let is_deleted = |line: Option<usize>| {
            line.is_some_and(|line| {
                deleted.contains(own.line(line)) && !kept.contains(own.line(line).trim_ascii())
            })
        };
        let is_worded = |line: &usize| has_words(own.line(*line));

        for edit in file
            .own_edits(adder, hunk)
            .iter()
            .filter(|edit| edit.only_adds_code())
        {
            let above = (hunk.span.side(adder).start..edit.lines.start).rfind(is_worded);
            let below = (edit.lines.end..hunk.span.side(adder).end).find(is_worded);
            let first = own.line(
                edit.lines
                    .clone()
                    .find(is_worded)
                    .unwrap_or(edit.lines.start),
            );
            let is_like_them = deleted.iter().any(|line| are_alike(line, first));
            let is_in_result = file.merged_text(hunk).contains_str(first.trim_ascii());
            if is_deleted(above) && is_deleted(below) && is_like_them && is_in_result {
                return Some(Doubt::AddedAmongDeleted {
                    adder,
                    line: Excerpt::of(first),
                });
            }
        }
    }
    None
}

fn are_alike(one: &[u8], other: &[u8]) -> bool {
    let first_word = |line| words(line).next().unwrap_or_default();
    let (shared, _) = common_ends(first_word(one), first_word(other));
    similarity(one, other) >= ALIKE
        || (shared >= MIN_SHARED_PREFIX && first_word(one) != first_word(other))
}
