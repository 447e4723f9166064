//! Looks for the edited lines among the lines that the deleter added. If they turn up, they were
//! moved, renamed or commented out, and the edit may be needed in their new place.

use std::ops::Range;

use super::deletion::Deletion;
use crate::diff::Change;
use crate::reason::{DeletionDoubt, Excerpt};
use crate::trees::{NewLines, SharedWords, telling_words};

/// An edit is looked for with the deleted lines around it, until they have this many words. Fewer
/// come together by chance.
const WORDS_WITH_CONTEXT: usize = 24;
/// Code that has kept this much is taken to be the same code. Either it has nearly all its words,
/// or it has most of them, and among those the rare ones.
const SAME_CODE: [SharedWords; 2] = [
    SharedWords {
        of_all_words: 85,
        of_rare_words: 0,
        of_pairs: 50,
    },
    SharedWords {
        of_all_words: 60,
        of_rare_words: 45,
        of_pairs: 30,
    },
];

/// The edited lines may have moved without their surroundings. Each is looked for alone if it has
/// this many words. A comment with fewer, such as `@inheritDoc`, is not looked for at all.
const WORDS_ALONE: usize = 4;
/// With so few words, nearly all of them must be there.
const SAME_LINE: SharedWords = SharedWords {
    of_all_words: 85,
    of_rare_words: 85,
    of_pairs: 60,
};

pub fn within_file(deletion: &Deletion) -> Option<DeletionDoubt> {
    if telling_words(deletion.old.slice()).next().is_none() {
        return Some(DeletionDoubt::NothingToSearchFor);
    }
    new_place(deletion, &deletion.changes.added_by_deleter, |_| true)?;
    Some(DeletionDoubt::MovedWithinFile)
}

pub fn to_other_file(deletion: &Deletion, added: &NewLines) -> Option<DeletionDoubt> {
    let path = new_place(deletion, added, |path| path != deletion.file.path)?;
    Some(DeletionDoubt::MovedTo(Excerpt::of_path(path)))
}

/// The file in which the old text of one of the edits is new.
fn new_place<'n>(
    deletion: &Deletion,
    added: &'n NewLines,
    is_wanted: impl Fn(&str) -> bool,
) -> Option<&'n str> {
    let base = deletion.old.text;
    let is_telling = |text: &[u8]| telling_words(text).count() >= WORDS_ALONE;
    let edits_only_comments = deletion.edits_only_comments();
    for edit in &deletion.edits {
        let mut searches = Vec::new();
        let context = base.slice(with_context(deletion, edit));
        if is_telling(context) || !edits_only_comments {
            searches.extend(SAME_CODE.map(|likeness| (context, likeness)));
        }
        for line in edit.before.clone().map(|line| base.line(line)) {
            if deletion.is_code(line) && is_telling(line) {
                searches.push((line, SAME_LINE));
            }
        }
        for (text, likeness) in searches {
            if let Some(path) = added.file_resembling(text, likeness, &is_wanted) {
                return Some(path);
            }
        }
    }
    None
}

/// The old lines of `edit`, widened within the deleted lines.
fn with_context(deletion: &Deletion, edit: &Change) -> Range<usize> {
    let old = &deletion.old;
    let count = |lines: Range<usize>| telling_words(old.text.slice(lines)).count();
    let mut lines = edit.before.clone();
    let mut word_count = count(lines.clone());
    while word_count < WORDS_WITH_CONTEXT && lines != old.lines {
        let wider =
            lines.start.saturating_sub(1).max(old.lines.start)..(lines.end + 1).min(old.lines.end);
        word_count += count(wider.start..lines.start) + count(lines.end..wider.end);
        lines = wider;
    }
    lines
}
