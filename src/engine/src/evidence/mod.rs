//! What is known about a merge besides the three versions of the file.
//!
//! The engine does no I/O, so its caller gathers this and hands it over as plain data.

mod history;
mod trees;

pub use history::{FileHistory, FileVersion, MergeHistory, PickHistory};
pub use trees::{BaseKind, StaleUse, TreeAdditions, TreeEvidence};

/// Facts about one file's merge that its three versions do not show. The default knows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    pub history: FileHistory,
    pub trees: TreeEvidence,
}
