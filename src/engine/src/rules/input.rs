//! Everything that the rules know about the file that is being merged.

use super::Segment;
use super::deletion_wins::FileChangesCache;
use super::missing_lines::MissingLines;
use crate::evidence::Evidence;
use crate::syntax::scope::Scopes;
use crate::syntax::{Language, Outline};
use crate::text::Text;
use crate::{RuleSettings, Sides};

/// The three versions of a file, and the settings to merge them with.
pub struct MergeInput<'a> {
    pub path: &'a str,
    pub language: &'static Language,
    /// Every line of these has a line end.
    pub texts: &'a Sides<Text<'a>>,
    /// `None` if the format is unknown, or a version is past a limit of the parser.
    pub outlines: Option<&'a Sides<Outline>>,
    pub settings: &'a RuleSettings,
    pub evidence: &'a Evidence,
    /// What `deletion-wins` has worked out about the whole file.
    pub deletions: FileChangesCache,
    pub missing_lines: MissingLines,
    /// One side is in UTF-8 and the other in a legacy encoding.
    pub mixes_encodings: bool,
}

impl<'a> MergeInput<'a> {
    /// The merged text of a segment, unless it is a conflict.
    pub fn clean_text(&self, segment: &Segment) -> Option<&'a [u8]> {
        let side = segment.kind.source()?;
        Some(self.texts.slices(&segment.span).side(side))
    }

    /// The names in each version. `None` unless the file is code that was parsed.
    pub fn scopes(&self) -> Option<Sides<Scopes<'a>>> {
        let versions = self.texts.as_ref().zip(self.outlines?.as_ref());
        versions.try_map(|(text, outline)| Scopes::of(self.language, text, outline))
    }

    /// Whether `text` is our file or theirs, byte for byte.
    pub fn is_one_side(&self, text: &[u8]) -> bool {
        text == self.texts.ours.bytes || text == self.texts.theirs.bytes
    }
}
