//! Tells a row of `=` that belongs to a title from the divider of a conflict.
//!
//! ```text
//! License          =======          foo = 1
//! =======          License          =======
//!                  =======          foo = 2
//! an underline     an overline      a divider
//! ```

use bstr::ByteSlice;

const PROSE_EXTENSIONS: [&str; 12] = [
    "md", "markdown", "mdx", "rst", "rest", "txt", "text", "adoc", "asciidoc", "textile", "rdoc",
    "pod",
];

/// What a file is written in, judged by its name. Things that look like markers differ between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WritingKind {
    Prose,
    Code,
}

impl WritingKind {
    pub fn of(path: &str) -> Self {
        let name = path.rsplit('/').next().unwrap_or(path);
        let is_prose = match name.rsplit_once('.') {
            Some((_, extension)) => PROSE_EXTENSIONS
                .iter()
                .any(|prose| extension.eq_ignore_ascii_case(prose)),
            // Such as README or NEWS.
            None => !name.contains(char::is_lowercase),
        };
        if is_prose { Self::Prose } else { Self::Code }
    }
}

/// Whether a row of `size` equals signs underlines or overlines a title, or separates two sections.
/// `before` is the text above the row, and `rest` is the text from the row on.
pub fn is_heading_rule(before: &[u8], rest: &[u8], size: usize, writing: WritingKind) -> bool {
    let [above, two_above] = first_two(before.lines().rev());
    let [below, two_below] = first_two(rest.lines().skip(1));

    let is_overline = could_be_title(below) && is_rule(two_below, size);
    let is_underline = underlines(above, two_above, size, writing);
    let separates_sections = writing == WritingKind::Prose && above.is_empty() && below.is_empty();
    is_overline || is_underline || separates_sections
}

/// Whether a row of `size` signs is the underline of `title`.
fn underlines(title: &[u8], above_title: &[u8], size: usize, writing: WritingKind) -> bool {
    if !could_be_title(title) {
        return false;
    }
    // A title may open a docstring, whose quotes are not underlined.
    let words = title.trim_start_with(|character| matches!(character, '"' | '\''));
    let has_same_width = words.chars().count() == size;
    // In reStructuredText, `..` starts a label or a comment.
    let starts_paragraph =
        !has_words(above_title) || above_title.starts_with(b"..") || title.starts_with(b"\"\"\"");
    match writing {
        WritingKind::Prose => starts_paragraph || has_same_width,
        WritingKind::Code => {
            let looks_like_code = title.find_byteset(b";{}=,").is_some();
            starts_paragraph && has_same_width && !looks_like_code
        }
    }
}

/// The first two of `lines`, trimmed. A line that is missing is empty.
fn first_two<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> [&'a [u8]; 2] {
    [lines.next(), lines.next()].map(|line| line.unwrap_or_default().trim())
}

fn could_be_title(line: &[u8]) -> bool {
    let is_list_item = line.starts_with(b"- ") || line.starts_with(b"* ");
    has_words(line) && !is_list_item
}

fn has_words(line: &[u8]) -> bool {
    line.chars().any(char::is_alphanumeric)
}

fn is_rule(line: &[u8], size: usize) -> bool {
    line.len() == size && line.iter().all(|&byte| byte == b'=')
}
