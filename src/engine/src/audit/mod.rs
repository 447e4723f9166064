//! Checks a merged text against the three versions that it was made from.
//!
//! The audit shares no logic with the rules, so that a bug in a rule cannot hide itself here.
//! [`check_edits`] looks at the text for one hunk, and [`check_file`] at a whole file.

mod doubled;
mod edits;
mod import_clashes;
mod lost_changes;
mod misplaced;
mod names;
mod syntax_errors;
#[cfg(test)]
mod tests;
mod twins;

use std::hash::{BuildHasher, Hash};

pub use edits::{Waiver, check_edits};
pub use lost_changes::lost_changes;

use crate::Sides;
use crate::reason::FileFault;
use crate::syntax::scope::Scopes;
use crate::syntax::{Family, Language, Outline, Role};
use crate::text::Text;

/// One version of a file, with its outline. The outline is empty if the file could not be parsed.
#[derive(Clone, Copy)]
pub struct OutlinedText<'a> {
    pub text: &'a Text<'a>,
    pub outline: &'a Outline,
}

impl<'a> OutlinedText<'a> {
    pub fn new(text: &'a Text<'a>, outline: &'a Outline) -> Self {
        Self { text, outline }
    }

    /// `None` unless this is code that was parsed.
    pub fn scopes(self, language: &Language) -> Option<Scopes<'a>> {
        Scopes::of(language, self.text, self.outline)
    }

    /// The text of each import, without the comments above it.
    pub fn imports(self) -> impl Iterator<Item = &'a [u8]> {
        let imports = self
            .outline
            .all()
            .filter(|entry| entry.role == Role::Import);
        imports.map(|import| self.text.slice(import.head..import.lines.end))
    }

    /// Pairs each of the three versions with its outline.
    pub fn all(texts: &'a Sides<Text<'a>>, outlines: &'a Sides<Outline>) -> Sides<Self> {
        let versions = texts.as_ref().zip(outlines.as_ref());
        versions.map(|(text, outline)| Self::new(text, outline))
    }
}

/// The ways in which a merge can break a file without leaving conflict markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DamageKind {
    /// A change that one side made, and that conflicted with nothing, is missing.
    LostChange,
    /// A block, key, declaration or heading appears more often than on either side.
    Doubled,
    /// An addition is under another key, declaration or heading than it was written for.
    Misplaced,
    /// The result has syntax errors that neither side has.
    Syntax,
    /// A changelog's bullet that was not released is in a released section.
    ReleasedBullet,
    /// One side's new lines use a name that the other side removed.
    RemovedName,
}

/// A fault in a merged file, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AuditFinding {
    pub fault: FileFault,
    /// The lines of the result that are involved, counted from 0.
    pub lines: Vec<usize>,
}

impl AuditFinding {
    pub fn kind(&self) -> DamageKind {
        match self.fault {
            FileFault::NewSyntaxError => DamageKind::Syntax,
            FileFault::Doubled(_) | FileFault::ImportedAndDeclared(_) => DamageKind::Doubled,
            FileFault::Misplaced(_) => DamageKind::Misplaced,
            FileFault::ReleasedBullet(_) => DamageKind::ReleasedBullet,
            FileFault::RemovedName { .. } => DamageKind::RemovedName,
            FileFault::LostAddition { .. } | FileFault::LostRemoval { .. } => {
                DamageKind::LostChange
            }
        }
    }
}

/// Runs the checks that need the whole file.
pub fn check_file(
    language: &Language,
    inputs: Sides<OutlinedText>,
    result: OutlinedText,
) -> Vec<AuditFinding> {
    // A lock file has no outline, and repeats blocks of lines by nature.
    if language.family == Family::Lock {
        return Vec::new();
    }
    let mut findings = Vec::new();
    findings.extend(syntax_errors::find(inputs, result));
    findings.extend(doubled::find(language, inputs, result));
    findings.extend(misplaced::find(inputs, result));
    findings.extend(import_clashes::find(inputs, result));
    findings.extend(names::find(language, inputs, result));
    findings
}

/// A number that stands for `value` in comparisons. The hasher has fixed keys, so findings are the
/// same on every run.
fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}
