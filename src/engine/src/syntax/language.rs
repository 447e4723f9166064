//! The table of facts that describes a file format. The tables themselves are in `languages/`.

use super::grammar::Grammar;
use super::lists::Lists;
use super::outline::Outline;
use super::scope::table::Ecosystem;
use crate::text::Text;

/// A programming language or another file format.
pub struct Language {
    /// Patterns for its files, in lower case: a file name, or `folder/name`. A name may have one
    /// `*`, which matches any text.
    pub files: &'static [&'static str],
    pub family: Family,
    /// The marks that start a comment.
    pub comments: &'static [&'static str],
    /// The characters that quote a string.
    pub quotes: &'static [u8],
    pub lists: Lists,
    /// Whether a change of indentation can change the meaning, as in Python.
    pub indentation_matters: bool,
    pub fixed_lines: FixedLines,
    pub twins: Twins,
    pub structure: Structure,
}

/// The broad kind of a format. Some edits are safe to combine in one kind and not in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// A programming language.
    Code,
    /// Keys and values, such as JSON or INI.
    Data,
    /// Text for people, such as Markdown.
    Prose,
    /// A file that a package manager writes, with entries that depend on each other.
    Lock,
    /// A format that has no table.
    Unknown,
}

impl Family {
    /// A format that has no table may well be a programming language.
    pub fn may_be_code(self) -> bool {
        matches!(self, Self::Code | Self::Unknown)
    }
}

/// How the outline of a file is made.
#[derive(Clone, Copy)]
pub enum Structure {
    /// There is no outline.
    Unknown,
    /// The file is parsed with tree-sitter.
    Parsed(Grammar),
    /// The format is so simple that this function reads it line by line.
    Scanned(fn(&Text) -> Outline),
}

/// Lines that only work above or below their siblings. When both sides add entries at one place,
/// these decide whose come first.
#[derive(Clone, Copy)]
pub struct FixedLines {
    /// How the lines start that must stay above the imports.
    pub first: &'static [&'static str],
    /// How the lines start that must stay last, because they see only what is above them.
    pub last: &'static [&'static str],
    /// Whole lines that apply to everything below them.
    pub labels: &'static [&'static str],
}

impl FixedLines {
    /// What applies unless a language says otherwise: any line can go anywhere.
    pub const COMMON: Self = Self {
        first: &[],
        last: &[],
        labels: &[],
    };
}

/// The words that allow two declarations in one place to have the same name.
#[derive(Clone, Copy)]
pub struct Twins {
    /// Names that can be declared any number of times, and keywords or attributes that allow that
    /// for any name.
    pub repeatable: &'static [&'static str],
    /// Keywords that make a declaration another kind of thing than one without them.
    pub kinds: &'static [&'static str],
    /// Words of the attributes that do so.
    pub attributes: &'static [&'static str],
}

impl Twins {
    /// No two declarations may have the same name.
    pub const NONE: Self = Self {
        repeatable: &[],
        kinds: &[],
        attributes: &[],
    };
}

impl Language {
    /// Whether a string can be written without quotes, as in YAML or a `.properties` file.
    pub fn has_bare_values(&self) -> bool {
        self.family == Family::Data && self.comments.contains(&"#")
    }

    /// `None` unless the language has columns for scope.
    pub fn ecosystem(&self) -> Option<Ecosystem> {
        match &self.structure {
            Structure::Parsed(grammar) => grammar.scope.map(|table| table.ecosystem),
            Structure::Unknown | Structure::Scanned(_) => None,
        }
    }

    /// Whether `text` starts with one of the language's comment marks.
    pub fn starts_comment(&self, text: &[u8]) -> bool {
        self.comments
            .iter()
            .any(|mark| text.starts_with(mark.as_bytes()))
    }
}
