//! Guesses where blocks start and end, in a file of any language.
//!
//! `union` is used for files that the engine cannot parse, so this goes by indentation, brackets and
//! the keywords that many languages share.

use bstr::ByteSlice;

use crate::text::is_blank;

/// Words that end a block when they are alone on a line, besides `end` and its compounds.
const CLOSING_WORDS: [&str; 10] = [
    "fi", "done", "esac", "od", "wend", "popd", "EOF", "GO", "Next", "Loop",
];
/// What `end` is joined to in lower case, as in `endif`.
const BLOCK_NAMES: [&str; 18] = [
    "", "if", "ef", "for", "foreach", "while", "switch", "case", "function", "func", "macro",
    "module", "block", "region", "local", "with", "try", "class",
];
/// Words that continue the block above.
const CONTINUING_WORDS: [&str; 13] = [
    "else", "elif", "elsif", "elseif", "except", "catch", "finally", "rescue", "ensure", "then",
    "do", "begin", "where",
];

/// What a line does among the lines that a side added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineRole {
    /// It can be the first line of a block.
    Starts,
    /// It belongs to the line after it, as a decorator does.
    Introduces,
    /// It belongs to the line before it.
    Continues,
    /// It ends a block, whose body need not be indented.
    Closes,
}

/// The role of each of the added `lines`. `closing_line` is a line that is known to end a block.
pub fn line_roles(lines: &[&[u8]], closing_line: Option<&[u8]>) -> Vec<LineRole> {
    let filled = lines.iter().filter(|line| !is_blank(line));
    let margin = filled.map(|line| indent(line)).min().unwrap_or(0);
    let is_indented = |at: usize| lines.get(at).is_some_and(|line| indent(line) > margin);
    // In a flat list, `else` or `@name` is an item like any other.
    let has_bodies = (0..lines.len()).any(is_indented);

    let mut roles = Vec::new();
    let mut is_in_code_fence = false;
    for (at, line) in lines.iter().enumerate() {
        let text = line.trim_ascii();
        let is_fence = text.starts_with(b"```") || text.starts_with(b"~~~");
        let is_inside_block = is_in_code_fence || is_fence || is_indented(at) || text.is_empty();
        if is_fence {
            is_in_code_fence = !is_in_code_fence;
        }
        let is_word_after_body =
            at > 0 && is_indented(at - 1) && !is_indented(at + 1) && is_one_word(text);

        roles.push(if is_inside_block {
            LineRole::Continues
        } else if is_closing(text) || closing_line == Some(text) || is_word_after_body {
            LineRole::Closes
        } else if continues_with_marks(text) || (has_bodies && continues_with_keyword(text)) {
            LineRole::Continues
        } else if is_array_table_header(text) || (has_bodies && is_attribute(text)) {
            LineRole::Introduces
        } else {
            LineRole::Starts
        });
    }
    roles
}

/// The bytes of white space that a line starts with. A blank line has none.
pub fn indent(line: &[u8]) -> usize {
    if is_blank(line) {
        0
    } else {
        line.len() - line.trim_ascii_start().len()
    }
}

pub fn is_bullet(line: &[u8]) -> bool {
    matches!(line.trim_ascii_start(), [b'-' | b'*' | b'+', b' ', ..])
}

fn is_one_word(text: &[u8]) -> bool {
    let word = text.strip_suffix(b";").unwrap_or(text);
    word.iter().all(u8::is_ascii_alphabetic)
}

/// A line's first word, after any marks such as those in `#endif` or `{% endfor %}`.
struct FirstWord<'a> {
    word: &'a str,
    /// The rest of the line.
    rest: &'a [u8],
}

impl<'a> FirstWord<'a> {
    fn of(text: &'a [u8]) -> Self {
        let text = text.trim_start_with(|character| "#@\\{%<?!.- ".contains(character));
        let length = text
            .iter()
            .take_while(|byte| byte.is_ascii_alphabetic())
            .count();
        let (word, rest) = text.split_at(length);
        Self {
            word: word.to_str().unwrap_or_default(),
            rest,
        }
    }
}

fn is_closing(text: &[u8]) -> bool {
    if matches!(text, [b'}' | b')' | b']', ..] | [b'<', b'/', ..]) {
        // `} else {` opens the next part of the same block.
        return !matches!(text, [.., b'{' | b'(' | b'[' | b':']);
    }
    let FirstWord { word, rest } = FirstWord::of(text);
    // `end-to-end/` and `done.txt` are names.
    let is_part_of_name = matches!(
        rest,
        [b'-' | b'_' | b'.' | b'/' | b'=' | b'0'..=b'9', _, ..]
    );
    if is_bullet(text) || is_part_of_name {
        return false;
    }
    match word.split_at_checked("end".len()) {
        Some((end, block)) if end.eq_ignore_ascii_case("end") => {
            block.starts_with(char::is_uppercase) || BLOCK_NAMES.contains(&block)
        }
        _ => {
            // A redirection or a comment may follow, as in `done < list.txt`.
            let is_alone = matches!(
                rest.trim_ascii(),
                [] | [b';' | b'<' | b'>' | b'|' | b'#', ..]
            );
            CLOSING_WORDS.contains(&word) && is_alone
        }
    }
}

/// Whether the line is only punctuation, such as `{`, or starts with a closing bracket.
fn continues_with_marks(text: &[u8]) -> bool {
    let has_word = text
        .iter()
        .any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    !has_word || matches!(text, [b'}' | b')' | b']', ..])
}

fn continues_with_keyword(text: &[u8]) -> bool {
    let word = FirstWord::of(text).word.to_ascii_lowercase();
    !is_bullet(text) && CONTINUING_WORDS.contains(&word.as_str())
}

/// `@decorator`, `[Attribute]` or `#[attribute]`.
fn is_attribute(text: &[u8]) -> bool {
    matches!(text, [b'@', ..] | [b'[', .., b']'] | [b'#', b'[', ..])
}

/// TOML's `[[name]]`, which is the same for every table of an array.
fn is_array_table_header(text: &[u8]) -> bool {
    matches!(text, [b'[', b'[', .., b']', b']'])
}
