//! What the `mergefix` command needs from the engine besides its public API.
//!
//! Anything here can change in any release, which is why `mergefix` pins one exact version. The
//! same goes for the methods of public types that are marked `#[doc(hidden)]`.

use crate::syntax::{Family, Language};

pub use crate::assembled::AssembledText;
pub use crate::audit::DamageKind;
pub use crate::choices::TrimmedHunk;
pub use crate::damage::{Damage, damage};
pub use crate::diff::{Change, changed_lines, line_after};
pub use crate::diff3::{clean_changes, merge_cleanly};
pub use crate::enclosing::enclosing;
pub use crate::evidence::{Evidence, FileHistory, FileVersion, MergeHistory, PickHistory};
pub use crate::form::{decoded, is_text};
pub use crate::method::{better_base, merge_with_evidence};
pub use crate::reason::{ChoiceKind, Chooser, ObstacleDetail, Overruled, WordedReason};
pub use crate::text::is_binary;

/// Applying edits to code that moved to another file.
pub mod carry {
    pub use crate::carry::*;
}

/// Reading, merging and comparing lock files.
pub mod lock {
    pub use crate::lock::*;
}

/// Finding and reading conflict markers.
pub mod markers {
    pub use crate::markers::*;
}

/// Renumbering decision records and other numbered files.
pub mod records {
    pub use crate::records::*;
}

/// Searching the other files of a merge.
pub mod trees {
    pub use crate::evidence::{BaseKind, StaleUse, TreeAdditions, TreeEvidence};
    pub use crate::trees::*;
}

/// Comparing the sides of a hunk word by word.
pub mod words {
    pub use crate::words::*;
}

/// Whether `path` names a file that a package manager writes.
pub fn is_lock_file(path: &str) -> bool {
    Language::of(path).family == Family::Lock
}
