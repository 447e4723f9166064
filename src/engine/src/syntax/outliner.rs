//! Makes the outlines of the versions of one file.
//!
//! The versions are mostly alike. So ours is parsed in full, and every other version is parsed as
//! an edit of ours, which is much faster. Ours is the best start: the base may be empty, and the
//! merged result is closest to one of the sides.

use super::language::{Language, Structure};
use super::limits::{MAX_KEPT_TREE_BYTES, NoOutline, check_nesting, check_size};
use super::outline::{Outline, mark_shared_keys};
use super::parse::SyntaxTree;
use super::sets::key_set_items;
use super::tree::read_outline;
use crate::Sides;
use crate::text::Text;

/// For a smaller file, starting threads costs more than it saves.
const MIN_PARALLEL_BYTES: usize = 8 << 10;

/// Makes outlines of the versions of one file, and keeps the syntax tree of ours to reuse it.
pub struct Outliner {
    language: &'static Language,
    our_tree: Option<SyntaxTree>,
}

impl Outliner {
    pub fn new(language: &'static Language) -> Self {
        Self {
            language,
            our_tree: None,
        }
    }

    /// The outlines of all three versions. It fails if any of them has no outline.
    pub fn outline_all(&mut self, texts: &Sides<Text>) -> Result<Sides<Outline>, NoOutline> {
        let size = texts.ours.bytes.len();
        if size > MAX_KEPT_TREE_BYTES {
            let ours = self.outline(&texts.ours, None)?;
            let base = self.outline(&texts.base, None)?;
            let theirs = self.outline(&texts.theirs, None)?;
            return Ok(Sides::new(base, ours, theirs));
        }

        self.our_tree = self.parse(&texts.ours)?;
        let read_ours = || self.read(&texts.ours, self.our_tree.as_ref(), None);
        let parse_base = || self.parse(&texts.base);
        let parse_theirs = || self.parse(&texts.theirs);
        let is_worth_threads = size >= MIN_PARALLEL_BYTES && self.our_tree.is_some();
        let (ours, (base_tree, their_tree)) = if is_worth_threads {
            rayon::join(read_ours, || rayon::join(parse_base, parse_theirs))
        } else {
            (read_ours(), (parse_base(), parse_theirs()))
        };
        let ours = ours?;
        let base = self.read(&texts.base, base_tree?.as_ref(), Some(&ours))?;
        let theirs = self.read(&texts.theirs, their_tree?.as_ref(), Some(&ours))?;
        Ok(Sides::new(base, ours, theirs))
    }

    /// The outline of one version. If [`Self::outline_all`] was called, pass its outline of `ours`
    /// to save time.
    pub fn outline(&self, text: &Text, ours: Option<&Outline>) -> Result<Outline, NoOutline> {
        let tree = self.parse(text)?;
        // Parts of our outline can be copied only if the text was parsed as an edit of ours.
        let reusable = if self.our_tree.is_some() { ours } else { None };
        self.read(text, tree.as_ref(), reusable)
    }

    /// Checks the limits and parses the text. A format that is scanned has no tree.
    fn parse(&self, text: &Text) -> Result<Option<SyntaxTree>, NoOutline> {
        match &self.language.structure {
            Structure::Unknown => Err(NoOutline::UnknownFormat),
            Structure::Scanned(_) => {
                check_size(text)?;
                Ok(None)
            }
            Structure::Parsed(grammar) => {
                check_size(text)?;
                check_nesting(self.language, text)?;
                SyntaxTree::parse(grammar, text, self.our_tree.as_ref()).map(Some)
            }
        }
    }

    /// Makes the outline from what [`Self::parse`] returned.
    fn read(
        &self,
        text: &Text,
        tree: Option<&SyntaxTree>,
        ours: Option<&Outline>,
    ) -> Result<Outline, NoOutline> {
        let mut outline = match (&self.language.structure, tree) {
            (Structure::Scanned(scan), _) => scan(text),
            (Structure::Parsed(grammar), Some(tree)) => {
                read_outline(tree, self.language, grammar, text, ours)?
            }
            _ => return Err(NoOutline::UnknownFormat),
        };
        key_set_items(self.language, text, &mut outline.entries, &mut Vec::new());
        mark_shared_keys(&mut outline.entries);
        Ok(outline)
    }
}
