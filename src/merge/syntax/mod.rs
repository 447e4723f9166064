//! What the engine knows of a file's format: its language's table, its tokens and its outline.

mod grammar;
pub mod imports;
mod keyed_lines;
mod language;
mod languages;
mod outline;
mod prose;
mod tokens;
mod tree;

pub use language::{Family, Language};
pub use outline::{Entry, Outline, Role, Run};
pub use tokens::{Token, TokenKind, is_word_byte, words};

use super::Sides;
use super::text::{MINIFIED_LINE_BYTES, Text};
use language::Structure;

/// Larger files are merged by the line rules alone.
pub const MAX_OUTLINED_BYTES: usize = 2 << 20;

/// A tree takes some 60 times its text, so that of a larger one is not kept beside the next.
const MAX_REUSED_BYTES: usize = 512 << 10;

/// Why a text has no outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoOutline {
    UnknownFormat,
    TooLarge,
    Minified,
    TooDeep,
    TooMuchWork,
}

impl NoOutline {
    /// What to tell the user, unless there is nothing unusual to tell.
    pub fn note(self) -> Option<String> {
        let why = match self {
            Self::UnknownFormat => return None,
            Self::TooLarge => format!("is larger than {} MiB", MAX_OUTLINED_BYTES >> 20),
            Self::Minified => format!("has a line of more than {} KiB", MINIFIED_LINE_BYTES >> 10),
            Self::TooDeep => "nests too deeply".into(),
            Self::TooMuchWork => "takes too many steps to parse".into(),
        };
        Some(format!("the file {why}, so only the line rules were used"))
    }
}

/// Outlines the versions of one file. Each is parsed as an edit of the first.
pub struct Outliner {
    language: &'static Language,
    first: Option<tree::Parsed>,
}

impl Outliner {
    pub fn new(language: &'static Language) -> Self {
        Self {
            language,
            first: None,
        }
    }

    pub fn outline_all(&mut self, texts: &Sides<Text>) -> Result<Sides<Outline>, NoOutline> {
        // Ours first: the base may be empty, and the result is most like one of the sides.
        let ours = self.outline(&texts.ours)?;
        Ok(Sides::new(
            self.outline(&texts.base)?,
            ours,
            self.outline(&texts.theirs)?,
        ))
    }

    pub fn outline(&mut self, text: &Text) -> Result<Outline, NoOutline> {
        let mut outline = match &self.language.structure {
            Structure::Unknown => return Err(NoOutline::UnknownFormat),
            _ if text.bytes.len() > MAX_OUTLINED_BYTES => return Err(NoOutline::TooLarge),
            _ if text.is_minified(0..text.line_count()) => return Err(NoOutline::Minified),
            Structure::Scanned(scan) => scan(text),
            Structure::Parsed(_) if tree::nests_too_deeply(self.language, text) => {
                return Err(NoOutline::TooDeep);
            }
            Structure::Parsed(grammar) => {
                let parsed = tree::Parsed::new(grammar, text, self.first.as_ref())?;
                let outline = parsed.outline(self.language, grammar, text)?;
                if text.bytes.len() <= MAX_REUSED_BYTES {
                    self.first.get_or_insert(parsed);
                }
                outline
            }
        };
        outline::mark_shared_keys(&mut outline.entries);
        Ok(outline)
    }
}
