//! What a plan reads besides the three versions of each conflicted file: the file in the work tree,
//! the signs that it is generated, its history, and the rest of the merge.

pub mod context;
pub mod gathered;
pub mod generated;
pub mod hand_edits;
pub mod history;
pub mod marked_files;
pub mod outside_plan;
pub mod trees;
pub mod work_file;
