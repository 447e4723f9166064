//! The facts about what the audit finds wrong with a merged text.

use super::Excerpt;
use crate::Side;

/// How the text for one hunk departs from the edits of the two sides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EditFault {
    /// The text has a word or a mark that no version of the hunk has.
    Invented(Excerpt),
    /// The text has a word less often than the two edits call for.
    Lost(Excerpt),
    /// The text has a word more often than the two edits call for.
    Repeated(Excerpt),
    /// The text has the right words, but not where this side put them.
    OutOfPlace(Side),
}

/// What is wrong with a merged file as a whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileFault {
    /// The result has a syntax error that neither side has.
    NewSyntaxError,
    /// The result has this key, name or block more often than either side.
    Doubled(Excerpt),
    /// One side imports this name and the other declares it.
    ImportedAndDeclared(Excerpt),
    /// This line stands under another key, declaration or heading than it was added to.
    Misplaced(Excerpt),
    /// This bullet was added as unreleased, but stands in a released section.
    ReleasedBullet(Excerpt),
    /// The other side's new lines use a name that `remover` removed.
    RemovedName { remover: Side, name: Excerpt },
    /// The result lacks a line that `side` added without a conflict.
    LostAddition { side: Side, line: Excerpt },
    /// The result still has a line that `side` removed without a conflict.
    LostRemoval { side: Side, line: Excerpt },
}
