//! Guesses without a parser which names a text declares.
//!
//! In nearly every language, a declaration has its name before the first `=`, `(` or `{` of its
//! line. The guess takes too many words, which is enough to rule out most files before they are
//! parsed, and is all there is for a language that has no grammar.

use bstr::ByteSlice;

use crate::syntax::{Family, Language, is_one_of, words};
use crate::text::Text;

/// A line that starts with one of these declares nothing of its own.
const STATEMENT_WORDS: [&str; 23] = [
    "assert", "await", "defer", "echo", "elif", "else", "elsif", "for", "foreach", "from", "if",
    "import", "include", "match", "raise", "require", "return", "switch", "throw", "unless", "use",
    "using", "while",
];

/// No list of parameters is longer. The limit also stops a stray bracket from joining a whole file.
const MAX_JOINED_LINES: usize = 40;

/// A line that may declare something, with the lines that continue its list of parameters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Head<'a> {
    /// The part in which the declared name would be.
    start: &'a [u8],
    /// From the opening bracket on. It is empty if the line has no brackets.
    parameters: &'a [u8],
    /// Whether the brackets belong to the name, and not to a call in its value.
    is_followed_by_parameters: bool,
}

impl<'a> Head<'a> {
    /// The words of which one may be the declared name.
    pub fn words(self) -> impl Iterator<Item = &'a [u8]> {
        words(self.start)
    }

    /// The word before the parameters or the type parameters, if the line may declare a function.
    pub fn function_name(self) -> Option<&'a [u8]> {
        let is_function = self.is_followed_by_parameters || self.start.starts_with(b"def ");
        let before_types = match self.start.trim_ascii_end() {
            [.., b'>' | b']'] => &self.start[..self.start.rfind_byteset(b"<[")?],
            _ => self.start,
        };
        words(before_types).last().filter(|_| is_function)
    }

    /// The word after `class`.
    pub fn class_name(self) -> Option<&'a [u8]> {
        self.words().skip_while(|word| *word != b"class").nth(1)
    }
}

/// Every line of `text` that may declare something.
pub fn heads<'a>(language: &Language, text: &'a [u8]) -> Vec<Head<'a>> {
    let text = Text::new(text);
    let lines = 0..text.line_count();
    lines
        .filter_map(|line| head_at(language, &text, line))
        .collect()
}

/// Whether a line is a comment, or the inside of one.
pub fn is_comment(language: &Language, line: &[u8]) -> bool {
    /// Most languages that have no table use one of these.
    const USUAL_MARKS: [&[u8]; 3] = [b"//", b"/*", b"# "];
    let line = line.trim_ascii();
    let is_inside_block = line == b"*" || line.starts_with(b"* ") || line.starts_with(b"*/");
    match language.family {
        Family::Code => language.starts_comment(line) || is_inside_block,
        Family::Unknown => USUAL_MARKS.iter().any(|mark| line.starts_with(mark)),
        Family::Data | Family::Prose | Family::Lock => language.starts_comment(line),
    }
}

/// Whether a name has several words, as `max_size` and `maxSize` do. Unrelated code seldom has the
/// same one by chance.
pub fn is_compound(name: &[u8]) -> bool {
    name.windows(2).any(|pair| match pair {
        [first, b'_' | b'-' | b'.'] => first.is_ascii_alphanumeric(),
        [first, second] => first.is_ascii_lowercase() && second.is_ascii_uppercase(),
        _ => false,
    })
}

fn head_at<'a>(language: &Language, text: &Text<'a>, line: usize) -> Option<Head<'a>> {
    let code = without_receiver(text.line(line).trim_ascii_start());
    let first_word = words(code).next()?;
    let is_statement = is_one_of(first_word, &STATEMENT_WORDS);
    if is_statement || code.starts_with(b".") || is_comment(language, code) {
        return None;
    }
    let start = &code[..code.find_byteset(b"=({\"'`").unwrap_or(code.len())];
    let Some(bracket) = code.find_byte(b'(') else {
        return Some(Head {
            start,
            parameters: b"",
            is_followed_by_parameters: false,
        });
    };
    let offset = text.offset(line + 1) - code.len() + bracket;
    let rest = &text.bytes[offset..text.offset(line + MAX_JOINED_LINES)];
    let (parameters, after) = rest.split_at(bracketed_length(rest));

    let is_bare = bracket == start.len() && !start.trim_ascii().contains(&b' ');
    let is_call = is_bare && !continues_as_declaration(start, after);
    // JavaScript has `area = (unit) =>` and `area = async function (unit)`.
    let between = code.get(start.len()..bracket).unwrap_or_default();
    let is_followed_by_parameters =
        words(between).all(|word| matches!(word, b"async" | b"function"));
    (!is_call).then_some(Head {
        start,
        parameters,
        is_followed_by_parameters,
    })
}

/// In Go, a method's receiver stands before its name: `func (s *Server) Close()`.
fn without_receiver(code: &[u8]) -> &[u8] {
    let method = code.strip_prefix(b"func (");
    let rest = method.and_then(|method| method.split_once_str(")"));
    rest.map_or(code, |(_, rest)| rest)
}

/// Tells a method `area(unit) {` or a variant `Circle(f64),` from the call `area(unit);`.
fn continues_as_declaration(name: &[u8], after_brackets: &[u8]) -> bool {
    match after_brackets.trim_ascii_start().first() {
        Some(b',') => name.first().is_some_and(u8::is_ascii_uppercase),
        Some(b'{' | b':') => true,
        // Go has the result's type there.
        _ => name.starts_with(b" "),
    }
}

/// The length up to the bracket that closes the one with which `text` starts.
fn bracketed_length(text: &[u8]) -> usize {
    let mut depth = 0usize;
    for offset in memchr::memchr2_iter(b'(', b')', text) {
        if text[offset] == b'(' {
            depth += 1;
        } else if depth <= 1 {
            return offset + 1;
        } else {
            depth -= 1;
        }
    }
    text.len()
}
