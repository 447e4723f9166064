//! Finds the word FIXME in a line, and the lines of the comment that it is in.
//!
//! The language of the file is not known here, so the common comment styles are all tried.

use std::ops::Range;

pub const TAG: &str = "FIXME";

/// What starts a comment that has a line to itself. Longer ones come first, so that `///` is not
/// read as `//`.
const LINE_COMMENTS: [&str; 7] = ["///", "//!", "//", "#", "--", ";", "%"];

/// What starts a comment after code. `;` and `%` are left out because they are common in code.
const TRAILING_COMMENTS: [&str; 3] = ["//", "#", "-- "];

/// What opens and what closes a comment of several lines.
const BLOCK_COMMENTS: [(&str, &str); 4] = [
    ("/*", "*/"),
    ("<!--", "-->"),
    ("\"\"\"", "\"\"\""),
    ("(*", "*)"),
];

/// How many lines above and below the tag are searched for the ends of a block comment. Without a
/// limit, each tag outside a block comment would cost a search of the whole file.
const BLOCK_SEARCH_LINES: usize = 200;

/// Where the word FIXME starts. Both numbers count from 0, and the column is in bytes.
#[derive(Clone, Copy)]
pub struct TagPosition {
    pub line: usize,
    pub column: usize,
}

impl TagPosition {
    /// The part of the tag's line that comes before the tag.
    fn text_before<'a>(self, lines: &[&'a str]) -> &'a str {
        &lines[self.line][..self.column]
    }
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The column of the first FIXME in `line` that is a word of its own, unlike in `MY_FIXME`.
pub fn find_tag(line: &str) -> Option<usize> {
    let mut columns = line.match_indices(TAG).map(|(column, _)| column);
    columns.find(|&column| {
        !line[..column].ends_with(is_word_character)
            && !line[column + TAG.len()..].starts_with(is_word_character)
    })
}

/// The lines of the comment that `tag` is in; `None` if it is in code or in a string. A run of line
/// comments is not followed further up than `first_free_line`.
pub fn comment_around(
    lines: &[&str],
    tag: TagPosition,
    first_free_line: usize,
) -> Option<Range<usize>> {
    line_comments(lines, tag, first_free_line)
        .or_else(|| block_comment(lines, tag))
        .or_else(|| trailing_comment(lines, tag))
        .or_else(|| paragraph(lines, tag))
}

/// A run of lines that start with the same comment marker. It stops before another FIXME.
fn line_comments(lines: &[&str], tag: TagPosition, first_free_line: usize) -> Option<Range<usize>> {
    let marker = line_comment_marker(tag.text_before(lines))?;
    let continues =
        |line: &str| line_comment_marker(line) == Some(marker) && find_tag(line).is_none();
    let above = lines[first_free_line..tag.line].iter().rev();
    let below = lines[tag.line + 1..].iter();
    let start = tag.line - above.take_while(|line| continues(line)).count();
    let end = tag.line + 1 + below.take_while(|line| continues(line)).count();
    Some(start..end)
}

fn line_comment_marker(line: &str) -> Option<&'static str> {
    LINE_COMMENTS
        .into_iter()
        .find(|marker| line.trim_start().starts_with(marker))
}

fn block_comment(lines: &[&str], tag: TagPosition) -> Option<Range<usize>> {
    BLOCK_COMMENTS.into_iter().find_map(|(open, close)| {
        let first = block_start(lines, tag, open, close)?;
        let last = block_end(lines, tag, close)?;
        Some(first..last + 1)
    })
}

/// The line on which a block comment opens that is still open at `tag`.
fn block_start(lines: &[&str], tag: TagPosition, open: &str, close: &str) -> Option<usize> {
    let search_start = tag.line.saturating_sub(BLOCK_SEARCH_LINES);
    let lines_above = (search_start..tag.line)
        .rev()
        .map(|line| (line, lines[line]));
    let (line, text) = std::iter::once((tag.line, tag.text_before(lines)))
        .chain(lines_above)
        .find(|(_, text)| text.contains(open) || text.contains(close))?;
    let (before_open, after_open) = text.rsplit_once(open)?;
    let is_still_open = if open == close {
        // Such a delimiter opens a block if an even number of them come before it.
        let earlier_lines = lines[..line].iter().chain([&before_open]);
        let earlier: usize = earlier_lines.map(|text| text.matches(open).count()).sum();
        earlier.is_multiple_of(2)
    } else {
        !after_open.contains(close) && !ends_inside_string(before_open)
    };
    is_still_open.then_some(line)
}

/// The line of the first `close` after `tag`.
fn block_end(lines: &[&str], tag: TagPosition, close: &str) -> Option<usize> {
    if lines[tag.line][tag.column..].contains(close) {
        return Some(tag.line);
    }
    let search_end = lines.len().min(tag.line + BLOCK_SEARCH_LINES);
    (tag.line + 1..search_end).find(|&line| lines[line].contains(close))
}

/// A comment at the end of a line of code.
fn trailing_comment(lines: &[&str], tag: TagPosition) -> Option<Range<usize>> {
    let text = tag.text_before(lines);
    let starts_comment = TRAILING_COMMENTS
        .iter()
        .flat_map(|marker| text.match_indices(marker))
        .map(|(column, _)| &text[..column])
        .any(|code| code.ends_with([' ', '\t', ';']) && !ends_inside_string(code));
    starts_comment.then_some(tag.line..tag.line + 1)
}

/// In prose: a paragraph, a bullet or a quotation that starts with the tag.
fn paragraph(lines: &[&str], tag: TagPosition) -> Option<Range<usize>> {
    let mut before_tag = tag.text_before(lines).chars();
    if !before_tag.all(|character| " \t-*>.".contains(character)) {
        return None;
    }
    let further_lines = lines[tag.line + 1..]
        .iter()
        .take_while(|line| !line.trim().is_empty() && find_tag(line).is_none())
        .count();
    Some(tag.line..tag.line + 1 + further_lines)
}

/// Whether `text` opens a string and does not close it. `'` is ignored: it is often an apostrophe.
fn ends_inside_string(text: &str) -> bool {
    ['"', '`']
        .iter()
        .any(|&quote| text.matches(quote).count() % 2 == 1)
}
