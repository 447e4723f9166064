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
mod unchanged;

pub use language::{Family, Language};
pub use outline::{Entry, Outline, Role, Run};
pub use tokens::{Token, TokenKind, is_word_byte, words};

use super::Sides;
use super::text::Text;
use language::Structure;
use tree::Parsed;

/// Larger files are merged by the line rules alone.
pub const MAX_OUTLINED_BYTES: usize = 2 << 20;

/// A tree takes some 60 times its text, so that of a larger one is not kept beside the next.
const MAX_REUSED_BYTES: usize = 512 << 10;
/// For a smaller file, starting threads costs more than it saves.
const MIN_PARALLEL_BYTES: usize = 8 << 10;

/// Why a text has no outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoOutline {
    UnknownFormat,
    TooLarge,
    Minified,
    TooDeep,
    TooMuchWork,
}

/// Outlines the versions of one file. Each is read as an edit of ours.
pub struct Outliner {
    language: &'static Language,
    ours: Option<Parsed>,
}

impl Outliner {
    pub fn new(language: &'static Language) -> Self {
        Self {
            language,
            ours: None,
        }
    }

    /// Ours comes first: the base may be empty, and the result is most like one of the sides.
    pub fn outline_all(&mut self, texts: &Sides<Text>) -> Result<Sides<Outline>, NoOutline> {
        let first = self.parse(&texts.ours)?;
        if texts.ours.bytes.len() > MAX_REUSED_BYTES {
            let ours = self.read(&texts.ours, first.as_ref(), None)?;
            drop(first);
            return Ok(Sides::new(
                self.outline(&texts.base, None)?,
                ours,
                self.outline(&texts.theirs, None)?,
            ));
        }
        self.ours = first;
        let this = &*self;
        let read_ours = || this.read(&texts.ours, this.ours.as_ref(), None);
        let (ours, (base, theirs)) =
            match texts.ours.bytes.len() < MIN_PARALLEL_BYTES || this.ours.is_none() {
                true => (
                    read_ours(),
                    (this.parse(&texts.base), this.parse(&texts.theirs)),
                ),
                false => rayon::join(read_ours, || {
                    rayon::join(|| this.parse(&texts.base), || this.parse(&texts.theirs))
                }),
            };
        let ours = ours?;
        let base = self.read(&texts.base, base?.as_ref(), Some(&ours))?;
        let theirs = self.read(&texts.theirs, theirs?.as_ref(), Some(&ours))?;
        Ok(Sides::new(base, ours, theirs))
    }

    /// `ours` is what [`Self::outline_all`] gave for ours, if that was called.
    pub fn outline(&self, text: &Text, ours: Option<&Outline>) -> Result<Outline, NoOutline> {
        self.read(
            text,
            self.parse(text)?.as_ref(),
            ours.filter(|_| self.ours.is_some()),
        )
    }

    /// `None` for a format that is scanned.
    fn parse(&self, text: &Text) -> Result<Option<Parsed>, NoOutline> {
        match &self.language.structure {
            Structure::Unknown => Err(NoOutline::UnknownFormat),
            _ if text.bytes.len() > MAX_OUTLINED_BYTES => Err(NoOutline::TooLarge),
            _ if text.is_minified(0..text.line_count()) => Err(NoOutline::Minified),
            Structure::Scanned(_) => Ok(None),
            Structure::Parsed(_) if tree::nests_too_deeply(self.language, text) => {
                Err(NoOutline::TooDeep)
            }
            Structure::Parsed(grammar) => Parsed::new(grammar, text, self.ours.as_ref()).map(Some),
        }
    }

    fn read(
        &self,
        text: &Text,
        parsed: Option<&Parsed>,
        ours: Option<&Outline>,
    ) -> Result<Outline, NoOutline> {
        let mut outline = match (&self.language.structure, parsed) {
            (Structure::Scanned(scan), _) => scan(text),
            (Structure::Parsed(grammar), Some(parsed)) => {
                parsed.outline(self.language, grammar, text, ours)?
            }
            _ => return Err(NoOutline::UnknownFormat),
        };
        outline::mark_shared_keys(&mut outline.entries);
        Ok(outline)
    }
}
