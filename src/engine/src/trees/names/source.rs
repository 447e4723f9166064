//! One version of a source file, parsed to answer questions about its names.

use bstr::ByteSlice;

use crate::syntax::calls::Calls;
use crate::syntax::scope::{Ecosystem, Scopes};
use crate::syntax::{Language, Outline, Outliner, is_word_byte};
use crate::text::Text;
use crate::trees::heads::is_comment;

/// A text with its syntax tree.
pub struct Source<'a> {
    pub language: &'static Language,
    pub text: Text<'a>,
    pub outline: Outline,
}

impl<'a> Source<'a> {
    /// `None` if the text is past a limit of the parser.
    pub fn parse(path: &str, text: &'a [u8]) -> Option<Self> {
        let language = Language::of(path);
        let text = Text::new(text);
        let outline = Outliner::new(language).outline(&text, None).ok()?;
        Some(Self {
            language,
            text,
            outline,
        })
    }

    pub fn scopes(&self) -> Option<Scopes<'_>> {
        Scopes::of(self.language, &self.text, &self.outline)
    }

    pub fn calls(&self) -> Option<Calls<'_>> {
        Calls::of(&self.outline, self.text.bytes)
    }

    /// The line that has the byte at `offset`, without white space at its ends.
    pub fn line_around(&self, offset: usize) -> &'a [u8] {
        self.text.line(self.text.line_at(offset)).trim_ascii()
    }
}

/// `None` for a file whose names are not understood.
pub fn ecosystem_of(path: &str) -> Option<Ecosystem> {
    Language::of(path).ecosystem()
}

/// The trimmed lines of `text` that have `word`, apart from comments. A line comes once for each
/// time that it has the word.
pub fn lines_with<'t>(
    language: &Language,
    text: &'t [u8],
    word: &[u8],
) -> impl Iterator<Item = &'t [u8]> {
    let is_in_word = move |offset: Option<usize>| {
        offset
            .and_then(|at| text.get(at))
            .is_some_and(|&byte| is_word_byte(byte))
    };
    let starts = text.find_iter(word).filter(move |&start| {
        !is_in_word(start.checked_sub(1)) && !is_in_word(Some(start + word.len()))
    });
    let lines = starts.map(|start| {
        let line_start = text[..start].rfind_byte(b'\n').map_or(0, |end| end + 1);
        text[line_start..]
            .lines()
            .next()
            .unwrap_or_default()
            .trim_ascii()
    });
    lines.filter(|line| !is_comment(language, line))
}

/// The package or the namespace that a file says it is in.
pub fn package_of(text: &[u8]) -> Option<&[u8]> {
    text.lines().find_map(|line| {
        let line = line.trim_ascii();
        let name = line
            .strip_prefix(b"package ")
            .or_else(|| line.strip_prefix(b"namespace "))?;
        Some(name.trim_with(|c| c.is_whitespace() || ";{".contains(c)))
    })
}
