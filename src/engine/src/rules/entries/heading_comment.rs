//! Finds a comment that heads a group of entries, and belongs to none of them.
//!
//! An outline counts a comment as part of the entry below it. If both sides add an entry right
//! under the comment, each new entry would bring a copy of it along.

use bstr::ByteSlice;

use crate::Sides;
use crate::diff3::Span;
use crate::rules::LineConflict;
use crate::syntax::{Entry, Language, Role, SiblingRun};
use crate::text::Text;

/// The lines of the conflict below such a comment, if it starts with one. A version in which the
/// comment is an entry by itself loses that entry from its run.
pub fn lines_below_heading(conflict: &LineConflict, runs: &mut Sides<SiblingRun>) -> Option<Span> {
    let texts = conflict.file.texts;
    let firsts = runs.as_ref().try_map(|run| run.entries().first())?;
    let length = comment_length(conflict.file.language, firsts.base, &texts.base)?;
    let ends = firsts.map(|first| first.lines.start + length);
    let comments = texts.slices(&Span::between(firsts.map(|first| first.lines.start), ends));
    let subjects = runs
        .as_ref()
        .zip(texts.as_ref())
        .map(|(run, text)| subject(run, text));

    let is_shared = comments.ours == comments.base && comments.theirs == comments.base;
    let is_comment_everywhere = firsts.zip(ends).into_array().iter().all(|(first, end)| {
        *end <= first.head || first.role == Role::Comment && *end <= first.lines.end
    });
    // A comment that a side repeats was copied for its new entry.
    let is_single = conflict
        .text()
        .into_array()
        .iter()
        .all(|text| text.find_iter(comments.base).count() == 1);
    let has_new_subjects = subjects.ours != subjects.base && subjects.theirs != subjects.base;
    if !(is_shared && is_comment_everywhere && is_single && has_new_subjects) {
        return None;
    }

    let is_own_entry = firsts.zip(ends).map(|(first, end)| first.lines.end == end);
    runs.base.range.start += usize::from(is_own_entry.base);
    runs.ours.range.start += usize::from(is_own_entry.ours);
    runs.theirs.range.start += usize::from(is_own_entry.theirs);
    Some(Span::between(ends, conflict.span.ends()))
}

/// What identifies the first entry of a run that is not a comment.
fn subject<'a>(run: &SiblingRun<'a>, text: &Text<'a>) -> Option<&'a [u8]> {
    let entry = run
        .entries()
        .iter()
        .find(|entry| entry.role != Role::Comment)?;
    Some(if entry.key.is_empty() {
        text.line(entry.head)
    } else {
        entry.key.as_bytes()
    })
}

/// How many lines of comments an entry starts with. `None` if it has none, or has attributes too.
fn comment_length(language: &Language, entry: &Entry, text: &Text) -> Option<usize> {
    if entry.role == Role::Comment {
        return Some(entry.lines.len());
    }
    let last = (entry.lines.start..entry.head).last()?;
    let last_line = text.line(last).trim_ascii();
    let ends_comment = language.starts_comment(last_line)
        || last_line.ends_with(b"*/")
        || last_line.ends_with(b"-->");
    let starts_comment = language.starts_comment(text.line(entry.lines.start).trim_ascii());
    (starts_comment && ends_comment).then_some(entry.head - entry.lines.start)
}
