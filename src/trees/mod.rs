//! Reads what the two sides of a merge did to all their files, for the engine to search.
//!
//! `plan` and `verify` both need that. The engine says which files can matter, and only those are
//! read, in batches and within limits.

mod gap;
mod texts;
mod versions;

pub use gap::TreeGap;
pub use texts::ChangedTexts;
pub use versions::{FileVersions, base_kind, changed_files};
