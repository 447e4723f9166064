//! Judges a merged text by its inputs alone. It knows nothing of how the rules work, so that a
//! fault in one of them does not hide itself here.

mod edits;
mod names;
mod structure;
#[cfg(test)]
mod tests;

pub use edits::{Waiver, check_edits};

use super::Sides;
use super::syntax::{Family, Language, Outline};
use super::text::Text;

/// One version of a file.
#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub text: &'a Text<'a>,
    pub outline: &'a Outline,
}

impl<'a> Document<'a> {
    pub fn all(texts: &'a Sides<Text<'a>>, outlines: &'a Sides<Outline>) -> Sides<Self> {
        texts
            .as_ref()
            .zip(outlines.as_ref())
            .map(|(text, outline)| Self { text, outline })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DamageKind {
    /// A change that one side made, and that conflicted with nothing, is missing.
    LostChange,
    /// A block, key, declaration or heading stands more often than on either side.
    Doubled,
    /// An addition stands under another key, declaration or heading than it was written for.
    Misplaced,
    /// The result has syntax errors that neither side has.
    Syntax,
    /// A changelog's bullet that was not released stands in a released section.
    ReleasedBullet,
    /// One side's new lines use a name that the other side removed.
    RemovedName,
}

/// Something wrong with a whole file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub kind: DamageKind,
    /// The lines of the result that have a part in it, counted from 0.
    pub lines: Vec<usize>,
    pub message: String,
}

/// The checks that need the whole file.
pub fn check_file(language: &Language, inputs: Sides<Document>, result: Document) -> Vec<Finding> {
    if language.family == Family::Lock {
        return Vec::new();
    }
    let mut findings = structure::syntax_errors(inputs, result);
    findings.extend(structure::doubled(inputs, result));
    findings.extend(structure::misplaced(inputs, result));
    findings.extend(names::imported_and_declared(inputs, result));
    findings.extend(names::removed_names(language, inputs, result));
    findings
}
