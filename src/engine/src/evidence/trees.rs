//! What the other files of a merge say about one file.

use std::sync::Arc;

use crate::Side;
use crate::reason::StaleReference;
use crate::trees::NewLines;

/// What is known from the two trees. The default knows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TreeEvidence {
    /// `None` unless every file that a side changed was read. All files of a merge share it.
    pub additions: Option<Arc<TreeAdditions>>,
    /// The lines of this file that use what the other side removed in another file.
    pub stale_uses: Vec<StaleUse>,
}

/// A new line of one side that needs something that the other side removed in another file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StaleUse {
    /// The file that has the line.
    pub path: String,
    /// In the merged file, counted from 0.
    pub(crate) line: usize,
    /// The line without white space at its ends.
    pub(crate) text: Vec<u8>,
    pub(crate) reference: StaleReference,
}

/// Everything that the two sides added, which shows whether deleted code is gone for good.
#[derive(Debug, PartialEq, Eq)]
pub struct TreeAdditions {
    pub base: BaseKind,
    pub ours: NewLines,
    pub theirs: NewLines,
}

/// How the base is related to the two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaseKind {
    /// Both sides descend from it, so what a side lacks, that side has deleted.
    Ancestor,
    /// Theirs is one commit that is picked or reverted. Ours may never have had the base's lines.
    OfPickedCommit,
}

impl TreeAdditions {
    pub fn of(&self, side: Side) -> &NewLines {
        match side {
            Side::Ours => &self.ours,
            Side::Theirs => &self.theirs,
        }
    }
}
