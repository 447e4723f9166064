//! Cutting added lines into entries. `union` keeps an entry that both sides added only once, so
//! whatever must stay whole has to be one entry: a block with its `fi`, a function with its decorator.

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
/// Words that go on with the block above.
const CONTINUING_WORDS: [&str; 13] = [
    "else", "elif", "elsif", "elseif", "except", "catch", "finally", "rescue", "ensure", "then",
    "do", "begin", "where",
];

/// What a line does among the lines that a side added.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It can be the first line of an entry.
    Starts,
    /// It belongs to the line after it, as a decorator does.
    Introduces,
    /// It belongs to the line before it.
    Continues,
    /// It ends a block, whose body need not be indented.
    Closes,
}

/// How the additions at one place are laid out.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    /// Only a blank line or a bullet ends an entry.
    pub in_paragraphs: bool,
    /// A line that is known from the rest of the file to end its blocks.
    pub closing_line: Option<&'a [u8]>,
}

/// Cuts `lines` into the entries that must stay whole.
pub fn entries<'a, 'b>(lines: &'b [&'a [u8]], layout: Layout) -> Vec<&'b [&'a [u8]]> {
    let roles = roles(lines, layout);
    let mut starts = vec![0];
    // The starts up to this many are outside any block that is still to be closed.
    let mut closed = 1;
    for at in 1..lines.len() {
        // A diff may cut an addition so that it begins with the end of the block before it.
        let is_introduced =
            roles[at - 1] == Role::Introduces || (at == 1 && roles[0] == Role::Closes);
        let may_start = !layout.in_paragraphs || is_bullet(lines[at]) || is_blank(lines[at - 1]);
        match roles[at] {
            Role::Starts | Role::Introduces if may_start && !is_introduced => {
                starts.push(at);
                if roles[at - 1] == Role::Closes {
                    closed = starts.len();
                }
            }
            // With no indented body, nothing shows where the block began.
            Role::Closes if indent(lines[at - 1]) <= indent(lines[at]) && !layout.in_paragraphs => {
                starts.truncate(closed);
            }
            _ => {}
        }
    }
    let ends = starts.iter().skip(1).copied().chain([lines.len()]);
    let ranges = starts.iter().zip(ends);
    ranges.map(|(&start, end)| &lines[start..end]).collect()
}

fn roles(lines: &[&[u8]], layout: Layout) -> Vec<Role> {
    let filled = lines.iter().filter(|line| !is_blank(line));
    let margin = filled.map(|line| indent(line)).min().unwrap_or(0);
    let is_indented = |at: usize| lines.get(at).is_some_and(|line| indent(line) > margin);
    let has_bodies = (0..lines.len()).any(is_indented);
    let mut is_fenced = false;
    let roles = lines.iter().enumerate().map(|(at, line)| {
        let text = line.trim_ascii();
        let is_fence = text.starts_with(b"```") || text.starts_with(b"~~~");
        let is_inside = is_fenced || is_fence || is_indented(at) || text.is_empty();
        is_fenced ^= is_fence;
        let ends_body = at > 0 && is_indented(at - 1) && !is_indented(at + 1);
        if is_inside {
            Role::Continues
        } else if is_closing(text)
            || layout.closing_line == Some(text)
            || (ends_body && is_one_word(text))
        {
            Role::Closes
        } else if is_continuing(text, has_bodies) {
            Role::Continues
        } else if is_introducing(text, has_bodies) {
            Role::Introduces
        } else {
            Role::Starts
        }
    });
    roles.collect()
}

fn indent(line: &[u8]) -> usize {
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

/// The first word after any sigil, as in `#endif` or `{% endfor %}`, and what follows it.
fn first_word(text: &[u8]) -> (&str, &[u8]) {
    let text = text.trim_start_with(|character| "#@\\{%<?!.- ".contains(character));
    let length = text.iter().take_while(|byte| byte.is_ascii_alphabetic());
    let (word, rest) = text.split_at(length.count());
    (word.to_str().unwrap_or_default(), rest)
}

fn is_closing(text: &[u8]) -> bool {
    if matches!(text, [b'}' | b')' | b']', ..] | [b'<', b'/', ..]) {
        // `} else {` opens the next part of the same block.
        return !matches!(text, [.., b'{' | b'(' | b'[' | b':']);
    }
    let (word, rest) = first_word(text);
    // `end-to-end/` and `done.txt` are names.
    let is_part_of_name = matches!(
        rest,
        [b'-' | b'_' | b'.' | b'/' | b'=' | b'0'..=b'9', _, ..]
    );
    if is_bullet(text) || is_part_of_name {
        return false;
    }
    match word.split_at_checked(3) {
        Some((end, block)) if end.eq_ignore_ascii_case("end") => {
            block.starts_with(char::is_uppercase) || BLOCK_NAMES.contains(&block)
        }
        _ => {
            let is_alone = matches!(
                rest.trim_ascii(),
                [] | [b';' | b'<' | b'>' | b'|' | b'#', ..]
            );
            CLOSING_WORDS.contains(&word) && is_alone
        }
    }
}

fn is_continuing(text: &[u8], has_bodies: bool) -> bool {
    let has_word = text
        .iter()
        .any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    let word = first_word(text).0.to_ascii_lowercase();
    let is_keyword = has_bodies && !is_bullet(text) && CONTINUING_WORDS.contains(&&*word);
    !has_word || is_keyword || matches!(text, [b'}' | b')' | b']', ..])
}

/// A decorator or attribute above a block, or the header of one of several like tables.
fn is_introducing(text: &[u8], has_bodies: bool) -> bool {
    let is_attribute = matches!(text, [b'@', ..] | [b'[', .., b']'] | [b'#', b'[', ..]);
    (has_bodies && is_attribute) || matches!(text, [b'[', b'[', .., b']', b']'])
}
