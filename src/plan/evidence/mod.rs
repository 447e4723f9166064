//! What a plan reads besides the three versions of each conflicted file.

pub mod context;
pub mod generated;
pub mod hand_edits;
pub mod marked_files;
