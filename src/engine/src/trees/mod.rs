//! What the two sides did to the other files of a merge.
//!
//! The caller reads the files that either side changed, and hands them over as [`ChangedFile`]s.
//! [`NewLines`] then says whether deleted code turned up somewhere else, and a [`NameSearch`] finds
//! new code that uses what the other side removed.

mod changed_file;
pub(crate) mod heads;
mod names;
mod new_lines;

pub use changed_file::ChangedFile;
pub use names::{CheckedFile, NameSearch, has_known_names, may_share_names};
pub use new_lines::NewLines;
pub(crate) use new_lines::{SharedWords, telling_words};
