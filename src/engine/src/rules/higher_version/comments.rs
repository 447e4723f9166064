//! Finds out whether a side wrote a comment about a version, such as "do not upgrade".

use bstr::ByteSlice;

use crate::Side;
use crate::rules::LineConflict;
use crate::syntax::{Family, Language, words};
use crate::text::{Text, indentation};

/// What starts a comment in most of the formats that have no table.
const USUAL_COMMENT_MARKS: &[&str] = &["#", "//", "/*", "<!--", "-- ", "; ", "% "];
/// Lines further up belong to a long comment, which is about more than this one version.
const MAX_LINES_ABOVE: usize = 3;
/// More of the base is read, because a side may have removed lines from the middle of a comment.
const MAX_OLD_LINES_ABOVE: usize = 20;

/// Whether `side` added or changed a comment on the conflict's first line or right above it.
pub fn wrote_comment(conflict: &LineConflict, side: Side) -> bool {
    let file = conflict.file;
    let starts = conflict.span.starts();
    let old = comment_words(
        file.language,
        &file.texts.base,
        starts.base,
        MAX_OLD_LINES_ABOVE,
    );
    let own = comment_words(
        file.language,
        file.texts.side(side),
        *starts.side(side),
        MAX_LINES_ABOVE,
    );
    own.iter().any(|word| !old.contains(word))
}

/// The words of the comments on and above a line. Versions are left out, because a comment such as
/// `# v4.2.0` only repeats the line.
fn comment_words(language: &Language, text: &Text, line: usize, max_above: usize) -> Vec<Vec<u8>> {
    let marks = match language.family {
        Family::Unknown => USUAL_COMMENT_MARKS,
        Family::Prose => &["<!--"],
        _ => language.comments,
    };
    let mut comments = trailing_comment(text.line(line), marks).to_vec();
    let margin = indentation(text.line(line)).len();
    let mut is_in_block = false;
    for above in (0..line)
        .rev()
        .take(max_above)
        .map(|number| text.line(number))
    {
        let trimmed = above.trim_ascii();
        let starts_comment = marks.iter().any(|mark| trimmed.starts_with_str(mark));
        is_in_block |= trimmed.ends_with(b"-->") || trimmed.ends_with(b"*/");
        // A comment that is indented further belongs to the line above it, as pip-compile's do.
        if !is_in_block && (!starts_comment || indentation(above).len() > margin) {
            break;
        }
        if is_in_block && !starts_comment && !trailing_comment(above, marks).is_empty() {
            break;
        }
        is_in_block &= !starts_comment;
        comments.extend_from_slice(above);
    }
    let is_in_version = |word: &[u8]| word == b"x" || word.iter().any(u8::is_ascii_digit);
    words(&comments)
        .filter(|word| !is_in_version(word))
        .map(<[u8]>::to_vec)
        .collect()
}

/// The comment at the end of a line, which is empty if it has none.
fn trailing_comment<'a>(line: &'a [u8], marks: &[&str]) -> &'a [u8] {
    // Directly after other text, a mark is more likely part of a URL.
    let start = (1..line.len()).find(|&at| {
        b" \t>;,".contains(&line[at - 1])
            && marks.iter().any(|mark| line[at..].starts_with_str(mark))
    });
    &line[start.unwrap_or(line.len())..]
}
