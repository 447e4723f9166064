//! The shape of a language's table, and how a path finds its table.

use super::grammar::Grammar;
use super::languages::{ALL, PLAIN};
use super::outline::Outline;
use crate::text::Text;

pub struct Language {
    /// File names, or a folder and a name. One `*` stands for any text, and case does not count.
    pub files: &'static [&'static str],
    pub family: Family,
    /// What starts a comment.
    pub comments: &'static [&'static str],
    /// The characters that quote a string.
    pub quotes: &'static [u8],
    pub indentation_matters: bool,
    pub fixed_lines: FixedLines,
    pub structure: Structure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Code,
    Data,
    Prose,
    /// Written by a package manager, with entries that depend on each other.
    Lock,
    Unknown,
}

#[derive(Clone, Copy)]
pub enum Structure {
    Unknown,
    Parsed(Grammar),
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
    /// What applies unless a language says otherwise. A line that starts with `!` is an exception
    /// to the patterns above it, as in `.gitignore` or a list of globs.
    pub const COMMON: Self = Self {
        first: &[],
        last: &["!"],
        labels: &[],
    };
}

impl Language {
    pub fn of(path: &str) -> &'static Self {
        let path = path.to_ascii_lowercase();
        let mut names = path.rsplit(['/', '\\']);
        let (name, folder) = (names.next().unwrap_or_default(), names.next());
        // `phpunit.xml.dist` and `config.h.in` are templates in the format that they name.
        let template = name
            .rsplit_once('.')
            .filter(|(_, last)| ["dist", "example", "sample", "in"].contains(last));
        let named = |name: &str| {
            ALL.iter().copied().find(|language| {
                language
                    .files
                    .iter()
                    .any(|pattern| matches(pattern, folder, name))
            })
        };
        named(name).or_else(|| named(template?.0)).unwrap_or(&PLAIN)
    }

    /// Whether a string can go without quotes, as in YAML or a `.properties` file.
    pub fn has_bare_values(&self) -> bool {
        self.family == Family::Data && self.comments.contains(&"#")
    }

    pub fn starts_comment(&self, text: &[u8]) -> bool {
        self.comments
            .iter()
            .any(|start| text.starts_with(start.as_bytes()))
    }
}

fn matches(pattern: &str, folder: Option<&str>, name: &str) -> bool {
    if let Some((wanted, pattern)) = pattern.split_once('/') {
        return folder == Some(wanted) && matches(pattern, None, name);
    }
    match pattern.split_once('*') {
        Some((start, end)) => name
            .strip_prefix(start)
            .is_some_and(|rest| rest.ends_with(end)),
        None => pattern == name,
    }
}
